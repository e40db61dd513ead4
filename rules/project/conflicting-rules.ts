import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { canonicalScope, PAYLOAD_SCOPE, topicFilterOf } from "../../src/language/access/scopes.js";
import { originalOf } from "../../src/project/copies.js";
import { placeOf } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import type { AccessRule, Definition, Expression } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ruleAllowing } from "../examples.js";
import { ofKind } from "../queries/nodes.js";
import { runningAmong } from "../queries/references/running-entries.js";

export default defineRule({
  id: "conflicting-rules",
  severity: "warning",
  summary: "Two access rules of one scope, filter and priority each allow only their own users.",
  why: "Both are asked, each denies the users of the other, and `DENY` wins. Only a client that passes both gets in.",
  examples: {
    bad: `${ruleAllowing('USER IS "planner"')}\n\n${ruleAllowing('USER IS "chemist"').replace("Guard", "Share")}`,
    good: ruleAllowing('USER IS "planner" OR USER IS "chemist"'),
  },
  check({ definitions, project, report }) {
    for (const rule of ofKind(definitions, "rule")) {
      const rival = rivalsIn(project).get(originalOf(project, rule));
      if (!rival) continue;
      report({
        span: rule.name.span,
        message: `\`${rule.name.text}\` and \`${rival.name}\` (${placeOf(rival)}) are asked together, and each denies those whom the other allows.`,
        help: "Write one rule, and join the tests with `OR`.",
      });
    }
  },
});

/** For each later rule, the first one that it conflicts with. */
const rivalsIn = memoize((project: Project): ReadonlyMap<Definition, Entry> => {
  const entries = project.entries.filter(({ kind }) => kind === "rule");
  const lists = runningAmong(project, entries).flatMap(({ entry, definition: rule }) => {
    if (rule.kind !== "rule" || rule.scope.text === PAYLOAD_SCOPE) return [];
    const allowed = allowedBy(rule);
    if (!allowed) return [];
    // One rule on users beside one on client ids is a way to ask for both.
    const subjects = [...new Set([...allowed].map((test) => test.split(" ", 1)[0]))].sort();
    const key = [canonicalScope(rule.scope.text), topicFilterOf(rule), rule.priority.value, ...subjects].join(" ");
    return { entry, rule, allowed, key };
  });
  return new Map(
    [...groupBy(lists, ({ key }) => key).values()].flatMap(([first, ...later]) =>
      later
        .filter(({ allowed }) => hasOthersThan(allowed, first.allowed) && hasOthersThan(first.allowed, allowed))
        .map(({ rule }) => [rule, first.entry] as const),
    ),
  );
});

function hasOthersThan(tests: ReadonlySet<string>, others: ReadonlySet<string>): boolean {
  for (const test of tests) if (!others.has(test)) return true;
  return false;
}

/** Whom a rule lists, if all that it does is allow them and deny the rest. */
function allowedBy({ decision }: AccessRule): ReadonlySet<string> | undefined {
  if (decision.kind !== "if" || decision.branches.some((branch) => branch.decision.kind !== "allow")) return undefined;
  if (decision.otherwise && decision.otherwise.kind !== "deny") return undefined;
  const tests = decision.branches.flatMap(({ condition }) => identityTestsIn(condition));
  return tests.every((test) => test !== undefined) ? new Set(tests) : undefined;
}

/** Each side of `OR`, as text that starts with what it tests. Undefined for one that does not name a client. */
function identityTestsIn(condition: Expression): (string | undefined)[] {
  const test = withoutBrackets(condition);
  if (test.kind === "logical" && test.operator === "OR") return test.operands.flatMap(identityTestsIn);
  if (test.kind === "user-in-group") return [`USER in ${test.group.text}`];
  if (test.kind === "user-has") return [`USER has ${test.permission.text}`];
  if (test.kind !== "comparison" || test.left.kind !== "client" || test.right.kind !== "string") return [undefined];
  const isPositive = test.operator !== "!=" && !test.operator.startsWith("not-");
  return [isPositive ? `${test.left.word} ${test.operator} ${test.right.text}` : undefined];
}
