import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { memoize } from "../../src/base/memoize.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Action } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { castAdvice, castEdits, isTextButNoLiteral, subjectOf } from "../queries/actions/casts.js";
import { isNumeric, kindOf, operandOf, operationsOf, type Operand } from "../queries/actions/value-kind.js";
import { ofKind, sidesOf } from "../queries/nodes.js";

export default defineRule({
  id: "missing-cast",
  severity: "warning",
  summary: "An action does arithmetic on text, or on a value that was read without a cast.",
  why:
    "Payloads and topics hold text. Without a cast the result depends on how each message is spelled: `7` is divided " +
    "as a whole number and `7.0` is not. A counter that is tested " +
    "for `EMPTY` is left alone.",
  fix: "unsafe",
  examples: { bad: scaling("PAYLOAD"), good: scaling("(PAYLOAD AS DOUBLE)") },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      for (const arithmetic of findExpressions(action, "arithmetic")) {
        if (isNumeric(kindOf(action, arithmetic))) continue;
        for (const { operator, left, right } of operationsOf(action, arithmetic)) {
          if (operator !== "+") {
            if (isUncast(left) && !(operator === "-" && isCounterStep(action, left, right)))
              report(uncast(left, operator));
            if (isUncast(right)) report(uncast(right, operator));
            continue;
          }
          const [value, other] = left.kind === "raw" ? [left, right] : [right, left];
          if (value.kind !== "raw" || !isNumeric(other.kind) || isCounterStep(action, value, other)) continue;
          report(endsInSlash(value) ? cutTopic(value) : uncast(value, operator));
        }
      }
      for (const { operand } of findExpressions(action, "negate")) {
        const value = operandOf(action, operand);
        if (isUncast(value)) report(uncast(value, "-"));
      }
    }
  },
});

/** The topic of `GET TOPIC "limits/" + (…)` is read only up to the bracket, though a longer one is meant. */
function endsInSlash({ expression }: Operand): boolean {
  if (expression?.kind !== "get-topic") return false;
  const last = expression.topic.kind === "arithmetic" ? expression.topic.steps.at(-1)?.operand : expression.topic;
  return last?.kind === "string" && last.text.endsWith("/");
}

function cutTopic({ span }: Operand): Finding {
  return {
    span,
    severity: "info",
    message: "The broker may add what follows to the value that is read, and not to this topic.",
    help: 'Put the whole topic in brackets: `GET TOPIC ("…/" + value)`.',
  };
}

function isUncast(operand: Operand): boolean {
  return operand.kind === "raw" || isTextButNoLiteral(operand);
}

/** A cast would turn `EMPTY` into 0, and so hide the case that the action tests for. */
function isCounterStep(action: Action, counter: Operand, step: Operand): boolean {
  if (!counter.expression || !step.expression || withoutBrackets(step.expression).kind !== "number") return false;
  const value = withoutBrackets(counter.expression);
  return value.kind === "variable" && testedForEmptyIn(action).has(value.name.text);
}

const testedForEmptyIn = memoize((action: Action) => {
  const sides = findExpressions(action, "comparison").flatMap(sidesOf);
  return new Set(
    sides.flatMap(({ side, other }) => (side.kind === "variable" && other.kind === "empty" ? [side.name.text] : [])),
  );
});

function uncast(operand: Operand, operator: string): Finding {
  const edits = castEdits(operand.expression);
  return {
    span: operand.span,
    message: `${subjectOf(operand)} is text, and is used with \`${operator}\` without a cast to a number.`,
    help: castAdvice(operand),
    fix: edits.length > 0 ? unsafeFix(...edits) : undefined,
  };
}

function scaling(reading: string): string {
  return lot`
    DEFINE ACTION ScaleTorque
    ON TOPIC "sensors/winder/torque" DO
        PUBLISH TOPIC "processed/winder/torque" WITH (${reading} * 0.25)`;
}
