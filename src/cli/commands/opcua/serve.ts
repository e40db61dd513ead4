import { resolve } from "node:path";
import { LotError } from "../../../base/errors.js";
import { compileOpcuaModel } from "../../../opcua/model/compile-model.js";
import { isModelPath } from "../../../opcua/model/model-path.js";
import { contentOfModel, contentOfNodeset } from "../../../opcua/server/nodeset-content.js";
import { contentOfRoute } from "../../../opcua/server/route-content.js";
import { loadRouteNodes } from "../../../opcua/server/route-nodes.js";
import type { ServerContent } from "../../../opcua/server/server.js";
import { fileKindOf } from "../../../source/parse-file.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { acceptModel } from "../../opcua/accept-model.js";
import { addServerOptions, serve, untilInterrupted, type ServerFlags } from "../../opcua/serving.js";
import type { Terminal } from "../../terminal.js";

export default defineCommand<[file: string], ServerFlags & { route?: string }>({
  configure: (command) =>
    addServerOptions(command)
      .argument("<file>", "a model (.yml), a NodeSet2 file (.xml), or LoT with an OPCUA route")
      .option("--route <name>", "the route to stand in for, if the file has several"),
  examples: [
    ["lot opcua serve filler.yml --simulate", "a machine that does not exist yet, with moving values"],
    ["lot opcua serve routes/press.lot --port 4841", "a stand-in PLC with exactly the route's tags"],
    ["lot opcua serve Press.NodeSet2.xml --files recipes", "a vendor's nodeset, and a folder for file transfer"],
  ],
  async run([file], flags, terminal) {
    const path = resolve(file);
    const content = await contentOf(path, flags.route, terminal);
    if (!content) return ExitCode.No;
    return untilInterrupted(() => serve(content, path, flags, terminal), terminal);
  },
});

async function contentOf(
  path: string,
  route: string | undefined,
  terminal: Terminal,
): Promise<ServerContent | undefined> {
  if (fileKindOf(path) !== undefined) return contentOfRoute(loadRouteNodes(path, route));
  if (route !== undefined) throw new LotError("usage", "--route goes with a LoT file only.");
  if (/\.xml$/i.test(path)) return contentOfNodeset(path);
  if (!isModelPath(path)) {
    throw new LotError("usage", "lot cannot tell from its name what the file holds.", {
      hint: "Give a model (.yml), a NodeSet2 file (.xml) or a route (.lot, .lotnb).",
    });
  }
  const model = acceptModel(await compileOpcuaModel(path), terminal);
  return model && contentOfModel(model);
}
