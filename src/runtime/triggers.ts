// Subscribes actions and models to what starts them.
import { isRecord } from "../source/data/json-text.js";
import type { Action, Model, Trigger } from "../syntax/tree/tree.js";
import { fieldsUnder } from "../syntax/tree/walk.js";
import type { Attachment } from "./attachment.js";
import { compileText } from "./compile/expressions/expression.js";
import { publishOnTrigger } from "./compile/models/publish.js";
import { modelShapeOf } from "./compile/models/shape.js";
import { newScope, type Execute } from "./compile/scope.js";
import { withErrorHandler } from "./compile/statements/error-handling.js";
import { compileAction, compileErrorHandler } from "./compile/statements/statement.js";
import type { RunBody } from "./dispatch.js";
import type { Run } from "./run.js";
import { intervalLengthMs, scheduleOf } from "./schedules.js";
import { memberText, parseJsonPayload } from "./values/json.js";
import { isSamePayload, strictBoolOf, asString, type Payload } from "./values/value.js";

/** Attaches its message triggers and its timers. The others are looked for when their event comes. */
export function attachAction(action: Action, attachment: Attachment): void {
  for (const { trigger, body } of compiledTriggersOf(action)) {
    attachment.run.currentSpan = trigger.span;
    if (trigger.kind === "topic") attachTopic(trigger, body, attachment);
    else if (trigger.kind === "change") {
      const last = new Map<string, Payload>();
      attachment.onMessage(trigger.filter.text, body, ({ topic, payload }) => {
        const before = last.get(topic);
        last.set(topic, payload);
        return before === undefined || !isSamePayload(before, payload);
      });
    } else {
      const schedule = scheduleOf(trigger, attachment.run);
      if (schedule) attachment.onSchedule(schedule, body);
    }
  }
}

export function compiledTriggersOf(action: Action): { trigger: Trigger; body: RunBody }[] {
  return compileAction(action).handlers.flatMap(({ triggers, execute }) =>
    triggers.map((trigger) => ({ trigger, body: execute })),
  );
}

function attachTopic({ filter, edge }: Trigger & { kind: "topic" }, body: RunBody, attachment: Attachment): void {
  if (edge === undefined) {
    attachment.onMessage(filter.text, body);
    return;
  }
  const holdMs = typeof edge === "object" ? intervalLengthMs(edge, attachment.run) : undefined;
  const states = new Map<string, { level: boolean; cancel?: () => void }>();
  attachment.onMessage(filter.text, body, (message, matches) => {
    const [level, before] = [strictBoolOf(message.payload), states.get(message.topic)];
    if (level === undefined || level === before?.level) return false;
    before?.cancel?.();
    const cancel = holdMs !== undefined && level ? attachment.later(holdMs, body, message, matches) : undefined;
    states.set(message.topic, { level, cancel });
    return holdMs === undefined && before !== undefined && level === (edge === "RISING");
  });
}

export function attachModel(model: Model, attachment: Attachment): void {
  const { run } = attachment;
  const { fields, isCollapsed } = modelShapeOf(model, run);
  if (!model.topic) return;
  const filters = fieldsUnder(fields).flatMap(({ isTrigger, source }) =>
    isTrigger && source?.kind === "bound-topic" ? compileText(source.topic, newScope({ fieldPrefixes: [] }))(run) : [],
  );
  const publish: Execute = (triggered) => {
    publishOnTrigger(model, triggered);
    return undefined;
  };
  const body = withErrorHandler(publish, compileErrorHandler(model));
  let last: unknown;
  for (const filter of new Set(filters)) {
    // A message that matches two triggers still makes the model publish once.
    attachment.onMessage(filter, body, (message) => last !== (last = message));
  }
  if (isCollapsed) return;
  attachment.onMessage(
    model.topic.text,
    spreadMembers,
    ({ from, payload }) => !from && isRecord(parseJsonPayload(asString(payload))),
  );
}

/** A client's JSON object on a model's own topic goes out again, each member on a topic of its own. */
function spreadMembers(run: Run): void {
  const text = asString(run.message?.payload);
  const spread = (data: unknown, path: readonly string[]): void => {
    const topic = [run.message?.topic, ...path].join("/");
    const slot = run.slotFor(topic);
    if (!isRecord(data)) run.publish(slot, memberText(text, path) ?? "");
    else for (const [key, member] of Object.entries(data)) spread(member, [...path, key]);
  };
  spread(parseJsonPayload(text), []);
}
