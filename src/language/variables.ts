import { memoize } from "../base/memoize.js";
import { findExpressions, findStatements } from "../syntax/tree/find.js";
import type { Action, Input, Name, Statement, StatementOf, StringLiteral } from "../syntax/tree/tree.js";
import { statementsOf, unreadWordsIn } from "../syntax/tree/walk.js";

export interface Variable {
  readonly name: string;
  /** In order. Empty for a name that is read and never set. */
  readonly writes: readonly VariableWrite[];
  /** Every `{name}`, `name.member`, `FOR … IN name` and `OUTPUT name`. */
  readonly reads: readonly Name[];
}

export type VariableWrite = { readonly name: Name } & (
  | { readonly kind: "input"; readonly input: Input }
  | { readonly kind: "set"; readonly statement: StatementOf<"set"> }
  /** `result` follows a call's `RETURN`, and `item` follows `FOR`. */
  | { readonly kind: "result" | "item"; readonly statement: Statement }
);

/** The variables of an action by name. They share one scope, whatever block sets them. Any that an unread line names is left out. */
export const variablesOf = memoize((action: Action): ReadonlyMap<string, Variable> => {
  const variables = new Map<string, { name: string; writes: VariableWrite[]; reads: Name[] }>();
  const variableFor = ({ text }: Name): { writes: VariableWrite[]; reads: Name[] } => {
    let variable = variables.get(text);
    if (!variable) variables.set(text, (variable = { name: text, writes: [], reads: [] }));
    return variable;
  };
  for (const input of action.inputs) variableFor(input.name).writes.push({ kind: "input", name: input.name, input });
  for (const statement of statementsOf(action)) {
    for (const write of writesOf(statement)) variableFor(write.name).writes.push(write);
  }
  for (const { name } of findExpressions(action, "variable")) variableFor(name).reads.push(name);
  for (const name of action.outputs) variableFor(name).reads.push(name);
  // A bare name before a dot is a variable only if there is one: otherwise it is a route.
  for (const { target } of findExpressions(action, "access")) {
    if (target.kind === "name") variables.get(target.name.text)?.reads.push(target.name);
  }
  for (const { items } of findStatements(action, "for")) {
    if (items.kind === "name") variables.get(items.name.text)?.reads.push(items.name);
  }
  for (const word of unreadWordsIn(action)) variables.delete(word);
  return variables;
});

export function writesOf(statement: Statement): VariableWrite[] {
  switch (statement.kind) {
    case "set":
      return [{ kind: "set", name: statement.name, statement }];
    case "call-action":
      return (statement.results ?? []).map((name) => ({ kind: "result", name, statement }));
    case "call-python":
    case "call-service":
      return statement.result ? [{ kind: "result", name: statement.result, statement }] : [];
    case "for":
      return [{ kind: "item", name: statement.name, statement }];
    default:
      return [];
  }
}

export interface BracedName {
  readonly text: string;
  /** Where its opening brace is in the literal's `raw`. */
  readonly offset: number;
}

/** Each `{name}` inside a string. A pattern's `\p{L}` and `\{x}` are none. */
export function bracedNamesIn({ raw }: StringLiteral): BracedName[] {
  if (!raw.includes("{")) return [];
  return [...raw.matchAll(/\\[pP]\{|\\.|\{([A-Za-z_]\w*)\}/g)].flatMap(({ 1: text, index }) =>
    text === undefined ? [] : [{ text, offset: index }],
  );
}

/** The names that stand in braces inside any string of an action. */
export const namesInStringsOf = memoize((action: Action): ReadonlySet<string> => {
  const names = new Set<string>();
  for (const literal of findExpressions(action, "string"))
    for (const { text } of bracedNamesIn(literal)) names.add(text);
  return names;
});
