// Completes the names of definitions, and of their inputs, fields, events and functions.
import type { DefinitionKind } from "../../base/kinds.js";
import { lineAround } from "../../base/span.js";
import { clausesOf } from "../../language/things/instance.js";
import { outlineOf } from "../../syntax/python/outline.js";
import type { Token } from "../../syntax/scan/token.js";
import type { Definition, DefinitionOf } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { entriesNamed, resolveDefinition } from "../lookup.js";
import { allFieldsOf } from "../model-fields.js";
import type { Candidate, Slot } from "./slot.js";

/** The words after which a name of each kind stands. */
const LEADS: readonly (readonly [DefinitionKind, RegExp])[] = [
  ["action", /CALL ACTION$/],
  ["model", /(?:PUBLISH|KEEP|GET|USING|ADD) MODEL$|^DEFINE MODEL .* FROM$|^ADD (?:ARRAY|LIST|COLLECTION \S+ OF)$/],
  ["route", /(?:STORE IN|FETCH FROM|(?:^|DO )TRIGGER|GET MODEL \S+ FROM|USES LLM \S+|CALL MCP|CALL LLM)$/],
  ["agent", /CALL AGENT$/],
  ["thing", /^(?:DEFINE|WITH) THING \S+ OF$/],
  ["theme", /^DEFINE THEME \S+ EXTENDS$/],
];

export function namesAt(slot: Slot): Candidate[] {
  const { project, lead, expected, thing } = slot;
  if (lead.endsWith("CALL PYTHON")) return functionsOf(slot);
  if (lead === "WITH PARAM") return argumentsAt(slot);
  const [kind] = LEADS.find(([, words]) => words.test(lead)) ?? [];
  if (kind === undefined) return membersAt(slot);
  const clauses = thing?.clauses.flatMap((each) =>
    each.kind === "definition" && each.declared === kind ? each.name.text : [],
  );
  const all = [...(clauses ?? []), ...(project.entriesByName.get(kind)?.keys() ?? [])];
  // Only a template may follow `OF`.
  const names = kind === "thing" ? all.filter((name) => resolveDefinition(project, "thing", name)?.isTemplate) : all;
  const form = expected.has("<name>") ? "name" : "string";
  return names.map((label) => ({ label, kind: "definition", form, detail: kind }));
}

/** The parameters of the template that the `OF` above names, less those that have their argument. */
function argumentsAt({ project, thing, cell, span }: Slot): Candidate[] {
  const last = thing?.clauses.at(-1);
  // An argument stands deeper than its `WITH THING`; a declaration does not.
  const above = cell.text.slice(0, span.start);
  const [outer = 0, own = 0] = [above.lastIndexOf("WITH THING"), span.start].map((at) =>
    above.slice(lineAround(cell.text, Math.max(at, 0)).start).search(/\S/),
  );
  const instance = last?.kind === "instance" && own > outer ? last : undefined;
  const template = resolveDefinition(project, "thing", (instance?.template ?? thing?.parent)?.text ?? "");
  const given = clausesOf(instance?.args ?? thing?.clauses ?? [], "parameter").map(({ name }) => name.text);
  return clausesOf(template?.clauses ?? [], "parameter").flatMap(({ name, value }) =>
    given.includes(name.text)
      ? []
      : { label: name.text, kind: "field", form: "word", detail: value ? "optional" : "required" },
  );
}

function functionsOf({ project }: Slot): Candidate[] {
  return [...(project.entriesByName.get("python")?.values() ?? [])].flat().flatMap(({ name, cell }) =>
    Array.from(outlineOf(cell).functions.values(), (each): Candidate => {
      const detail = `(${each.parameters.join(", ")})`;
      return { label: `${name}.${each.name}`, kind: "definition", form: "string", detail };
    }),
  );
}

/** Of the definition that this line, or the one that opens its block, names. */
function membersAt(slot: Slot): Candidate[] {
  const { project, lead, rules, tokens, parent, expected } = slot;
  const named = <Kind extends Definition["kind"]>(kind: Kind, token: Token | undefined): DefinitionOf<Kind>[] =>
    entriesNamed(project, kind, token?.text.replaceAll('"', "") ?? "")
      .map(({ definition }) => treeOf(definition))
      .filter((tree): tree is DefinitionOf<Kind> => tree?.kind === kind);

  if (/^TRIGGER .* FOR$/.test(lead)) {
    return named("route", tokens[1])
      .flatMap(({ blocks }) => blocks)
      .flatMap(({ name, type }) =>
        name ? { label: name.text, kind: "value", form: "string", detail: type.text.toLowerCase() } : [],
      );
  }
  // In an expression a variable may stand too, and after `RETURN`; where a member is named, it may not.
  if (!expected.has("<name>") || expected.has("<variable>") || !/(?:^|WITH|,)$/.test(lead)) return [];
  const call = rules.includes("actionClauses") || rules.includes("assignments") ? (parent?.tokens ?? []) : tokens;
  if (call[1]?.symbol === "ACTION" && call[0]?.symbol === "CALL") {
    return named("action", call[2])
      .flatMap(({ inputs }) => inputs)
      .map(({ name, type }) => ({ label: name.text, kind: "field", form: "word", detail: type }));
  }
  return named("model", call[1]?.symbol === "MODEL" ? call[2] : undefined)
    .flatMap((model) => allFieldsOf(project, model).fields)
    .map(({ name, type }) => ({ label: name.text, kind: "field", form: "name", detail: type }));
}
