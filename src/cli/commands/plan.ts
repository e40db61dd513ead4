import { withBrokerFlags } from "../broker/broker-flags.js";
import { runDeploy, withDeployFlags, type DeployFlags } from "../broker/deploy-flags.js";
import { defineCommand } from "../define-command.js";

/** It takes these so that one line of flags serves both commands, but they do nothing here. */
const IDLE_FLAGS = ["--yes", "--dry-run", "--parallel", "--no-rollback"];

export default defineCommand<[string[]], DeployFlags>({
  configure(command) {
    withDeployFlags(command).option("--check", "exit with 1 if there is any difference");
    for (const option of command.options) option.hideHelp(IDLE_FLAGS.includes(option.long ?? ""));
    return withBrokerFlags(command);
  },
  examples: [
    ["lot plan --broker mqtt://127.0.0.1:1883", "what a deploy would change"],
    ['lot plan --target "*" --check --prune-all', "fail a nightly job if any broker has drifted"],
  ],
  run: ([paths], flags, terminal) => runDeploy(paths, { ...flags, dryRun: true }, terminal),
});
