import { counted, oneLine } from "../../../../base/text.js";
import { checkNodeText } from "../../../../opcua/client/nodes/resolve.js";
import { download } from "../../../../opcua/files/download.js";
import { renderTransferProgress } from "../../../../opcua/render/files.js";
import { displayPath } from "../../../../workspace/display-path.js";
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
import { warn } from "../../../warn.js";

interface Flags extends ConnectionFlags {
  readonly force?: boolean;
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, node: string, local: string | undefined], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<node>", `the file: ${NODE_HELP}`)
        .argument("[local]", "a file or a folder (default: the file's own name, here)")
        .option("--force", "overwrite a local file that holds something else")
        .addOption(formatOption("text", "json")),
    ),
  examples: [["lot opcua file get opc.tcp://127.0.0.1:4840 FileSystem/batch.log logs/", "fetch a log"]],
  async run([url, nodeText, local], flags, terminal) {
    checkNodeText(nodeText);
    const transfer = await inSession("file get", url, flags, terminal, (session) =>
      terminal.withProgress("Fetching", (show) =>
        download(session, nodeText, {
          local,
          force: flags.force,
          onProgress(done, total) {
            show(renderTransferProgress("Fetched", done, total));
          },
        }),
      ),
    );
    const { remote, bytes, statedSize } = transfer;
    const file = displayPath(transfer.local);
    if (flags.format === "json") terminal.printJson({ ...transfer, local: file });
    else terminal.print(oneLine(`Fetched ${remote} to ${file} (${counted(bytes, "byte")}).`));
    if (statedSize !== undefined && statedSize !== bytes) {
      warn(
        `The server gave its size as ${counted(statedSize, "byte")}. It may have been changing while it was read.`,
        terminal,
      );
    }
    return ExitCode.Ok;
  },
});
