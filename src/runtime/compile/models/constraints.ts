// `WITH CONSTRAINT`. One constraint makes a whole model strict: types must fit, and each field needs a value.
import { memoize } from "../../../base/memoize.js";
import type { Constraint, Field } from "../../../syntax/tree/tree.js";
import { fieldsUnder } from "../../../syntax/tree/walk.js";
import type { Run } from "../../run.js";
import { areEqual, order } from "../../values/operators.js";
import { newRegexMatcher } from "../../values/regex-matcher.js";
import { isEmpty, numberIn, asString, type LotValue } from "../../values/value.js";
import { converts } from "../expressions/casts.js";

export function hasConstraints(fields: readonly Field[]): boolean {
  return fields.some(hasConstraint);
}

const hasConstraint = memoize((field: Field) => fieldsUnder([field]).some(({ constraints }) => constraints.length > 0));

/** Why `value` cannot stand in this field of a strict model, if so. */
export function violationOf(field: Field, value: LotValue, run: Run): string | undefined {
  const { name, type } = field;
  if (isEmpty(value)) return `The field \`${name.text}\` needs a value, since its model has a constraint.`;
  const fits = !type || (converts(value, type === "MODEL" ? "OBJECT" : type) && (type !== "INT" || isWhole(value)));
  const broken = fits ? checksOf(field).find(({ holds }) => !holds(value, run))?.requirement : `of the type ${type}`;
  return broken && `The field \`${name.text}\` must be ${broken}, but is \`${asString(value).slice(0, 100)}\`.`;
}

/** A topic's text must spell an INT exactly, so `3.0` is none. */
function isWhole(value: LotValue): boolean {
  return typeof numberIn(value) === "bigint" || Number.isInteger(value);
}

interface Check {
  readonly requirement: string;
  readonly holds: (value: LotValue, run: Run) => boolean;
}

const checksOf = memoize(({ constraints }: Field): Check[] => constraints.map(checkOf));

function checkOf({ kind, values: literals }: Constraint): Check {
  const values = literals.map((literal) => (literal.kind === "string" ? literal.text : literal.value));
  const [first, second] = values;
  const range = `between ${asString(first)} and ${asString(second)}`;
  const isInRange = (value: LotValue): boolean => order(value, first) >= 0 && order(value, second) <= 0;
  switch (kind) {
    case "min":
      return { requirement: `at least ${asString(first)}`, holds: (value) => order(value, first) >= 0 };
    case "max":
      return { requirement: `at most ${asString(first)}`, holds: (value) => order(value, first) <= 0 };
    case "between":
      return { requirement: range, holds: isInRange };
    case "length":
      return { requirement: `of a length ${range}`, holds: (value) => isInRange(asString(value).length) };
    case "in":
      return {
        requirement: `one of ${values.map(asString).join(", ")}`,
        holds: (value) => values.some((each) => areEqual(value, each)),
      };
    case "matches": {
      const match = newRegexMatcher();
      return {
        requirement: `like \`${asString(first)}\``,
        holds: (value, run) => match(asString(value), asString(first), run).length > 0,
      };
    }
  }
}
