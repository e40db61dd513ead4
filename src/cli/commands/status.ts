import { projectNameFor } from "../../deploy/broker-project/request.js";
import { warning } from "../../deploy/checks/concern.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { renderConcern } from "../../deploy/render/plan.js";
import { renderStatus } from "../../inspect/render-status.js";
import { readStatus, unfinishedRunOn } from "../../inspect/status.js";
import { chooseBrokers, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { onEachBroker } from "../broker/each-broker.js";
import { defineCommand } from "../define-command.js";

export default defineCommand<[], BrokerFlags & { project?: string }>({
  configure: (command) =>
    withBrokerFlags(command.option("--project <name>", "also say whether this broker project is active")),
  hasOutputFile: true,
  examples: [["lot status --target depot", "its definitions, with route health and the last error of each action"]],
  async run(_args, flags, terminal) {
    const folder = loadProjectFolder();
    return onEachBroker(await chooseBrokers(flags, folder, terminal), flags, terminal, {
      run: async (session, broker) => ({
        ...(await readStatus(session, projectNameFor(broker, flags))),
        unfinishedRun: unfinishedRunOn(broker.url, folder.root, ({ message, hint }) => {
          terminal.note(renderConcern(warning(message, hint), terminal.noteStyle));
        }),
      }),
      render: (status, broker) => renderStatus(broker, status, terminal.style),
    });
  },
});
