import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { variablesOf } from "../../src/language/variables.js";
import type { Project } from "../../src/project/project.js";
import { allTopicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Action, Expression, Statement } from "../../src/syntax/tree/tree.js";
import { childrenOf, statementsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { messageFiltersOf } from "../queries/actions/triggers.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "lost-update",
  severity: "warning",
  summary: "An action that a message starts reads a topic, adds to it, and writes it back.",
  why:
    "Runs of one action overlap when messages come close together, and then both read the same value: a user lost 5 " +
    "of 40 counts on broker 2.22.0. The vendor teaches this form, and it is safe where messages are always far apart.",
  needsContext: true,
  examples: { bad: countingOn('TOPIC "sensors/press/stroke"'), good: countingOn("EVERY 1 MINUTES") },
  check({ definitions, project, report }) {
    for (const action of ofKind(definitions, "action")) {
      if (messageFiltersOf(action).length > 0) lostUpdatesIn(project, action).forEach(report);
    }
  },
});

/** A variable by its name, or a topic by its text after `TOPIC `. */
interface Source {
  readonly key: string;
  /** Whether something is added to it, or taken from it, on its way into the value. */
  readonly isAddedTo: boolean;
}

function lostUpdatesIn(project: Project, action: Action): Finding[] {
  const uses = allTopicUsesOf(project, action);
  const reads = new Map(uses.filter(({ role }) => role === "get").map(({ span, text }) => [span, `TOPIC ${text}`]));
  const readKeys = new Set(reads.values());
  const rewrites = uses.filter(({ role, text }) => role === "write" && readKeys.has(`TOPIC ${text}`));
  if (rewrites.length === 0) return [];

  const sourcesOf = (value: Expression, isAddedTo = false): Source[] => {
    switch (value.kind) {
      case "variable":
        return variablesOf(action).has(value.name.text) ? [{ key: value.name.text, isAddedTo }] : [];
      case "get-topic":
        return [{ key: reads.get(value.topic.span) ?? "", isAddedTo }];
      case "arithmetic": {
        const isSum = value.steps.some(({ operator }) => operator === "+" || operator === "-");
        // In `now - last` and `1 - state` the old value is not built upon.
        const kept = value.steps.filter(({ operator }) => operator !== "-").map(({ operand }) => operand);
        return [value.first, ...kept].flatMap((each) => sourcesOf(each, isAddedTo || isSum));
      }
      case "conditional":
        return [...value.branches.map((branch) => branch.value), value.otherwise].flatMap((each) =>
          each ? sourcesOf(each, isAddedTo) : [],
        );
      case "get-json":
        return sourcesOf(value.source, isAddedTo);
      case "group":
      case "cast":
        return childrenOf(value).flatMap((each) => sourcesOf(each, isAddedTo));
      default:
        return [];
    }
  };

  // What each variable is made from at each point, in the order of the source.
  const held = new Map<string, readonly Source[]>();
  const topicsIn = (value: Expression): Source[] =>
    sourcesOf(value).flatMap(({ key, isAddedTo }) =>
      (held.get(key) ?? [{ key, isAddedTo }]).map((each) => ({ ...each, isAddedTo: isAddedTo || each.isAddedTo })),
    );
  const rewritesBy = groupBy(rewrites, ({ statement }) => statement);
  const started = action.handlers.filter(({ triggers }) =>
    triggers.some(({ kind }) => kind === "topic" || kind === "change"),
  );
  return started.flatMap(({ body }) => {
    const unconditional = new Set(body);
    return statementsUnder(body).flatMap((statement): Finding[] => {
      if (statement.kind === "set") {
        const { text } = statement.name;
        const before = unconditional.has(statement) ? [] : (held.get(text) ?? []);
        held.set(text, [...topicsIn(statement.value), ...before].slice(0, MOST_SOURCES));
      }
      const topic = rewritesBy.get(statement)?.[0].text;
      if (topic === undefined) return [];
      const sources = valuesWrittenBy(statement).flatMap(topicsIn);
      if (!sources.some(({ key, isAddedTo }) => isAddedTo && key === `TOPIC ${topic}`)) return [];
      return [
        {
          span: statement.span,
          message: `\`${topic}\` is read, added to and written back, so an update is lost when two messages come close together.`,
          help: "Use a count that the device keeps, or count in a Python script that holds a lock.",
        },
      ];
    });
  });
}

function valuesWrittenBy(statement: Statement): Expression[] {
  if (statement.kind === "send-model") return statement.fields.map(({ value }) => value);
  return statement.kind === "publish-topic" || statement.kind === "keep-topic" ? [statement.value] : [];
}

/** Keeps the work in proportion to the action. */
const MOST_SOURCES = 16;

function countingOn(trigger: string): string {
  return lot`
    DEFINE ACTION CountUp
    ON ${trigger} DO
        KEEP TOPIC "state/press/count" WITH (GET TOPIC "state/press/count" AS INT) + 1`;
}
