import { Option } from "commander";
import { LotError } from "../../../base/errors.js";
import { displayPath } from "../../../base/paths.js";
import { counted, listed } from "../../../base/text.js";
import { isVariable } from "../../../opcua/client/listing.js";
import { nodeFilter } from "../../../opcua/client/node-filter.js";
import { checkNodeText, resolveNode } from "../../../opcua/client/resolve.js";
import { routeConfigOf } from "../../../opcua/client/route-config.js";
import type { Link } from "../../../opcua/client/security.js";
import type { Session } from "../../../opcua/client/session.js";
import { checkRouteName, commonFolder, topicProblem } from "../../../opcua/mapping/plan-route.js";
import { renderRoute, type RouteOptions } from "../../../opcua/mapping/render-route.js";
import { parseTagSheet, type TagSheet } from "../../../opcua/mapping/tag-sheet.js";
import type { TagList } from "../../../opcua/mapping/tag.js";
import {
  belowObjects,
  tagsBelow,
  withWorkingPaths,
  type Progress,
  type ServerTags,
} from "../../../opcua/mapping/tags-of-server.js";
import { tagsOfSheet } from "../../../opcua/mapping/tags-of-sheet.js";
import { loadRouteToUpdate, updateRoute } from "../../../opcua/mapping/update-file.js";
import { renderIncomplete } from "../../../opcua/render/listing.js";
import { renderPlanRemarks, tagCountOf } from "../../../opcua/render/map-summary.js";
import { loadText } from "../../../source/text-file.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { durationOption, repeatable, wholeNumber } from "../../flags.js";
import {
  addConnectionOptions,
  inSession,
  NODE_HELP,
  URL_HELP,
  warn,
  type ConnectionFlags,
} from "../../opcua/connection.js";
import { checkRouteFile, saveRoute, saveUpdate, summarizeRoute } from "../../opcua/route-output.js";
import type { Terminal } from "../../terminal.js";

interface Flags extends ConnectionFlags {
  readonly output?: string;
  readonly force?: boolean;
  readonly update?: boolean;
  readonly name?: string;
  readonly topicPrefix?: string;
  readonly every?: number;
  readonly depth?: number;
  readonly filter?: string[];
  readonly writable?: string[];
  readonly browsePath?: boolean;
  readonly from?: string;
  readonly endpoint?: string;
}

/** The tags, and the folder that `--topic-prefix` stands for. */
type Found = ServerTags & { readonly start: readonly string[]; readonly unmatchedCount?: number };

/** The vendor's guide gives this as the fastest polling, and lint holds routes to it. */
const FASTEST_POLL_MS = 100;

export default defineCommand<[source: string, node: string | undefined], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", `${URL_HELP}; or a model in YAML, with --endpoint`)
        .argument("[node]", `where to start: ${NODE_HELP}`)
        .option("-o, --output <file>", "write the route here, not to standard output")
        .option("--force", "overwrite that file")
        .addOption(
          new Option("--update", "add new tags to the route in that file, and keep all that is there").conflicts([
            "force",
            "endpoint",
          ]),
        )
        .option("--name <name>", "the route's name")
        .option("--topic-prefix <topic>", "the topic that stands for the start node (default: opcua/ and its path)")
        .addOption(
          durationOption("--every <time>", "how often the broker polls (default: 1s; in an update, as the route does)"),
        )
        .addOption(
          new Option("--depth <levels>", "how far down to go")
            .argParser(wholeNumber(0))
            .conflicts(["from", "endpoint"]),
        )
        .option("--filter <glob>", "map only variables whose name or path matches; repeatable", repeatable)
        .option("--writable <glob>", "let MQTT write the tags that match; repeatable", repeatable)
        .option("--browse-path", "address tags by path, not by NodeId")
        .addOption(new Option("--from <file>", "map the tags that this CSV file lists").conflicts("endpoint"))
        .option("--endpoint <url>", "with a model: where its server will be"),
    ),
  examples: [
    ["lot opcua map opc.tcp://127.0.0.1:4840 Plant/Line1 -o line1.lot", "write a route for all the tags of one line"],
    [
      "lot opcua map opc.tcp://127.0.0.1:4840 --from tags.csv --writable 'Setpoint*'",
      "map a list, and allow some writes",
    ],
    ["lot opcua map opc.tcp://127.0.0.1:4840 Plant/Line1 -o line1.lot --update", "add what the PLC has gained since"],
    ["lot opcua map filler.yml --endpoint opc.tcp://127.0.0.1:4840", "write the route before the machine exists"],
  ],
  async run([source, nodeText], given, terminal) {
    const flags = checked(given, nodeText, terminal);
    if (/\.ya?ml$/i.test(source) && !source.includes("://")) {
      if (flags.update ?? flags.from)
        throw new LotError("usage", "--update and --from go with a server, not with a model.");
      const { tagsFromModel } = await import("../../opcua/map-model.js");
      const list = await tagsFromModel(source, nodeText ?? "Objects", flags, terminal);
      if (list) finishRoute(list, list.link, flags, terminal);
      return list ? ExitCode.Ok : ExitCode.No;
    }
    if (flags.endpoint !== undefined)
      throw new LotError("usage", "--endpoint goes with a model in YAML, not with a server.");
    const sheet = flags.from === undefined ? undefined : loadSheet(flags.from, terminal);
    const old = flags.update && flags.output !== undefined ? loadRouteToUpdate(flags.output, flags.name) : undefined;
    if (old && flags.browsePath && !routeConfigOf(old.route, () => undefined).browseRoot) {
      throw new LotError(
        "usage",
        `Route \`${old.route.name.text}\` addresses its tags by NodeId, and cannot also do so by path.`,
        {
          hint: "Leave out --browse-path, or map it anew with --force in place of --update.",
        },
      );
    }

    const { found, link, update } = await inSession("map", source, flags, terminal, (session) =>
      terminal.withProgress("Browsing", async (onProgress) => {
        const all = await findTags(session, sheet ?? nodeText ?? "Objects", flags, onProgress);
        const tags = flags.browsePath && !old ? { ...all, ...(await withWorkingPaths(session, all)) } : all;
        const options = { ...routeOptions(flags), start: all.start };
        return { found: tags, link: session.link, update: old && (await updateRoute(session, old, tags, options)) };
      }),
    );
    if (update && old) {
      const remarks = { propertyCount: found.propertyCount, wantsWrites: flags.writable !== undefined };
      await saveUpdate(update, update.file.text !== old.file.text, remarks, terminal);
    } else finishRoute(found, link, flags, terminal);

    const { unread, unmatchedCount = 0 } = found;
    const gaps = [
      unread.length > 0 && renderIncomplete(unread),
      unmatchedCount > 0 &&
        `The result is incomplete: the server has no variable for ${counted(unmatchedCount, "row")} of the list.`,
    ].filter((text) => text !== false);
    for (const text of gaps) terminal.note(terminal.noteStyle.red(text));
    return gaps.length === 0 ? ExitCode.Ok : ExitCode.No;
  },
});

/** Refuses what is wrong in the call before a server is troubled. */
function checked(given: Flags, nodeText: string | undefined, terminal: Terminal): Flags {
  const flags = {
    ...given,
    output: given.output === "-" ? undefined : given.output,
    topicPrefix: given.topicPrefix?.replace(/(?<=.)\/$/, ""),
  };
  const { output, update, name, topicPrefix, every, from } = flags;
  checkNodeText(nodeText ?? "");
  if (from !== undefined && nodeText !== undefined)
    throw new LotError("usage", "Give either a node to start at, or --from.");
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

function loadSheet(path: string, terminal: Terminal): TagSheet {
  if (/\.(?:xlsx?|ods)$/i.test(path))
    throw new LotError("input", `${displayPath(path)} is a workbook.`, { hint: "Save its sheet as CSV." });
  const sheet = parseTagSheet(loadText(path).text, displayPath(path));
  if (sheet.ignoredColumns.length > 0) {
    const titles = listed(sheet.ignoredColumns.map((title) => `\`${title.trim()}\``));
    warn(
      `These columns of ${displayPath(path)} are not read: ${titles}. Types come from the server, and only --writable allows writes.`,
      terminal,
    );
  }
  return sheet;
}

async function findTags(
  session: Session,
  source: TagSheet | string,
  flags: Flags,
  onProgress: Progress,
): Promise<Found> {
  const options = { filter: flags.filter && nodeFilter(flags.filter), depth: flags.depth, onProgress };
  if (typeof source !== "string") {
    const list = await tagsOfSheet(session, source, options);
    return { ...list, start: commonFolder(list.tags) };
  }
  const { node } = await resolveNode(session, source);
  return {
    ...(await tagsBelow(session, node, options)),
    start: belowObjects(node).slice(0, isVariable(node) ? -1 : undefined),
  };
}

function finishRoute(found: TagList & Partial<Found>, link: Link, flags: Flags, terminal: Terminal): void {
  const route = renderRoute(found, { ...routeOptions(flags), link, start: found.start });
  const remarks = { propertyCount: found.propertyCount, wantsWrites: flags.writable !== undefined };
  if (tagCountOf(route) === 0) {
    for (const line of renderPlanRemarks(route, { ...remarks, wantsWrites: false })) terminal.note(line);
    throw new LotError("refused", "There is no tag to map, so no route was made.", {
      hint: `\`lot opcua browse\` shows what there is${flags.filter ? ", and takes the same --filter" : ""}.`,
    });
  }
  if (flags.output === undefined) terminal.write(route.text);
  else saveRoute(route, flags.output, flags.force);
  summarizeRoute(route, link, flags.output, remarks, terminal);
}
