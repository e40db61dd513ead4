import { variablesOf } from "../../src/language/variables.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import type { Project } from "../../src/project/project.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Definition, Expression } from "../../src/syntax/tree/tree.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { alertingIf } from "../examples.js";
import { sampleTextOf, onlyValueOf } from "../queries/actions/only-value.js";
import { isNumeric, kindOf } from "../queries/actions/value-kind.js";
import { judged, parentsIn, sidesOf } from "../queries/nodes.js";

export default defineRule({
  id: "text-as-number",
  severity: "warning",
  summary: "Text that is no number, such as a name in quotes or a date, stands where a number is needed.",
  why: "A cast makes it 0, and a comparison with a number never holds. No error shows before the next release.",
  needsContext: true,
  examples: { bad: alertingIf('"level" > 90'), good: alertingIf("{level} > 90") },
  check({ cell, definitions, project, report }) {
    // A template's parameters have no values until something uses it.
    if (cell.expanded?.expansion.root.isTemplate) return;
    for (const definition of judged(definitions)) {
      for (const place of [...numericOperandsIn(definition), ...numericValuesIn(project, definition)]) {
        const value = onlyValueOf(definition, place);
        const text = sampleTextOf(value);
        if (text === undefined || !Number.isNaN(Number(text)) || /^(?:true|false|null)$/i.test(text)) continue;
        report({
          span: place.span,
          message: `This ${value.kind === "timestamp" ? "time is text" : "text is no number"}, and a number is needed here.`,
          help:
            value.kind === "timestamp" ? 'Write `TIMESTAMP "UNIX"`, which counts seconds.' : helpFor(definition, text),
        });
      }
    }
  },
});

function isNumberType(type: string | undefined): boolean {
  return type === "INT" || type === "DOUBLE";
}

function numericOperandsIn(definition: Definition): Expression[] {
  const isNumber = (value: Expression): boolean =>
    definition.kind === "action" ? isNumeric(kindOf(definition, value)) : value.kind === "number";
  const operands: Expression[] = [];
  for (const cast of findExpressions(definition, "cast")) {
    if (isNumberType(cast.type) && mayBeText(definition, cast.operand) && !endsTopic(definition, cast))
      operands.push(cast.operand);
  }
  for (const comparison of findExpressions(definition, "comparison")) {
    for (const { side, other } of sidesOf(comparison)) {
      if (mayBeText(definition, side) && /^[=!<>]/.test(comparison.operator) && isNumber(other)) operands.push(side);
    }
  }
  for (const { first, steps } of findExpressions(definition, "arithmetic")) {
    // `+` also joins text, so only the operands of other operators must be numbers: in `a + b - c`, that is `c`.
    if (steps[0]?.operator !== "+") operands.push(first);
    for (const { operator, operand } of steps) if (operator !== "+") operands.push(operand);
  }
  return operands;
}

function mayBeText(definition: Definition, value: Expression): boolean {
  const { kind } = onlyValueOf(definition, value);
  return kind === "string" || kind === "timestamp";
}

/** In `GET TOPIC "limits/" + (…) + "/max" AS DOUBLE`, the cast is meant for the value that is read. */
function endsTopic(definition: Definition, cast: Expression): boolean {
  const parent = parentsIn(definition).get(cast);
  return parent?.kind === "arithmetic" && parent.first.kind === "get-topic";
}

/** What is given to a field or an input of a number type. */
function numericValuesIn(project: Project, definition: Definition): Expression[] {
  const own = definition.kind === "model" ? fieldsUnder(definition.fields) : [];
  return [
    ...own.flatMap(({ type, source }) => (isNumberType(type) && source ? source : [])),
    ...findStatements(definition, "send-model").flatMap((statement) => {
      const given = statement.fields.filter(({ path, value }) => path.length === 1 && mayBeText(definition, value));
      const model = given[0] && resolveDefinition(project, "model", statement.model.text);
      if (!model) return [];
      const types = new Map(knownFieldsOf(project, model)?.map(({ name, type }) => [name.text, type]));
      return given.flatMap(({ path, value }) => (isNumberType(types.get(path[0].text)) ? value : []));
    }),
    ...findStatements(definition, "call-action").flatMap(({ action, args }) => {
      const given = args.filter(({ value }) => mayBeText(definition, value));
      if (given.length === 0) return [];
      const inputs = resolveDefinition(project, "action", action.text)?.inputs;
      const types = new Map(inputs?.map(({ name, type }) => [name.text, type]));
      return given.flatMap(({ name, value }) => (isNumberType(types.get(name.text)) ? value : []));
    }),
  ];
}

function helpFor(definition: Definition, text: string): string {
  const name = text.replace(/^\{(\w+)\}$/, "$1");
  if (definition.kind === "action" && variablesOf(definition).has(name))
    return `For the variable, write \`{${name}}\`.`;
  if (definition.kind === "model" && fieldsUnder(definition.fields).some((field) => field.name.text === name))
    return `For the field, write \`${name}\` without quotes.`;
  if (!/^\S+\/\S+$/.test(text)) return "Write a plain number, or keep the value as a `STRING`.";
  return `To read the topic, write \`${definition.kind === "model" ? "TOPIC" : "GET TOPIC"}\` before it.`;
}
