import { lot } from "../../src/base/dedent.js";
import { renamingFix } from "../../src/base/diagnostic.js";
import { memoize } from "../../src/base/memoize.js";
import { definitionsOf, placeOf } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { fieldPathsUnder, ofKind } from "../queries/nodes.js";
import { isSnakeCase, toSnakeCase } from "../queries/words/names.js";

export default defineRule({
  id: "field-name-case",
  severity: "warning",
  summary: "A model's field is not in snake_case, or another model spells it with other underscores.",
  why: "Field names become JSON keys, topics and columns. Whoever reads them should need only one spelling.",
  fix: "unsafe",
  examples: { bad: withField("netWeight"), good: withField("net_weight") },
  check({ definitions, project, report }) {
    for (const model of ofKind(definitions, "model")) {
      for (const { name, path } of fieldPathsUnder(model.fields)) {
        const first = firstSpellingsOf(project).get(lettersOf(name.text));
        const other = first?.entry.name === model.name.text ? undefined : first;
        const isValid = isSnakeCase(name.text);
        if (isValid && (!other || other.spelling === name.text)) continue;
        const meant = other?.spelling ?? toSnakeCase(name.text);
        const from = [model.name.text, ...path].join(".");
        const asElsewhere = other ? `, as \`${other.entry.name}\` does (${placeOf(other.entry)})` : "";
        report({
          span: name.span,
          message: `The field \`${name.text}\` is ${isValid ? "spelled otherwise in another model" : "not in snake_case"}.`,
          help: meant
            ? `Write \`${meant}\`${asElsewhere}.`
            : "Start it with a letter, and use only a to z, digits and `_`.",
          respellings: [{ written: name.text, meant }],
          fix: meant === undefined ? undefined : renamingFix("unsafe", { kind: "field", from, to: meant }),
        });
      }
    }
  },
});

/** The first snake_case spelling of each field in the project, which the later ones should follow. */
const firstSpellingsOf = memoize((project: Project) => {
  const first = new Map<string, { spelling: string; entry: Entry }>();
  for (const { entry, definition } of definitionsOf(project, "model")) {
    for (const { name } of fieldsUnder(definition.fields)) {
      const letters = lettersOf(name.text);
      if (isSnakeCase(name.text) && !first.has(letters)) first.set(letters, { spelling: name.text, entry });
    }
  }
  return first;
});

/** An underscore between two digits stays: `valve1_2` is not `valve12`. */
function lettersOf(name: string): string {
  return name.toLowerCase().replace(/(?<!\d)_|_(?!\d)/g, "");
}

function withField(name: string): string {
  return lot`
    DEFINE MODEL SackRecord COLLAPSED
        ADD DOUBLE "${name}"`;
}
