import { resolve } from "node:path";
import { projectNameFor } from "../../deploy/broker-project/request.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { pull } from "../../inspect/pull/pull.js";
import { renderPulled } from "../../inspect/pull/render-pulled.js";
import { chooseOneBroker, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { onEachBroker } from "../broker/each-broker.js";
import { defineCommand } from "../define-command.js";
import { matchingPath } from "../path-arguments.js";
import { warn } from "../warn.js";

export default defineCommand<[string | undefined], BrokerFlags & { all?: boolean; force?: boolean; project?: string }>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("[dir]", "where to write (default: the project)", matchingPath)
        .option("--all", "also the broker's own rules, and what a broker project owns")
        .option("--project <name>", "take the definitions of this broker project, Python too, and no others")
        .option("--force", "replace local definitions that have changed on the broker"),
    ),
  examples: [
    ["lot pull plant --broker mqtt://127.0.0.1:1883", "start a project from what a broker runs"],
    ["lot pull --target depot --force", "take over a fix that someone made on the broker"],
  ],
  async run([dir], flags, terminal) {
    const folder = loadProjectFolder();
    const broker = await chooseOneBroker(flags, folder, terminal);
    const options = {
      ...flags,
      folder: resolve(dir ?? folder.root),
      root: folder.root,
      broker,
      project: projectNameFor(broker, flags),
      warn: (message: string): void => {
        warn(message, terminal);
      },
    };
    return onEachBroker([broker], flags, terminal, {
      run: async (session) => ({ definitions: await pull(session, options) }),
      render: ({ definitions }) => renderPulled(definitions),
    });
  },
});
