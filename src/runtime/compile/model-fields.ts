// Works out the fields of a model, and their JSON.
import { memoize } from "../../base/memoize.js";
import type { Field, Model } from "../../syntax/tree.js";
import { fieldsUnder } from "../../syntax/walk.js";
import type { Run } from "../run.js";
import { compact, inferred, isObject, jsonOf, structureIn } from "../values/json.js";
import { isEmpty, RawText, textOf, type Value } from "../values/value.js";
import type { World } from "../world.js";
import { casterTo } from "./casts.js";
import { breachOf, isStrict } from "./constraints.js";
import { compileExpression } from "./expression.js";
import { newScope, type Evaluate } from "./scope.js";

/** A model with what it inherits. */
export interface Shape {
  readonly fields: readonly Field[];
  readonly isCollapsed: boolean;
  /** Why it cannot be used, if so. */
  readonly fault?: string;
}

export interface Filled {
  readonly name: string;
  readonly json: string;
  /** As it goes out on the field's own topic. */
  readonly text: string;
}

const declaredIn = new WeakMap<Field, Model>();

const ownFieldsOf = memoize((model: Model) => {
  for (const field of fieldsUnder(model.fields)) declaredIn.set(field, model);
  return model.fields;
});

export function shapeOf(model: Model, world: World, children: readonly Model[] = []): Shape {
  const [{ parent: name, isCollapsed }, fields] = [model, ownFieldsOf(model)];
  if (!name) return { fields, isCollapsed };
  const parent = world.find("model", name.text);
  if (!parent) return { fields, isCollapsed, fault: `No model is named \`${name.text}\`.` };
  if (children.includes(model)) return { fields, isCollapsed, fault: `\`${model.name.text}\` is its own ancestor.` };
  const inherited = shapeOf(parent, world, [...children, model]);
  const isBare = !model.topic && !model.keep && !model.retain && model.qos === undefined && !model.format;
  return {
    fields: [...new Map([...inherited.fields, ...fields].map((field) => [field.name.text, field])).values()],
    isCollapsed: isCollapsed || (isBare && inherited.isCollapsed),
    fault: inherited.fault,
  };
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
    run.atIn = declaredIn.get(field) ?? run.definition;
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

/** The fields under `field`: its own lines, or those of the model that is its type. */
export function childrenOf(field: Field, run: Run, path: string): readonly Field[] {
  if (field.type !== "MODEL" || !field.model) return field.children;
  const model = run.world.find("model", field.model.text) ?? run.lacks("model", field.model.text);
  if (field.source) return [];
  if (path.split(".").length > 20) run.stop("runaway", `The model \`${model.name.text}\` holds itself.`);
  return shapeOf(model, run.world).fields;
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
    const data = structureIn(given);
    const json = Array.isArray(data) || isObject(data) ? compact(textOf(given)) : type === "ARRAY" ? "[]" : "{}";
    return { value: new RawText(json), json };
  }
  const value = type ? casterTo(type, false)(given, run) : inferred(given);
  return { value, json: jsonOf(value) };
}
