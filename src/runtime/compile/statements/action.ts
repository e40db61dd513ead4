// The body of an action, and `CALL ACTION`.
import type { Action, Handler, StatementOf, Trigger } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import type { LotValue } from "../../values/value.js";
import { casterTo } from "../expressions/casts.js";
import { compileExpression } from "../expressions/expression.js";
import {
  compileVariable,
  declare,
  newScope,
  type CompileBlock,
  type Evaluate,
  type Execute,
  type Scope,
} from "../scope.js";
import { brokerFaultsOf } from "./broker-faults.js";
import { withErrorHandler } from "./error-handling.js";

interface CompiledHandler {
  readonly triggers: readonly Trigger[];
  readonly execute: Execute;
  readonly outputs: readonly Evaluate[];
}

export interface CompiledAction {
  readonly handlers: readonly CompiledHandler[];
  /** Runs its body with `args` as its inputs, and gives its outputs in order. */
  call(args: ReadonlyMap<string, LotValue>, run: Run): LotValue[];
}

export function compileActionWith(action: Action, compileBlock: CompileBlock): CompiledAction {
  const handlers = action.handlers.map((handler) => compileHandler(action, handler, compileBlock));
  return {
    handlers,
    call(args, run) {
      for (const [index, { name, type }] of action.inputs.entries()) {
        run.variables[index] = casterTo(type, false)(args.get(name.text), run);
      }
      const [handler] = handlers;
      handler?.execute(run);
      return handler?.outputs.map((output) => output(run)) ?? [];
    },
  };
}

function compileHandler(action: Action, { triggers, body }: Handler, compileBlock: CompileBlock): CompiledHandler {
  const scope = newScope({ isStrict: action.onError !== undefined });
  // The inputs are the first variables.
  for (const { name } of action.inputs) declare(scope, name);
  const block = withErrorHandler(compileBlock(body, scope), action.onError && compileBlock(action.onError.body, scope));
  const outputs = action.outputs.map((name) => compileVariable(name, scope));
  const [[fault], brokerFaults] = [scope.faults, brokerFaultsOf(action)];
  if (!fault && brokerFaults.length === 0) return { triggers, execute: block, outputs };
  const execute: Execute = (run) => {
    for (const span of brokerFaults) run.broker.observer.onNotice("broker-refuses", { definition: action, span });
    if (!fault) return block(run);
    run.currentSpan = fault.span;
    return run.fail(fault.message);
  };
  return { triggers, execute, outputs };
}

/** Why `action` cannot be called with arguments of these names, if so. */
export function argumentFault({ name, inputs }: Action, given: readonly string[]): string | undefined {
  const unknown = given.find((each) => !inputs.some((input) => input.name.text === each));
  if (unknown !== undefined) return `\`${name.text}\` has no input \`${unknown}\`.`;
  const missing = inputs.find((input) => !given.includes(input.name.text));
  return missing && `\`${name.text}\` was given no \`${missing.name.text}\`.`;
}

export function compileCallAction(
  { action: { text }, args, results }: StatementOf<"call-action">,
  scope: Scope,
  compileCallee: (action: Action) => CompiledAction,
): Execute {
  const values = args.map(({ name, value }) => [name.text, compileExpression(value, scope)] as const);
  const names = values.map(([name]) => name);
  const targets = results?.map((name) => declare(scope, name));
  return (run) => {
    const callee = run.need("action", text);
    if (callee.handlers.some(({ triggers }) => triggers.length > 0)) {
      run.fail(`\`${text}\` has a trigger, so it cannot be called.`);
    }
    const fault = argumentFault(callee, names);
    if (fault !== undefined) run.fail(fault);
    if (targets && targets.length !== callee.outputs.length) {
      run.fail(`\`${text}\` has ${callee.outputs.length} outputs, but \`RETURN\` names ${targets.length}.`);
    }
    const given = new Map(values.map(([name, value]) => [name, value(run)]));
    // They stay `NULL` if the call fails, and `TRY` catches that.
    for (const index of targets ?? []) run.variables[index] = null;
    const outputs = compileCallee(callee).call(given, run.within(callee));
    for (const [position, index] of targets?.entries() ?? []) run.variables[index] = outputs[position];
    return undefined;
  };
}
