import { resolve } from "node:path";
import { counted } from "../../base/text.js";
import { lastSentOf } from "../../deploy/history/last-sent.js";
import { loadHistory } from "../../deploy/history/record.js";
import { pull } from "../../inspect/pull.js";
import { renderTable } from "../../deploy/render/table.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { chooseOneBroker, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { onEachBroker } from "../broker/each-broker.js";
import { defineCommand } from "../define-command.js";

export default defineCommand<[string | undefined], BrokerFlags & { all?: boolean; force?: boolean }>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("[dir]", "where to write (default: the project)")
        .option("--all", "also the broker's own rules, and what a broker project owns")
        .option("--force", "replace local definitions that differ"),
    ),
  examples: [
    ["lot pull plant --broker mqtt://127.0.0.1:1883", "start a project from what a broker runs"],
    ["lot pull --target depot --force", "take over a fix that someone made on the broker"],
  ],
  async run([dir], flags, terminal) {
    const folder = loadProjectFolder();
    const broker = await chooseOneBroker(flags, folder, terminal);
    const lastSent = lastSentOf(loadHistory(folder.root, broker.url));
    const options = { ...flags, folder: resolve(dir ?? folder.root), target: broker.target };
    return onEachBroker([broker], flags, terminal, {
      run: async (session) => ({ definitions: await pull(session, lastSent, options) }),
      render({ definitions }) {
        const news = definitions.filter(({ result }) => result !== "unchanged");
        const rows = news.map(({ result, kind, name, file, note }) => [
          result.replace("-", " "),
          kind,
          name,
          file ?? "",
          note ?? "",
        ]);
        const written = news.filter(({ file }) => file !== undefined).length;
        const summary = `${counted(written, "definition")} written, ${definitions.length - news.length} unchanged, ${news.length - written} left out.`;
        return rows.length > 0 ? `${renderTable(rows)}\n\n${summary}` : summary;
      },
    });
  },
});
