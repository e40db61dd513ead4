import { lot } from "../../src/base/dedent.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Action, Definition, Expression, StringLiteral } from "../../src/syntax/tree/tree.js";
import { blocksOf, statementsUnder, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { judged, sidesOf } from "../queries/nodes.js";

export default defineRule({
  id: "miscompiled-form",
  severity: "warning",
  summary: "Valid LoT that broker 2.22 gets wrong or refuses.",
  why:
    "It nests what follows too deep when `UNTIL` ends an inner block, works out `a / (b * c)` as `a / b * c`, fails " +
    'on a comparison with the text `"true"` or `"false"`, and refuses `RETAIN` on a model that has no topic. Silent on 1.x, and advice with any other `brokerVersion` but 2.22.0, the only one on which they were seen.',
  examples: { bad: dividing("{volume} / ({width} * {depth})"), good: dividing("{volume} / {width} / {depth}") },
  check({ definitions, project, report: reportAny }) {
    const { brokerVersion } = project.settings;
    const isAffected = brokerDoes("miscompile-valid-forms", brokerVersion);
    if (isAffected === false) return;
    const severity = isAffected || brokerVersion === undefined ? undefined : "info";
    const report = (finding: Finding): void => {
      reportAny({ ...finding, severity });
    };
    for (const definition of judged(definitions)) {
      if (brokerDoes("ignore-divisor-brackets", brokerVersion) !== false)
        divisionsByProduct(definition).forEach(report);
      if (definition.kind === "action") [...blockEndingLoops(definition), ...booleanTexts(definition)].forEach(report);
      if (definition.kind === "model" && definition.retain && !definition.topic) {
        report({
          span: definition.header,
          message: "Broker 2.22 refuses `RETAIN` on a model that has no `WITH TOPIC`.",
          help: "Remove `RETAIN`, or give the model a topic.",
        });
      }
    }
  },
});

function divisionsByProduct(definition: Definition): Finding[] {
  const findings: Finding[] = [];
  for (const { steps } of findExpressions(definition, "arithmetic")) {
    for (const { operator, operand } of steps) {
      if (operator !== "/" || !isProduct(withoutBrackets(operand))) continue;
      findings.push({
        span: operand.span,
        message: "Broker 2.22 ignores these brackets, and works out `a / (b * c)` as `a / b * c`.",
        help: "`SET` the product first, then divide by that variable.",
      });
    }
  }
  return findings;
}

function isProduct(expression: Expression): boolean {
  return expression.kind === "arithmetic" && expression.steps.some(({ operator }) => operator === "*");
}

function blockEndingLoops(action: Action): Finding[] {
  if (findStatements(action, "repeat").length === 0) return [];
  return action.handlers.flatMap(({ body }) => {
    const statements = statementsUnder(body);
    const lastStart = statements.at(-1)?.span.start ?? 0;
    return statements.flatMap(blocksOf).flatMap((block) => {
      const last = block.at(-1);
      if (last?.kind !== "repeat" || lastStart < last.untilSpan.end) return [];
      return {
        span: last.untilSpan,
        message: "When `UNTIL` ends a block, broker 2.22 nests all that follows one level too deep.",
        help: "Add a statement after `UNTIL`, at its indentation.",
      };
    });
  });
}

function booleanTexts(action: Action): Finding[] {
  if (!findExpressions(action, "string").some(isBooleanText)) return [];
  return findExpressions(action, "comparison")
    .flatMap(sidesOf)
    .flatMap(({ side }) => {
      if (side.kind !== "string" || !isBooleanText(side)) return [];
      return {
        span: side.span,
        message: `Broker 2.22 takes the text \`"${side.text}"\` for a BOOL here, and the action fails.`,
        help: `Read the other side \`AS BOOL\`, and compare it with \`${side.text.toUpperCase()}\`.`,
      };
    });
}

function isBooleanText({ text }: StringLiteral): boolean {
  return text === "true" || text === "false";
}

function dividing(height: string): string {
  return lot`
    DEFINE ACTION ComputeFillHeight
    INPUT volume AS DOUBLE
    INPUT width AS DOUBLE
    INPUT depth AS DOUBLE
    DO
        SET "height" WITH (${height})
    RETURN
        OUTPUT height`;
}
