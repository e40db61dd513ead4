import { renderStatus } from "../../deploy/render/status.js";
import { readStatus } from "../../deploy/status.js";
import { loadWorkspace } from "../../deploy/workspace.js";
import { chooseBrokers, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { onEachBroker } from "../broker/each-broker.js";
import { defineCommand } from "../define-command.js";

export default defineCommand<[], BrokerFlags>({
  configure: (command) => withBrokerFlags(command),
  examples: [["lot status --target depot", "its definitions, with route health and the last error of each action"]],
  async run(_args, flags, terminal) {
    return onEachBroker(await chooseBrokers(flags, loadWorkspace(), terminal), flags, terminal, {
      run: readStatus,
      render: (status, broker) => renderStatus(broker, status, terminal.style),
    });
  },
});
