// Starts runs, and delivers the messages that they publish until none is left.
import { counted } from "../base/text.js";
import type { Definition } from "../syntax/tree/tree.js";
import type { Client, RunFailure } from "./host.js";
import { Run } from "./run.js";
import type { Delivery } from "./topics.js";
import { BrokerState } from "./broker-state.js";

const MAX_CHAIN_LENGTH = 100;
const MAX_RUNS_FROM_ONE_CAUSE = 250_000;

/** Runs `body` to its end or its error, and then lets its writes out. `cause` is a message, or words such as `every 10s`. */
export function perform(
  broker: BrokerState,
  definition: Definition,
  body: RunBody,
  cause: Delivery | string,
  matches?: readonly string[],
  client?: Client,
): RunFailure | undefined {
  const run = new Run(broker, definition, typeof cause === "string" ? undefined : cause, matches);
  run.client = client;
  broker.observer.onRun?.(definition, cause);
  let failure: RunFailure | undefined;
  try {
    body(run);
  } catch (error) {
    failure = run.failureFrom(error);
  }
  if (failure?.kind !== "runaway") for (const write of run.writes) broker.send(write);
  if (failure) run.report(failure);
  return failure;
}

export type RunBody = (run: Run) => unknown;

/** Delivers what is queued, and what that leads to, first in first out. */
export function drainQueue(broker: BrokerState): void {
  const maxRunCount = broker.runCount + MAX_RUNS_FROM_ONE_CAUSE;
  while (broker.queue.length > 0) {
    const batch = broker.queue;
    broker.queue = [];
    for (const delivery of batch) {
      if (delivery.from && (delivery.depth > MAX_CHAIN_LENGTH || broker.runCount > maxRunCount)) {
        stopMessageLoop(broker, delivery, delivery.from);
        return;
      }
      for (const { item, matches } of broker.topics.subscribersOf(delivery.slot)) item.receive(delivery, matches);
    }
  }
}

function stopMessageLoop(broker: BrokerState, last: Delivery, definition: Definition): void {
  const limit =
    last.depth > MAX_CHAIN_LENGTH
      ? `after a chain of ${MAX_CHAIN_LENGTH}`
      : `after ${counted(MAX_RUNS_FROM_ONE_CAUSE, "run")}`;
  const message = `Messages set each other off without end, and were stopped ${limit}: ${cycleOf(last)}.`;
  const run = new Run(broker, definition, last);
  run.report(run.failure("runaway", message));
  broker.queue = [];
}

/** `Ping → b → Pong → a → Ping`: from the last run back to where its definition ran before. */
function cycleOf(last: Delivery): string {
  const steps: string[] = [];
  for (let step: Delivery | undefined = last; step?.from; step = step.cause) {
    if (step !== last) steps.unshift(step.topic);
    steps.unshift(step.from.name.text);
    if (step !== last && step.from === last.from) break;
  }
  return steps.join(" → ");
}
