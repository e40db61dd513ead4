import { isSameUrl, type BrokerChoice } from "../../broker/connect/resolve-brokers.js";
import { loadHistory, type HistoryRecord } from "../../deploy/history/record.js";
import { recordsToUndo, rollbackPlanner } from "../../deploy/plan-rollback.js";
import { loadProjectFolder, type ProjectFolder } from "../../deploy/project-folder.js";
import { chooseBrokers, withBrokerFlags } from "../broker/broker-flags.js";
import { runChanges, withChangeFlags, type ChangeFlags } from "../broker/run-changes.js";
import { parseRunId } from "../broker/run-id.js";
import { defineCommand } from "../define-command.js";

export default defineCommand<[number | undefined], ChangeFlags & { force?: boolean }>({
  configure: (command) =>
    withBrokerFlags(
      withChangeFlags(
        command.argument("[id]", "a run of `lot history` (default: the latest not yet undone)", parseRunId),
      ),
    ),
  examples: [
    ["lot rollback", "undo the last deploy, even one that was killed, on the brokers that it went to"],
    ["lot rollback 12 --target depot", "undo run 12 on one broker of a fleet"],
  ],
  async run([id], flags, terminal) {
    const folder = loadProjectFolder();
    const history = loadHistory(folder.root);
    const isNamed = Boolean(flags.broker ?? flags.target ?? process.env.LOT_BROKER);
    const named = isNamed ? await chooseBrokers(flags, folder, terminal) : undefined;
    const records = recordsToUndo(
      history,
      id,
      named?.map(({ url }) => url),
    );
    const brokers = named?.filter(({ url }) => records.some((record) => record.url === url)) ?? [];
    for (const record of named ? [] : records) {
      brokers.push(...(await chooseBrokers(choiceFor(record, flags, folder), folder, terminal)));
    }
    const planner = rollbackPlanner(records, flags.force === true);
    return runChanges({ command: "rollback", root: folder.root, brokers, planner }, flags, terminal);
  },
});

/** The broker that the run went to, even if its target now points elsewhere. */
function choiceFor(
  { url, target = "", username }: HistoryRecord,
  flags: BrokerChoice,
  { settings }: ProjectFolder,
): BrokerChoice {
  const now = new Map(Object.entries(settings.targets)).get(target);
  if (now && isSameUrl(now.url, url)) return { ...flags, target: [target] };
  return { ...flags, broker: [url], username: flags.username ?? (process.env.LOT_USERNAME ? undefined : username) };
}
