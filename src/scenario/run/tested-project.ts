// What a scenario runs of a project.
import type { RunFailure } from "../../runtime/host.js";
import { refusalOf, type Expansion } from "../../language/things/expand.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import type { Definition } from "../../syntax/tree/tree.js";
import type { LeftOut } from "../file/scenario.js";

/** The definitions that run, and why any root among them cannot. A Thing that is left out takes its children with it. */
export function keptOf(project: Project, isLeftOut: LeftOut): { definitions: Definition[]; faults: RunFailure[] } {
  const kept = project.expansions.filter(({ root }) => !isLeftOut("thing", root.name.text));
  const faults = new Map(kept.map((expansion) => [expansion, faultOf(project, expansion)]));
  const definitions = project.entries.flatMap(({ kind, name, definition, cell: { expanded } }) => {
    const isExpanded = !expanded || (faults.has(expanded.expansion) && !faults.get(expanded.expansion));
    return definition && definition.kind !== "broken" && isExpanded && !isLeftOut(kind, name) ? definition : [];
  });
  return { definitions, faults: [...faults.values()].filter((fault) => fault !== undefined) };
}

function faultOf(project: Project, expansion: Expansion): RunFailure | undefined {
  const refusal = refusalOf(expansion, ({ kind, name }) => entriesNamed(project, kind, name).length > 1);
  return refusal && { kind: "declined", message: refusal.message, definition: refusal.thing, span: refusal.span };
}
