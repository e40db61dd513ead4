import { namedBrokers } from "../../broker/connect/resolve-brokers.js";
import { listRuns } from "../../deploy/history/list-runs.js";
import { loadHistory } from "../../deploy/history/record.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { historyAsJson, renderHistory, renderRecord } from "../../deploy/render/history.js";
import { withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { parseRunId } from "../broker/run-id.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";

const USED_FLAGS = ["--format", "--broker", "--target"];

export default defineCommand<[number | undefined], BrokerFlags>({
  configure(command) {
    // `history` connects to nothing, but accepts every broker flag, so that a script can pass the same flags to all
    // commands.
    withBrokerFlags(command.argument("[id]", "show this run, with its diff", parseRunId), "Only the runs on:");
    for (const option of command.options) option.hideHelp(!USED_FLAGS.includes(option.long ?? ""));
    return command;
  },
  hasOutputFile: true,
  examples: [
    ["lot history", "list the runs from this folder, newest first"],
    ["lot history 12", "show what run 12 changed"],
  ],
  run([id], flags, terminal) {
    const { root, settings } = loadProjectFolder();
    const urls = namedBrokers(flags, settings.targets)?.map(({ url }) => url);
    const records = listRuns(loadHistory(root), id, urls);
    if (flags.format === "json") terminal.printJson(historyAsJson(records));
    else if (id === undefined) terminal.print(renderHistory(records, terminal.style));
    else terminal.print(records.map((record) => renderRecord(record, terminal.style)).join("\n\n"));
    return Promise.resolve(ExitCode.Ok);
  },
});
