import { resolve } from "node:path";
import { loadServerContent } from "../../../opcua/server/load-content.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { acceptModel } from "../../opcua/accept-model.js";
import { addServerOptions, serve, untilInterrupted, type ServerFlags } from "../../opcua/serving.js";
import { matchingPath } from "../../path-arguments.js";

export default defineCommand<[file: string], ServerFlags & { route?: string }>({
  configure: (command) =>
    addServerOptions(command)
      .argument("<file>", "a model (.yml), a NodeSet2 file (.xml), or LoT with an OPCUA route", matchingPath)
      .option("--route <name>", "the route to stand in for, if the file has several"),
  examples: [
    ["lot opcua serve filler.yml --simulate", "a machine that does not exist yet, with moving values"],
    ["lot opcua serve routes/press.lot --port 4841", "a stand-in PLC with exactly the route's tags"],
    ["lot opcua serve Press.NodeSet2.xml --files recipes", "a vendor's nodeset, and a folder for file transfer"],
  ],
  async run([file], flags, terminal) {
    const path = resolve(file);
    const content = await loadServerContent(path, flags.route, (compiled) => acceptModel(compiled, terminal));
    if (!content) return ExitCode.No;
    return untilInterrupted(() => serve(content, path, flags, terminal), terminal);
  },
});
