// The steps that make something happen.
import { parseDuration } from "../../base/duration.js";
import { counted } from "../../base/text.js";
import { describeDecider } from "../../language/access/rule-set.js";
import { resolveDefinition } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import { tagsOf } from "../../project/routes/tags.js";
import { disconnectReasonOf } from "../../runtime/host.js";
import type { TagReading } from "../../runtime/routes/tags.js";
import type { Runtime } from "../../runtime/runtime.js";
import { numberIn, asString, type LotValue } from "../../runtime/values/value.js";
import { isExpected, isList, textOfData } from "../file/data.js";
import {
  clientOf,
  WrittenNumber,
  type Data,
  type StepMismatch,
  type Stimuli,
  type Stimulus,
} from "../file/scenario.js";
import { differenceOf } from "./difference.js";
import type { TestHost } from "./test-host.js";

const MAX_TIMERS_IN_ONE_STEP = 20_000_000;
const LAST_MOMENT = Date.UTC(9999, 11, 31);

/** Returns what is wrong, if the step itself fails. */
export function stimulate(step: Stimulus, host: TestHost): StepMismatch | undefined {
  const { runtime, project } = host;
  switch (step.kind) {
    case "publish": {
      const { topic, payload, bytes, retain = false } = step.body;
      const message = { topic, payload: bytes ?? textOfData(payload), retain, qos: 0 } as const;
      host.recorder.note({ kind: "in", ...message });
      if (!runtime.hasSubscriber(topic))
        host.recorder.note({ kind: "note", text: "Nothing in the project listens to this topic." });
      const client = clientOf(step.body);
      const verdict =
        step.body.user === undefined ? undefined : runtime.decide({ client, operation: "Publish", topic });
      if (verdict?.isAllowed === false) host.recorder.note({ kind: "denied", text: `by ${describeDecider(verdict)}` });
      else if (!host.receive(message, client)) host.recorder.note({ kind: "denied", text: "by a payload rule" });
      return undefined;
    }
    case "advance":
      return advance(host.time + parseDuration(step.body), runtime, host);
    case "reading": {
      const route = resolveDefinition(project, "route", step.body.route);
      const tag = route && tagsOf(route).find(({ name }) => name === step.body.tag);
      if (!route || !tag) return { message: "The project has no such tag." };
      runtime.takeReading(route, tag, readingOf(step.body.value));
      return undefined;
    }
    case "call":
      return call(step.body, runtime, project);
    case "connect":
      runtime.clientEvent("connect", clientOf(step.body));
      return undefined;
    case "disconnect":
      runtime.clientEvent("disconnect", {
        ...clientOf(step.body),
        disconnectReason: disconnectReasonOf(step.body.clean ?? true),
      });
      return undefined;
    case "subscribe": {
      const subscription = { filter: step.body.topic, qos: step.body.qos ?? 0 };
      runtime.clientEvent("subscribe", { ...clientOf(step.body), subscription });
      return undefined;
    }
    case "stop":
      runtime.stop();
      return undefined;
    case "restart":
      host.restart(step.body === true || step.body.retained);
      return undefined;
  }
}

function advance(until: number, runtime: Runtime, host: TestHost): StepMismatch | undefined {
  if (until > LAST_MOMENT) return { message: "The clock cannot pass the year 9999." };
  let fired = 0;
  for (
    let due = runtime.nextDue();
    due !== undefined && due <= until && !host.recorder.failure;
    due = runtime.nextDue()
  ) {
    if (++fired > MAX_TIMERS_IN_ONE_STEP) {
      return {
        message: `Timers fired more than ${counted(MAX_TIMERS_IN_ONE_STEP, "time")} in this step.`,
        help: "Advance by less, or name the fastest under `without`.",
      };
    }
    host.time = due;
    runtime.fireNextTimer();
  }
  host.time = until;
  return undefined;
}

function call(
  { action: name, with: inputs = {}, returns = {}, within }: Stimuli["call"],
  runtime: Runtime,
  project: Project,
): StepMismatch | undefined {
  const action = resolveDefinition(project, "action", name);
  const outputs =
    action && runtime.call(action, new Map(Object.entries(inputs).map(([key, data]) => [key, valueOf(data)])));
  for (const [key, expected] of Object.entries(returns)) {
    if (!action || !outputs) return { message: `\`${name}\` ended with an error, and returned nothing.` };
    const actual = asString(outputs[action.outputs.findIndex(({ text }) => text === key)]);
    if (isExpected(expected ?? "", actual, within)) continue;
    const message = `Expected \`${key}\` to be \`${textOfData(expected)}\`, but it is \`${actual}\`.`;
    return { message, help: differenceOf(expected, actual, within) };
  }
  return undefined;
}

function valueOf(data: Data): LotValue {
  if (data instanceof WrittenNumber) return numberIn(data.text);
  return data === null || typeof data === "boolean" ? data : textOfData(data);
}

function readingOf(data: Data): TagReading {
  if (isList(data)) return data.map(readingOf);
  if (data instanceof WrittenNumber) return numberIn(data.text) ?? 0;
  return typeof data === "boolean" ? data : textOfData(data);
}
