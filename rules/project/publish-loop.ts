import { lot } from "../../src/base/dedent.js";
import { originalOf } from "../../src/project/copies.js";
import { allTopicUsesOf } from "../../src/project/topics/topic-uses.js";
import { defineRule } from "../define-rule.js";
import { renderCycle } from "../queries/references/cycles.js";
import { messageLoopsOf } from "../queries/topics/message-loops.js";

const SEVERITIES = { endless: undefined, requests: "warning", guarded: "info" } as const;

export default defineRule({
  id: "publish-loop",
  severity: "error",
  summary:
    "What an action, model, database event or REST request publishes sets it off again, directly or through others.",
  why: "No guard against this is documented, so one message can keep the broker busy for good. A loop that waits for a web service is a warning. One that an `IF` or `ON CHANGE` may end is advice, as is one whose topic has a part that is looked up, and may hold several levels.",
  examples: { bad: actionPublishingUnder("tanks"), good: actionPublishingUnder("processed") },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      const original = originalOf(project, definition);
      for (const { writeIndex, path, kind } of messageLoopsOf(project).get(original) ?? []) {
        const write = allTopicUsesOf(project, definition)[writeIndex];
        if (!write) continue;
        report({
          span: write.statement?.span ?? write.span,
          message: `Publishing to \`${write.text}\` ${kind === "guarded" ? "can start a loop" : "starts an endless loop"}: ${renderCycle(path)}.`,
          help: `Publish to a topic outside the trigger, or narrow the trigger.${write.via === "publish-topic" ? " To only store the value, use `KEEP TOPIC`." : ""}${kind === "requests" ? " To poll a service, use `ON EVERY`." : ""}`,
          severity: SEVERITIES[kind],
        });
      }
    }
  },
});

function actionPublishingUnder(prefix: string): string {
  return lot`
    DEFINE ACTION StampLevel
    ON TOPIC "tanks/#" DO
        PUBLISH TOPIC "${prefix}/" + TOPIC POSITION 2 + "/seen" WITH TIMESTAMP "ISO"`;
}
