import { LIMITS } from "../../../base/limits.js";
import { counted, printable } from "../../../base/text.js";
import { nodeFilter } from "../../../opcua/client/nodes/node-filter.js";
import { checkNodeText, resolveNode } from "../../../opcua/client/nodes/resolve.js";
import { exportServer } from "../../../opcua/export/export-server.js";
import { displayPath } from "../../../workspace/display-path.js";
import { saveAsUtf8 } from "../../../workspace/write-file.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { repeatable } from "../../flags.js";
import { EXCLUDE_HELP } from "../../opcua/address-space.js";
import { addConnectionOptions, inSession, NODE_HELP, URL_HELP, type ConnectionFlags } from "../../opcua/connection.js";
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly output: string;
  readonly force?: boolean;
  readonly exclude?: string[];
}

export default defineCommand<[url: string, node: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("[node]", `where to start: ${NODE_HELP}`, "Objects")
        .requiredOption("-o, --output <file>", "the file to write")
        .option("--force", "overwrite that file")
        .option("--exclude <glob>", EXCLUDE_HELP, repeatable),
    ),
  examples: [
    ["lot opcua export opc.tcp://127.0.0.1:4840 -o plc.xml", "take the whole server to the desk"],
    [
      "lot opcua export opc.tcp://127.0.0.1:4840 Hall/Washer --exclude '_*' -o washer.xml",
      "take one device's own tags",
    ],
  ],
  async run([url, nodeText], flags, terminal) {
    checkNodeText(nodeText);
    const exclude = flags.exclude && nodeFilter(flags.exclude);
    const { text, nodeCount, variableCount, warnings, gaps } = await inSession(
      "export",
      url,
      flags,
      terminal,
      (session) =>
        terminal.withProgress("Browsing", async (onProgress) =>
          exportServer(session, (await resolveNode(session, nodeText)).node, { exclude, onProgress }),
        ),
    );
    const name = flags.output === "-" ? "standard output" : displayPath(flags.output);
    if (flags.output === "-") terminal.write(text);
    else saveAsUtf8(flags.output, text, flags);
    terminal.note(
      printable(`Wrote ${name}: ${counted(nodeCount, "node")}, of which ${counted(variableCount, "variable")}.`),
    );
    for (const warning of warnings) warn(warning, terminal);
    if (Buffer.byteLength(text) > LIMITS.fileBytes || nodeCount > LIMITS.nodesetNodes)
      warn("The file is larger than lot reads. Export it in parts, by a start node or --exclude.", terminal);
    for (const gap of gaps) terminal.note(terminal.noteStyle.red(printable(gap)));
    return gaps.length === 0 ? ExitCode.Ok : ExitCode.No;
  },
});
