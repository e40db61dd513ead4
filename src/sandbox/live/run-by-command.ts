import { randomUUID } from "node:crypto";
import type { RunFailure, TopicMessage } from "../../runtime/host.js";
import type { Runtime } from "../../runtime/runtime.js";
import { topicFault } from "../../runtime/topics.js";
import { dataOf, memberText, parseJsonPayload, valueOfData } from "../../runtime/values/json.js";
import { asString, type LotValue } from "../../runtime/values/value.js";
import { isRecord } from "../../source/data/json-text.js";
import { failed, succeeded, type CommandResult } from "../protocol/replies.js";
import type { StoredDefinition } from "../protocol/store.js";

/** `-runAction`: with no argument, with a callable's inputs, or with a `topic` and a `payload`. */
export function runByCommand(
  runtime: Runtime,
  held: StoredDefinition | undefined,
  argument: string,
  recording: { readonly published: readonly TopicMessage[]; readonly failures: readonly RunFailure[] },
): CommandResult {
  const action = held?.definition;
  if (action?.kind !== "action") return failed("Action not found.");
  const given = argument === "" ? {} : parseJsonPayload(argument);
  if (!isRecord(given)) return failed("The argument must be a JSON object.");
  const topic = action.inputs.length === 0 && typeof given.topic === "string" ? given.topic : undefined;
  if (topic !== undefined && topicFault(topic) !== undefined) return failed("The topic is not valid.");
  let outputs: LotValue[] | undefined;
  if (topic === undefined) {
    outputs = runtime.call(action, new Map(Object.entries(given).map(([name, data]) => [name, valueOfData(data)])));
  } else if (runtime.play(action, { topic, payload: memberText(argument, ["payload"]) ?? "", retain: false, qos: 0 })) {
    outputs = [];
  }

  const error = outputs ? undefined : recording.failures[0]?.message;
  const data = {
    action: action.name.text,
    traceId: randomUUID(),
    status: outputs ? "success" : "error",
    published: recording.published.map((message) => ({ topic: message.topic, payload: asString(message.payload) })),
    error,
    ...Object.fromEntries(outputs?.map((value, index) => [action.outputs[index]?.text ?? "", dataOf(value)]) ?? []),
  };
  return outputs
    ? succeeded(`Action '${action.name.text}' ran successfully.`, { data })
    : failed(error ?? "", { data });
}
