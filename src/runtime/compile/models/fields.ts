// Works out the fields of a model, and their JSON.
import type { Field } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { compact, inferred, jsonOf, structureIn } from "../../values/json.js";
import { isEmpty, RawText, textOf, type Value } from "../../values/value.js";
import { casterTo } from "../expressions/casts.js";
import { breachOf, isStrict } from "./constraints.js";
import { compileExpression } from "../expressions/expression.js";
import { childrenOf, modelDeclaring } from "./shape.js";
import { newScope, type Evaluate } from "../scope.js";

export interface Filled {
  readonly name: string;
  readonly json: string;
  /** As it goes out on the field's own topic. */
  readonly text: string;
}

/** Works out `fields` in order, into `run.fields`. A value in `assigned`, by its dotted path, wins over the source. */
export function fillFields(
  fields: readonly Field[],
  assigned: ReadonlyMap<string, Value> | undefined,
  run: Run,
  prefix = "",
  isStrictModel = isStrict(fields),
): Filled[] {
  const values = (run.fields ??= new Map<string, Value>());
  for (const { name } of fields) if (!values.has(prefix + name.text)) values.set(prefix + name.text, undefined);
  return fields.map((field) => {
    run.atIn = modelDeclaring(field) ?? run.definition;
    run.step(field);
    const path = prefix + field.name.text;
    const children = assigned?.has(path) ? [] : childrenOf(field, run, path);
    const own = (): Value => {
      const given = assigned?.has(path) ? assigned.get(path) : sourceOf(field, prefix, assigned, run);
      const breach = isStrictModel ? breachOf(field, given, run) : undefined;
      return breach === undefined ? given : run.fail(breach);
    };
    const { value, json } =
      children.length > 0
        ? nested(field, fillFields(children, assigned, run, `${path}.`, isStrictModel || isStrict(children)), run)
        : typed(field, own(), run);
    values.set(path, value);
    return { name: field.name.text, json, text: textOf(value) };
  });
}

export function objectOf(fields: readonly Filled[]): string {
  return `{${fields.map(({ name, json }) => `${JSON.stringify(name)}:${json}`).join(",")}}`;
}

const compiledSources = new WeakMap<Field, Map<string, readonly Evaluate[]>>();

function sourceOf(field: Field, prefix: string, assigned: object | undefined, run: Run): Value {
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

function nested({ type }: Field, children: readonly Filled[], run: Run): { value: Value; json: string } {
  if (type === "ARRAY") run.notice("model-array");
  const json = type === "ARRAY" ? `[${children.map((child) => child.json).join(",")}]` : objectOf(children);
  return { value: new RawText(json), json };
}

function typed({ type }: Field, given: Value, run: Run): { value: Value; json: string } {
  if (isEmpty(given)) {
    run.notice("model-null");
    return { value: undefined, json: "null" };
  }
  if (type === "OBJECT" || type === "ARRAY" || type === "MODEL") {
    const json = structureIn(given) ? compact(textOf(given)) : type === "ARRAY" ? "[]" : "{}";
    return { value: new RawText(json), json };
  }
  const value = type ? casterTo(type, false)(given, run) : inferred(given);
  return { value, json: jsonOf(value) };
}
