// Choices, loops and `TRY`.
import type { Branch, Clause, StatementOf } from "../../syntax/tree/tree.js";
import type { Failure } from "../host.js";
import { RunError, type Run } from "../run.js";
import { areEqual } from "../values/operators.js";
import { asBool, type Value } from "../values/value.js";
import { compileExpression } from "./expression.js";
import { itemsOf } from "./members.js";
import { declare, type Execute, type Scope } from "./scope.js";
import { compileBlock } from "./statement.js";

type Control = StatementOf<"if" | "switch" | "repeat" | "while" | "for" | "try" | "break" | "continue">;

export function compileControl(node: Control, scope: Scope): Execute {
  switch (node.kind) {
    case "if": {
      const choose = compileChoice(node, node.branches, node.otherwise, scope);
      return (run) => choose(run, asBool);
    }
    case "switch": {
      const subject = compileExpression(node.subject, scope);
      const choose = compileChoice(node, node.cases, node.otherwise, scope);
      return (run) => {
        const value = subject(run);
        return choose(run, (each) => areEqual(value, each));
      };
    }
    case "repeat": {
      const pass = compilePass(node, scope);
      const until = compileExpression(node.until, scope);
      return (run) => {
        while (pass(run)) {
          run.at = node.untilSpan;
          if (asBool(until(run))) break;
        }
        return undefined;
      };
    }
    case "while": {
      const condition = compileExpression(node.condition, scope);
      const pass = compilePass(node, scope);
      return (run) => {
        while (asBool(condition(run)) && pass(run)) run.at = node.span;
        return undefined;
      };
    }
    case "for": {
      const items = compileExpression(node.items, scope);
      const index = declare(scope, node.name);
      const pass = compilePass(node, scope);
      return (run) => {
        for (const item of itemsOf(items(run))) {
          run.variables[index] = item;
          if (!pass(run)) break;
        }
        return undefined;
      };
    }
    case "try":
      return guarded(compileBlock(node.body, { ...scope, isStrict: true }), compileBlock(node.handler.body, scope));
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
): (run: Run, holds: (condition: Value) => boolean) => ReturnType<Execute> {
  const compiled = branches.map(({ span, condition, body }, index) => ({
    index,
    span,
    condition: compileExpression(condition, scope),
    body: compileBlock(body, scope),
  }));
  const fallback = compileBlock(otherwise?.body ?? [], scope);
  return (run, holds) => {
    for (const { index, span, condition, body } of compiled) {
      run.at = span;
      if (!holds(condition(run))) continue;
      run.branch(node, index);
      return body(run);
    }
    run.branch(node, compiled.length);
    return fallback(run);
  };
}

/** One pass of a loop, which tells whether the loop may go on. */
function compilePass({ span, body }: Clause, scope: Scope): (run: Run) => boolean {
  const block = compileBlock(body, scope);
  return (run) => {
    run.at = span;
    run.countPass();
    return block(run) !== "break";
  };
}

/** Runs `handler` after a run-time error in `body`. What cannot run here, or never ends, is not caught. */
function guarded(body: Execute, handler: Execute, onCaught?: (failure: Failure, run: Run) => void): Execute {
  return (run) => {
    try {
      return body(run);
    } catch (error) {
      if (!(error instanceof RunError) || error.failure.kind !== "error") throw error;
      onCaught?.(error.failure, run);
      const outer = run.caught;
      run.caught = error.failure;
      // A model's error may be in an ancestor's field, but the handler is its own.
      run.atIn = run.definition;
      try {
        return handler(run);
      } finally {
        run.caught = outer;
      }
    }
  };
}

/** `body` with an `ON ERROR` block, after which the error is still reported. */
export function withErrorHandler(body: Execute, onError: Clause | undefined, scope: Scope): Execute {
  return errorHandlerOf(onError, scope)(body);
}

/** Compiles an `ON ERROR` block once, for any number of bodies. */
export function errorHandlerOf(onError: Clause | undefined, scope: Scope): (body: Execute) => Execute {
  if (!onError) return (body) => body;
  const handler = compileBlock(onError.body, scope);
  return (body) =>
    guarded(body, handler, (failure, run) => {
      run.world.report(failure, run);
    });
}
