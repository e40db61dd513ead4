import { printable, someOf } from "../../../base/text.js";
import { nameOf } from "../../../broker/connect/address.js";
import { checkSettingName } from "../../../deploy/checks/settings.js";
import { removeSecret } from "../../../deploy/secrets.js";
import { loadProjectFolder } from "../../../deploy/project-folder.js";
import { chooseBrokers, requireYes, withBrokerFlags, type BrokerFlags } from "../../broker/broker-flags.js";
import { onEachBroker } from "../../broker/each-broker.js";
import { defineCommand } from "../../define-command.js";

export default defineCommand<[string], BrokerFlags & { yes?: boolean }>({
  configure: (command) => withBrokerFlags(command.argument("<name>").option("-y, --yes", "remove it without asking")),
  examples: [["lot secret remove OLD_TOKEN --target depot", "remove a secret, which cannot be undone"]],
  async run([name], flags, terminal) {
    checkSettingName(name);
    const brokers = await chooseBrokers(flags, loadProjectFolder(), terminal);
    await requireYes(
      `Remove ${name} from ${someOf(brokers.map(nameOf))}? Its value is lost for good.`,
      flags.yes,
      terminal,
    );
    return onEachBroker(brokers, flags, terminal, {
      async run(session) {
        await removeSecret(session, name);
        return { removed: name };
      },
      render: (_result, broker) => printable(`Removed the secret ${name} from ${nameOf(broker)}.`),
    });
  },
});
