// The places where a project computes a topic's value, as opposed to passing on what a device or a client gives it.
import { groupBy } from "../../../base/group-by.js";
import { memoize } from "../../../base/memoize.js";
import type { Project } from "../../../project/project.js";
import { isLiteral, mustMatch, type TopicPattern } from "../../../project/topics/pattern.js";
import { topicTrieOf } from "../../../project/topics/topic-trie.js";
import type { TopicUse } from "../../../project/topics/topic-use.js";
import { allTopicUsesOf } from "../../../project/topics/topic-uses.js";
import { isDeviceRoute, routeTypeOf } from "../../../project/routes/route-types.js";
import type { Definition } from "../../../syntax/tree/tree.js";
import { definitionsIn } from "../../file/stub-targets.js";

export interface Writer {
  readonly definition: Definition;
  readonly use: TopicUse;
  /** `#` for a topic of which nothing is known. */
  readonly pattern: TopicPattern;
}

/** The writers that may write a topic which fits `pattern`. */
export function writersOf(project: Project, pattern: TopicPattern): Writer[] {
  const wanted = pattern.length === 0 ? ["#"] : pattern;
  return usesIn(project).writers.overlapping(wanted).flat();
}

/** Whether the project listens to a topic, or reads its value. */
export function isRead(project: Project, levels: TopicPattern): boolean {
  return usesIn(project).readers.overlapping(levels).length > 0;
}

/**
 * Whether `writer` fits a topic only because its own is unknown, while the project reads that topic by name. It is then
 * more likely an input: `sensors/+/raw` beside a write to `"sensors/" + {id} + "/" + {unit}`.
 */
export function fitsByChance(project: Project, writer: Writer, levels: TopicPattern): boolean {
  const { pattern, definition } = writer;
  if (pattern.every(isLiteral)) return false;
  const readers = usesIn(project).readers.overlapping(levels).flat();
  if (readers.some((reader) => reader.definition === definition && isTrigger(reader.use))) return true;
  if (!pattern.some(isLiteral)) return true;
  return (
    !isLiteral(pattern.at(-1)) && readers.length > 0 && !readers.some((reader) => mustMatch(pattern, reader.pattern))
  );
}

/** Whether a broker that is running publishes there. A message on any other topic is somebody else's. */
export function publishesWhileRunning({ definition, use }: Writer): boolean {
  const triggers = definition.kind === "action" ? definition.handlers.flatMap((handler) => handler.triggers) : [];
  return !use.isKept && !(triggers.length > 0 && triggers.every(({ kind }) => kind === "start"));
}

/** The writers in one definition. */
export function writersIn(project: Project, definition: Definition): Writer[] {
  return usesIn(project).byDefinition.get(definition) ?? [];
}

/** Whether a message there starts a run. */
export function isTrigger({ role, via, field }: TopicUse): boolean {
  return via === "bound-field"
    ? field?.isTrigger === true
    : role === "listen" && via !== "panel-bind" && via !== "event-reply";
}

const usesIn = memoize((project: Project) => {
  const all = definitionsIn(project).flatMap((definition) =>
    allTopicUsesOf(project, definition).map((use): Writer => ({
      definition,
      use,
      pattern: use.pattern.length === 0 ? ["#"] : use.pattern,
    })),
  );
  // An expanded model spreads a client's JSON on its own topic over the topics below.
  const spreading = all.filter(
    ({ definition, use }) => use.via === "model-topic" && definition.kind === "model" && !definition.isCollapsed,
  );
  const readers = all.filter(({ use }) => use.role !== "write" && use.via !== "panel-bind");
  const writers = all.filter((each) => computes(project, each));
  return {
    writers: topicTrieOf(writers),
    byDefinition: groupBy(writers, ({ definition }) => definition),
    readers: topicTrieOf([...readers, ...spreading]),
  };
});

function computes(project: Project, { definition, use }: Writer): boolean {
  if (use.role !== "write" || definition.kind === "panel") return false;
  if (use.statement) return true;
  if (definition.kind === "route") {
    return use.via === "event-destination" && !isDeviceRoute(definition) && routeTypeOf(definition)?.name !== "KAFKA";
  }
  // A model with no trigger is a template, and publishes nothing on its own topic.
  return use.via !== "model-topic" || allTopicUsesOf(project, definition).some(isTrigger);
}
