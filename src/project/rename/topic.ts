// Renames the first levels of every topic that starts with them.
import { LotError } from "../../base/errors.js";
import { didYouMean } from "../../base/near-miss.js";
import { encloses, shifted, textAt, type Span } from "../../base/span.js";
import { escapeRegExp } from "../../base/text.js";
import { isTopicFilter } from "../../base/topic-filter.js";
import { placeholdersIn } from "../../language/literals/placeholder.js";
import { variablesOf } from "../../language/variables.js";
import { findExpressions, findStatements } from "../../syntax/tree/find.js";
import { namesIn } from "../../syntax/tree/names.js";
import type { StringLiteral } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import type { Project } from "../project.js";
import { writtenPlaceOf } from "../references/written-places.js";
import { DEFAULT_SETTINGS } from "../settings.js";
import { mayMatch, patternOfText, type TopicPattern } from "../topics/pattern.js";
import { isExternalTopic, topicIndexOf } from "../topics/topic-index.js";
import { textOfPart, type TopicVia } from "../topics/topic-use.js";
import { allTopicUsesOf } from "../topics/topic-uses.js";
import { readableDataOf, RenameDraft } from "./draft.js";
import {
  editOfChange,
  isUnaffected,
  movedIndex,
  movedPattern,
  parseTopicMove,
  startsWithLevels,
  type TopicMove,
} from "./topic-move.js";
import { topicSitesOf, type TopicSite } from "./topic-sites.js";

export function renameTopic(draft: RenameDraft, from: string, to: string): void {
  for (const topic of [from, to]) {
    const isValid =
      isTopicFilter(topic) &&
      !/["\\{}\n\r]|^#$/.test(topic) &&
      topic.split("/").some((level) => level !== "+" && level !== "#");
    if (isValid && !topic.startsWith("$")) continue;
    const hint =
      "Write whole levels from the start, with + for any one, as in Plant/+/Temp. Topics under $ are the broker's.";
    throw new LotError("usage", `\`${topic}\` cannot be renamed from or to.`, { hint });
  }
  const moved = moveTopics(draft, from, to, () => false);
  if (!moved.some(({ entry }) => entry)) {
    const { uses } = topicIndexOf(draft.project);
    const known = uses.map(({ use }) => use.text.split("/").slice(0, from.split("/").length).join("/"));
    throw new LotError("input", `The project has no topic that starts with the levels \`${from}\`.`, {
      hint: didYouMean(from, known) ?? "`lot graph` lists its topics.",
    });
  }
}

/** Whether a site follows with no edit, since another part of the rename changes it. `isSpelled` if an edit is possible. */
type FollowsByItself = (site: TopicSite, isSpelled: boolean) => boolean;

/** Returns the sites that start with the old levels. */
export function moveTopics(
  draft: RenameDraft,
  from: string,
  to: string,
  followsByItself: FollowsByItself,
): TopicSite[] {
  readableDataOf(draft);
  const move = parseTopicMove(from, to);
  const { trie, unknown } = topicSitesOf(draft.project);
  const touched = trie.overlapping([...move.from, "#"]).flat();
  const moved = touched.filter((site) => startsWithLevels(spelledPatternOf(site), move.from));
  const settled = new Set(moved);

  for (const site of moved) {
    editSite(draft, move, site, settled, followsByItself);
    followReadsOfTopic(draft, move, site, true);
    noteOutsiders(draft, site);
  }
  for (const site of [...touched.filter((each) => !settled.has(each)), ...unknown]) {
    const { use, pattern } = site;
    const isFilter =
      pattern.length > 0 && (!use || (use.role === "listen" && use.parts.every(({ kind }) => kind !== "unknown")));
    if (!isFilter)
      draft.cannotFollow(
        site,
        use?.via === "bridge-in"
          ? "This bridge may bring in the old topic."
          : "This topic is computed, and may be the old one.",
      );
    else if (!isUnaffected(move, pattern))
      draft.cannotFollow(site, "This filter covers the old topic and others, and would lose it.");
    else followReadsOfTopic(draft, move, site, false);
    settled.add(site);
  }
  for (const image of moved.filter(({ entry }) => entry).map(({ pattern }) => movedPattern(move, pattern))) {
    for (const site of trie
      .overlapping(image)
      .flat()
      .filter((each) => !settled.has(each))) {
      if (site.use && startsWithLevels(site.pattern, move.to))
        draft.isTakenAt(site, `The project uses \`${site.use.text}\` already.`);
      else draft.cannotFollow(site, "This would come to cover the new topic, and does not cover the old one.");
      settled.add(site);
    }
  }

  const { namespaces = [], internalNamespaces } = draft.project.settings;
  for (const namespace of [...namespaces, ...internalNamespaces]) {
    const holds = (pattern: TopicPattern): boolean => startsWithLevels(pattern, namespace.split("/").slice(0, -1));
    const isLeft = moved.some(({ pattern }) => holds(pattern) && !holds(movedPattern(move, pattern)));
    if (isLeft && !DEFAULT_SETTINGS.internalNamespaces.includes(namespace))
      draft.sharedWith.add(`the namespace \`${namespace}\` in the config or AGENTS.md`);
  }

  const levels = move.from.map((level) => (level === "+" ? String.raw`[^/\s"']+` : escapeRegExp(level))).join("/");
  const mayBeTopic = (text: string): boolean =>
    text.includes("/") && mayMatch([...patternOfText(text.replace(/\/$/, "")), "#"], [...move.from, "#"]);
  draft.searchUnreadText((text) => text === from || mayBeTopic(text), ["broken", "thing", "visu"]);
  draft.searchUnreadText((text) => text.includes("/") && startsWithLevels(text.split("/"), move.from), ["panel"]);
  draft.searchPython(new RegExp(`(?<=["'])${levels}(?=[/"'])`, "g"));
  return moved;
}

/** The levels as the source shows them, even after a computed part that may hold several. */
function spelledPatternOf({ use, pattern, parts }: TopicSite): TopicPattern {
  const isPlain = parts.every((part) => part.kind !== "unknown" || !part.isPath);
  return use && isPlain ? patternOfText(use.text) : pattern;
}

function editSite(
  draft: RenameDraft,
  move: TopicMove,
  site: TopicSite,
  moved: ReadonlySet<TopicSite>,
  followsByItself: FollowsByItself,
): void {
  const { sharing, homeOf } = topicSitesOf(draft.project);
  const texts = site.parts.map(textOfPart);
  const starts = texts.map((_, index) => texts.slice(0, index).join("").length);
  for (const change of move.changes) {
    const { span, text } = editOfChange(texts.join(""), change);
    const index = site.parts.findIndex(
      ({ kind }, at) =>
        kind === "literal" && encloses(shifted({ start: 0, end: texts[at]?.length ?? 0 }, starts[at] ?? 0), span),
    );
    const part = site.parts[index];
    if (part?.kind !== "literal") {
      const isNamed = site.parts.some(({ kind }) => kind === "name");
      if (!followsByItself(site, false))
        draft.cannotFollow(
          site,
          isNamed
            ? "A level of this topic is the name of a tag or a field."
            : "This level is put together from pieces.",
        );
      continue;
    }
    const { literal } = part;
    const place = { ...homeOf(literal, site), span: shifted(span, literal.span.start + 1 - (starts[index] ?? 0)) };
    const old = textAt(texts.join(""), span);
    const written = place.entry && writtenPlaceOf(draft.project, place.entry, place.span);
    if (followsByItself({ ...site, entry: place.entry }, !written || textAt(written.cell.text, written.span) === old))
      continue;
    const other = sharing(literal).find((each) => !moved.has(each));
    if (other)
      draft.cannotFollow(site, `This text is also a part of \`${other.use?.text ?? ""}\`, which is not renamed.`);
    else if (part.isIndirect && isAlsoData(draft.project, site, literal))
      draft.cannotFollow(place, "The variable that holds this text is used for more than topics.");
    else draft.replace(place, old, text);
  }
}

/** Whether the variable that is set to `literal`, or one that is set from that, is read anywhere but in a topic. */
function isAlsoData(project: Project, { entry }: TopicSite, literal: StringLiteral): boolean {
  const action = treeOf(entry?.definition);
  if (action?.kind !== "action") return true;
  const topics = allTopicUsesOf(project, action);
  const spans = new Set([literal.span]);
  for (const span of spans) {
    if (topics.some((use) => encloses(use.span, span))) continue;
    const set = findStatements(action, "set").find(({ value }) => encloses(value.span, span));
    if (!set) return true;
    for (const read of variablesOf(action).get(set.name.text)?.reads ?? []) spans.add(read.span);
  }
  return false;
}

/** What gets a message may read its topic too: by position, whole, or by handing a `+` on. `isMoved` if its own filter is renamed. */
function followReadsOfTopic(
  draft: RenameDraft,
  move: TopicMove,
  { entry, cell, span, pattern, use }: TopicSite,
  isMoved: boolean,
): void {
  const definition = treeOf(entry?.definition);
  if (!definition || (use && use.role !== "listen")) return;
  const uses = allTopicUsesOf(draft.project, definition).filter(({ block }) => block === use?.block);
  const mayShift =
    isMoved && uses.filter(({ role }) => role === "listen").every((each) => startsWithLevels(each.pattern, move.from));
  const readsLevel = (place: Span, position: number): void => {
    const index = movedIndex(move, position - 1);
    if (index === position - 1) return;
    if (index !== undefined && mayShift)
      draft.replace({ entry, cell, span: place }, String(position), String(index + 1));
    else draft.cannotFollow({ cell, span: place }, "This reads a level of the topic that changes.");
  };
  const readsWhole = (place: Span): void => {
    draft.cannotFollow({ cell, span: place }, "This reads the name of the topic.");
  };
  for (const { position } of findExpressions(definition, "topic-position")) readsLevel(position.span, position.value);
  for (const read of findExpressions(definition, "current-topic")) readsWhole(read.span);
  for (const placeholder of use?.block ? placeholdersIn(use.block) : []) {
    const [head, position] = namesIn(placeholder, ".");
    if (head?.text !== "topic" && head?.text !== "source_topic") continue;
    if (position) readsLevel(position.span, Number(position.text));
    else readsWhole(placeholder.span);
  }
  if (isMoved) return;
  const handsOn = uses.find(({ role, text }) => role !== "listen" && text.split("/").includes("+"));
  const hasChangedWildcard = pattern.some((level, index) => level === "+" && movedIndex(move, index) === undefined);
  if (handsOn && hasChangedWildcard)
    draft.cannotFollow({ cell, span: handsOn.span }, "The `+` here is filled in with a level that changes.");
  if (use?.via === "bridge-out")
    draft.cannotFollow({ cell, span }, "This bridge would send the topic on under its new name.");
}

const OUTSIDERS: Partial<Record<TopicVia, string>> = {
  "tag-value": "the device",
  "tag-write": "the device",
  "bridge-in": "the other broker",
  "bridge-out": "the other broker",
  "server-value": "the clients",
  "server-write": "the clients",
};

function noteOutsiders({ project, sharedWith }: RenameDraft, { entry, use, pattern }: TopicSite): void {
  if (!use || !entry) return;
  const outsider = OUTSIDERS[use.via];
  if (outsider) sharedWith.add(`${outsider} behind \`${entry.name}\``);
  else if (isExternalTopic(project, pattern))
    sharedWith.add(`the owner of \`${use.text}\`, which is in \`externalTopics\``);
  else if (use.role !== "write" && topicIndexOf(project).writes.overlapping(pattern).length === 0) {
    sharedWith.add(`whoever publishes \`${use.text}\``);
  }
}
