// The places where a definition takes a key from the JSON on a topic.
import { groupBy } from "../../../src/base/group-by.js";
import { placeholdersIn } from "../../../src/language/literals/placeholder.js";
import type { Project } from "../../../src/project/project.js";
import { keysIn, keysOf } from "../../../src/project/references/payloads.js";
import type { TopicUse } from "../../../src/project/topics/topic-use.js";
import { allTopicUsesOf } from "../../../src/project/topics/topic-uses.js";
import { findExpressions } from "../../../src/syntax/tree/find.js";
import { namesIn } from "../../../src/syntax/tree/names.js";
import type { Definition, Name, Panel, Route } from "../../../src/syntax/tree/tree.js";
import { onlyValueOf } from "../actions/only-value.js";
import { mayBeTriggered } from "../references/triggered-events.js";

export interface JsonRead {
  /** Each within the one before it. */
  readonly keys: readonly Name[];
  /** The topics that the JSON may come from. */
  readonly from: readonly TopicUse[];
}

export function jsonReadsOf(project: Project, definition: Definition): JsonRead[] {
  if (definition.kind === "route") return placeholderReadsOf(project, definition);
  if (definition.kind === "panel") return bindingReadsOf(project, definition);
  const reads = [...findExpressions(definition, "get-json"), ...findExpressions(definition, "access")];
  if (reads.length === 0) return [];
  const uses = allTopicUsesOf(project, definition);
  const triggers = uses.filter(({ trigger, field, role }) => trigger ?? (role === "listen" && field?.isTrigger));
  const usesAt = groupBy(uses, ({ span }) => span);
  return reads.map((read) => {
    const source = onlyValueOf(definition, read.kind === "access" ? read.target : read.source);
    const isTopic = source.kind === "get-topic" || source.kind === "bound-topic";
    const from = source.kind === "payload" ? triggers : isTopic ? usesAt.get(source.topic.span) : undefined;
    const keys = keysOf(read) ?? [];
    // After a dot, a word in capitals may be a method.
    const method = read.kind === "access" ? keys.findIndex(({ text }) => !/[a-z]/.test(text)) : -1;
    return { keys: method === -1 ? keys : keys.slice(0, method), from: from ?? [] };
  });
}

function bindingReadsOf(project: Project, panel: Panel): JsonRead[] {
  const usesAt = groupBy(allTopicUsesOf(project, panel), ({ span }) => span);
  return panel.knownLines.flatMap((line) =>
    line.kind === "bind-topic" && line.jsonPath
      ? { keys: keysIn(line.jsonPath), from: usesAt.get(line.topic.span) ?? [] }
      : [],
  );
}

function placeholderReadsOf(project: Project, route: Route): JsonRead[] {
  return allTopicUsesOf(project, route).flatMap((use) => {
    if (use.via !== "event-source" || !use.block) return [];
    const paths = placeholdersIn(use.block).filter(({ text }) => /^(?:payload|value)\.json\./.test(text));
    if (paths.length === 0 || mayBeTriggered(project, route.name.text, use.block.name?.text ?? "")) return [];
    return paths.map((path) => ({ keys: namesIn(path, ".").slice(2), from: [use] }));
  });
}
