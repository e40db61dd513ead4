import { Option } from "commander";
import { LotError } from "../../../base/errors.js";
import { printable } from "../../../base/text.js";
import { nodeFilter } from "../../../opcua/client/nodes/node-filter.js";
import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import type { ConnectionProfile } from "../../../opcua/client/security/policies.js";
import { checkRouteFile, saveRoute, saveUpdate } from "../../../opcua/mapping/route-files.js";
import { checkRouteName, tagCountOf, topicProblem } from "../../../opcua/mapping/route/plan-route.js";
import { renderRoute, type RouteOptions } from "../../../opcua/mapping/route/render-route.js";
import type { FoundTags } from "../../../opcua/mapping/tags/find-tags.js";
import type { TagList } from "../../../opcua/mapping/tags/tag.js";
import { loadRouteToUpdate } from "../../../opcua/mapping/update/update-file.js";
import { isModelPath } from "../../../opcua/model/model-path.js";
import {
  renderGaps,
  renderPlanRemarks,
  renderRouteSummary,
  renderUpdateSummary,
} from "../../../opcua/render/map-summary.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { durationOption, repeatable, wholeNumber } from "../../flags.js";
import { EXCLUDE_HELP, SOURCE_HELP } from "../../opcua/address-space.js";
import { addConnectionOptions, NODE_HELP, type ConnectionFlags } from "../../opcua/connection.js";
import { serverOrPath } from "../../opcua/file-argument.js";
import { mapSource } from "../../opcua/map-source.js";
import type { Terminal } from "../../terminal.js";
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly output?: string;
  readonly force?: boolean;
  readonly update?: boolean;
  readonly accept?: boolean;
  readonly name?: string;
  readonly topicPrefix?: string;
  readonly every?: number;
  readonly depth?: number;
  readonly filter?: string[];
  readonly exclude?: string[];
  readonly writable?: string[];
  readonly browsePath?: boolean;
  readonly from?: string;
  readonly endpoint?: string;
}

/** The shortest polling interval that the vendor's guide recommends. Lint warns of a shorter one. */
const FASTEST_POLL_MS = 100;

export default defineCommand<[source: string, node: string | undefined], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", `${SOURCE_HELP}, a vendor's tag list or a model in YAML, with --endpoint`, serverOrPath)
        .argument("[node]", `where to start: ${NODE_HELP}; with a Kepware list, its channel and device`)
        .option("-o, --output <file>", "write the route here, not to standard output")
        .option("--force", "overwrite that file")
        .addOption(
          new Option("--update", "add new tags to the route in that file, and keep all that is there").conflicts(
            "force",
          ),
        )
        .option("--accept", "with --update: also take over the changed type or address of a tag")
        .option("--name <name>", "the route's name")
        .option("--topic-prefix <topic>", "the topic that stands for the start node (default: opcua/ and its path)")
        .addOption(
          durationOption("--every <time>", "how often the broker polls (default: 1s; in an update, as the route does)"),
        )
        .addOption(new Option("--depth <levels>", "how far down to go").argParser(wholeNumber(0)).conflicts("from"))
        .option("--filter <glob>", "map only variables whose name or path matches; repeatable", repeatable)
        .option("--exclude <glob>", EXCLUDE_HELP, repeatable)
        .option("--writable <glob>", "let MQTT write the tags that match; repeatable", repeatable)
        .option("--browse-path", "address tags by path, not by NodeId")
        .option("--from <file>", "map the tags that this CSV or .xlsx file lists")
        .option("--endpoint <url>", "with a file: where its server will be"),
    ),
  examples: [
    ["lot opcua map opc.tcp://127.0.0.1:4840 Plant/Line1 -o line1.lot", "write a route for all the tags of one line"],
    [
      "lot opcua map opc.tcp://127.0.0.1:4840 --from tags.csv --writable 'Setpoint*'",
      "map a list, and allow some writes",
    ],
    ["lot opcua map opc.tcp://127.0.0.1:4840 Plant/Line1 -o line1.lot --update", "add what the PLC has gained since"],
    [
      "lot opcua map PLC_1.xml --endpoint opc.tcp://127.0.0.1:4840",
      "map the export of a PLC that is still switched off",
    ],
    ["lot opcua map filler.yml --endpoint opc.tcp://127.0.0.1:4840", "write the route before the machine exists"],
  ],
  async run([source, nodeText], given, terminal) {
    const flags = checkFlags(given, nodeText, terminal);
    if (isModelPath(source)) {
      if ((flags.update ?? flags.from ?? flags.depth) !== undefined)
        throw new LotError("usage", "--update, --from and --depth go with a server or a NodeSet, not with a model.");
      const { tagsFromModel } = await import("../../opcua/map-model.js");
      const list = await tagsFromModel(source, nodeText ?? "Objects", flags, terminal);
      if (list) outputRoute(list, list.link, flags, terminal);
      return list ? ExitCode.Ok : ExitCode.No;
    }
    const options = routeOptions(flags);
    const existing = flags.update && flags.output !== undefined ? loadRouteToUpdate(flags.output, options) : undefined;
    const [filter, exclude] = [flags.filter, flags.exclude].map((globs) => globs && nodeFilter(globs));
    const choices = { ...options, existing, accepts: flags.accept, filter, exclude, depth: flags.depth };
    const { found, link, update, assumption } = await mapSource(source, nodeText, flags, choices, terminal);
    if (update) {
      await saveUpdate(update, terminal.isInteractive ? terminal.confirm : undefined);
      terminal.note(renderUpdateSummary(update, { ...found, wantsWrites: flags.writable !== undefined }));
    } else if (link) outputRoute(found, link, flags, terminal);
    if (assumption !== undefined) terminal.note(printable(assumption));

    const gaps = renderGaps(found);
    for (const text of gaps) terminal.note(terminal.noteStyle.red(text));
    return gaps.length === 0 ? ExitCode.Ok : ExitCode.No;
  },
});

/** Checks and normalizes the flags, before any connection is made. */
function checkFlags(given: Flags, nodeText: string | undefined, terminal: Terminal): Flags {
  const flags = {
    ...given,
    output: given.output === "-" ? undefined : given.output,
    topicPrefix: given.topicPrefix?.replace(/(?<=.)\/$/, ""),
  };
  const { output, update, name, topicPrefix, every } = flags;
  checkNodeText(nodeText ?? "");
  if (flags.accept && !update) throw new LotError("usage", "--accept goes with --update.");
  if (update && output === undefined)
    throw new LotError("usage", "--update needs the file that holds the route.", { hint: "Add -o FILE." });
  if (!update && output !== undefined) checkRouteFile(output);
  if (!update && name !== undefined) checkRouteName(name);
  const problem = topicPrefix === undefined ? undefined : topicProblem(topicPrefix);
  if (problem !== undefined) throw new LotError("usage", `The topic prefix \`${topicPrefix ?? ""}\` ${problem}.`);
  if (every === 0) throw new LotError("usage", "--every must be more than 0.");
  if (every !== undefined && every < FASTEST_POLL_MS)
    warn(`Polling faster than every ${FASTEST_POLL_MS}ms loads the PLC, and \`lot lint\` will say so.`, terminal);
  return flags;
}

function routeOptions({ name, topicPrefix, every, browsePath, writable }: Flags): Omit<RouteOptions, "link"> {
  return { name, topicPrefix, everyMs: every, usesBrowsePaths: browsePath, isWanted: writable && nodeFilter(writable) };
}

function outputRoute(
  found: TagList & Partial<FoundTags>,
  link: ConnectionProfile,
  flags: Flags,
  terminal: Terminal,
): void {
  const route = renderRoute(found, { ...routeOptions(flags), link, start: found.start });
  const remarks = {
    propertyCount: found.propertyCount,
    wantsWrites: flags.writable !== undefined,
    isFromFile: flags.endpoint !== undefined,
  };
  if (tagCountOf(route) === 0) {
    for (const line of renderPlanRemarks(route, { ...remarks, wantsWrites: false })) terminal.note(line);
    throw new LotError("refused", "There is no tag to map, so no route was made.", {
      hint: `\`lot opcua browse\` shows what there is${flags.filter ? ", and takes the same --filter" : ""}.`,
    });
  }
  if (flags.output === undefined) terminal.write(route.text);
  else saveRoute(route, flags.output, flags.force);
  terminal.note(renderRouteSummary(route, link, flags.output, remarks));
}
