import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { closestWord } from "../../src/base/near-miss.js";
import { asCode, listed } from "../../src/base/text.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import type { Project } from "../../src/project/project.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import type { Expression, Field, Model, Name, StatementOf } from "../../src/syntax/tree/tree.js";
import { childrenOf, fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { suggestionFor } from "../queries/words/suggestion.js";

export default defineRule<{ requireAll: boolean }>({
  id: "model-field-mismatch",
  severity: "warning",
  summary: "`PUBLISH MODEL` assigns a field that the model does not have, or a model's expression names one.",
  why: "The message then lacks the value under the name that its readers expect. Names are case-sensitive.",
  options: {
    requireAll: { default: false, description: "Also report a field that is left out and has no value of its own." },
  },
  examples: { bad: actionAssigning("litre"), good: actionAssigning("litres") },
  check({ definitions, project, options, report }) {
    for (const definition of definitions) {
      if (definition.kind === "model") unknownNames(project, definition).forEach(report);
      for (const statement of findStatements(definition, "send-model")) {
        const model = resolveDefinition(project, "model", statement.model.text);
        const known = model && knownFieldsOf(project, model);
        if (!known) continue;
        for (const { path } of statement.fields) unknownField(statement.model.text, known, path).forEach(report);
        if (options.requireAll) omittedFields(statement, known).forEach(report);
      }
    }
  },
});

function unknownNames(project: Project, model: Model): Finding[] {
  const roots = [
    ...fieldsUnder(model.fields).flatMap(({ source, fallback }) => [source, fallback]),
    // After `FETCH FROM`, a name is a column.
    ...model.storage.map(({ verb, when }) => (verb === "store" ? when : undefined)),
  ];
  const used = roots.flatMap((root) => (root ? fieldNamesIn(root) : []));
  const fields = used.length > 0 ? knownFieldsOf(project, model) : undefined;
  // A model without fields takes those of whatever JSON it receives.
  if (!fields?.length) return [];
  const names = new Set(fieldsUnder(fields).map(({ name }) => name.text));
  const candidates = [...names];
  return used
    .filter(({ text }) => !names.has(text))
    .map(({ text, span }) => {
      const meant = suggestionFor(text, candidates);
      const help = meant ? `Did you mean \`${meant}\`?` : `Add the field. For text, write \`"${text}"\`.`;
      return { span, message: `\`${model.name.text}\` has no field \`${text}\`.`, help };
    });
}

function fieldNamesIn(expression: Expression): Name[] {
  if (expression.kind === "name" || expression.kind === "variable") return [expression.name];
  // After `WHERE` a name is a column, and before a dot it may be a route.
  if (expression.kind === "get-model") return [];
  const isRoute =
    expression.kind === "access" && expression.target.kind === "name" && /^[A-Z]/.test(expression.target.name.text);
  return isRoute ? [] : childrenOf(expression).flatMap(fieldNamesIn);
}

const byName = memoize((fields: readonly Field[]) => new Map(fields.map((field) => [field.name.text, field])));

function unknownField(owner: string, fields: readonly Field[], [name, ...inner]: readonly Name[]): Finding[] {
  if (!name) return [];
  const field = byName(fields).get(name.text);
  // An object that declares no children may hold anything.
  if (field) return field.children.length > 0 ? unknownField(`${owner}.${name.text}`, field.children, inner) : [];
  const meant = closestWord(name.text, byName(fields).keys());
  const help = meant ? `Did you mean \`${meant}\`?` : "Add the field to the model, or remove this line.";
  return [{ span: name.span, message: `\`${owner}\` has no field \`${name.text}\`.`, help }];
}

function omittedFields({ model, fields: assignments }: StatementOf<"send-model">, fields: readonly Field[]): Finding[] {
  const assigned = new Set(assignments.map(({ path }) => path[0].text));
  const omitted = fields
    .filter((field) => !assigned.has(field.name.text) && !hasValue(field))
    .map(({ name }) => name.text);
  if (omitted.length === 0) return [];
  return [
    {
      span: model.span,
      message: `This \`${model.text}\` has no value for ${listed(asCode(omitted))}.`,
      help: "Assign every field.",
    },
  ];
}

function hasValue({ source, fallback, children }: Field): boolean {
  return source !== undefined || fallback !== undefined || (children.length > 0 && children.every(hasValue));
}

function actionAssigning(field: string): string {
  return lot`
    DEFINE MODEL FillReport COLLAPSED
        ADD DOUBLE "litres"

    DEFINE ACTION ReportFill
    ON TOPIC "filler/done" DO
        PUBLISH MODEL FillReport TO "reports/fill" WITH
            ${field} = (PAYLOAD AS DOUBLE)`;
}
