import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { memoize } from "../../src/base/memoize.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { variablesOf } from "../../src/language/variables.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Definition, Expression } from "../../src/syntax/tree/tree.js";
import { expressionsUnder, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { judged, parentsIn, sidesOf, spellingOf, withoutCasts } from "../queries/nodes.js";

export default defineRule({
  id: "json-empty-check",
  severity: "error",
  summary: "The result of `GET JSON` is compared with `EMPTY`.",
  why:
    "Up to broker 2.22.0 a missing key reads as the text `null`, which a cast turns into 0 or false. It is never " +
    "`EMPTY`, so the guard lets every bad message through.",
  fix: "unsafe",
  examples: { bad: guardedBy("EMPTY"), good: guardedBy('"null"') },
  check({ cell, definitions, project, report }) {
    if (brokerDoes("read-missing-json-key-as-empty", project.settings.brokerVersion) !== false) return;
    const nullTestsIn = memoize((condition: Expression) => comparedWithNull(condition, cell.text));
    for (const definition of judged(definitions)) {
      // A newer form shows that the definition is meant for a broker on which a missing key does equal EMPTY.
      if (definition.forms.some(({ name }) => name === "newer-syntax" || name === "several-triggers")) continue;
      for (const comparison of findExpressions(definition, "comparison")) {
        if (comparison.operator !== "==" && comparison.operator !== "!=") continue;
        const test = sidesOf(comparison).find(({ other }) => other.kind === "empty");
        if (!test) continue;
        const value = withoutCasts(test.side);
        const origin = value.kind === "variable" ? jsonVariablesOf(definition).get(value.name.text) : undefined;
        if (value.kind !== "get-json" && !origin) continue;
        if (nullTestsIn(conditionAround(definition, comparison)).has(spellingOf(cell.text, value.span))) continue;
        const isText = staysText(test.side) && origin?.isText !== false;
        report({
          span: comparison.span,
          message: `A missing JSON key never reads as \`EMPTY\`, so this test cannot find one.`,
          help: isText ? 'Compare with `"null"`.' : 'Read the key without the cast, and compare that with `"null"`.',
          fix: isText ? unsafeFix(replace(test.other.span, '"null"')) : undefined,
        });
      }
    }
  },
});

/** The variables that only `GET JSON` sets. */
const jsonVariablesOf = memoize((definition: Definition) => {
  const found = new Map<string, { isText: boolean }>();
  if (definition.kind !== "action") return found;
  for (const { name, writes } of variablesOf(definition).values()) {
    const values = writes.flatMap((write) => (write.kind === "set" ? [write.statement.value] : []));
    if (values.length === 0 || values.length < writes.length) continue;
    if (values.every((value) => withoutCasts(value).kind === "get-json")) {
      found.set(name, { isText: values.every(staysText) });
    }
  }
  return found;
});

function staysText(expression: Expression): boolean {
  let value = withoutBrackets(expression);
  while (value.kind === "cast" && value.type === "STRING") value = withoutBrackets(value.operand);
  return value.kind !== "cast";
}

function conditionAround(definition: Definition, expression: Expression): Expression {
  const parent = parentsIn(definition).get(expression);
  return parent?.kind === "logical" || parent?.kind === "group" ? conditionAround(definition, parent) : expression;
}

/** The spellings of the values that a condition compares with `"null"`. */
function comparedWithNull(condition: Expression, text: string): Set<string> {
  const sides = expressionsUnder([condition]).flatMap((part) => (part.kind === "comparison" ? sidesOf(part) : []));
  const tested = sides.filter(({ other }) => other.kind === "string" && other.text === "null");
  return new Set(tested.map(({ side }) => spellingOf(text, withoutCasts(side).span)));
}

function guardedBy(missing: string): string {
  return lot`
    DEFINE ACTION KeepDieNumber
    ON TOPIC "commands/press/setup" DO
        SET "die" WITH (GET JSON "die" IN PAYLOAD AS STRING)
        IF {die} != ${missing} THEN
            KEEP TOPIC "state/press/die" WITH {die}`;
}
