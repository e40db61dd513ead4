import { Chalk } from "chalk";
import { Option } from "commander";
import { LotError } from "../../../base/errors.js";
import { printable, renderJson } from "../../../base/text.js";
import { listNodes, nodeRecordOf, type NodeRecord } from "../../../opcua/client/nodes/listing.js";
import { nodeFilter } from "../../../opcua/client/nodes/node-filter.js";
import { checkNodeText, resolveNode } from "../../../opcua/client/nodes/resolve.js";
import { renderBrowseSummary, renderCsv, renderIncomplete, renderTree } from "../../../opcua/render/listing.js";
import { displayPath } from "../../../workspace/display-path.js";
import { saveAsUtf8 } from "../../../workspace/write-file.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption, repeatable, wholeNumber } from "../../flags.js";
import { EXCLUDE_HELP, inAddressSpace, SOURCE_HELP } from "../../opcua/address-space.js";
import { addConnectionOptions, NODE_HELP, type ConnectionFlags } from "../../opcua/connection.js";
import { isFileArgument, serverOrPath } from "../../opcua/file-argument.js";

interface Flags extends ConnectionFlags {
  readonly depth?: number;
  readonly filter?: string[];
  readonly exclude?: string[];
  readonly output?: string;
  readonly force?: boolean;
  readonly endpoint?: string;
  readonly format: "tree" | "json" | "csv";
  readonly interactive?: boolean;
}

export default defineCommand<[url: string, node: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", SOURCE_HELP, serverOrPath)
        .argument("[node]", `where to start: ${NODE_HELP}`, "Objects")
        .option("--depth <levels>", "how far down to go (default: all, without the Server object)", wholeNumber(0))
        .option("--filter <glob>", "show only nodes whose name or path matches; repeatable", repeatable)
        .option("--exclude <glob>", EXCLUDE_HELP, repeatable)
        .addOption(formatOption("tree", "json", "csv"))
        .option("-o, --output <file>", "write the result here, as UTF-8")
        .option("--force", "overwrite that file")
        .addOption(
          new Option("-i, --interactive", "explore on the full screen, and mark tags for a route").conflicts([
            "depth",
            "filter",
            "exclude",
            "format",
            "output",
          ]),
        )
        .option("--endpoint <url>", "with --interactive on a file: where the route connects"),
    ),
  examples: [
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --depth 2", "get a first look"],
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --filter '*temp*'", "find tags by name"],
    [
      "lot opcua browse opc.tcp://127.0.0.1:4840 Plant/Line1 --format csv -o tags.csv",
      "list one line for a spreadsheet",
    ],
    ["lot opcua browse opc.tcp://127.0.0.1:4840 --interactive", "pick tags by hand"],
    ["lot opcua browse PLC_1.xml", "look at an engineering tool's export, with no PLC"],
  ],
  async run([url, nodeText], flags, terminal) {
    checkNodeText(nodeText);
    if (flags.endpoint !== undefined && !(flags.interactive && isFileArgument(url)))
      throw new LotError("usage", "--endpoint goes with --interactive on a file.");
    if (flags.interactive) return (await import("../../opcua/pick-tags.js")).pickTags(url, nodeText, flags, terminal);
    const { depth, format } = flags;
    const output = flags.output === "-" ? undefined : flags.output;
    const [filter, exclude] = [flags.filter, flags.exclude].map((globs) => globs && nodeFilter(globs));
    const listing = await inAddressSpace("browse", url, flags, terminal, (space) =>
      terminal.withProgress("Browsing", async (onProgress) => {
        const { node } = await resolveNode(space, nodeText);
        return listNodes(space, node, { depth, filter, exclude, onProgress });
      }),
    );
    const isComplete = listing.unread.length === 0;
    const records = (): NodeRecord[] => listing.nodes.map((node) => nodeRecordOf(node, listing.variables.get(node)));
    const text = {
      tree: () => `${renderTree(listing, output === undefined ? terminal.style : new Chalk({ level: 0 }))}\n`,
      json: () => `${renderJson({ nodes: records(), complete: isComplete })}\n`,
      csv: () => renderCsv(records()),
    }[format]();
    if (output === undefined) terminal.write(text);
    else {
      saveAsUtf8(output, text, flags);
      terminal.note(printable(`Wrote ${displayPath(output)}.`));
    }
    if (format === "tree" || output !== undefined) terminal.note(renderBrowseSummary(listing, depth));
    if (isComplete) return ExitCode.Ok;
    terminal.note(terminal.noteStyle.red(renderIncomplete(listing.unread)));
    return ExitCode.No;
  },
});
