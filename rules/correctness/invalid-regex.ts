import { lot } from "../../src/base/dedent.js";
import { parseRegex } from "../../src/language/regex/parser.js";
import type { Definition, Expression, StringLiteral } from "../../src/syntax/tree/tree.js";
import { expressionsOf, fieldsUnder, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "invalid-regex",
  severity: "error",
  summary: "A regular expression is one that .NET refuses, or stands between slashes.",
  why: "The broker takes the definition, and fails each time that it comes to the pattern. A pattern that is valid only if the broker keeps `\\\\` as two characters is a warning, since that is not documented.",
  examples: { bad: extracting("(P[0-9]{6}"), good: extracting("(P[0-9]{6})") },
  check({ definitions, report }) {
    for (const { span, text, raw } of judged(definitions).flatMap(patternsIn)) {
      const inSlashes = /^\/(\^.*|.*\$)\/[gimsu]*$/.exec(raw)?.[1];
      if (inSlashes) {
        const message = "The slashes around this pattern are a part of it, so it never matches.";
        report({
          span,
          severity: "warning",
          message,
          help: `Write \`"${/\/\w*i\w*$/.test(raw) ? "(?i)" : ""}${inSlashes}"\`.`,
        });
      }
      const parsed = parseRegex(text);
      if (parsed.kind !== "invalid") continue;
      const isCertain = parseRegex(raw).kind === "invalid";
      report({
        span,
        message: `This is not a valid regular expression${isCertain ? "" : " once the string's escapes are decoded"}. ${parsed.message}.`,
        help: isCertain ? parsed.help : "To match one backslash, write `\\x5C`.",
        severity: isCertain ? undefined : "warning",
      });
    }
  },
});

/** The strings that are used whole as a regular expression. */
function patternsIn(definition: Definition): StringLiteral[] {
  const constraints =
    definition.kind === "model" ? fieldsUnder(definition.fields).flatMap((field) => field.constraints) : [];
  return [
    ...expressionsOf(definition).flatMap(patternOperandsOf),
    ...constraints.flatMap(({ kind, values }) => (kind === "matches" ? values : [])),
  ]
    .map(withoutBrackets)
    .filter((pattern) => pattern.kind === "string");
}

function patternOperandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "comparison":
      return node.operator === "matches-regex" || node.operator === "not-matches-regex" ? [node.right] : [];
    case "filter":
    case "split":
      return node.pattern ? [node.pattern] : [];
    case "access":
      return node.suffixes.flatMap((suffix) =>
        suffix.kind === "member" && /^(?:MATCH|EXTRACT)$/.test(suffix.name.text) ? (suffix.args?.[0] ?? []) : [],
      );
    default:
      return [];
  }
}

function extracting(pattern: string): string {
  return lot`
    DEFINE ACTION ExtractPallet
    ON TOPIC "sensors/dock/scan" DO
        PUBLISH TOPIC "processed/dock/pallet" WITH FILTER PAYLOAD USING REGEX "${pattern}"`;
}
