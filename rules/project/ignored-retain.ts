import { lot } from "../../src/base/dedent.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { mayUseModel } from "../queries/references/model-users.js";

export default defineRule({
  id: "ignored-retain",
  severity: "warning",
  summary: "A model has `RETAIN`, and only its trigger publishes it.",
  why: "`RETAIN` applies to `PUBLISH MODEL` alone, so a client that subscribes later gets nothing until the next message.",
  needsContext: true,
  examples: { bad: hopper(" RETAIN"), good: hopper("") },
  check({ definitions, project, report }) {
    if (project.extent === "fragment") return;
    for (const model of ofKind(definitions, "model")) {
      if (!model.retain || !model.topic) continue;
      const hasTrigger = fieldsUnder(knownFieldsOf(project, model) ?? []).some(({ isTrigger }) => isTrigger);
      if (!hasTrigger || mayUseModel(project, model.name.text, ["PUBLISH MODEL", "SET MODEL", "FROM"])) continue;
      report({
        span: model.header,
        message: `\`RETAIN\` is ignored when its trigger publishes \`${model.name.text}\`, and no \`PUBLISH MODEL\` sends it.`,
        help: "Remove it. To retain the value, pass it on from an action, with `PUBLISH TOPIC … RETAIN`.",
      });
    }
  },
});

function hopper(flag: string): string {
  return lot`
    DEFINE MODEL HopperStatus COLLAPSED WITH TOPIC "processed/hopper"${flag}
        ADD DOUBLE "weight" WITH TOPIC "sensors/hopper/weight" AS TRIGGER`;
}
