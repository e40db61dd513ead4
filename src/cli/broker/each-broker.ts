import { LotError } from "../../base/errors.js";
import { maskSecrets } from "../../base/secrets.js";
import { mapConcurrently, READ_CONCURRENCY } from "../../broker/concurrency.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { withBrokerSession, type BrokerSession } from "../../broker/session.js";
import { EXIT_CODE_OF, ExitCode } from "../exit-code.js";
import type { Terminal } from "../terminal.js";
import { announce, timingOf, type BrokerFlags } from "./broker-flags.js";

export interface BrokerWork<Result extends object> {
  readonly run: (session: BrokerSession, broker: Broker) => Promise<Result>;
  readonly render: (result: Result, broker: Broker) => string;
}

/** Runs `work` on each broker, and prints the results, or one JSON document that holds them and the errors. */
export async function onEachBroker<Result extends object>(
  brokers: readonly Broker[],
  flags: BrokerFlags,
  terminal: Terminal,
  work: BrokerWork<Result>,
): Promise<ExitCode> {
  const [timing, signal] = [timingOf(flags), terminal.interruption()];
  announce(brokers, terminal);
  const outcomes = await mapConcurrently(READ_CONCURRENCY, brokers, async (broker) => {
    try {
      return {
        broker,
        result: await withBrokerSession(broker, timing, (session) => work.run(session, broker), signal),
      };
    } catch (error) {
      if (error instanceof LotError) return { broker, error };
      throw error;
    }
  });
  if (flags.format === "json") {
    terminal.printJson({
      brokers: outcomes.map(({ broker, result, error }) => ({
        url: broker.url,
        target: broker.name,
        ...result,
        error: error && maskSecrets(error.message),
      })),
    });
  } else for (const { broker, result } of outcomes) if (result) terminal.print(work.render(result, broker));
  const errors = outcomes.flatMap(({ error }) => error ?? []);
  for (const error of new Set(errors)) terminal.reportError(error);
  return worstOf(errors);
}

/** An interruption outranks a broker that is gone, and that a refusal. */
export function worstOf(errors: readonly LotError[]): ExitCode {
  return errors
    .map(({ kind }) => EXIT_CODE_OF[kind])
    .reduce((worst, code) => (code > worst ? code : worst), ExitCode.Ok);
}
