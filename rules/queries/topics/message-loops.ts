// The ways in which a message comes back to what sent it.
import type { Edge } from "../../../src/base/components.js";
import { groupBy } from "../../../src/base/group-by.js";
import { memoize } from "../../../src/base/memoize.js";
import { resolveDefinition } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import { referencesOf } from "../../../src/language/references.js";
import { blocksOfType, isDatabaseRoute, routeTypeOf } from "../../../src/project/routes/route-types.js";
import { mustMatch } from "../../../src/project/topics/pattern.js";
import { topicIndexOf, type IndexedUse } from "../../../src/project/topics/topic-index.js";
import { topicTrieOf, type Bucket } from "../../../src/project/topics/topic-trie.js";
import type { TopicUse } from "../../../src/project/topics/topic-use.js";
import { allTopicUsesOf } from "../../../src/project/topics/topic-uses.js";
import type { Action, Definition, Statement } from "../../../src/syntax/tree/tree.js";
import { statementsUnder } from "../../../src/syntax/tree/walk.js";
import { cyclesOf, cycleThrough } from "../references/cycles.js";
import { runningAmong } from "../references/running-entries.js";

export interface MessageLoop {
  readonly definition: Definition;
  /** The first write that lies on a cycle, as an index of `allTopicUsesOf`, which holds for each equal copy. */
  readonly writeIndex: number;
  /** The names along a cycle through that write, from its own definition on. */
  readonly path: readonly string[];
  /**
   * `endless` if some cycle of the group has nothing in it that could end it, and `requests` if each such cycle waits
   * for a web service. Any other is `guarded`.
   */
  readonly kind: "endless" | "requests" | "guarded";
}

/** What one message sets off: a handler of an action, a model, or an event of a database or REST route. */
interface Runner {
  readonly definition: Definition;
  /** The node of the graph. */
  readonly node: object;
  readonly name: string;
  readonly listens: readonly TopicUse[];
  readonly writes: readonly TopicUse[];
  readonly statements: readonly Statement[];
  /** The statements that run every time. */
  readonly certain: ReadonlySet<Statement>;
}

/** From a runner to a callee, or to a bucket of listeners; or from such a bucket to a runner. */
interface Step extends Edge<object> {
  readonly isCertain: boolean;
  readonly runner?: Runner;
  readonly write?: TopicUse;
}

/** One loop for each strongly connected group, by the definition that holds its first write. */
export const messageLoopsOf = memoize((project: Project): ReadonlyMap<Definition, readonly MessageLoop[]> => {
  const suspects = suspectsIn(project);
  if (suspects.size === 0) return new Map();
  const entries = project.entries.filter(({ definition }) => suspects.has(definition));
  const runners = runningAmong(project, entries).flatMap(({ definition }) => runnersOf(project, definition));
  const loops = cyclesOf([...topicStepsOf(runners), ...callStepsOf(project, runners)]).flatMap((group) => {
    const first = group.find(({ write }) => write);
    if (!first?.runner || !first.write) return [];
    const path = cycleThrough(first, group).flatMap(({ runner }) => runner?.name ?? []);
    const certain = group.filter(({ isCertain }) => isCertain);
    const withoutRequests = certain.filter(({ runner }) => !isRestRoute(runner?.definition));
    const kind: MessageLoop["kind"] = hasLoop(withoutRequests) ? "endless" : hasLoop(certain) ? "requests" : "guarded";
    const { definition } = first.runner;
    return [{ definition, writeIndex: allTopicUsesOf(project, definition).indexOf(first.write), path, kind }];
  });
  return groupBy(loops, ({ definition }) => definition);
});

function hasLoop(steps: readonly Step[]): boolean {
  return cyclesOf(steps).some((group) => group.some(({ write }) => write));
}

function isRestRoute(definition: Definition | undefined): boolean {
  return definition?.kind === "route" && routeTypeOf(definition)?.name === "REST_API";
}

/** The definitions on a cycle if each counts as a whole. Most projects have none, and need no closer look. */
function suspectsIn(project: Project): ReadonlySet<unknown> {
  const { uses, listens } = topicIndexOf(project);
  const edges: Edge<unknown>[] = [];
  const reached = new Set<Bucket<IndexedUse>>();
  for (const { entry, use, pattern } of uses) {
    if (!isDelivered(use)) continue;
    for (const bucket of listens.covering(pattern)) {
      edges.push({ from: entry.definition, to: bucket });
      reached.add(bucket);
    }
  }
  for (const bucket of reached) for (const { entry } of bucket) edges.push({ from: bucket, to: entry.definition });
  // A cycle of calls alone has no message in it.
  if (edges.length === 0) return new Set();
  for (const { definition: from } of project.entries) {
    if (!from || from.kind === "broken") continue;
    for (const { kind, name } of referencesOf(from)) {
      const to = kind === "action" && resolveDefinition(project, kind, name);
      if (to) edges.push({ from, to });
    }
  }
  return new Set(cyclesOf(edges).flatMap((group) => group.map(({ from }) => from)));
}

function isDelivered({ role, via, isKept, isInferred }: TopicUse): boolean {
  return role === "write" && !isKept && (!isInferred || via === "event-destination");
}

/** Many writers and many listeners of one topic meet in a bucket, so that the steps grow with their sum. */
function topicStepsOf(runners: readonly Runner[]): Step[] {
  const listeners = topicTrieOf(
    runners.flatMap(({ node, listens }) => listens.map((use) => ({ node, use, pattern: use.pattern }))),
  );
  const sends = runners.flatMap((runner) =>
    runner.writes.flatMap((write) => {
      const isAlwaysSent = !write.statement || runner.certain.has(write.statement);
      return listeners.covering(write.pattern).map((to) => {
        const isCertain = isAlwaysSent && mustMatch(write.widestPattern, to[0].pattern);
        return { from: runner.node, to, runner, write, isCertain };
      });
    }),
  );
  const deliveries = [...new Set(sends.map(({ to }) => to))].flatMap((bucket) =>
    bucket.map(({ node, use: { trigger } }) => ({
      from: bucket,
      to: node,
      isCertain: !trigger || (trigger.kind === "topic" && !trigger.edge),
    })),
  );
  return [...sends, ...deliveries];
}

function callStepsOf(project: Project, runners: readonly Runner[]): Step[] {
  return runners.flatMap((runner) =>
    runner.statements.flatMap((statement) => {
      if (statement.kind !== "call-action") return [];
      const [to, ...others] = resolveDefinition(project, "action", statement.action.text)?.handlers ?? [];
      return to && others.length === 0
        ? [{ from: runner.node, to, runner, isCertain: runner.certain.has(statement) }]
        : [];
    }),
  );
}

const NO_STATEMENTS = { statements: [], certain: new Set<Statement>() };

function runnersOf(project: Project, definition: Definition): Runner[] {
  const uses = allTopicUsesOf(project, definition).filter(({ pattern }) => pattern.length > 0);
  const writes = uses.filter(isDelivered);
  const name = definition.name.text;
  if (definition.kind === "action") return handlerRunnersOf(definition, uses, writes);
  if (definition.kind === "model") {
    const listens = uses.filter(({ via, field }) => via === "bound-field" && field?.isTrigger);
    return [
      {
        ...NO_STATEMENTS,
        definition,
        node: definition,
        name,
        listens,
        writes: writes.filter(({ statement }) => !statement),
      },
    ];
  }
  if (definition.kind !== "route" || !(isDatabaseRoute(definition) || isRestRoute(definition))) return [];
  const [usesIn, writesIn] = [groupBy(uses, ({ block }) => block), groupBy(writes, ({ block }) => block)];
  return blocksOfType(definition, "EVENT").map((event) => ({
    ...NO_STATEMENTS,
    definition,
    node: event,
    name: `${name}.${event.name?.text ?? ""}`,
    listens: usesIn.get(event)?.filter(({ via }) => via === "event-source") ?? [],
    writes: writesIn.get(event) ?? [],
  }));
}

function handlerRunnersOf(action: Action, uses: readonly TopicUse[], writes: readonly TopicUse[]): Runner[] {
  const writesOf = groupBy(writes, ({ statement }) => statement);
  const listensOf = groupBy(uses, ({ trigger }) => trigger);
  return action.handlers.map((handler) => {
    const statements = statementsUnder([...handler.body, ...(action.onError?.body ?? [])]);
    return {
      definition: action,
      node: handler,
      name: action.name.text,
      listens: handler.triggers.flatMap((trigger) => listensOf.get(trigger) ?? []),
      writes: statements.flatMap((statement) => writesOf.get(statement) ?? []),
      statements,
      certain: new Set(certainIn(handler.body)),
    };
  });
}

function certainIn(body: readonly Statement[]): Statement[] {
  return body.flatMap((each) => (each.kind === "repeat" || each.kind === "try" ? certainIn(each.body) : [each]));
}
