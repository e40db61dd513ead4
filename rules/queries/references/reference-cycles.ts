import { memoize } from "../../../src/base/memoize.js";
import { resolveDefinition } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import { referencesOf, type Reference } from "../../../src/language/references.js";
import type { Definition } from "../../../src/syntax/tree/tree.js";
import { cyclesOf, cycleThrough } from "./cycles.js";

/** Each cycle of `FROM`s or of `CALL ACTION`s: its first reference, and the names along it. */
export const referenceCyclesOf = memoize((project: Project): ReadonlyMap<Reference, readonly string[]> => {
  const edges: { from: Definition; to: Definition; reference: Reference }[] = [];
  for (const { definition: from } of project.entries) {
    if (from?.kind !== "action" && from?.kind !== "model") continue;
    const via = from.kind === "action" ? "CALL ACTION" : "FROM";
    for (const reference of referencesOf(from)) {
      const to = reference.via === via ? resolveDefinition(project, from.kind, reference.name) : undefined;
      if (to) edges.push({ from, to, reference });
    }
  }
  return new Map(
    cyclesOf(edges).map((group) => [
      group[0].reference,
      cycleThrough(group[0], group).map(({ from }) => from.name.text),
    ]),
  );
});
