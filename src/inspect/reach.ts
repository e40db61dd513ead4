// What a message on a topic can reach, as far as a project shows it.
import { keyOf } from "../base/kinds.js";
import { downstreamOf } from "../project/graph/downstream.js";
import { resolveDefinition } from "../project/lookup.js";
import type { Project } from "../project/project.js";
import type { IndexedUse } from "../project/topics/topic-index.js";
import type { TopicVia } from "../project/topics/topic-use.js";
import { settingOf, textOf } from "../syntax/tree/settings.js";
import type { Definition } from "../syntax/tree/tree.js";
import { statementsOf, treeOf } from "../syntax/tree/walk.js";

const EFFECTS: Partial<Record<TopicVia, string>> = {
  "tag-write": "the tag",
  "server-value": "the served tag",
  "event-source": "the event",
  "bridge-out": "the bridge mapping",
};

/** What lies outside the broker and depends on `topic`, such as `the tag Press.Speed`, and the definitions that do. */
export function reachOf(project: Project, topic: string): { outside: string[]; definitions: string[] } {
  const { topics, dependents } = downstreamOf(project, topic);
  const outside = [
    ...topics.flatMap(({ readers }) => readers.flatMap(effectOfRead)),
    ...dependents.flatMap(({ definition }) => effectsIn(project, treeOf(definition))),
  ];
  return { outside: [...new Set(outside)], definitions: dependents.map(keyOf) };
}

function effectOfRead({ entry, use: { via, block } }: IndexedUse): string[] {
  const noun = EFFECTS[via];
  if (noun === undefined) return [];
  const query = block && textOf(settingOf(block, "QUERY")?.value);
  const [, table] = /\b(?:INSERT\s+INTO|UPDATE|DELETE\s+FROM|MERGE\s+INTO)\s+([\w."`[\]]+)/i.exec(query ?? "") ?? [];
  return [`${noun} ${entry.name}.${block?.name?.text ?? ""}${table === undefined ? "" : ` (table ${table})`}`];
}

function effectsIn(project: Project, definition: Definition | undefined): string[] {
  if (!definition) return [];
  const stored = (owner: Definition): string[] =>
    [...(owner.kind === "model" ? owner.storage : []), ...statementsOf(owner)].flatMap((node) =>
      node.kind === "storage" && node.verb === "store"
        ? `the table ${node.route.text}.${node.table?.text ?? owner.name.text}`
        : [],
    );
  return [
    ...stored(definition),
    ...statementsOf(definition).flatMap((statement) => {
      if (statement.kind === "trigger-route") return `the route ${statement.route.text}`;
      if (statement.kind === "call-service") return `the call ${statement.target.text}`;
      const model = statement.kind === "send-model" && resolveDefinition(project, "model", statement.model.text);
      return model ? stored(model) : [];
    }),
  ];
}
