import { readNodes, recordOfResult } from "../../../opcua/client/nodes/listing.js";
import { checkNodeText, errorOf } from "../../../opcua/client/nodes/resolve.js";
import { isBad } from "../../../opcua/client/connection/status.js";
import { renderCsv, renderReadResults } from "../../../opcua/render/listing.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption } from "../../flags.js";
import { addConnectionOptions, inSession, NODE_HELP, URL_HELP, type ConnectionFlags } from "../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly format: "text" | "json" | "csv";
}

export default defineCommand<[url: string, nodes: string[]], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<nodes...>", NODE_HELP)
        .addOption(formatOption("text", "json", "csv")),
    ),
  hasOutputFile: true,
  examples: [
    ["lot opcua read opc.tcp://127.0.0.1:4840 Plant/Line1/Temperature", "read by path"],
    [`lot opcua read opc.tcp://127.0.0.1:4840 'ns=3;s="Tank"."Level"' --format json`, "read by NodeId, for a script"],
  ],
  async run([url, texts], flags, terminal) {
    texts.forEach(checkNodeText);
    const results = await inSession("read", url, flags, terminal, (session) => readNodes(session, texts));
    const nodes = results.map(recordOfResult);
    if (flags.format === "json") terminal.printJson({ nodes });
    else if (flags.format === "csv") terminal.write(renderCsv(nodes));
    else terminal.print(renderReadResults(results, terminal.style));
    for (const result of results) if (!result.variable) terminal.reportError(errorOf(result.failure));
    return nodes.some(({ status }) => isBad(status ?? "Bad")) ? ExitCode.No : ExitCode.Ok;
  },
});
