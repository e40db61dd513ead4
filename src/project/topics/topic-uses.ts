// Every topic that a definition writes or reads.
import { memoize } from "../../base/memoize.js";
import type { Action, Definition, Expression, Statement, StatementOf } from "../../syntax/tree.js";
import { expressionsOf, statementsOf } from "../../syntax/walk.js";
import { resolveDefinition } from "../lookup.js";
import type { Project } from "../project.js";
import { fieldSitesOf, modelSitesOf } from "./model-uses.js";
import { routeSitesOf } from "./route-uses.js";
import { topicPartsOf } from "./topic-parts.js";
import { topicUse, type TopicUse, type TopicVia, type UseSite } from "./topic-use.js";

/** The uses that the definition spells out, in source order: those that a finding may rest on. */
export function topicUsesOf(project: Project, definition: Definition): readonly TopicUse[] {
  return usesIn(project)(definition).certain;
}

/** Those, and the inferred ones. The `parts` of an inferred use may lie in another cell. */
export function allTopicUsesOf(project: Project, definition: Definition): readonly TopicUse[] {
  return usesIn(project)(definition).all;
}

const usesIn = memoize((project: Project) =>
  memoize((definition: Definition) => {
    const all = sitesOf(project, definition)
      .map(topicUse)
      .sort((a, b) => a.span.start - b.span.start);
    return { all, certain: all.filter(({ isInferred }) => !isInferred) };
  }),
);

function sitesOf(project: Project, definition: Definition): UseSite[] {
  const own = ownSitesOf(project, definition);
  const bound = new Set(
    definition.kind === "model" ? own.filter(({ isInferred }) => !isInferred).map(({ span }) => span) : [],
  );
  const writes = statementsOf(definition).flatMap((statement) => writeSitesOf(project, definition, statement));
  const reads = expressionsOf(definition).flatMap((expression) => readSitesOf(definition, expression));
  return [...own, ...writes, ...reads.filter(({ span }) => !bound.has(span))];
}

function ownSitesOf(project: Project, definition: Definition): UseSite[] {
  if (definition.kind === "action") return triggerSitesOf(definition);
  if (definition.kind === "model") return modelSitesOf(project, definition);
  return definition.kind === "route" ? routeSitesOf(definition) : [];
}

function triggerSitesOf(action: Action): UseSite[] {
  return action.handlers
    .flatMap(({ triggers }) => triggers)
    .filter((trigger) => trigger.kind === "topic" || trigger.kind === "change")
    .map((trigger) => ({ ...siteOf(action, trigger.filter, `on-${trigger.kind}`), trigger }));
}

function writeSitesOf(project: Project, definition: Definition, statement: Statement): UseSite[] {
  if (statement.kind === "send-model") return sentModelSitesOf(project, definition, statement);
  if (statement.kind !== "publish-topic" && statement.kind !== "keep-topic") return [];
  return [
    { ...siteOf(definition, statement.topic, statement.kind), statement, isKept: statement.kind === "keep-topic" },
  ];
}

function sentModelSitesOf(project: Project, definition: Definition, statement: StatementOf<"send-model">): UseSite[] {
  const model = resolveDefinition(project, "model", statement.model.text);
  const topic = statement.topic ?? model?.topic;
  if (!topic) return [];
  const site: UseSite = {
    ...siteOf(definition, topic, `${statement.verb}-model`),
    ...(statement.topic ? {} : { span: statement.model.span, isInferred: true }),
    statement,
    isKept: statement.verb === "keep" || model?.keep,
  };
  return model ? [site, ...fieldSitesOf(project, model, { ...site, isInferred: true })] : [site];
}

function readSitesOf(definition: Definition, expression: Expression): UseSite[] {
  switch (expression.kind) {
    case "get-topic":
      return [siteOf(definition, expression.topic, "get-topic")];
    case "bound-topic":
    case "topic-exists":
    case "aggregate":
      return [{ ...siteOf(definition, expression.topic, "get-topic"), isInferred: true }];
    case "collection": {
      const site = siteOf(definition, expression.topic, "get-topic");
      return [{ ...site, parts: [...site.parts, { kind: "name", text: "/+" }], isInferred: true }];
    }
    default:
      return [];
  }
}

function siteOf(definition: Definition, topic: Expression, via: TopicVia): UseSite {
  const { parts, isSpelledOut } = topicPartsOf(definition, topic);
  return { via, span: topic.span, parts, isInferred: !isSpelledOut };
}
