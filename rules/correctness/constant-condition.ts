import { groupBy } from "../../src/base/group-by.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Definition, Expression, ExpressionOf } from "../../src/syntax/tree/tree.js";
import { decisionsUnder, withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { alertingIf } from "../examples.js";
import { onlyValueOf } from "../queries/actions/only-value.js";
import { joined, samplesFor, valueTestOf, type ValueTest } from "../queries/actions/value-tests.js";
import { judged, sidesOf, withoutCasts } from "../queries/nodes.js";

/** Each test is held against at most this many others, which keeps the work in proportion to the source. */
const MOST_COMPARED = 40;

export default defineRule({
  id: "constant-condition",
  severity: "warning",
  summary:
    "Tests of one value can never hold together or always do, a number is compared with `EMPTY`, or an earlier branch takes all that an `ELSE IF` tests for.",
  why: "A branch then never runs, and it is often the one that raises the alarm.",
  needsContext: true,
  examples: { bad: alertingIf("{level} < 10 AND {level} > 90"), good: alertingIf("{level} < 10 OR {level} > 90") },
  check({ cell, definitions, report }) {
    // A template's parameters have no values until something uses it.
    if (cell.expanded?.expansion.root.isTemplate) return;
    for (const definition of judged(definitions)) {
      for (const logical of findExpressions(definition, "logical")) constantTests(cell.text, logical).forEach(report);
      for (const test of findExpressions(definition, "comparison")) emptyTestOfCast(definition, test).forEach(report);
      for (const conditions of chainsIn(definition)) coveredBranches(cell.text, conditions).forEach(report);
    }
  },
});

function constantTests(text: string, { operator, operands, span }: ExpressionOf<"logical">): Finding[] {
  const tests = operands.slice(0, MOST_COMPARED).flatMap((operand) => testsIn(text, operand, operator));
  const isConstant = [...groupBy(tests, ({ subject }) => subject).values()].some((group) => {
    const test = joined(operator, group);
    return group.length > 1 && samplesFor(test).every((value) => test.holdsFor(value) === (operator === "OR"));
  });
  if (!isConstant) return [];
  const [message, other] =
    operator === "AND"
      ? ["No value passes all of these tests, so the condition never holds.", "OR"]
      : ["Every value passes one of these tests, so the condition always holds.", "AND"];
  return [{ span, message, help: `Did you mean \`${other}\`? If not, check the values and the operators.` }];
}

/** `json-empty-check` has the same test of `GET JSON`. */
function emptyTestOfCast(definition: Definition, test: ExpressionOf<"comparison">): Finding[] {
  if (test.operator !== "==" && test.operator !== "!=") return [];
  const tested = sidesOf(test).find(({ other }) => other.kind === "empty")?.side;
  // A cast to STRING gives `""`, which does equal EMPTY.
  const cast = tested && onlyValueOf(definition, tested);
  if (cast?.kind !== "cast" || !["INT", "DOUBLE", "FLOAT", "BOOL"].includes(cast.type)) return [];
  if (withoutCasts(cast).kind === "get-json") return [];
  const [given, outcome] = [cast.type === "BOOL" ? "false" : "0", test.operator === "==" ? "never" : "always"];
  const message = `\`AS ${cast.type}\` turns a missing value into ${given}, which is not \`EMPTY\`, so this test ${outcome} holds.`;
  return [{ span: test.span, message, help: "Compare the value before it is cast." }];
}

/** The conditions of each `IF` that has an `ELSE IF`. */
function chainsIn(definition: Definition): Expression[][] {
  const decisions = definition.kind === "rule" ? decisionsUnder(definition.decision) : [];
  return [
    ...findStatements(definition, "if"),
    ...findExpressions(definition, "conditional"),
    ...decisions.filter((decision) => decision.kind === "if"),
  ].flatMap(({ branches }) => (branches.length > 1 ? [branches.map(({ condition }) => condition)] : []));
}

function coveredBranches(text: string, conditions: readonly Expression[]): Finding[] {
  let earlier: ValueTest[] = [];
  return conditions.flatMap((condition) => {
    const isCovered = testsIn(text, condition, "AND").some((test) => {
      const taken = joined(
        "OR",
        earlier.filter(({ subject }) => subject === test.subject),
      );
      const passing = samplesFor(joined("OR", [test, taken])).filter(test.holdsFor);
      return passing.length > 0 && passing.every(taken.holdsFor);
    });
    earlier = [...earlier, ...testsIn(text, condition, "OR")].slice(-MOST_COMPARED);
    if (!isCovered) return [];
    return {
      span: condition.span,
      message: "This branch never runs: an earlier one takes every value that passes its test.",
      help: "Put the narrowest test first, as in `> 90` before `> 70`.",
    };
  });
}

/** The condition as one test, or else those of its sides that `operator` joins. */
function testsIn(text: string, condition: Expression, operator: "AND" | "OR"): ValueTest[] {
  const inner = withoutBrackets(condition);
  if (inner.kind === "logical" && inner.operands.length > MOST_COMPARED) return [];
  const whole = valueTestOf(text, inner);
  if (whole) return [whole];
  const sides = inner.kind === "logical" && inner.operator === operator ? inner.operands : [];
  return sides.flatMap((side) => valueTestOf(text, side) ?? []);
}
