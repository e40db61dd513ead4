import { printable } from "../../../base/text.js";
import { nameOf } from "../../../broker/connect/address.js";
import { listSecrets } from "../../../deploy/secrets.js";
import { loadProjectFolder } from "../../../deploy/project-folder.js";
import { chooseBrokers, withBrokerFlags, type BrokerFlags } from "../../broker/broker-flags.js";
import { onEachBroker } from "../../broker/each-broker.js";
import { defineCommand } from "../../define-command.js";

export default defineCommand<[], BrokerFlags>({
  configure: (command) => withBrokerFlags(command),
  examples: [["lot secret list --target depot", "the names only: no broker gives a value back"]],
  async run(_args, flags, terminal) {
    const brokers = await chooseBrokers(flags, loadProjectFolder(), terminal);
    return onEachBroker(brokers, flags, terminal, {
      run: async (session) => ({ secrets: await listSecrets(session) }),
      render({ secrets }, broker) {
        if (secrets.length === 0) return printable(`${nameOf(broker)} has no secrets.`);
        return printable(brokers.length > 1 ? `${nameOf(broker)}: ${secrets.join(", ")}` : secrets.join("\n"));
      },
    });
  },
});
