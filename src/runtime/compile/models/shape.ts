// Which fields a model has: its own, those that it inherits, and those of a model that is a field's type.
import { LIMITS } from "../../../base/limits.js";
import { memoize } from "../../../base/memoize.js";
import type { Field, Model } from "../../../syntax/tree/tree.js";
import { fieldsUnder } from "../../../syntax/tree/walk.js";
import type { Run } from "../../run.js";

interface ModelShape {
  readonly fields: readonly Field[];
  readonly isCollapsed: boolean;
}

const MAX_FIELD_DEPTH = 20;

/** The fields of a model, inherited ones included. Nothing is cached, since a deploy may replace an ancestor. */
export function modelShapeOf(model: Model, run: Run): ModelShape {
  if (!model.parent) return { fields: ownFieldsOf(model), isCollapsed: model.isCollapsed };
  const lineage = lineageOf(model, run);
  const fields = new Map(
    lineage.toReversed().flatMap((each) => ownFieldsOf(each).map((field) => [field.name.text, field])),
  );
  return { fields: [...fields.values()], isCollapsed: lineage.find(hasHeaderClause)?.isCollapsed ?? false };
}

/** `model`, its parent, and so on. */
function lineageOf(model: Model, run: Run): Model[] {
  const lineage = new Set([model]);
  // The loop also visits what it adds.
  for (const { parent: name } of lineage) {
    if (!name) break;
    const parent = run.need("model", name.text);
    if (lineage.has(parent)) run.fail(`\`${name.text}\` is its own ancestor.`);
    if (lineage.size > LIMITS.nesting) {
      run.decline(`\`${model.name.text}\`: its inheritance is over the limit of ${LIMITS.nesting} levels of nesting`);
    }
    lineage.add(parent);
  }
  return [...lineage];
}

function hasHeaderClause({ isCollapsed, topic, keep, retain, qos, format }: Model): boolean {
  return isCollapsed || keep || retain || (topic ?? qos ?? format) !== undefined;
}

/** The fields under `field`: its own lines, or those of the model that is its type. */
export function childFieldsOf(field: Field, run: Run, path = ""): readonly Field[] {
  if (field.type !== "MODEL" || !field.model) return field.children;
  const model = run.need("model", field.model.text);
  if (field.source) return [];
  if (path.split(".").length > MAX_FIELD_DEPTH) {
    run.stop("runaway", `The model \`${model.name.text}\` holds itself, or lies over ${MAX_FIELD_DEPTH} fields deep.`);
  }
  return modelShapeOf(model, run).fields;
}

const declaredIn = new WeakMap<Field, Model>();

/** The model whose source holds a field of a shape. */
export function modelDeclaring(field: Field): Model | undefined {
  return declaredIn.get(field);
}

const ownFieldsOf = memoize((model: Model) => {
  for (const field of fieldsUnder(model.fields)) declaredIn.set(field, model);
  return model.fields;
});
