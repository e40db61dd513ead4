// Choices, loops and `TRY`.
import { counted } from "../../../base/text.js";
import type { Branch, Clause, StatementOf } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { valueOfData } from "../../values/json.js";
import { areEqual } from "../../values/operators.js";
import { asBool, asString, Structure, type LotValue } from "../../values/value.js";
import { compileExpression } from "../expressions/expression.js";
import { declare, type CompileBlock, type Execute, type Scope } from "../scope.js";
import { catching } from "./error-handling.js";

type Control = StatementOf<"if" | "switch" | "repeat" | "while" | "for" | "try" | "break" | "continue">;

export function compileControl(node: Control, scope: Scope, compileBlock: CompileBlock): Execute {
  switch (node.kind) {
    case "if": {
      const choose = compileChoice(node, node.branches, node.otherwise, scope, compileBlock);
      return (run) => choose(run, asBool);
    }
    case "switch": {
      const subject = compileExpression(node.subject, scope);
      const choose = compileChoice(node, node.cases, node.otherwise, scope, compileBlock);
      return (run) => {
        const value = subject(run);
        return choose(run, (each) => areEqual(value, each));
      };
    }
    case "repeat": {
      const pass = compilePass(node, scope, compileBlock);
      const until = compileExpression(node.until, scope);
      return (run) => {
        for (let count = 1; pass(run, count); count++) {
          run.currentSpan = node.untilSpan;
          if (asBool(until(run))) break;
        }
        return undefined;
      };
    }
    case "while": {
      const condition = compileExpression(node.condition, scope);
      const pass = compilePass(node, scope, compileBlock);
      return (run) => {
        for (let count = 1; asBool(condition(run)) && pass(run, count); count++) run.currentSpan = node.span;
        return undefined;
      };
    }
    case "for": {
      const items = compileExpression(node.items, scope);
      const index = declare(scope, node.name);
      const pass = compilePass(node, scope, compileBlock);
      return (run) => {
        for (const [position, item] of itemsOf(items(run)).entries()) {
          run.variables[index] = item;
          if (!pass(run, position + 1)) break;
        }
        return undefined;
      };
    }
    case "try":
      return catching(compileBlock(node.body, { ...scope, isStrict: true }), compileBlock(node.handler.body, scope));
    case "break":
    case "continue":
      return () => node.kind;
  }
}

function compileChoice(
  node: Control,
  branches: readonly Branch[],
  otherwise: Clause | undefined,
  scope: Scope,
  compileBlock: CompileBlock,
): (run: Run, holds: (condition: LotValue) => boolean) => ReturnType<Execute> {
  const compiled = branches.map(({ span, condition, body }, index) => ({
    index,
    span,
    condition: compileExpression(condition, scope),
    body: compileBlock(body, scope),
  }));
  const fallback = compileBlock(otherwise?.body ?? [], scope);
  return (run, holds) => {
    for (const { index, span, condition, body } of compiled) {
      run.currentSpan = span;
      if (!holds(condition(run))) continue;
      run.branch(node, index);
      return body(run);
    }
    run.branch(node, compiled.length);
    return fallback(run);
  };
}

const MAX_LOOP_PASSES = 1_000_000;

/** One pass of a loop, which tells whether the loop may go on. `count` starts at 1. */
function compilePass(
  { span, body }: Clause,
  scope: Scope,
  compileBlock: CompileBlock,
): (run: Run, count: number) => boolean {
  const block = compileBlock(body, scope);
  return (run, count) => {
    run.currentSpan = span;
    run.countPass();
    if (count >= MAX_LOOP_PASSES) {
      // A broker that has `TRY` raises an error here. What an older one does is not known.
      const kind = scope.isStrict || run.broker.does("take-newer-forms") ? "error" : "runaway";
      run.stop(kind, `This loop had not ended after ${counted(MAX_LOOP_PASSES, "pass", "passes")}.`);
    }
    return block(run) !== "break";
  };
}

/** What `FOR` goes over: the items of an array, the keys of an object, or the characters of any other value. */
function itemsOf(value: LotValue): LotValue[] {
  if (!(value instanceof Structure)) return Array.from(asString(value));
  return Array.isArray(value.data) ? value.data.map(valueOfData) : Object.keys(value.data);
}
