import { lot } from "../../src/base/dedent.js";
import type { Field } from "../../src/syntax/tree/tree.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { wordsOf } from "../queries/words/names.js";
import { ofKind, withoutCasts } from "../queries/nodes.js";

/** `time` counts only alone: `cycle time` is a duration, which is data. */
const TIME_OF_DAY = /(?:^| )(?:timestamp|ts|datetime)$|^(?:time|last (?:updated?|seen)|(?:updated|created) at)$/;

export default defineRule({
  id: "trigger-on-timestamp",
  severity: "warning",
  summary: "A model's trigger is a time of day.",
  why: "The model then publishes at each tick of a clock, and not when its data changes.",
  examples: { bad: hopper("", " AS TRIGGER"), good: hopper(" AS TRIGGER", "") },
  check({ definitions, report }) {
    for (const model of ofKind(definitions, "model")) {
      for (const field of fieldsUnder(model.fields)) {
        if (!field.isTrigger || !holdsTime(field)) continue;
        report({
          span: field.name.span,
          message: `The trigger \`${field.name.text}\` is a time, so \`${model.name.text}\` follows the clock and not its data.`,
          help: "Move `AS TRIGGER` to the field that holds the measurement.",
        });
      }
    }
  },
});

function holdsTime({ name, source }: Field): boolean {
  const value = source && withoutCasts(source);
  const topic = value?.kind === "bound-topic" && value.topic.kind === "string" ? value.topic.text : "";
  const names = [name.text, topic.slice(topic.lastIndexOf("/") + 1)];
  return value?.kind === "timestamp" || names.some((each) => TIME_OF_DAY.test(wordsOf(each).join(" ")));
}

function hopper(weightMark: string, clockMark: string): string {
  return lot`
    DEFINE MODEL HopperStatus WITH TOPIC "processed/hopper"
        ADD DOUBLE "weight" WITH TOPIC "sensors/hopper/weight"${weightMark}
        ADD STRING "timestamp" WITH TOPIC "sensors/hopper/clock"${clockMark}`;
}
