import { codeBlock } from "../../../base/markdown-code.js";
import { maskSecrets } from "../../../base/secrets.js";
import { textAt } from "../../../base/span.js";
import { variablesOf, type Variable } from "../../../language/variables.js";
import { findStatements } from "../../../syntax/tree/find.js";
import type { Action } from "../../../syntax/tree/tree.js";
import { treeOf } from "../../../syntax/tree/walk.js";
import { entriesNamed } from "../../lookup.js";
import type { CellSpan, Entry, Project } from "../../project.js";
import { statementsNaming } from "../../references/names.js";
import { placesOf, type LotSymbol, type SymbolFinder } from "./symbol.js";

/** The name of an argument in `CALL ACTION` is the input of the action that is called. */
export const findVariable: SymbolFinder = (project, entry, underCursor) => {
  const tree = treeOf(entry.definition);
  if (!tree) return undefined;
  for (const variable of tree.kind === "action" ? variablesOf(tree).values() : []) {
    const names = [...variable.writes.map(({ name }) => name), ...variable.reads];
    const [place] = names.flatMap(({ span }) => underCursor(span) ?? []);
    if (place && tree.kind === "action") return symbolOf(project, entry, tree, variable, place);
  }
  for (const { action, args } of findStatements(tree, "call-action")) {
    for (const { name } of args) {
      const [place, [callee]] = [underCursor(name.span), entriesNamed(project, "action", action.text)];
      const called = treeOf(callee?.definition);
      if (!place || !callee || called?.kind !== "action") continue;
      const input = variablesOf(called).get(name.text);
      if (input && isInput(input)) return symbolOf(project, callee, called, input, place);
    }
  }
  return undefined;
};

function isInput({ writes }: Variable): boolean {
  return writes.some(({ kind }) => kind === "input");
}

function symbolOf(project: Project, entry: Entry, action: Action, variable: Variable, place: CellSpan): LotSymbol {
  const { name, writes, reads } = variable;
  const calls = isInput(variable) ? statementsNaming(project, action, "call-action") : [];
  const lines = writes.map((write) =>
    textAt(entry.cell.text, (write.kind === "input" ? write.input : write.statement).span),
  );
  return {
    place,
    definitions: writes.flatMap((write) => placesOf(project, entry, write.name.span)),
    uses: [
      ...reads.flatMap(({ span }) => placesOf(project, entry, span)),
      ...calls.flatMap(({ entry: caller, statement }) =>
        statement.args.flatMap((arg) => (arg.name.text === name ? placesOf(project, caller, arg.name.span) : [])),
      ),
    ],
    description: lines.length > 0 ? codeBlock(maskSecrets(lines.join("\n")), "lot") : "No line sets this variable.",
    renameTo: (to) => ({ kind: "variable", action: entry.name, from: name, to }),
  };
}
