import { LotError } from "../base/errors.js";
import { mapConcurrently, READ_CONCURRENCY } from "./concurrency.js";
import type { Broker } from "./connect/resolve-brokers.js";
import { BrokerSession, withBrokerSession, type Timing } from "./session.js";

export interface BrokerResult<Result> {
  readonly broker: Broker;
  readonly result?: Result;
  readonly error?: LotError;
}

/** Runs `work` in a session with each broker, several at a time. One broker's failure does not stop the others. */
export function withEachBroker<Result>(
  brokers: readonly Broker[],
  timing: Timing,
  work: (session: BrokerSession, broker: Broker) => Promise<Result>,
  signal: AbortSignal,
): Promise<BrokerResult<Result>[]> {
  return mapConcurrently(READ_CONCURRENCY, brokers, async (broker) => {
    try {
      return { broker, result: await withBrokerSession(broker, timing, (session) => work(session, broker), signal) };
    } catch (error) {
      if (error instanceof LotError) return { broker, error };
      throw error;
    }
  });
}
