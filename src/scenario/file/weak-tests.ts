// Finds tests that pass whatever the project does, mostly through a typo in a topic. That may be meant, so it only
// warns.
import type { Diagnostic } from "../../base/diagnostic.js";
import { LotError } from "../../base/errors.js";
import { memoize } from "../../base/memoize.js";
import { closestWord } from "../../base/near-miss.js";
import { definitionsOf } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import { isLiteral, mayMatch, type TopicPattern } from "../../project/topics/pattern.js";
import type { TopicRole } from "../../project/topics/topic-use.js";
import { allTopicUsesOf } from "../../project/topics/topic-uses.js";
import { cellOfText, diagnosticAt } from "../../source/diagnostic-at.js";
import { loadText } from "../../workspace/text-file.js";
import { atKey, diagnosticsOf, under, type ScenarioFinding } from "./findings.js";
import { isExpectation, type ScenarioFile, type Setup, type ScenarioStep, type Test } from "./scenario.js";
import { definitionsIn } from "./stub-targets.js";

const WEAK_TEST = { rule: "weak-test", severity: "warning" } as const;

export function findWeakTests({ yaml, shared, tests }: ScenarioFile, project: Project): Diagnostic[] {
  const inTests = tests.flatMap((test, index) => {
    const isDuplicateName = tests.findIndex(({ name }) => name === test.name) < index;
    const inSteps = test.steps.flatMap((step, at) => under(["steps", at, step.kind, "topic"], inStep(step, project)));
    return under(["tests", test.index], [...inTest(test, isDuplicateName), ...inGiven(test, project), ...inSteps]);
  });
  return diagnosticsOf([...inGiven(shared, project), ...inTests], yaml, WEAK_TEST);
}

/** A file that holds tests, but is never run because of its name. */
export function checkMisnamedFile(path: string): Diagnostic[] {
  try {
    const { text } = loadText(path);
    const start = /^\s+steps:/m.test(text) ? text.search(/^tests:/m) : -1;
    const details = { ...WEAK_TEST, message: "These tests do not run.", help: "End the file's name in `.test.yml`." };
    return start === -1 ? [] : [diagnosticAt(cellOfText(path, text), { start, end: start + "tests".length }, details)];
  } catch (error) {
    if (error instanceof LotError) return [];
    throw error;
  }
}

function inTest({ steps }: Test, isDuplicateName: boolean): ScenarioFinding[] {
  const checks = steps.some((step) => isExpectation(step) || (step.kind === "call" && step.body.returns));
  const help = "Add an expectation. For a test of no error, write `expectError: { count: 0 }`.";
  return [
    ...(checks ? [] : [{ at: ["name"], message: "This test expects nothing.", help }]),
    ...(isDuplicateName
      ? [{ at: ["name"], message: "An earlier test has this name, so a report cannot tell them apart." }]
      : []),
  ];
}

function inGiven({ given = {} }: Setup, project: Project): ScenarioFinding[] {
  const message = "Nothing in the project uses this topic.";
  const warnings = Object.keys(given).flatMap((topic) =>
    atKey(topic, unlessUsed(topic, ["get", "listen", "write"], message, project)),
  );
  return under(["given"], warnings);
}

function inStep(step: ScenarioStep, project: Project): ScenarioFinding[] {
  if (step.kind === "publish") {
    return unlessUsed(
      step.body.topic,
      ["listen", "get"],
      "Nothing in the project listens to this topic or reads it.",
      project,
    );
  }
  const isNegative =
    step.kind === "expectNone" ||
    (step.kind === "expect" && step.body.count === 0) ||
    (step.kind === "expectValue" && step.body.empty === true);
  const message = "Nothing in the project writes such a topic, so this step cannot fail.";
  return isNegative ? unlessUsed(step.body.topic, ["write"], message, project) : [];
}

function unlessUsed(topic: string, roles: readonly TopicRole[], message: string, project: Project): ScenarioFinding[] {
  const levels = topic.split("/");
  const patterns = roles.map((role) => patternsIn(project)[role]);
  const isUsed = patterns.some((each) => each.some((pattern) => pattern.length === 0 || mayMatch(levels, pattern)));
  if (isUsed || topic.startsWith("$SYS/")) return [];
  const near = nearTopicOf(levels, patterns.flat());
  return [{ at: [], message, help: near && `Did you mean \`${near}\`?` }];
}

/** An empty pattern is a topic that is known only at run time. */
const patternsIn = memoize((project: Project): Record<TopicRole, TopicPattern[]> => {
  const patterns: Record<TopicRole, TopicPattern[]> = { write: [], listen: [], get: [] };
  for (const definition of definitionsIn(project)) {
    for (const { role, pattern } of allTopicUsesOf(project, definition)) patterns[role].push(pattern);
    if (definition.kind !== "model" || !definition.topic || definition.isCollapsed) continue;
    // An expanded model splits a client's JSON into the topics below its own.
    const base = definition.topic.text.split("/");
    patterns.listen.push(base);
    patterns.write.push([...base, "#"]);
  }
  for (const { definition } of definitionsOf(project, "rule")) {
    if (definition.scope.text.startsWith("Publish")) patterns.listen.push(definition.topic?.text.split("/") ?? []);
  }
  return patterns;
});

/** A topic that the project uses, and that differs from `levels` by a typo in one level. */
function nearTopicOf(levels: readonly string[], patterns: readonly TopicPattern[]): string | undefined {
  for (const [index, level] of levels.entries()) {
    const others = patterns.filter((pattern) => mayMatch(levels.with(index, "+"), pattern));
    const near = closestWord(level, others.map((pattern) => pattern[index]).filter(isLiteral));
    if (near !== undefined) return levels.with(index, near).join("/");
  }
  return undefined;
}
