// Works out the fields of a model, and their JSON.
import { fitsInt } from "../../../language/literals/int.js";
import type { Field } from "../../../syntax/tree/tree.js";
import type { Run } from "../../run.js";
import { compact, withInferredType, jsonOf, memberAt, structureIn, valueOfData } from "../../values/json.js";
import { asInt, isEmpty, RawText, asString, type LotValue } from "../../values/value.js";
import { casterTo } from "../expressions/casts.js";
import { violationOf, hasConstraints } from "./constraints.js";
import { compileExpression } from "../expressions/expression.js";
import { childFieldsOf, modelDeclaring } from "./shape.js";
import { newScope, type Evaluate } from "../scope.js";

export interface FieldValue {
  readonly name: string;
  /** Undefined where a broker's fault leaves the field out. */
  readonly json: string | undefined;
  /** The payload for the field's own topic. */
  readonly text: string;
}

/** What a `PUBLISH MODEL` gives to the fields. */
export interface Assignments {
  /** By dotted path. They win over a field's own source. */
  readonly values: ReadonlyMap<string, LotValue>;
  /** The last message on the topic, parsed, if fields that are left out keep their values. */
  readonly previous: unknown;
}

/** Works out `fields` in order, into `run.fields`. */
export function evaluateFields(
  fields: readonly Field[],
  assigned: Assignments | undefined,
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
    const isAssigned = assigned?.values.has(path);
    const children = isAssigned ? [] : childFieldsOf(field, run, path);
    const own = (): LotValue => {
      const given = isAssigned ? assigned?.values.get(path) : sourceOf(field, prefix, assigned, run);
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
    const isDropped =
      (field.name.text === "unit" && run.hasFault("drop-field-named-unit")) ||
      (isAssigned === false &&
        field.source?.kind === "timestamp" &&
        run.hasFault("drop-unassigned-timestamps", "model-timestamp"));
    return { name: field.name.text, json: isDropped ? undefined : json, text: asString(value) };
  });
}

export function jsonOfFields(fields: readonly FieldValue[]): string {
  return `{${fields.flatMap(({ name, json }) => (json === undefined ? [] : `${JSON.stringify(name)}:${json}`)).join(",")}}`;
}

/** Whether a field is bound to a topic that has no value yet, and has no default. */
export function lacksTopicValue({ source, fallback }: Field, run: Run): boolean {
  const topic = source?.kind === "bound-topic" && !fallback ? source.topic : undefined;
  return topic?.kind === "string" && run.read(topic.text) === undefined;
}

const compiledSources = new WeakMap<Field, Map<string, readonly (Evaluate | undefined)[]>>();

function sourceOf(field: Field, prefix: string, assigned: Assignments | undefined, run: Run): LotValue {
  const byPrefix = compiledSources.get(field) ?? new Map<string, readonly (Evaluate | undefined)[]>();
  let sources = byPrefix.get(prefix);
  if (!sources) {
    const scope = newScope({ fieldPrefixes: [prefix, ""] });
    sources = [field.source, field.fallback].map((node) => node && compileExpression(node, scope));
    compiledSources.set(field, byPrefix.set(prefix, sources));
  }
  const [source, fallback] = sources;
  if (!assigned || !run.broker.does("merge-published-models")) return source?.(run) ?? fallback?.(run);
  const byDefault = field.source?.kind === "bound-topic" ? fallback : (source ?? fallback);
  if (byDefault) return byDefault(run) ?? fallback?.(run);
  return valueOfData(memberAt(assigned.previous, [...prefix.split(".").slice(0, -1), field.name.text]));
}

function nested({ type }: Field, children: readonly FieldValue[], run: Run): { value: LotValue; json: string } {
  if (type === "ARRAY") run.notice("model-array");
  const json =
    type === "ARRAY" ? `[${children.flatMap((child) => child.json ?? []).join(",")}]` : jsonOfFields(children);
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
  if (type === "INT" && !fitsInt(asInt(given))) {
    run.notice("wide-int");
    return { value: asInt(given), json: jsonOf(asInt(given)) };
  }
  const value = type ? casterTo(type, false)(given, run) : withInferredType(given);
  return { value, json: jsonOf(value) };
}
