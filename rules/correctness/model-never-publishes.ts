import { lot } from "../../src/base/dedent.js";
import { allFieldsOf, lineageOf } from "../../src/project/model-fields.js";
import type { Project } from "../../src/project/project.js";
import type { Field, Model } from "../../src/syntax/tree/tree.js";
import { expressionsUnder, fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { mayUseModel } from "../queries/references/model-users.js";

const USES = ["PUBLISH MODEL", "KEEP MODEL", "FROM", "ADD", "BIND", "SET MODEL"];

export default defineRule({
  id: "model-never-publishes",
  severity: "warning",
  summary: "A model reads topics, but has no trigger or nowhere to publish.",
  why:
    "A model publishes by itself only when a message reaches a `TOPIC` field marked `AS TRIGGER`. One that the " +
    "project publishes, inherits from or nests is left alone.",
  needsContext: true,
  examples: { bad: hopper(""), good: hopper(" AS TRIGGER") },
  check({ definitions, project, report }) {
    for (const model of ofKind(definitions, "model")) {
      if (!model.parent && !faultOf(project, model)) continue;
      // Parents are used, so a long line of descent is worked out only for its last model.
      if (mayUseModel(project, model.name.text, USES)) continue;
      const fault = faultOf(project, model);
      if (!fault) continue;
      report({
        span: model.name.span,
        message: `\`${model.name.text}\` never publishes: ${fault.reason}.`,
        help: fault.help,
      });
    }
  },
});

function faultOf(project: Project, model: Model): { reason: string; help: string } | undefined {
  const { fields, isComplete } = allFieldsOf(project, model);
  if (!isComplete) return undefined;
  const all = fieldsUnder(fields);
  const bound = all.filter(isBound);
  if (bound.some(({ isTrigger }) => isTrigger)) {
    const isStored = lineageOf(project, model).some(({ storage }) => storage.some(({ verb }) => verb === "store"));
    if (model.topic || isStored) return undefined;
    return { reason: "it has no topic of its own", help: 'Add `WITH TOPIC "…"` to its `DEFINE` line.' };
  }
  const trigger = all.find(({ isTrigger }) => isTrigger);
  if (trigger) {
    const reason = `its trigger \`${trigger.name.text}\` reads no topic`;
    return { reason, help: "Put `AS TRIGGER` on a field that has `WITH TOPIC`." };
  }
  if (!bound[0]) return undefined;
  return {
    reason: "no field is a trigger",
    help: `Add \`AS TRIGGER\` to its main field, such as \`${bound[0].name.text}\`.`,
  };
}

function isBound({ source }: Field): boolean {
  return expressionsUnder(source ? [source] : []).some(({ kind }) => kind === "bound-topic" || kind === "collection");
}

function hopper(mark: string): string {
  return lot`
    DEFINE MODEL HopperStatus WITH TOPIC "processed/hopper"
        ADD DOUBLE "weight" WITH TOPIC "sensors/hopper/weight"${mark}`;
}
