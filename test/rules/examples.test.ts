import { describe, expect, test } from "@jest/globals";
import { RULES } from "../../rules/index.js";
import { fixProject } from "../../src/lint/fix/fix-project.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { projectOfCase } from "../support/test-rule.js";

const NEED_ALL_OF_IT = ["undefined-reference", "route-config"];

test("no two rules share an id", () => {
  expect(new Set(RULES.map(({ id }) => id)).size).toBe(RULES.length);
});

describe.each(RULES)("$id", (rule) => {
  const { bad, badCharset, good, ...setting } = rule.examples;
  const projectOf = (text: string, charset?) => projectOfCase(rule, { ...setting, text, charset });
  const rules = [rule];

  test("finds the fault in its bad example", () => {
    expect(new Set(lintProject(projectOf(bad, badCharset), { rules }).map((each) => each.rule))).toEqual(
      new Set([rule.id]),
    );
  });

  test("is quiet on its good example, in which no rule finds an error but for what an excerpt leaves out", () => {
    const isError = (each) => each.severity === "error" && !NEED_ALL_OF_IT.includes(each.rule);
    const found = lintProject(projectOf(good)).filter((each) => each.rule === rule.id || isError(each));
    expect(found.map((each) => `${each.rule}: ${each.message}`)).toEqual([]);
  });

  test("offers no fix that fails on its bad example", () => {
    const { project } = fixProject(projectOf(bad), { rules, isUnsafeAllowed: true });
    expect(lintProject(project, { rules }).filter((each) => each.fix || each.rule === "syntax")).toEqual([]);
  });
});
