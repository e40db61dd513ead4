import { Option } from "commander";
import { listNodes, nodeRecordOf } from "../../../opcua/client/nodes/listing.js";
import { nodeFilter } from "../../../opcua/client/nodes/node-filter.js";
import { checkNodeText, resolveNode } from "../../../opcua/client/nodes/resolve.js";
import { renderBrowseSummary, renderCsv, renderIncomplete, renderTree } from "../../../opcua/render/listing.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption, repeatable, wholeNumber } from "../../flags.js";
import { addConnectionOptions, inSession, NODE_HELP, URL_HELP, type ConnectionFlags } from "../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly depth?: number;
  readonly filter?: string[];
  readonly format: "tree" | "json" | "csv";
  readonly interactive?: boolean;
}

export default defineCommand<[url: string, node: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("[node]", `where to start: ${NODE_HELP}`, "Objects")
        .option("--depth <levels>", "how far down to go (default: all, without the Server object)", wholeNumber(0))
        .option("--filter <glob>", "show only nodes whose name or path matches; repeatable", repeatable)
        .addOption(formatOption("tree", "json", "csv"))
        .addOption(
          new Option("-i, --interactive", "explore on the full screen, and mark tags for a route").conflicts([
            "depth",
            "filter",
            "format",
          ]),
        ),
    ),
  examples: [
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --depth 2", "get a first look"],
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --filter '*temp*'", "find tags by name"],
    [
      "lot opcua browse opc.tcp://127.0.0.1:4840 Plant/Line1 --format csv > tags.csv",
      "list one line for a spreadsheet",
    ],
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --interactive", "pick tags by hand"],
  ],
  async run([url, nodeText], flags, terminal) {
    checkNodeText(nodeText);
    if (flags.interactive) return (await import("../../opcua/pick-tags.js")).pickTags(url, nodeText, flags, terminal);
    const { depth, format } = flags;
    const filter = flags.filter && nodeFilter(flags.filter);
    const listing = await inSession("browse", url, flags, terminal, (session) =>
      terminal.withProgress("Browsing", async (onProgress) => {
        const { node } = await resolveNode(session, nodeText);
        return listNodes(session, node, { depth, filter, onProgress });
      }),
    );
    const isComplete = listing.unread.length === 0;
    if (format === "tree") {
      terminal.print(renderTree(listing, terminal.style));
      terminal.note(renderBrowseSummary(listing, depth));
    } else {
      const nodes = listing.nodes.map((node) => nodeRecordOf(node, listing.variables.get(node)));
      if (format === "json") terminal.printJson({ nodes, complete: isComplete });
      else terminal.write(renderCsv(nodes));
    }
    if (isComplete) return ExitCode.Ok;
    terminal.note(terminal.noteStyle.red(renderIncomplete(listing.unread)));
    return ExitCode.No;
  },
});
