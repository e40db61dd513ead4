// What is known while one definition is compiled.
import type { Span } from "../../base/span.js";
import type { Expression, Name, Statement, VariableType } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";
import { asString, type LotValue } from "../values/value.js";

export type Evaluate = (run: Run) => LotValue;

/** Compiles an operand in the scope of its expression. It is passed down, so that no part imports the whole. */
export type CompileOperand = (node: Expression) => Evaluate;

/** Compiles the statements of a block. It is passed down as `CompileOperand` is. */
export type CompileBlock = (statements: readonly Statement[], scope: Scope) => Execute;

/** Returns how it left a loop's block early, if it did. */
export type Execute = (run: Run) => "break" | "continue" | undefined;

export interface Scope {
  /** The index in `Run.variables` of each variable that has been set so far. */
  readonly variables: Map<string, number>;
  /** The variables that `CALL PYTHON` set last. */
  readonly pythonResults: Set<string>;
  /** The type of the items of each variable that is an `ARRAY OF` something. */
  readonly itemTypes: Map<string, VariableType>;
  /** The errors that a broker would meet in compiling it. The first one ends every run before its first line. */
  readonly faults: { readonly span: Span; readonly message: string }[];
  /** Whether a cast raises an error, as it does under `TRY` and in an action with `ON ERROR`. */
  readonly isStrict: boolean;
  /** In a model, the paths to try before a field's name: `outer.`, then nothing. */
  readonly fieldPrefixes?: readonly string[];
  /** Whether it is an access rule, where `TOPIC EXISTS` and the client's words have a meaning of their own. */
  readonly isRule?: boolean;
}

export function stringEvaluator(evaluate: Evaluate): (run: Run) => string {
  return (run) => asString(evaluate(run));
}

export function newScope(details: Partial<Scope> = {}): Scope {
  return {
    variables: new Map(),
    pythonResults: new Set(),
    itemTypes: new Map(),
    faults: [],
    isStrict: false,
    ...details,
  };
}

export function declare({ variables }: Scope, { text }: Name): number {
  const index = variables.get(text) ?? variables.size;
  variables.set(text, index);
  return index;
}

export function compileVariable(name: Name, scope: Scope): Evaluate {
  if (scope.fieldPrefixes) {
    const paths = scope.fieldPrefixes.map((prefix) => prefix + name.text);
    return (run) => {
      const path = paths.find((each) => run.fields?.has(each));
      return path === undefined ? run.fail(`The model has no field \`${name.text}\`.`) : run.fields?.get(path);
    };
  }
  const index = scope.variables.get(name.text);
  if (index !== undefined) return (run) => run.variables[index];
  const message = `\`{${name.text}}\` is read before anything sets it.`;
  scope.faults.push({ span: name.span, message });
  return (run) => run.fail(message);
}
