import { maskSecrets } from "../../base/secrets.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { withEachBroker } from "../../broker/each-broker.js";
import type { BrokerSession } from "../../broker/session.js";
import { ExitCode, worstExitCodeOf } from "../exit-code.js";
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
  const outcomes = await withEachBroker(brokers, timing, work.run, signal);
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
  return worstExitCodeOf(errors);
}
