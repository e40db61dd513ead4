import { checkNodeText } from "../../../../opcua/client/nodes/resolve.js";
import { FILE_SYSTEM, findFileNode, listFolder, readFileFacts } from "../../../../opcua/files/file-nodes.js";
import { renderFileList } from "../../../../opcua/render/files.js";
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
        .argument("[node]", `the folder: ${NODE_HELP}`, FILE_SYSTEM)
        .addOption(formatOption("text", "json")),
    ),
  examples: [["lot opcua file ls opc.tcp://127.0.0.1:4840 FileSystem/Recipes", "list a folder"]],
  async run([url, nodeText], flags, terminal) {
    checkNodeText(nodeText);
    const files = await inSession("file ls", url, flags, terminal, async (session) => {
      const found = await findFileNode(session, nodeText);
      return readFileFacts(session, found.kind === "file" ? [found] : await listFolder(session, found));
    });
    if (flags.format === "json") terminal.printJson({ files });
    else if (files.length > 0) terminal.print(renderFileList(files));
    else terminal.note("It holds no file or folder.");
    return ExitCode.Ok;
  },
});
