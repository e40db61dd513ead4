import { Argument } from "commander";
import { LotError } from "../../base/errors.js";
import { KINDS, KINDS_IN_ORDER, type DefinitionKind } from "../../base/kinds.js";
import { isSendableName } from "../../broker/protocol/command.js";
import { removePlanner } from "../../deploy/plan-remove.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { chooseBrokers, withBrokerFlags } from "../broker/broker-flags.js";
import { runChangeCommand, withChangeFlags, type ChangeFlags } from "../broker/change-command.js";
import { defineCommand } from "../define-command.js";

const REMOVABLE = KINDS_IN_ORDER.filter((kind) => KINDS[kind].remove !== undefined);

export default defineCommand<[DefinitionKind, string], ChangeFlags & { force?: boolean }>({
  configure: (command) =>
    withBrokerFlags(withChangeFlags(command.addArgument(new Argument("<kind>").choices(REMOVABLE)).argument("<name>"))),
  examples: [["lot remove action OldAlarm --target depot", "remove one action; `lot rollback` brings it back"]],
  async run([kind, name], flags, terminal) {
    if (!isSendableName(name)) {
      throw new LotError("usage", `\`${name}\` is not the name of a definition.`);
    }
    const folder = loadProjectFolder();
    const brokers = await chooseBrokers(flags, folder, terminal);
    const planner = removePlanner({ kind, name }, { isForced: flags.force === true, mustExist: brokers.length === 1 });
    return runChangeCommand({ command: "remove", root: folder.root, brokers, planner }, flags, terminal);
  },
});
