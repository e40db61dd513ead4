import { withBrokerFlags } from "../broker/broker-flags.js";
import { runDeploy, withDeployFlags, type DeployFlags } from "../broker/deploy-flags.js";
import { defineCommand } from "../define-command.js";

/** Flags of `deploy` that do nothing here. They are accepted so that a script can pass the same flags to both commands. */
const IGNORED_FLAGS = ["--yes", "--dry-run", "--parallel", "--no-rollback"];

export default defineCommand<[string[]], DeployFlags>({
  configure(command) {
    withDeployFlags(command).option("--check", "exit with 1 if there is any difference");
    for (const option of command.options) option.hideHelp(IGNORED_FLAGS.includes(option.long ?? ""));
    return withBrokerFlags(command);
  },
  hasOutputFile: true,
  examples: [
    ["lot plan --broker mqtt://127.0.0.1:1883", "what a deploy would change"],
    ['lot plan --target "*" --check --prune-all', "fail a nightly job if any broker has drifted"],
  ],
  run: ([paths], flags, terminal) => runDeploy(paths, { ...flags, dryRun: true }, terminal),
});
