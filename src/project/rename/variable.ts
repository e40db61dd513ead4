import { LotError } from "../../base/errors.js";
import { bracedNamesIn, variablesOf } from "../../language/variables.js";
import { findExpressions } from "../../syntax/tree/find.js";
import type { Action, Name } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { entriesNamed } from "../lookup.js";
import { nameOccurrencesOf, statementsNaming } from "../references/names.js";
import { readableDataOf, RenameDraft, requireBareName, withSiblingInstances } from "./draft.js";

/** Renames a variable of an action: an input at every call too, and an input or output in the scenarios. */
export function renameVariable(draft: RenameDraft, actionName: string, from: string, to: string): void {
  const { project } = draft;
  requireBareName(to);
  const entries = withSiblingInstances(project, entriesNamed(project, "action", actionName));
  const actions = entries.flatMap((entry) => {
    const action = treeOf(entry.definition);
    return action?.kind === "action" && variablesOf(action).has(from) ? { entry, action } : [];
  });
  if (actions.length === 0)
    throw new LotError("input", `\`${actionName}\` has no variable \`${from}\` that lot can follow.`);

  for (const { entry, action } of actions) {
    const { cell } = entry;
    const mentionsOf = (name: string): Name[] => {
      const { writes = [], reads = [] } = variablesOf(action).get(name) ?? {};
      return [...writes.map((write) => write.name), ...reads];
    };
    for (const { span } of mentionsOf(from)) draft.replace({ entry, cell, span }, from, to);
    for (const { span } of mentionsOf(to).slice(0, 1))
      draft.isTakenAt({ cell, span }, `\`${to}\` is a variable of this action.`);
    // A name in braces inside a string is a mistake or a template, and a rename would hide the one and break the other.
    for (const literal of findExpressions(action, "string")) {
      const isNamed = bracedNamesIn(literal).some(({ text }) => text === from || text === to);
      if (isNamed) draft.cannotFollow({ cell, span: literal.span }, "The name stands in braces inside this string.");
    }
    const isInput = action.inputs.some(({ name }) => name.text === from);
    if (isInput) renameArguments(draft, action, from, to);
    if (!isInput && !action.outputs.some(({ text }) => text === from)) continue;
    for (const key of readableDataOf(draft).variables)
      if (key.action === entry.name && key.text === from) draft.replace(key, from, to);
  }
}

function renameArguments(draft: RenameDraft, action: Action, from: string, to: string): void {
  const { project } = draft;
  const callee = action.name.text;
  const calls = statementsNaming(project, action, "call-action").map(({ entry, statement }) => ({
    entry,
    names: statement.args.map(({ name }) => name),
  }));
  for (const { entry, span, via, isCertain } of nameOccurrencesOf(project, "action", callee)) {
    if (!isCertain) draft.cannotFollow({ cell: entry.cell, span }, `The action may be called through ${via}.`);
    const lines = entry.definition?.kind === "panel" ? entry.definition.knownLines : [];
    for (const line of lines)
      if (line.kind === "invoke-action" && line.action.span === span) calls.push({ entry, names: [...line.inputs] });
  }
  for (const { entry, names } of calls) {
    for (const { text, span } of names) if (text === from) draft.replace({ entry, cell: entry.cell, span }, from, to);
  }
  draft.searchUnreadText((text) => text === callee, ["broken", "thing", "visu"]);
}
