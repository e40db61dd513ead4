import { printable, someOf } from "../../../base/text.js";
import { isEncrypted, nameOf } from "../../../broker/connect/address.js";
import { checkSecret, checkSettingName, SECRET_IN_CLEAR } from "../../../deploy/checks/settings.js";
import { loadProjectFolder } from "../../../deploy/project-folder.js";
import { setSecret } from "../../../deploy/secrets.js";
import { decodeText } from "../../../workspace/text-file.js";
import { chooseBrokers, requireYes, withBrokerFlags, type BrokerFlags } from "../../broker/broker-flags.js";
import { onEachBroker } from "../../broker/each-broker.js";
import { defineCommand } from "../../define-command.js";
import { warn } from "../../warn.js";

export default defineCommand<[string], BrokerFlags & { yes?: boolean }>({
  configure: (command) => withBrokerFlags(command.argument("<name>").option("-y, --yes", "set it without asking")),
  examples: [
    ["lot secret set DB_PASSWORD --target depot", "asks for the value, and shows nothing of it"],
    ["lot secret set DB_PASSWORD --target depot --yes < password.txt", "takes the value from standard input"],
  ],
  async run([name], flags, terminal) {
    checkSettingName(name);
    const brokers = await chooseBrokers(flags, loadProjectFolder(), terminal);
    if (!brokers.every(isEncrypted)) warn(SECRET_IN_CLEAR, terminal);
    await requireYes(
      `Set ${name} on ${someOf(brokers.map(nameOf))}? A value that it has is lost for good.`,
      flags.yes,
      terminal,
    );
    const value = terminal.isInteractive
      ? await terminal.askSecret(`Value of ${name}:`)
      : decodeText(await terminal.readInput(), "standard input").text.replace(/\r?\n$/, "");
    checkSecret(name, value);
    return onEachBroker(brokers, flags, terminal, {
      async run(session) {
        await setSecret(session, name, value);
        return { set: name };
      },
      render: (_result, broker) => printable(`Set the secret ${name} on ${nameOf(broker)}.`),
    });
  },
});
