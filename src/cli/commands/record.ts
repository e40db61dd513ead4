import { resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { counted, printable, someOf } from "../../base/text.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { loadRunnable } from "../../compile/load-runnable.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { record } from "../../inspect/record.js";
import { filtersOfProject } from "../../inspect/topic-filters.js";
import { checkFilter } from "../../inspect/watch-messages.js";
import { projectForTarget } from "../../project/target-project.js";
import { announce, chooseOneBroker, timingOf, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption } from "../flags.js";
import { warn } from "../warn.js";

interface Flags extends BrokerFlags {
  readonly output: string;
  readonly for?: number;
  readonly force?: true;
}

export default defineCommand<[filters: string[]], Flags>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("[filters...]", "topic filters (default: the topics that the project reads or writes)")
        .requiredOption("-o, --output <file>", "where to write, one JSON object a line")
        .addOption(durationOption("--for <time>", "end after this long"))
        .option("--force", "overwrite the file"),
    ),
  examples: [
    ["lot record --target depot --for 8h -o shift.jsonl", "save a shift's traffic, for lot replay"],
    ['lot record "#" --target depot -o all.jsonl', "every topic, also those that a later version may read"],
  ],
  async run([named], flags, terminal) {
    named.forEach(checkFilter);
    const broker = await chooseOneBroker(flags, loadProjectFolder(), terminal);
    const filters = named.length > 0 ? named : defaultFilters(broker);
    const signal = terminal.interruption();
    announce([broker], terminal);
    const variables = Object.values(broker.target?.secrets ?? {});
    const { messages, gaps, endedInGap } = await record(broker, {
      path: resolve(flags.output),
      force: flags.force,
      filters,
      isWholeProject: named.length === 0,
      secrets: [broker.password, ...variables.map((name) => process.env[name])].filter((each) => each !== undefined),
      timeoutMs: timingOf(flags).timeoutMs,
      forMs: flags.for,
      signal,
      onSubscribed(refused) {
        if (refused.length > 0) warn(`An access rule keeps this user from ${someOf(refused)}.`, terminal);
        terminal.note(printable(`Recording ${someOf(filters)} on ${broker.url}. Ctrl-C stops it.`));
      },
      onGap(state) {
        if (state === "lost")
          warn("The connection was lost. The recording marks the gap, and lot tries again.", terminal);
        else terminal.note("Connected again.");
      },
    });
    const summary = `Recorded ${counted(messages, "message")} in ${flags.output}${gaps > 0 ? `, with ${counted(gaps, "gap")}` : ""}.`;
    if (flags.format === "json") terminal.printJson({ file: flags.output, messages, gaps });
    else terminal.print(printable(summary));
    if (signal.aborted) return ExitCode.Interrupted;
    if (endedInGap) throw new LotError("unreachable", `${broker.url} had not come back when the time was up.`);
    return ExitCode.Ok;
  },
});

function defaultFilters({ target }: Broker): string[] {
  const filters = filtersOfProject(projectForTarget(loadRunnable([]).project, target ?? {}));
  if (filters.length > 0) return filters;
  throw new LotError("usage", "No project here reads or writes a topic, so there is nothing to record.", {
    hint: 'Run it in the project\'s folder, or name filters, as in lot record "sensors/#" -o FILE.',
  });
}
