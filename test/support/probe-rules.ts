// Small rules that make the engine's behaviour visible, whatever the real rules come to report.
import { defineRule, type Finding, type RuleContext } from "../../rules/define-rule.js";
import type { Span } from "../../src/base/span.js";

/** Reports each match of `pattern` in any cell. */
export function ruleFinding(
  id: string,
  pattern: RegExp,
  details: (span: Span, match: string, context: RuleContext) => Partial<Finding> = () => ({}),
) {
  return defineRule({
    id,
    severity: "warning",
    summary: "",
    why: "",
    examples: { bad: "", good: "" },
    check(context) {
      for (const { index, 0: match } of context.cell.text.matchAll(pattern)) {
        const span = { start: index, end: index + match.length };
        context.report({ span, message: `Found ${match}.`, ...details(span, match, context) });
      }
    },
  });
}

/** An action that runs `statements` every minute. */
export function action(name: string, ...statements: string[]): string {
  const body = statements.length > 0 ? statements : ['PUBLISH TOPIC "system/tick" WITH 1'];
  return [`DEFINE ACTION ${name}`, "ON EVERY 1 MINUTES DO", ...body.map((line) => `    ${line}`), ""].join("\n");
}

export function callable(name: string, ...statements: string[]): string {
  return action(name, ...statements).replace("ON EVERY 1 MINUTES DO", "DO");
}
