import { rollbackJob } from "../../deploy/plan-rollback.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { chooseBrokers, withBrokerFlags } from "../broker/broker-flags.js";
import { runChangeCommand, withChangeFlags, type ChangeFlags } from "../broker/change-command.js";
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
    const job = await rollbackJob(folder, id, {
      choice: flags,
      env: process.env,
      isForced: flags.force === true,
      resolve: (choice) => chooseBrokers(choice, folder, terminal),
    });
    return runChangeCommand(job, flags, terminal);
  },
});
