// Finds the tags for `lot opcua map`: on a server, in a NodeSet, or in a vendor's list with neither.
import { LotError } from "../../base/errors.js";
import { listed } from "../../base/text.js";
import type { AddressSpace } from "../../opcua/client/address-space.js";
import type { ConnectionProfile } from "../../opcua/client/security/policies.js";
import { mapServer, type MappedServer, type MapServerOptions } from "../../opcua/mapping/map-server.js";
import { loadTagSheet } from "../../opcua/mapping/route-files.js";
import { namespaceNotesOf } from "../../opcua/mapping/route/namespace-notes.js";
import { commonFolder } from "../../opcua/mapping/route/plan-route.js";
import type { TagSheet } from "../../opcua/mapping/tags/tag-sheet.js";
import { declaredTags } from "../../opcua/mapping/tags/tags-of-sheet.js";
import { loadNodeset, withKnownIndexes } from "../../opcua/nodeset/load-nodeset.js";
import { NODESET_EXTENSION } from "../../opcua/nodeset/nodeset-file.js";
import { GUESSED_INDEXES } from "../../opcua/render/map-summary.js";
import { isZip } from "../../source/data/workbook.js";
import { displayPath } from "../../workspace/display-path.js";
import { decodeText, loadBytes } from "../../workspace/text-file.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";
import { linkFromFlags, openNodeset } from "./address-space.js";
import { inSession, type ConnectionFlags } from "./connection.js";
import { isFileArgument } from "./file-argument.js";

interface Flags extends ConnectionFlags {
  readonly from?: string;
  readonly endpoint?: string;
}

type Options = Omit<MapServerOptions, "onProgress">;

export interface MappedSource extends MappedServer {
  /** An update of a route from a file needs none. */
  readonly link?: ConnectionProfile;
  /** What was assumed, with no server to ask. */
  readonly assumption?: string;
}

export async function mapSource(
  source: string,
  nodeText: string | undefined,
  flags: Flags,
  options: Options,
  terminal: Terminal,
): Promise<MappedSource> {
  const wanted = flags.from === undefined ? (nodeText ?? "Objects") : loadSheet(flags.from, nodeText, terminal);
  const map = (space: AddressSpace): Promise<MappedServer> =>
    terminal.withProgress("Browsing", (onProgress) => mapServer(space, wanted, { ...options, onProgress }));
  if (!isFileArgument(source)) {
    if (flags.endpoint !== undefined) throw new LotError("usage", "--endpoint goes with a file, not with a server.");
    return inSession("map", source, flags, terminal, async (session) => ({
      ...(await map(session)),
      link: session.link,
    }));
  }

  const bytes = loadBytes(source);
  const text = isZip(bytes) || /\.xlsx?$/i.test(source) ? "" : decodeText(bytes, displayPath(source)).text;
  if (!NODESET_EXTENSION.test(source) && !/^\s*</.test(text))
    return mapList(loadTagSheet(source, nodeText, bytes), displayPath(source), flags, options);

  const { existing } = options;
  const nodeset = await loadNodeset(source, text);
  const link = existing ? undefined : linkFromFlags("A NodeSet", flags);
  const notes = existing ? namespaceNotesOf(existing.text, existing.comments, existing.route.span) : [];
  const mapped = await map(openNodeset(withKnownIndexes(nodeset, notes), terminal));
  const isGuess = nodeset.hasGuessedIndexes && notes.length === 0 && !options.usesBrowsePaths;
  return { ...mapped, link, assumption: isGuess ? GUESSED_INDEXES : undefined };
}

function mapList({ rows, vendor }: TagSheet, name: string, flags: Flags, options: Options): MappedSource {
  const refusal = (reason: string): LotError =>
    new LotError("usage", reason, { hint: `Give a server or a NodeSet, and --from ${name}.` });
  if (!vendor) throw refusal(`${name} is not a list of TIA Portal or Kepware, so its types must come from a server.`);
  if (options.existing) throw refusal("--update needs more than a list.");
  if (options.usesBrowsePaths && !vendor.hasBrowsePaths) throw refusal(`${name} does not give browse paths.`);
  if (flags.from !== undefined || options.depth !== undefined)
    throw new LotError("usage", "--from and --depth go with a server or a NodeSet, not with a list.");
  const list = declaredTags(rows, vendor.namespaces, options);
  return {
    found: { ...list, start: commonFolder(list.tags), unread: [], propertyCount: 0 },
    link: linkFromFlags("A tag list", flags),
    assumption: vendor.assumption,
  };
}

function loadSheet(path: string, device: string | undefined, terminal: Terminal): TagSheet {
  const sheet = loadTagSheet(path, device);
  if (sheet.ignoredColumns.length > 0) {
    const titles = listed(sheet.ignoredColumns.map((title) => `\`${title.trim()}\``));
    warn(
      `These columns of ${displayPath(path)} are not read: ${titles}. Types come from the server, and only --writable allows writes.`,
      terminal,
    );
  }
  return sheet;
}
