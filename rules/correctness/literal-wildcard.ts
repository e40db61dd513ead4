import { lot } from "../../src/base/dedent.js";
import { variablesOf } from "../../src/language/variables.js";
import type { Project } from "../../src/project/project.js";
import { allTopicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Definition, StringLiteral } from "../../src/syntax/tree/tree.js";
import { unreadWordsIn } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { triggersOf } from "../queries/actions/triggers.js";
import { judged } from "../queries/nodes.js";

/** What stands for any level, or for a value, elsewhere: `*`, `{id}`, `${id}`, `<id>`, `:id`, and Mosquitto's `%u` and `%c`. */
const STAND_IN = /\*+|(?<!\{)\$?\{([A-Za-z_]\w*)\}(?!\})|(?<=^|\/)(?:<\w+>|:[A-Za-z_]\w*|%[uc])(?=\/|$)/;

/** A choice of topics, as a list or a regular expression gives one. */
const CHOICE = /\(\w+(?:\|\w+)+\)|\[\w-\w\]|\{\w+(?:,\w+)+\}|, ?(?=[\w-]+\/)/;

export default defineRule({
  id: "literal-wildcard",
  severity: "warning",
  summary: "A topic has `*`, `{name}` or a list where a wildcard or a value is meant.",
  why: "MQTT has only the wildcards `+` and `#`, and only routes fill in placeholders. Anything else is plain text, so the filter matches no real topic.",
  examples: { bad: listeningTo("*"), good: listeningTo("+") },
  check({ definitions, project, report }) {
    for (const definition of judged(definitions)) {
      for (const { literal, isFilter } of topicStringsOf(project, definition)) {
        const match =
          (definition.kind === "route" ? /\*+/ : STAND_IN).exec(literal.raw) ??
          (isFilter ? CHOICE.exec(literal.raw) : null);
        if (!match) continue;
        const [text, name = ""] = match;
        if (unreadWordsIn(definition).has(name)) continue;
        // `braces-in-string` reports the name of a variable.
        if (!isFilter && definition.kind === "action" && variablesOf(definition).get(name)?.writes.length) continue;
        const start = literal.span.start + 1 + match.index;
        report({
          span: { start, end: start + text.length },
          message: `\`${text}\` is plain text in this topic: it matches only itself, and nothing fills it in.`,
          help: isFilter
            ? `Write \`+\` for one whole level, or \`#\` for all that follow.${text.startsWith("*") ? "" : " `TOPIC POSITION` reads the level."}`
            : 'Write `+` for the level that the trigger matched, or join the parts: `"…/" + TOPIC POSITION 2`.',
        });
      }
    }
  },
});

function topicStringsOf(project: Project, definition: Definition): { literal: StringLiteral; isFilter: boolean }[] {
  // An inferred read is spelled here too, but the parts of any other inferred use may lie in another cell.
  const uses = allTopicUsesOf(project, definition).filter(({ role, isInferred }) =>
    definition.kind === "route" ? role === "listen" && !isInferred : role === "get" || !isInferred,
  );
  const inUses = uses.flatMap(({ parts, role }) =>
    parts.flatMap((part) => (part.kind === "literal" ? { literal: part.literal, isFilter: role === "listen" } : [])),
  );
  const subscriptions =
    definition.kind === "action" ? triggersOf(definition).filter((each) => each.kind === "subscribe") : [];
  const filters = definition.kind === "rule" ? [definition.topic] : subscriptions.map(({ filter }) => filter);
  return [...filters.flatMap((literal) => (literal ? { literal, isFilter: true } : [])), ...inUses];
}

function listeningTo(level: string): string {
  return lot`
    DEFINE ACTION LogDoor
    ON TOPIC "sensors/${level}/door" DO
        PUBLISH TOPIC "system/door_log" WITH PAYLOAD`;
}
