// Who publishes each topic of a project, and who gets it.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { compareText } from "../../base/text.js";
import { referencesOf } from "../../language/references.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { entriesIn, firstCopyOf } from "../copies.js";
import { entriesNamed } from "../lookup.js";
import type { Entry, Project } from "../project.js";
import { isLiteral, mustMatch, UNKNOWN, type TopicPattern } from "../topics/pattern.js";
import { topicIndexOf, usesOf, type IndexedUse } from "../topics/topic-index.js";

export interface TopicGraph {
  readonly topics: readonly GraphTopic[];
  readonly calls: readonly Call[];
}

export interface GraphTopic {
  /** With its wildcards, and its unknown parts in braces. */
  readonly text: string;
  /** With none, it comes from outside the project. */
  readonly writers: readonly IndexedUse[];
  readonly readers: readonly Reader[];
}

export interface Reader extends IndexedUse {
  /** False if it gets the topic only for some values of the unknown parts. */
  readonly isCertain: boolean;
}

/** A `CALL ACTION`, or a panel's `INVOKE ACTION`. */
export interface Call {
  readonly caller: Entry;
  readonly callee: Entry;
}

/** Every topic that is written, and every filter that no write accounts for, in alphabetical order. */
export const topicGraphOf = memoize((project: Project): TopicGraph => {
  const uses = project.entries.flatMap((entry) => usesOf(project, entry));
  const writes = groupBy(
    uses.filter(({ use }) => use.role === "write"),
    ({ use }) => use.text,
  );
  const written = [...writes].map(([text, writers]): GraphTopic => {
    const isSent = writers.some(({ use }) => !use.isKept);
    return { text, writers, readers: readersOf(project, writers[0].pattern, isSent) };
  });
  // A filter with wildcards that a write only happens to fit is mostly there for messages from outside.
  const isFed = ({ isCertain, pattern }: Reader): boolean => isCertain || pattern.every(isLiteral);
  const fed = new Set(written.flatMap(({ readers }) => readers.filter(isFed).map(({ use }) => use)));
  const unfed = groupBy(
    uses.filter(({ use }) => use.role !== "write" && !fed.has(use)),
    ({ use }) => use.text,
  );
  const incoming = [...unfed].map(([text, reads]) => ({
    text,
    writers: [],
    readers: reads.map((read) => ({ ...read, isCertain: true })),
  }));
  return {
    topics: [...written, ...incoming].sort((a, b) => compareText(a.text, b.text)),
    calls: project.entries.flatMap((caller) => callsOf(project, caller)),
  };
});

/** The reads that may get a topic, in the order of the project. One that is only kept wakes no listener. */
export function readersOf(project: Project, pattern: TopicPattern, isSent: boolean): Reader[] {
  if (pattern.length === 0) return [];
  const { listens, gets } = topicIndexOf(project);
  return inProjectOrder(project, [...listens.overlapping(pattern), ...gets.overlapping(pattern)].flat())
    .filter(({ use }) => isSent || use.role === "get" || use.field?.isTrigger === false)
    .map((read) => ({
      ...read,
      isCertain: mustMatch(
        pattern,
        read.pattern.map((level) => (level === UNKNOWN ? "+" : level)),
      ),
    }));
}

export function inProjectOrder(project: Project, uses: readonly IndexedUse[]): IndexedUse[] {
  const places = placesOf(project);
  return uses.toSorted((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0));
}

const placesOf = memoize((project: Project) => new Map(topicIndexOf(project).uses.map((use, index) => [use, index])));

function callsOf(project: Project, caller: Entry): Call[] {
  const tree = treeOf(caller.definition);
  const names = (tree ? referencesOf(tree) : []).flatMap(({ kind, name }) => (kind === "action" ? [name] : []));
  return [...new Set(names)].flatMap((name) =>
    entriesNamed(project, "action", name).map((callee) => ({ caller, callee })),
  );
}

/** The topics and calls that a definition in one of `files` takes part in. */
export function graphOfFiles(project: Project, files: ReadonlySet<string>): TopicGraph {
  const { topics, calls } = topicGraphOf(project);
  const originals = new Set(entriesIn(project, files).map((entry) => firstCopyOf(project, entry)));
  const things = new Set([...originals].map(({ definition }) => definition));
  const isWanted = (entry: Entry): boolean => {
    const { expanded } = entry.cell;
    return expanded ? originals.has(expanded.holder) || things.has(expanded.expansion.root) : originals.has(entry);
  };
  return {
    topics: topics.filter(({ writers, readers }) => [...writers, ...readers].some(({ entry }) => isWanted(entry))),
    calls: calls.filter(({ caller, callee }) => isWanted(caller) || isWanted(callee)),
  };
}
