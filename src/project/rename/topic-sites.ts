// Every place that spells a topic or a filter: those in the topic index, and those that only a rename needs.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { PAYLOAD_SCOPE, TOPIC_SCOPES, topicFilterOf } from "../../language/access/scopes.js";
import { variablesOf } from "../../language/variables.js";
import { findExpressions } from "../../syntax/tree/find.js";
import { nameInString, namesIn } from "../../syntax/tree/names.js";
import type { Name, Route, StringLiteral } from "../../syntax/tree/tree.js";
import { blocksUnder, expressionsOf, treeOf, withoutBrackets } from "../../syntax/tree/walk.js";
import { definitionsOf } from "../lookup.js";
import type { Entry, Project, ProjectCell } from "../project.js";
import { dataReferencesOf } from "../references/data-files.js";
import { routeTypeOf } from "../routes/route-types.js";
import { patternOfText, type TopicPattern } from "../topics/pattern.js";
import { usesOf } from "../topics/topic-index.js";
import { topicTrieOf, type TopicTrie } from "../topics/topic-trie.js";
import type { TopicPart, TopicUse } from "../topics/topic-use.js";
import { allTopicUsesOf } from "../topics/topic-uses.js";
import type { Site } from "./draft.js";

export interface TopicSite extends Site {
  /** Empty if nothing of the topic is known. */
  readonly pattern: TopicPattern;
  readonly parts: readonly TopicPart[];
  /** Undefined for a filter that neither sends nor gets a message, as that of an access rule. */
  readonly use?: TopicUse;
}

export interface TopicSites {
  readonly trie: TopicTrie<TopicSite>;
  readonly unknown: readonly TopicSite[];
  /** The sites that have a string as a part. A model's topic, say, is also that of each of its fields. */
  readonly sharing: (literal: StringLiteral) => readonly TopicSite[];
  /** Where a string stands. It may be in a model that the site only publishes. */
  readonly homeOf: (literal: StringLiteral, site: TopicSite) => Pick<Site, "entry" | "cell">;
}

export const topicSitesOf = memoize((project: Project): TopicSites => {
  const inLot = project.entries.flatMap((entry): TopicSite[] => [
    ...usesOf(project, entry).map(({ use, pattern }) => ({
      entry,
      cell: entry.cell,
      span: use.span,
      pattern: pattern.length > 0 ? pattern : knownStartOf(entry, use),
      parts: use.parts,
      use,
    })),
    ...otherFiltersOf(project, entry),
  ]);
  const all = [...inLot, ...dataReferencesOf(project).topics.map((string) => siteOf(string.cell, string))];
  const pieces = all.flatMap((site) =>
    site.parts.flatMap((part) => (part.kind === "literal" ? { site, literal: part.literal } : [])),
  );
  const byLiteral = groupBy(pieces, ({ literal }) => literal);
  const inModels = new Map(
    definitionsOf(project, "model").flatMap(({ entry, definition }) =>
      [definition.topic, ...findExpressions(definition, "string")].map((literal) => [literal, entry]),
    ),
  );
  return {
    trie: topicTrieOf(all.filter(({ pattern }) => pattern.length > 0)),
    unknown: all.filter(({ pattern }) => pattern.length === 0),
    sharing: (literal) => byLiteral.get(literal)?.map(({ site }) => site) ?? [],
    homeOf(literal, site) {
      const entry = inModels.get(literal) ?? site.entry;
      return { entry, cell: entry?.cell ?? site.cell };
    },
  };
});

/** The result of `REPLACE "id" WITH … IN "sensor/id/status"` starts with the levels before that text. Empty for any other topic. */
function knownStartOf({ definition }: Entry, { span }: TopicUse): TopicPattern {
  const tree = treeOf(definition);
  let topic = tree && expressionsOf(tree).find((each) => each.span === span);
  if (topic?.kind === "variable" && tree?.kind === "action") {
    const [write, another] = variablesOf(tree).get(topic.name.text)?.writes ?? [];
    topic = write?.kind === "set" && !another ? write.statement.value : undefined;
  }
  const value = topic && withoutBrackets(topic);
  if (value?.kind !== "replace" || value.search.kind !== "string" || value.source.kind !== "string") return [];
  const [start = ""] = value.source.text.split(value.search.text);
  return start.includes("/") ? [...patternOfText(start).slice(0, -1), "#"] : [];
}

function otherFiltersOf(project: Project, entry: Entry): TopicSite[] {
  const { cell } = entry;
  const definition = treeOf(entry.definition);
  const ofLiteral = (literal: StringLiteral): TopicSite => ({ ...siteOf(cell, nameInString(literal)), entry });
  switch (definition?.kind) {
    case "rule": {
      const { topic, scope, header } = definition;
      if (![...TOPIC_SCOPES, PAYLOAD_SCOPE].includes(scope.text) && !topic) return [];
      const site = topic ? ofLiteral(topic) : { entry, cell, span: header, parts: [] };
      return [{ ...site, pattern: patternOfText(topicFilterOf(definition)) }];
    }
    case "action":
      return definition.handlers
        .flatMap(({ triggers }) => triggers)
        .flatMap((each) => (each.kind === "subscribe" && each.filter ? ofLiteral(each.filter) : []));
    case "agent":
    case "route": {
      // The other topic of a bridge or of Kafka is on the far side.
      const known = new Set(allTopicUsesOf(project, definition).map(({ span }) => span));
      const holders = [...blocksUnder(definition.blocks), ...(definition.kind === "agent" ? [definition] : [])];
      return holders
        .flatMap(({ settings }) => settings)
        .filter(
          ({ key, value }) =>
            /(?:^|_)TOPICS?$/.test(key.text) &&
            !known.has(value.span) &&
            (definition.kind === "agent" || !hasFarSide(definition)),
        )
        .flatMap(({ value }) => (value.kind === "string" ? namesIn(nameInString(value), ",") : []))
        .map((name) => ({ ...siteOf(cell, name), entry }));
    }
    default:
      return [];
  }
}

function hasFarSide(route: Route): boolean {
  const type = routeTypeOf(route);
  return type?.family === "bridge" || type?.name === "KAFKA";
}

function siteOf(cell: ProjectCell, { text, span }: Name): TopicSite {
  const literal: StringLiteral = {
    kind: "string",
    text,
    raw: text,
    quote: '"',
    span: { start: span.start - 1, end: span.end + 1 },
  };
  return { cell, span, pattern: patternOfText(text), parts: [{ kind: "literal", literal }] };
}
