// Sends a model out: on its trigger, or by `PUBLISH MODEL`.
import { memoize } from "../../../base/memoize.js";
import type { Field, Model, StatementOf } from "../../../syntax/tree/tree.js";
import { fieldsUnder } from "../../../syntax/tree/walk.js";
import { storeRow } from "../../routes/by-name.js";
import type { Run } from "../../run.js";
import type { TopicSlot } from "../../topics.js";
import { parseJsonPayload } from "../../values/json.js";
import { asBool, asString, type LotValue } from "../../values/value.js";
import { compileExpression, compileText } from "../expressions/expression.js";
import { newScope, type Execute, type Scope } from "../scope.js";
import { withErrorHandler } from "../statements/error-handling.js";
import { evaluateFields, jsonOfFields, lacksTopicValue, type Assignments, type FieldValue } from "./fields.js";
import { childFieldsOf, modelShapeOf } from "./shape.js";

/** What a model does when one of its trigger topics gets a message. */
export function publishOnTrigger(model: Model, run: Run): void {
  const waits = run.broker.does("wait-for-model-topics");
  if (waits && fieldsUnder(modelShapeOf(model, run).fields).some((field) => lacksTopicValue(field, run))) return;
  const base = run.slotFor(model.topic?.text ?? "");
  const { json, fields } = instanceOf(model, run.matches.join("/"), undefined, run);
  run.publish(base, json);
  for (const { name, text } of fields) {
    const slot = run.slotFor(`${base.topic}/${name}`);
    if (model.keep) run.keep(slot, text);
    else run.publish(slot, text);
  }
  store(model, json, run);
}

export function compileSendModel(
  node: StatementOf<"send-model">,
  scope: Scope,
  errorHandlerOf: (model: Model) => Execute | undefined,
): Execute {
  const topic = node.topic && compileText(node.topic, scope);
  const assignments = node.fields.map(({ span, path, value }) => ({
    span,
    names: path.map(({ text }) => text),
    value: compileExpression(value, scope),
  }));
  return (run) => {
    const model = run.need("model", node.model.text);
    const shape = modelShapeOf(model, run);
    const base = run.slotFor(
      topic?.(run) ?? model.topic?.text ?? run.fail("Neither this line nor the model names a topic."),
    );
    const assigned = new Map<string, LotValue>();
    for (const { span, names, value } of assignments) {
      run.currentSpan = span;
      if (!hasField(shape.fields, names, run)) run.fail(`\`${model.name.text}\` has no field \`${names.join(".")}\`.`);
      assigned.set(names.join("."), value(run));
    }
    run.currentSpan = node.span;
    const isKept = model.keep || node.verb === "keep";
    const retain = !isKept && model.retain && !run.hasFault("ignore-model-retain", "model-retain");
    // `REPLACE` is documented for protobuf only.
    const merges = run.broker.does("merge-published-models") && !(node.replaces && model.format === "PROTOBUF");
    const previous = merges ? parseJsonPayload(asString(base.value)) : undefined;
    const send = (slot: TopicSlot, payload: string): void => {
      if (isKept) run.keep(slot, payload);
      else run.publishIfAllowed(slot, payload, retain, model.qos);
    };
    const sendInstance: Execute = (inner) => {
      const { json, fields } = instanceOf(model, base.topic, { values: assigned, previous }, inner);
      send(base, json);
      for (const { name, text } of fields) send(run.slotFor(`${base.topic}/${name}`), text);
      if (!isKept && fields.length > 0) run.notice("model-field-topics");
      store(model, json, inner);
      return undefined;
    };
    withErrorHandler(sendInstance, errorHandlerOf(model))(run.within(model, run.message, run.matches));
    return undefined;
  };
}

function hasField(fields: readonly Field[], [first, ...rest]: readonly string[], run: Run): boolean {
  const field = fields.find(({ name }) => name.text === first);
  return field !== undefined && (rest.length === 0 || hasField(childFieldsOf(field, run), rest, run));
}

/** The JSON of one instance, and the fields that go out on topics of their own. */
function instanceOf(
  model: Model,
  key: string,
  assigned: Assignments | undefined,
  run: Run,
): { json: string; fields: readonly FieldValue[] } {
  const shape = modelShapeOf(model, run);
  const instances = run.broker.instances.get(model) ?? new Map<string, Map<string, LotValue>>();
  // A copy, so that an instance that fails half way leaves no previous values behind.
  run.fields = new Map(instances.get(key));
  const fields = evaluateFields(shape.fields, assigned, run);
  run.broker.instances.set(model, instances.set(key, run.fields));
  [run.currentSpan, run.currentDefinition] = [model.header, model];
  if (model.format === "PROTOBUF" || model.format === "BOTH") run.notice("model-protobuf");
  return { json: jsonOfFields(fields), fields: shape.isCollapsed ? [] : fields };
}

/** A model's `STORE IN` lines. `FETCH FROM` is left out, since it does nothing on a broker. */
const storesOf = memoize((model: Model) =>
  model.storage
    .filter(({ verb }) => verb === "store")
    .map((node) => ({ node, when: node.when && compileExpression(node.when, newScope({ fieldPrefixes: [""] })) })),
);

function store(model: Model, json: string, run: Run): void {
  for (const { node, when } of storesOf(model)) {
    run.step(node);
    if (!when || asBool(when(run))) storeRow(node.route.text, node.table?.text ?? model.name.text, json, run);
  }
}
