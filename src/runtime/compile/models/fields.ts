// Works out the fields of a model, and their JSON.
import type { Field } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { compact, withInferredType, jsonOf, structureIn } from "../../values/json.js";
import { isEmpty, RawText, asString, type LotValue } from "../../values/value.js";
import { casterTo } from "../expressions/casts.js";
import { violationOf, hasConstraints } from "./constraints.js";
import { compileExpression } from "../expressions/expression.js";
import { childFieldsOf, modelDeclaring } from "./shape.js";
import { newScope, type Evaluate } from "../scope.js";

export interface FieldValue {
  readonly name: string;
  readonly json: string;
  /** The payload for the field's own topic. */
  readonly text: string;
}

/** Works out `fields` in order, into `run.fields`. A value in `assigned`, by its dotted path, wins over the source. */
export function evaluateFields(
  fields: readonly Field[],
  assigned: ReadonlyMap<string, LotValue> | undefined,
  run: Run,
  prefix = "",
  isStrictModel = hasConstraints(fields),
): FieldValue[] {
  const values = (run.fields ??= new Map<string, LotValue>());
  for (const { name } of fields) if (!values.has(prefix + name.text)) values.set(prefix + name.text, undefined);
  return fields.map((field) => {
    run.currentDefinition = modelDeclaring(field) ?? run.definition;
    run.step(field);
    const path = prefix + field.name.text;
    const children = assigned?.has(path) ? [] : childFieldsOf(field, run, path);
    const own = (): LotValue => {
      const given = assigned?.has(path) ? assigned.get(path) : sourceOf(field, prefix, assigned, run);
      const violation = isStrictModel ? violationOf(field, given, run) : undefined;
      return violation === undefined ? given : run.fail(violation);
    };
    const { value, json } =
      children.length > 0
        ? nested(
            field,
            evaluateFields(children, assigned, run, `${path}.`, isStrictModel || hasConstraints(children)),
            run,
          )
        : typed(field, own(), run);
    values.set(path, value);
    return { name: field.name.text, json, text: asString(value) };
  });
}

export function jsonOfFields(fields: readonly FieldValue[]): string {
  return `{${fields.map(({ name, json }) => `${JSON.stringify(name)}:${json}`).join(",")}}`;
}

const compiledSources = new WeakMap<Field, Map<string, readonly Evaluate[]>>();

function sourceOf(field: Field, prefix: string, assigned: object | undefined, run: Run): LotValue {
  const byPrefix = compiledSources.get(field) ?? new Map<string, readonly Evaluate[]>();
  let sources = byPrefix.get(prefix);
  if (!sources) {
    const scope = newScope({ fieldPrefixes: [prefix, ""] });
    sources = [field.source, field.fallback].flatMap((node) => (node ? compileExpression(node, scope) : []));
    compiledSources.set(field, byPrefix.set(prefix, sources));
  }
  if (assigned && field.source?.kind === "timestamp") run.notice("model-timestamp");
  return sources[0]?.(run) ?? sources[1]?.(run);
}

function nested({ type }: Field, children: readonly FieldValue[], run: Run): { value: LotValue; json: string } {
  if (type === "ARRAY") run.notice("model-array");
  const json = type === "ARRAY" ? `[${children.map((child) => child.json).join(",")}]` : jsonOfFields(children);
  return { value: new RawText(json), json };
}

function typed({ type }: Field, given: LotValue, run: Run): { value: LotValue; json: string } {
  if (isEmpty(given)) {
    run.notice("model-null");
    return { value: undefined, json: "null" };
  }
  if (type === "OBJECT" || type === "ARRAY" || type === "MODEL") {
    const json = structureIn(given) ? compact(asString(given)) : type === "ARRAY" ? "[]" : "{}";
    return { value: new RawText(json), json };
  }
  const value = type ? casterTo(type, false)(given, run) : withInferredType(given);
  return { value, json: jsonOf(value) };
}
