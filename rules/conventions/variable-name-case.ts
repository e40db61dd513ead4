import { lot } from "../../src/base/dedent.js";
import { renamingFix } from "../../src/base/diagnostic.js";
import { variablesOf } from "../../src/language/variables.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { isSnakeCase, toSnakeCase } from "../queries/words/names.js";

export default defineRule({
  id: "variable-name-case",
  severity: "warning",
  summary: "A variable or an input is not in snake_case.",
  why: "Names are case-sensitive, and a typo shows only at the first run. The fix is unsafe for an `INPUT` or `OUTPUT`, which callers outside the project may know.",
  fix: "safe",
  examples: { bad: withVariable("ovenId"), good: withVariable("oven_id") },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      const outputs = new Set(action.outputs.map(({ text }) => text));
      for (const { name, writes } of variablesOf(action).values()) {
        const prefix = name.startsWith("_") ? "_" : "";
        if (isSnakeCase(name.slice(prefix.length))) continue;
        const first = writes.find(({ kind }) => kind !== "item");
        if (!first) continue;
        const spelling = toSnakeCase(name);
        const meant = spelling && prefix + spelling;
        const safety = first.kind === "input" || outputs.has(name) ? "unsafe" : "safe";
        report({
          span: first.name.span,
          message: `The ${first.kind === "input" ? "input" : "variable"} \`${name}\` is not in snake_case.`,
          help: meant ? `Write \`${meant}\`.` : "Start it with a letter, and use only a to z, digits and `_`.",
          respellings: [{ written: name, meant }],
          fix:
            meant === undefined
              ? undefined
              : renamingFix(safety, { kind: "variable", action: action.name.text, from: name, to: meant }),
        });
      }
    }
  },
});

function withVariable(name: string): string {
  return lot`
    DEFINE ACTION ForwardDoor
    ON TOPIC "sensors/+/door" DO
        SET "${name}" WITH TOPIC POSITION 2
        PUBLISH TOPIC "processed/doors/" + {${name}} WITH PAYLOAD`;
}
