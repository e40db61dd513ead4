import type { FixEdit } from "../../../src/base/diagnostic.js";
import { groupBy } from "../../../src/base/group-by.js";
import { memoize } from "../../../src/base/memoize.js";
import { firstCopyOf } from "../../../src/project/copies.js";
import type { Entry, Project } from "../../../src/project/project.js";
import type { Action } from "../../../src/syntax/tree/tree.js";
import { findStatements } from "../nodes.js";
import { everyDefinitionOf, mayBeReferredTo } from "../references/every-definition.js";
import { renamerOf, type Mention, type Renamer } from "../references/rename.js";
import { namesInStringsOf, variablesOf } from "./variables.js";

/** Renames a variable in an action and its equal copies, and an input at every call too. */
export function renameVariable(
  project: Project,
  action: Action,
  from: string,
  to: string,
): readonly FixEdit[] | undefined {
  // A name in braces inside a string is a mistake or a template, and a rename would hide the one and break the other.
  if (namesInStringsOf(action).has(from) || namesInStringsOf(action).has(to)) return undefined;
  const isInput = variablesOf(action).get(from)?.writes[0]?.kind === "input";
  if (isInput && mayBeReferredTo(project, action.name.text)) return undefined;
  return renamersIn(project)(action)(from, to);
}

const renamersIn = memoize((project: Project) => {
  const entries = project.cells.flatMap((cell) => cell.entries);
  const originals = new Map(entries.map((entry) => [entry.definition, firstCopyOf(project, entry)]));
  const copies = groupBy(entries, (entry): Entry | undefined => firstCopyOf(project, entry));
  return memoize((action: Action): Renamer => {
    const inBodies = (copies.get(originals.get(action)) ?? []).flatMap(variableMentionsOf);
    const inputs = new Set(action.inputs.map(({ name }) => name.text));
    const passed = inputs.size > 0 ? (argumentsIn(project).get(action.name.text) ?? []) : [];
    return renamerOf([...inBodies, ...passed.filter(({ name }) => inputs.has(name.text))]);
  });
});

function variableMentionsOf({ cell, definition }: Entry): Mention[] {
  if (definition?.kind !== "action") return [];
  return [...variablesOf(definition).values()]
    .flatMap(({ writes, reads }) => [...writes.map(({ name }) => name), ...reads])
    .map((name) => ({ cell, name }));
}

/** The names of the arguments that are passed to each action. */
const argumentsIn = memoize((project: Project) => {
  const passed = everyDefinitionOf(project).flatMap(({ cell, definition }) =>
    findStatements(definition, "call-action").flatMap(({ action, args }) =>
      args.map(({ name }) => ({ callee: action.text, cell, name })),
    ),
  );
  return groupBy(passed, ({ callee }) => callee);
});
