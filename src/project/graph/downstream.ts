// Follows a topic through everything that depends on it.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import type { Entry, Project } from "../project.js";
import { patternOfText } from "../topics/pattern.js";
import { topicIndexOf, usesOf } from "../topics/topic-index.js";
import type { TopicUse } from "../topics/topic-use.js";
import { inProjectOrder, readersOf, topicGraphOf, type Call, type GraphTopic, type TopicGraph } from "./topic-graph.js";

export interface DownstreamGraph extends TopicGraph {
  /** The definitions that depend on the topic, the nearest first. */
  readonly dependents: readonly Entry[];
}

/** Its first topic is `topic` itself, which may be a filter; the others follow in the order in which they are reached. */
export function downstreamOf(project: Project, topic: string): DownstreamGraph {
  const graph = topicGraphOf(project);
  const pattern = patternOfText(topic);
  const writers = inProjectOrder(project, topicIndexOf(project).writes.overlapping(pattern).flat());
  const start: GraphTopic = { text: topic, writers, readers: readersOf(project, pattern, true) };
  const written = new Map(graph.topics.filter((each) => each.writers.length > 0).map((each) => [each.text, each]));
  const [callsFrom, callsTo] = [
    groupBy(graph.calls, ({ caller }) => caller),
    groupBy(graph.calls, ({ callee }) => callee),
  ];
  const usesByBlock = memoize((entry: Entry) => groupBy(usesOf(project, entry), ({ use }) => use.block));

  const topics = new Map([[topic, start]]);
  const dependents = new Set<Entry>();
  const calls = new Set<Call>();
  // A route's events and tags are independent of each other, so only the block that reads the topic is followed.
  const addWrites = (entry: Entry, block?: TopicUse["block"]): void => {
    dependents.add(entry);
    for (const { use } of usesByBlock(entry).get(block) ?? []) {
      const next = use.role === "write" && !topics.has(use.text) ? written.get(use.text) : undefined;
      if (next) topics.set(use.text, next);
    }
  };
  const [readers, runners] = [new Set<Entry>(), new Set<Entry>()];
  for (const { readers: reads } of topics.values()) {
    for (const { entry, use } of reads) {
      if (entry.kind === "route") {
        addWrites(entry, use.block);
        continue;
      }
      // What an action reads reaches its callers through its results, and all their callees through arguments.
      const callers = follow([entry], readers, callsTo, "caller", calls);
      for (const action of follow(callers, runners, callsFrom, "callee", calls)) addWrites(action);
    }
  }
  return { topics: [...topics.values()], calls: [...calls], dependents: [...dependents] };
}

/** `starts` and all that `links` lead to from them, less those already `seen`. Each call on the way is added to `taken`. */
function follow(
  starts: readonly Entry[],
  seen: Set<Entry>,
  links: ReadonlyMap<Entry, readonly Call[]>,
  end: keyof Call,
  taken: Set<Call>,
): Entry[] {
  const reached = new Set(starts.filter((entry) => !seen.has(entry)));
  for (const entry of reached) {
    seen.add(entry);
    for (const call of links.get(entry) ?? []) {
      taken.add(call);
      if (!seen.has(call[end])) reached.add(call[end]);
    }
  }
  return [...reached];
}
