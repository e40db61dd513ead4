import { LotError } from "../../base/errors.js";
import { warning } from "../../deploy/checks/concern.js";
import { unfinishedIn } from "../../deploy/history/last-sent.js";
import { loadHistory } from "../../deploy/history/record.js";
import { renderConcern } from "../../deploy/render/plan.js";
import { renderStatus } from "../../inspect/render-status.js";
import { readStatus } from "../../inspect/status.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { chooseBrokers, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { onEachBroker } from "../broker/each-broker.js";
import { defineCommand } from "../define-command.js";
import type { Terminal } from "../terminal.js";

export default defineCommand<[], BrokerFlags>({
  configure: (command) => withBrokerFlags(command),
  examples: [["lot status --target depot", "its definitions, with route health and the last error of each action"]],
  async run(_args, flags, terminal) {
    const folder = loadProjectFolder();
    return onEachBroker(await chooseBrokers(flags, folder, terminal), flags, terminal, {
      run: async (session, { url }) => ({
        ...(await readStatus(session)),
        unfinishedRun: unfinishedRunOn(url, folder.root, terminal),
      }),
      render: (status, broker) => renderStatus(broker, status, terminal.style),
    });
  },
});

/** A damaged history must not keep anyone from looking at a broker. */
function unfinishedRunOn(url: string, root: string, terminal: Terminal): number | undefined {
  try {
    return unfinishedIn(loadHistory(root, url))?.id;
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    terminal.note(renderConcern(warning(error.message, error.hint), terminal.noteStyle));
    return undefined;
  }
}
