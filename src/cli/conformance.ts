// The program behind `npm run conformance -- URL`. It is not a command of `lot`, and not in its bundle.
import { Command } from "commander";
import { BrokerSession } from "../broker/session.js";
import { checkConformance, renderConformance } from "../deploy/conformance/conformance.js";
import { loadProjectFolder } from "../deploy/project-folder.js";
import {
  announce,
  chooseOneBroker,
  requireYes,
  timingOf,
  withBrokerFlags,
  type BrokerFlags,
} from "./broker/broker-flags.js";
import { ExitCode } from "./exit-code.js";
import { reportFailure } from "./report-failure.js";
import { openTerminal } from "./terminal.js";
import { withMaskedErrors } from "./usage-errors.js";

const terminal = openTerminal();

try {
  const command = withMaskedErrors(new Command("npm run conformance --"))
    .description("Checks what lot assumes of the command protocol against a broker.")
    .argument("[url]", "the broker")
    .option("-y, --yes", "go on without asking")
    .exitOverride();
  withBrokerFlags(command).parse();
  process.exitCode = await run(command.args[0], command.opts());
} catch (error) {
  process.exitCode = reportFailure(error, terminal);
}

async function run(url: string | undefined, flags: BrokerFlags & { yes?: boolean }): Promise<ExitCode> {
  const broker = await chooseOneBroker(
    url === undefined ? flags : { ...flags, broker: [url] },
    loadProjectFolder(),
    terminal,
  );
  terminal.note(
    "This adds a few definitions named LotCheck…, which never run, an access rule for a topic of its own, an env value\n" +
      "and a secret, and removes them again. They count against the licence meanwhile. Prefer a broker that runs no plant.",
  );
  await requireYes(`Check ${broker.url}?`, flags.yes, terminal);
  const signal = terminal.interruption(
    () => "Left at once. Remove what `lot status` shows as LotCheck… with `lot remove`.",
  );
  announce([broker], terminal);
  const session = await BrokerSession.open(broker, timingOf(flags), signal);
  const { report, error } = await terminal
    .withProgress("Checking", () => checkConformance(session, signal))
    .finally(() => {
      session.close();
    });
  if (flags.format === "json") terminal.printJson(report);
  else terminal.print(renderConformance(report));
  if (error) throw error;
  return report.leftovers.length > 0 || report.checks.some(({ result }) => result === "differs")
    ? ExitCode.No
    : ExitCode.Ok;
}
