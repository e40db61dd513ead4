// Runs access rules for a client that is fully known, against the topics' present values.
import { memoize } from "../base/memoize.js";
import { matchesFilter } from "../base/topic-filter.js";
import { builtInRuleFor } from "../language/access/built-in-rules.js";
import {
  decideAccess,
  payloadRulesFor,
  scopeOfRequest,
  type AccessRequest,
  type AccessVerdict,
} from "../language/access/rule-set.js";
import { evaluateDecision } from "../language/access/verdict.js";
import type { AccessRule, Expression, Statement } from "../syntax/tree/tree.js";
import { compileExpression } from "./compile/expressions/expression.js";
import { newScope } from "./compile/scope.js";
import { compileBlock } from "./compile/statements/statement.js";
import { perform } from "./dispatch.js";
import type { Client } from "./host.js";
import { Run } from "./run.js";
import { detachedSlot, type Delivery } from "./topics.js";
import { asBool } from "./values/value.js";
import type { BrokerState } from "./broker-state.js";

export interface ClientRequest extends AccessRequest {
  readonly client: Client;
}

export function runAccessRules(
  rules: readonly AccessRule[],
  request: ClientRequest,
  broker: BrokerState,
): AccessVerdict {
  noteNarrowerRules(rules, request, broker);
  // A message that no topic holds, so that a rule can read the levels of the requested topic.
  const topic = request.topic ?? "";
  const message = broker.deliveryOf({ topic, payload: "", retain: false, qos: 0 }, undefined, detachedSlot(topic));
  return decideAccess(rules, request, (rule) => {
    const run = new Run(broker, rule, message);
    run.client = request.client;
    try {
      return allows(rule, run);
    } catch (error) {
      run.report(run.failureFrom(error));
      return false;
    }
  });
}

export function passesPayloadRules(
  rules: readonly AccessRule[],
  message: Delivery,
  client: Client | undefined,
  broker: BrokerState,
): boolean {
  return payloadRulesFor(rules, message.topic).every((rule) => {
    const verdict = { isAllowed: false };
    perform(broker, rule, (run) => (verdict.isAllowed = allows(rule, run)), message, [], client);
    return verdict.isAllowed;
  });
}

/** Whether a broker asks a rule for `hr/#` when a client subscribes to `#` is not known. */
function noteNarrowerRules(rules: readonly AccessRule[], request: AccessRequest, { observer }: BrokerState): void {
  const [scope, filter = ""] = [scopeOfRequest(request), request.topic];
  if (!/[+#]/.test(filter) || builtInRuleFor(scope, filter)?.isLocked) return;
  for (const rule of rules) {
    if (
      rule.scope.text === scope &&
      rule.topic &&
      rule.topic.text !== filter &&
      matchesFilter(filter, rule.topic.text)
    ) {
      observer.onNotice("wide-subscription", { definition: rule, span: rule.header });
    }
  }
}

function allows({ decision }: AccessRule, run: Run): boolean {
  const { isAllowed } = evaluateDecision(decision, {
    holds: (condition) => asBool(compileCondition(condition)(run)),
    onEnter(node) {
      run.step(node);
      if (node.kind === "deny") compileAfterDeny(node.afterwards)(run);
    },
    onBranch: (node, index) => {
      run.branch(node, index);
    },
  });
  return isAllowed === true;
}

const compileCondition = memoize((node: Expression) => compileExpression(node, newScope({ isRule: true })));

const compileAfterDeny = memoize((lines: readonly Statement[]) => compileBlock(lines, newScope({ isRule: true })));
