import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { counted } from "../../src/base/text.js";
import { PLACEHOLDER } from "../../src/language/literals/placeholder.js";
import type { TopicUse } from "../../src/project/topics/topic-use.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Action, Definition } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";
import { triggersOf } from "../queries/actions/triggers.js";
import { judged } from "../queries/nodes.js";

type Fault = Omit<Finding, "span">;

export default defineRule({
  id: "invalid-topic",
  severity: "error",
  summary: "A topic is empty, misplaces a wildcard, or is written or read with a wildcard that nothing fills in.",
  why:
    "MQTT allows `+` only as a whole level, and `#` only as the last. In a topic that an action writes, each `+` " +
    "takes what a `+` of its trigger matched. A write with an empty level is a warning, as is a `GET TOPIC` with such a wildcard: it reads one topic.",
  examples: { bad: listeningTo("sensors/oven+/door"), good: listeningTo("sensors/+/door") },
  check({ definitions, project, report }) {
    for (const definition of judged(definitions)) {
      if (definition.kind === "rule" && definition.topic) {
        const fault = malformed(definition.topic.text);
        if (fault) report({ span: definition.topic.span, ...fault });
      }
      const uses = topicUsesOf(project, definition);
      for (const { text, role, via, span } of uses) {
        const isActionWrite = definition.kind === "action" && role === "write";
        const fault =
          malformed(text) ??
          (isActionWrite ? (unfilled(text, definition) ?? emptyLevel(text)) : undefined) ??
          (role === "get" ? readOfMany(text, definition) : undefined) ??
          (via === "model-topic" ? unfilledBase(text, uses) : undefined);
        if (fault) report({ span, ...fault });
      }
    }
  },
});

function malformed(topic: string): Fault | undefined {
  if (topic === "") return { message: "The topic is empty.", help: "Name a topic, such as `sensors/oven1/door`." };
  if (!/[+#]/.test(topic)) return undefined;
  const levels = topic.split("/").map((level) => level.split(PLACEHOLDER).join(""));
  if (levels.some((level, index) => level.includes("#") && (level !== "#" || index < levels.length - 1))) {
    return {
      message: `In \`${topic}\`, \`#\` is not the whole last level.`,
      help: "End the topic with `/#`, or write `+` for one level.",
    };
  }
  if (!levels.some((level) => level.includes("+") && level !== "+")) return undefined;
  return {
    message: `In \`${topic}\`, \`+\` shares a level with other text.`,
    help: "Write `+` alone between two slashes; it cannot match a part of a level.",
  };
}

function unfilled(topic: string, action: Action): Fault | undefined {
  if (!/[+#]/.test(topic)) return undefined;
  const given = plusesGivenTo(action);
  if (given === Infinity) return undefined;
  const help = 'Spell the topic out, or build it: `"…/" + {name}`.';
  if (topic.split("/").includes("#")) return { message: `Nothing can fill in the \`#\` of \`${topic}\`.`, help };
  const needed = plusCount(topic);
  if (needed <= given) return undefined;
  const message = `\`${topic}\` has ${counted(needed, "`+` level")}, and the trigger fills in ${given === 0 ? "none" : `only ${given}`}.`;
  return { message, help };
}

function unfilledBase(topic: string, uses: readonly TopicUse[]): Fault | undefined {
  const triggers = uses.filter(({ role, field }) => role === "listen" && field?.isTrigger).map(({ text }) => text);
  const mayFill = (filter: string): boolean =>
    filter.includes("#") || (!topic.includes("#") && plusCount(filter) >= plusCount(topic));
  if (triggers.length === 0 || triggers.some(mayFill)) return undefined;
  return {
    severity: "warning",
    message: `The trigger \`${triggers[0] ?? ""}\` cannot fill in the wildcards of \`${topic}\`.`,
    help: "Give the trigger a `+` for each one here, or spell the topic out.",
  };
}

function readOfMany(topic: string, reader: Definition): Fault | undefined {
  if (reader.kind === "action" && triggersOf(reader).length === 0) return undefined;
  const isUnfilled = topic.split("/").includes("#") || (reader.kind === "action" && unfilled(topic, reader));
  if (!isUnfilled) return undefined;
  return {
    severity: "warning",
    message: `\`GET TOPIC\` reads one topic, and nothing fills in the wildcard of \`${topic}\`.`,
    help: 'Name the topic, or build it: `"…/" + {name}`.',
  };
}

/** What a called action inherits from its caller, and what a trigger's `#` can fill in, is not documented: any number. */
const plusesGivenTo = memoize((action: Action): number => {
  const filters = triggersOf(action).map((trigger) => ("filter" in trigger ? (trigger.filter?.text ?? "") : ""));
  if (filters.length === 0 || filters.some((filter) => filter.includes("#"))) return Infinity;
  return filters.reduce((most, filter) => Math.max(most, plusCount(filter)), 0);
});

function plusCount(topic: string): number {
  return topic.split("/").filter((level) => level === "+").length;
}

function emptyLevel(topic: string): Fault | undefined {
  if (!/^\/|\/\/|\/$/.test(topic)) return undefined;
  const meant = topic
    .split("/")
    .filter((level) => level !== "")
    .join("/");
  return {
    severity: "warning",
    message: `\`${topic}\` has an empty level, so a subscriber to \`${meant}\` does not get it.`,
    help: "Remove the spare `/`.",
  };
}

function listeningTo(filter: string): string {
  return lot`
    DEFINE ACTION LogDoor
    ON TOPIC "${filter}" DO
        PUBLISH TOPIC "system/door_log" WITH PAYLOAD`;
}
