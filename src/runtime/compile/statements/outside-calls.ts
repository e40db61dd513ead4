// The statements that leave the broker: Python, services, database rows, and route events.
import type { StatementOf, StringLiteral } from "../../../syntax/tree/tree.js";
import type { Answer, OutboundRequest } from "../../host.js";
import { storeRow, triggerRoute } from "../../routes/by-name.js";
import type { Run } from "../../run.js";
import { jsonOf, parseJsonPayload, valueOfData } from "../../values/json.js";
import { asBool, asString, numberIn, payloadOf, RawText, type LotValue } from "../../values/value.js";
import { compileExpression, compileText } from "../expressions/expression.js";
import { declare, type Execute, type Scope } from "../scope.js";

export function compileCallPython({ target, args, result }: StatementOf<"call-python">, scope: Scope): Execute {
  const values = args.map((each) => compileExpression(each, scope));
  const index = result && declare(scope, result);
  if (result) scope.pythonResults.add(result.text);
  return (run) => {
    const fields = { args: `[${values.map((value) => pythonArgumentOf(value(run), run)).join(",")}]` };
    const answer = run.trySend({ kind: "python", ...partsOf(target, run), fields, isAwaited: true });
    if (answer.kind === "unasked") run.decline(`\`${target.text}\` without its script`);
    if (answer.kind === "text" && answer.wasText === false) {
      const isRefused = run.broker.does("take-only-text-for-python");
      if (isRefused) run.fail(`\`${target.text}\` returned no \`str\`, which broker 2.22.0 refuses.`);
      if (isRefused === undefined) run.notice("python-result");
    }
    if (answer.kind === "failed") {
      if (scope.isStrict) run.fail(answer.message);
      run.report(run.failure("python", answer.message));
    }
    if (index !== undefined) run.variables[index] = pythonResultOf(answer, run);
    return undefined;
  };
}

/** JSON in which a whole DOUBLE keeps its point, so that Python gets a `float`. */
function pythonArgumentOf(value: LotValue, run: Run): string {
  const isText = typeof value === "string" || value instanceof RawText;
  if (isText || run.hasFault("take-only-text-for-python")) return jsonOf(asString(value));
  if (value instanceof Uint8Array && run.broker.does("keep-python-types")) {
    return JSON.stringify({ $bytes: Buffer.from(value).toString("base64") });
  }
  return typeof value === "number" ? jsonOf(value).replace(/^-?\d+$/, "$&.0") : jsonOf(value);
}

function pythonResultOf(answer: Answer, run: Run): LotValue {
  const keepsTypes = run.broker.does("keep-python-types");
  if (answer.kind !== "text") return keepsTypes ? null : new RawText("null");
  // A stub does not say which type it stands for.
  if (!keepsTypes || answer.wasText === undefined) return new RawText(answer.text);
  return answer.wasText ? answer.text : (numberIn(answer.text) ?? valueOfData(parseJsonPayload(answer.text)));
}

export function compileCallService(
  { service, target, args, result }: StatementOf<"call-service">,
  scope: Scope,
): Execute {
  const values = args.map(({ name, value }) => [JSON.stringify(name.text), compileExpression(value, scope)] as const);
  const index = result && declare(scope, result);
  return (run) => {
    const fields = { args: `{${values.map(([name, value]) => `${name}:${jsonOf(value(run))}`).join(",")}}` };
    const request = { kind: "call", ...partsOf(target, run), fields, isAwaited: index !== undefined } as const;
    const text = run.ask(request, `CALL ${service} "${target.text}"`);
    if (index !== undefined) run.variables[index] = new RawText(text ?? "");
    return undefined;
  };
}

function partsOf({ text }: StringLiteral, run: Run): Pick<OutboundRequest, "owner" | "name"> {
  const [owner, name, ...rest] = text.split(".");
  return owner && name && rest.length === 0 ? { owner, name } : run.fail(`\`${text}\` must hold exactly one dot.`);
}

/** `STORE IN` as a statement. Which row it means is not documented, so only its route and table are recorded. */
export function compileStorage({ verb, route, table, when }: StatementOf<"storage">, scope: Scope): Execute {
  const condition = when && compileExpression(when, scope);
  return (run) => {
    if (verb === "fetch") run.decline("`FETCH FROM` in an action");
    if (condition && !asBool(condition(run))) return undefined;
    run.notice("action-row");
    storeRow(route.text, table?.text ?? run.definition.name.text, undefined, run);
    return undefined;
  };
}

export function compileTriggerRoute({ route, data, event }: StatementOf<"trigger-route">, scope: Scope): Execute {
  const value = compileExpression(data, scope);
  const name = event.kind === "name" ? () => event.name.text : compileText(event, scope);
  return (run) => {
    triggerRoute(route.text, name(run), payloadOf(value(run)), run);
    return undefined;
  };
}
