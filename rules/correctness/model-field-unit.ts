import { lot } from "../../src/base/dedent.js";
import { renamingFix } from "../../src/base/diagnostic.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { defineRule } from "../define-rule.js";
import { fieldPathsUnder, ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "model-field-unit",
  severity: "warning",
  summary: "A model has a field named `unit`.",
  why: "Broker 2.14.3 was seen to leave that field out of the JSON, without an error. Silent from 2.22.21.",
  fix: "unsafe",
  examples: { bad: withField("unit"), good: withField("units") },
  check({ definitions, project, report }) {
    if (brokerDoes("drop-field-named-unit", project.settings.brokerVersion) === false) return;
    for (const model of ofKind(definitions, "model")) {
      for (const { name, path } of fieldPathsUnder(model.fields)) {
        if (name.text !== "unit") continue;
        report({
          span: name.span,
          message: "Broker 2.14.3 leaves a field named `unit` out of the JSON.",
          help: "Name it `units`.",
          fix: renamingFix("unsafe", { kind: "field", from: [model.name.text, ...path].join("."), to: "units" }),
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
