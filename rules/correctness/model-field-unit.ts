import { lot } from "../../src/base/dedent.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { renameField } from "../queries/references/rename-field.js";

export default defineRule({
  id: "model-field-unit",
  severity: "warning",
  summary: "A model has a field named `unit`.",
  why: "Broker 2.14.3 was seen to leave that field out of the JSON, without an error.",
  fix: "unsafe",
  examples: { bad: withField("unit"), good: withField("units") },
  check({ definitions, project, report }) {
    for (const model of ofKind(definitions, "model")) {
      for (const { name } of fieldsUnder(model.fields)) {
        if (name.text !== "unit") continue;
        const edits = renameField(project, model, "unit", "units");
        report({
          span: name.span,
          message: "Broker 2.14.3 leaves a field named `unit` out of the JSON.",
          help: "Name it `units`.",
          fix: edits && { safety: "unsafe", edits },
        });
      }
    }
  },
});

function withField(name: string): string {
  return lot`
    DEFINE MODEL HopperWeight COLLAPSED
        ADD DOUBLE "value"
        ADD STRING "${name}" WITH "kg"`;
}
