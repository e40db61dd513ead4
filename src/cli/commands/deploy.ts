import { withBrokerFlags } from "../broker/broker-flags.js";
import { runDeploy, withDeployFlags, type DeployFlags } from "../broker/deploy-flags.js";
import { defineCommand } from "../define-command.js";

export default defineCommand<[string[]], DeployFlags>({
  configure: (command) => withBrokerFlags(withDeployFlags(command)),
  examples: [
    ["lot deploy --broker mqtt://127.0.0.1:1883", "show the plan, ask, apply and read back"],
    ["lot deploy --target depot --only action/CheckFill", "send one urgent fix"],
    ["lot deploy --target depot --project filler", "replace the broker project that the line runs"],
    ['lot deploy --target "line-*" --prune-all --yes', "from CI, to a fleet"],
  ],
  run: ([paths], flags, terminal) => runDeploy(paths, flags, terminal),
});
