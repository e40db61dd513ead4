// Every topic that a definition writes or reads.
import { memoize } from "../../base/memoize.js";
import { byStart } from "../../base/span.js";
import type { Action, Definition, Expression, PanelLine, Statement, StatementOf } from "../../syntax/tree/tree.js";
import { expressionsOf, statementsOf } from "../../syntax/tree/walk.js";
import { resolveDefinition } from "../lookup.js";
import type { Project } from "../project.js";
import { fieldSitesOf, modelSitesOf } from "./model-uses.js";
import { routeSitesOf } from "./route-uses.js";
import { topicPartsOf } from "./topic-parts.js";
import { topicUse, type TopicPart, type TopicUse, type TopicVia, type UseSite } from "./topic-use.js";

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
    const all = sitesOf(project, definition).map(topicUse).sort(byStart);
    const isInferred = (use: TopicUse): boolean => use.isInferred;
    return { all, certain: all.some(isInferred) ? all.filter((use) => !isInferred(use)) : all };
  }),
);

function sitesOf(project: Project, definition: Definition): UseSite[] {
  const sites = ownSitesOf(project, definition);
  // A field that is bound to a topic is among the model's expressions too.
  const bound = definition.kind === "model" ? new Set(sites.map(({ span }) => span)) : undefined;
  for (const statement of statementsOf(definition)) {
    if (statement.kind === "publish-topic" || statement.kind === "keep-topic") {
      sites.push(siteOf(definition, statement.topic, statement.kind, statement));
    } else if (statement.kind === "send-model") {
      for (const site of sentModelSitesOf(project, definition, statement)) sites.push(site);
    }
  }
  for (const expression of expressionsOf(definition)) {
    const site = readSiteOf(definition, expression);
    if (site && !bound?.has(site.span)) sites.push(site);
  }
  return sites;
}

function ownSitesOf(project: Project, definition: Definition): UseSite[] {
  if (definition.kind === "action") return triggerSitesOf(definition);
  if (definition.kind === "model") return modelSitesOf(project, definition);
  if (definition.kind === "panel") return definition.knownLines.flatMap(panelSitesOf);
  return definition.kind === "route" ? routeSitesOf(definition) : [];
}

function panelSitesOf(line: PanelLine): UseSite[] {
  if (line.kind !== "bind-topic" && line.kind !== "publish-topic") return [];
  const { topic } = line;
  const parts: TopicPart[] = [{ kind: "literal", literal: topic }];
  if (line.kind === "bind-topic") return [{ via: "panel-bind", span: topic.span, parts }];
  if (line.isComputed) parts.push({ kind: "unknown", label: "value", isPath: true });
  return [{ via: "panel-publish", span: topic.span, parts }];
}

function triggerSitesOf(action: Action): UseSite[] {
  const sites: UseSite[] = [];
  for (const { triggers } of action.handlers) {
    for (const trigger of triggers) {
      if (trigger.kind !== "topic" && trigger.kind !== "change") continue;
      const { parts, isSpelledOut } = topicPartsOf(action, trigger.filter);
      const via = trigger.kind === "topic" ? "on-topic" : "on-change";
      sites.push({ via, span: trigger.filter.span, parts, trigger, isInferred: !isSpelledOut });
    }
  }
  return sites;
}

function sentModelSitesOf(project: Project, definition: Definition, statement: StatementOf<"send-model">): UseSite[] {
  const model = resolveDefinition(project, "model", statement.model.text);
  const topic = statement.topic ?? model?.topic;
  if (!topic) return [];
  const via = statement.verb === "keep" ? "keep-model" : "publish-model";
  const { parts, isSpelledOut } = topicPartsOf(definition, topic);
  const { span } = statement.topic ?? statement.model;
  const isKept = statement.verb === "keep" || model?.keep;
  const site: UseSite = { via, span, parts, statement, isKept, isInferred: !isSpelledOut || !statement.topic };
  return model && !model.isCollapsed ? [site, ...fieldSitesOf(project, model, { ...site, isInferred: true })] : [site];
}

function readSiteOf(definition: Definition, expression: Expression): UseSite | undefined {
  switch (expression.kind) {
    case "get-topic":
      return siteOf(definition, expression.topic, "get-topic");
    case "bound-topic":
    case "topic-exists":
    case "aggregate":
      return { ...siteOf(definition, expression.topic, "get-topic"), isInferred: true };
    case "collection": {
      const site = siteOf(definition, expression.topic, "get-topic");
      return { ...site, parts: [...site.parts, { kind: "name", text: "/+" }], isInferred: true };
    }
    default:
      return undefined;
  }
}

function siteOf(definition: Definition, topic: Expression, via: TopicVia, statement?: Statement): UseSite {
  const { parts, isSpelledOut } = topicPartsOf(definition, topic);
  return { via, span: topic.span, parts, statement, isKept: via === "keep-topic", isInferred: !isSpelledOut };
}
