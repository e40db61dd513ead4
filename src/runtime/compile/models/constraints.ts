// `WITH CONSTRAINT`. One constraint makes a whole model strict: types must fit, and each field needs a value.
import { memoize } from "../../../base/memoize.js";
import type { Constraint, Field } from "../../../syntax/tree/tree.js";
import { fieldsUnder } from "../../../syntax/tree/walk.js";
import type { Run } from "../../run.js";
import { areEqual, order } from "../../values/operators.js";
import { newMatcher } from "../../values/pattern.js";
import { asDouble, isEmpty, textOf, type Value } from "../../values/value.js";
import { converts } from "../expressions/casts.js";

export function isStrict(fields: readonly Field[]): boolean {
  return fields.some(hasConstraint);
}

const hasConstraint = memoize((field: Field) => fieldsUnder([field]).some(({ constraints }) => constraints.length > 0));

/** Why `value` cannot stand in this field of a strict model, if so. */
export function breachOf(field: Field, value: Value, run: Run): string | undefined {
  const { name, type } = field;
  if (isEmpty(value)) return `The field \`${name.text}\` needs a value, since its model has a constraint.`;
  const fits =
    !type ||
    (converts(value, type === "MODEL" ? "OBJECT" : type) && (type !== "INT" || Number.isInteger(asDouble(value))));
  const broken = fits ? checksOf(field).find(({ holds }) => !holds(value, run))?.demand : `of the type ${type}`;
  return broken && `The field \`${name.text}\` must be ${broken}, but is \`${textOf(value).slice(0, 100)}\`.`;
}

interface Check {
  readonly demand: string;
  readonly holds: (value: Value, run: Run) => boolean;
}

const checksOf = memoize(({ constraints }: Field): Check[] => constraints.map(checkOf));

function checkOf({ kind, values: literals }: Constraint): Check {
  const values = literals.map((literal) => (literal.kind === "string" ? literal.text : literal.value));
  const [first, second] = values;
  const range = `between ${textOf(first)} and ${textOf(second)}`;
  const isInRange = (value: Value): boolean => order(value, first) >= 0 && order(value, second) <= 0;
  switch (kind) {
    case "min":
      return { demand: `at least ${textOf(first)}`, holds: (value) => order(value, first) >= 0 };
    case "max":
      return { demand: `at most ${textOf(first)}`, holds: (value) => order(value, first) <= 0 };
    case "between":
      return { demand: range, holds: isInRange };
    case "length":
      return { demand: `of a length ${range}`, holds: (value) => isInRange(textOf(value).length) };
    case "in":
      return {
        demand: `one of ${values.map(textOf).join(", ")}`,
        holds: (value) => values.some((each) => areEqual(value, each)),
      };
    case "matches": {
      const match = newMatcher();
      return {
        demand: `like \`${textOf(first)}\``,
        holds: (value, run) => match(textOf(value), textOf(first), run).length > 0,
      };
    }
  }
}
