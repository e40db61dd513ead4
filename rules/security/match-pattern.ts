import { unsafeFix } from "../../src/base/diagnostic.js";
import { insert, replace } from "../../src/base/edit.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Definition, Expression, ExpressionOf, StringLiteral } from "../../src/syntax/tree/tree.js";
import { expressionsUnder, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ruleAllowing } from "../examples.js";
import { looksLikePattern, parentsIn } from "../queries/nodes.js";

/** An anchor at an end of the pattern, of a group or of an alternative. */
const ANCHOR = /(?:^|[(|):])\^|\$(?:$|[)|])|\\[AzZ]/;

export default defineRule({
  id: "match-pattern",
  severity: "warning",
  summary:
    "`MATCHES` has a pattern but no `REGEX`, or an access rule has a `*` after `IS` or a pattern with no anchor.",
  why: "With `IS`, or without `REGEX`, the broker tests for equality, so the pattern matches nothing. Without `^` or `$` it matches anywhere in the name, and admits clients that were not meant.",
  fix: "unsafe",
  examples: {
    bad: ruleAllowing('CLIENTID MATCHES REGEX "hmi-[0-9]+"'),
    good: ruleAllowing('CLIENTID MATCHES REGEX "^hmi-[0-9]+$"'),
  },
  check({ definitions, report }) {
    for (const definition of definitions) {
      for (const test of findExpressions(definition, "comparison")) {
        const pattern = withoutBrackets(test.right);
        if (pattern.kind !== "string") continue;
        if (test.operator === "matches" || test.operator === "not-matches") {
          if (looksLikePattern(pattern)) report(equalityFinding(test, pattern));
        } else if (/^(?:[=!]=|contains)$/.test(test.operator) && definition.kind === "rule") {
          if (pattern.text.includes("*") && !readsMessage(test.left)) report(globFinding(test, pattern));
        } else if (test.operator === "contains" && /^[*%]\w[\w ]*[*%]$/.test(pattern.text)) {
          const message = "`CONTAINS` takes no wildcard, so it looks for these very characters.";
          report({ span: pattern.span, message, help: `Write \`CONTAINS "${pattern.text.slice(1, -1)}"\`.` });
        } else if (test.operator === "matches-regex" && definition.kind === "rule" && !ANCHOR.test(pattern.text)) {
          if (!isNegated(definition, test)) report(anchorFinding(pattern));
        }
      }
    }
  },
});

/** `NOT x MATCHES REGEX` keeps out every name that contains the pattern, as `x NOT MATCHES REGEX` does. */
function isNegated(definition: Definition, test: Expression): boolean {
  const parent = parentsIn(definition).get(test);
  return parent?.kind === "group" ? isNegated(definition, parent) : parent?.kind === "not";
}

function equalityFinding({ operatorSpan }: ExpressionOf<"comparison">, pattern: StringLiteral): Finding {
  // A leading star is a glob's, and no regular expression.
  const fix = pattern.text.startsWith("*") ? undefined : unsafeFix(insert(operatorSpan.end, " REGEX"));
  return {
    span: pattern.span,
    message: "`MATCHES` without `REGEX` tests for equality, so this is compared letter for letter.",
    help: "Write `MATCHES REGEX` and a regular expression, or `IS` if equality is meant.",
    fix,
  };
}

/** A message may well hold a `*`, which a name or a level of a topic hardly does. */
function readsMessage(value: Expression): boolean {
  return expressionsUnder([value]).some(({ kind }) => kind === "payload" || kind === "get-topic");
}

function globFinding({ operator }: ExpressionOf<"comparison">, { span, text }: StringLiteral): Finding {
  const pieces = text.split(/\.?\*+/).map((piece) => piece.replaceAll(".", "[.]"));
  const pattern = `^${pieces.join(".*")}$`.replace(/(?<=..)\.\*\$$/, "");
  return {
    span,
    message: "This is compared letter for letter, so `*` matches only a `*`.",
    help: `Write \`${operator === "!=" ? "NOT " : ""}MATCHES REGEX "${pattern}"\`.`,
  };
}

function anchorFinding({ span, raw }: StringLiteral): Finding {
  const anchored = raw.includes("|") ? `"^(${raw})$"` : `"^${raw}$"`;
  return {
    span,
    message: "This pattern has no anchor, so it matches every name that contains it.",
    help: `Write \`${anchored}\`.`,
    fix: unsafeFix(replace(span, anchored)),
  };
}
