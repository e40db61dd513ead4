import { counted, oneLine } from "../../../../base/text.js";
import { checkNodeText } from "../../../../opcua/client/nodes/resolve.js";
import { findDestination, openLocalFile, upload, type Destination } from "../../../../opcua/files/upload.js";
import { renderTransferProgress } from "../../../../opcua/render/files.js";
import { defineCommand } from "../../../define-command.js";
import { ExitCode } from "../../../exit-code.js";
import { formatOption } from "../../../flags.js";
import {
  addConnectionOptions,
  inSession,
  NODE_HELP,
  confirmOrRefuse,
  URL_HELP,
  type ConnectionFlags,
} from "../../../opcua/connection.js";
import { matchingPath } from "../../../path-arguments.js";

interface Flags extends ConnectionFlags {
  readonly append?: boolean;
  readonly yes?: boolean;
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, node: string, local: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<node>", `the file, or its folder: ${NODE_HELP}`)
        .argument("<local>", "the file to send", matchingPath)
        .option("--append", "add to the end of the file, and keep what it holds")
        .option("-y, --yes", "send without asking")
        .addOption(formatOption("text", "json")),
    ),
  examples: [
    ["lot opcua file put opc.tcp://127.0.0.1:4840 FileSystem recipe.csv", "replace or create FileSystem/recipe.csv"],
  ],
  async run([url, nodeText, path], flags, terminal) {
    checkNodeText(nodeText);
    const local = await openLocalFile(path);
    const transfer = await inSession("file put", url, flags, terminal, async (session) => {
      const destination = await findDestination(session, nodeText, local);
      terminal.note(oneLine(`${path} (${counted(local.size, "byte")}) ${effectOn(destination, flags)}.`));
      await confirmOrRefuse(`Send it to ${session.link.url}?`, flags, terminal);
      return terminal.withProgress("Sending", (show) =>
        upload(session, local, destination, {
          append: flags.append,
          onProgress(done, total) {
            show(renderTransferProgress("Sent", done, total));
          },
        }),
      );
    }).finally(() => local.handle.close());
    if (flags.format === "json") terminal.printJson(transfer);
    else terminal.print(oneLine(`Sent ${counted(transfer.bytes, "byte")} to ${transfer.remote}.`));
    return ExitCode.Ok;
  },
});

function effectOn(destination: Destination, { append }: Flags): string {
  if (!destination.file) return `becomes the new file ${destination.path}`;
  const size = destination.facts?.size;
  return `${append ? "is added to" : "replaces"} ${destination.path}${size === undefined ? "" : ` (${counted(size, "byte")})`}`;
}
