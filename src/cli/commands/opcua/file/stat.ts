import { checkNodeText } from "../../../../opcua/client/nodes/resolve.js";
import { findFileNode, readFileFacts } from "../../../../opcua/files/file-nodes.js";
import { renderFileFacts } from "../../../../opcua/render/files.js";
import { defineCommand } from "../../../define-command.js";
import { ExitCode } from "../../../exit-code.js";
import { formatOption } from "../../../flags.js";
import {
  addConnectionOptions,
  inSession,
  NODE_HELP,
  URL_HELP,
  type ConnectionFlags,
} from "../../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, node: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<node>", `the file: ${NODE_HELP}`)
        .addOption(formatOption("text", "json")),
    ),
  examples: [
    ["lot opcua file stat opc.tcp://127.0.0.1:4840 FileSystem/recipe.csv", "see a file's size, and whether it is open"],
  ],
  async run([url, nodeText], flags, terminal) {
    checkNodeText(nodeText);
    const files = await inSession("file stat", url, flags, terminal, async (session) =>
      readFileFacts(session, [await findFileNode(session, nodeText)]),
    );
    if (flags.format === "json") terminal.printJson({ files });
    else terminal.print(files.map(renderFileFacts).join("\n"));
    return ExitCode.Ok;
  },
});
