// Turns statements into closures. Blocks and calls lead back here, so the other files are handed what they need of this one.
import { memoize } from "../../../base/memoize.js";
import { isCredential } from "../../../language/credentials.js";
import type { Action, Clause, Expression, Statement, StatementOf } from "../../../syntax/tree/tree.js";
import { withoutBrackets } from "../../../syntax/tree/walk.js";
import { structureIn } from "../../values/json.js";
import { newRegexMatcher } from "../../values/regex-matcher.js";
import { payloadOf, Structure, asString } from "../../values/value.js";
import { casterTo, checkItems } from "../expressions/casts.js";
import { compileExpression, compileText } from "../expressions/expression.js";
import { compileSendModel } from "../models/publish.js";
import { declare, newScope, type Evaluate, type Execute, type Scope } from "../scope.js";
import { compileActionWith, compileCallAction, type CompiledAction } from "./action.js";
import { compileControl } from "./control.js";
import { compileMemberWrite, compileMutation } from "./member-writes.js";
import { compileCallPython, compileCallService, compileStorage, compileTriggerRoute } from "./outside-calls.js";

export const compileAction: (action: Action) => CompiledAction = memoize((action) =>
  compileActionWith(action, compileBlock),
);

/** The `ON ERROR` block of a model, of a route or of a route's block. */
export const compileErrorHandler: (owner: { readonly onError?: Clause }) => Execute | undefined = memoize(
  ({ onError }) => onError && compileBlock(onError.body, newScope()),
);

export function compileBlock(statements: readonly Statement[], scope: Scope): Execute {
  const compiled = statements.map((node) => ({ node, execute: compileStatement(node, scope) }));
  return (run) => {
    for (const { node, execute } of compiled) {
      run.step(node);
      const exit = execute(run);
      if (exit !== undefined) return exit;
    }
    return undefined;
  };
}

function compileStatement(node: Statement, scope: Scope): Execute {
  switch (node.kind) {
    case "set":
      return compileSet(node, scope);
    case "publish-topic": {
      const [topic, value] = [compileText(node.topic, scope), compilePublished(node.value, scope)];
      return (run) => {
        const [slot, result] = [run.slotFor(topic(run)), value(run)];
        const isEmptyBytes = result instanceof Uint8Array && result.length === 0;
        if (!isEmptyBytes) run.publish(slot, payloadOf(result), node.retain, node.qos);
        return undefined;
      };
    }
    case "keep-topic": {
      const [topic, value] = [compileText(node.topic, scope), compileExpression(node.value, scope)];
      return (run) => {
        run.keep(run.slotFor(topic(run)), payloadOf(value(run)));
        return undefined;
      };
    }
    case "keep-setting":
    case "delete-setting": {
      const name = compileText(node.name, scope);
      const value = node.kind === "keep-setting" ? compileText(node.value, scope) : undefined;
      return (run) => {
        const store = run.broker.host[node.store === "env" ? "env" : "secrets"];
        const text = value?.(run);
        if (text === undefined) store.delete(name(run));
        else {
          store.set(name(run), text);
          if (node.store !== "env" || isCredential(name(run), text)) run.broker.observer.onSecret?.(text);
        }
        return undefined;
      };
    }
    case "send-model":
      return compileSendModel(node, scope, compileErrorHandler);
    case "call-action":
      return compileCallAction(node, scope, compileAction);
    case "call-python":
      return compileCallPython(node, scope);
    case "call-service":
      return compileCallService(node, scope);
    case "trigger-route":
      return compileTriggerRoute(node, scope);
    case "mutate":
      return compileMutation(node, scope);
    case "storage":
      return compileStorage(node, scope);
    case "error":
      throw new Error("A definition with a syntax error is never run.");
    default:
      return compileControl(node, scope, compileBlock);
  }
}

function compileSet({ name, path, type, itemType, value: node }: StatementOf<"set">, scope: Scope): Execute {
  const value = compileExpression(node, scope);
  const index = declare(scope, name);
  if (path.length > 0) return compileMemberWrite(name, path, value, scope);
  scope.pythonResults.delete(name.text);
  if (itemType) scope.itemTypes.set(name.text, itemType);
  else if (type) scope.itemTypes.delete(name.text);
  const cast = type && casterTo(type, scope.isStrict);
  return (run) => {
    const result = itemType ? checkItems(value(run), itemType, run) : value(run);
    const data = type === "OBJECT" || type === "ARRAY" ? structureIn(result) : undefined;
    run.variables[index] = data ? new Structure(data) : cast ? cast(result, run) : result;
    return undefined;
  };
}

/** A published `FILTER` is worth a notice unless it matches exactly once. */
function compilePublished(node: Expression, scope: Scope): Evaluate {
  const bare = withoutBrackets(node);
  if (bare.kind !== "filter") return compileExpression(node, scope);
  const [source, match] = [compileExpression(bare.source, scope), newRegexMatcher({ flags: "g" })];
  return (run) => {
    const matches = match(asString(source(run)), bare.pattern.text, run);
    if (matches.length !== 1) run.notice("filter-matches");
    return matches[0] ?? "";
  };
}
