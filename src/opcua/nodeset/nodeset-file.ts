// Loads NodeSet2 files, and finds the files that they require. Nothing is downloaded.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type * as Ua from "node-opcua";
import type * as Nodesets from "node-opcua-nodesets";
import { LotError } from "../../base/errors.js";
import { isZip } from "../../source/data/workbook.js";
import { displayPath } from "../../workspace/display-path.js";
import { decodeText, loadBytes, loadText } from "../../workspace/text-file.js";
import { loadLoaderModule, loadPackage } from "../library.js";
import { UA_URI } from "../model/graph/graph.js";
import { parseNodeset, type ParsedNodeset } from "./parse-nodeset.js";

export interface NodesetFile extends ParsedNodeset {
  readonly path: string;
  /** Whether it comes with node-opcua. */
  readonly isFromCatalogue?: boolean;
  /** The namespaces that it defines. */
  readonly models: readonly [Ua.NodesetModelRecord, ...Ua.NodesetModelRecord[]];
}

export const NODESET_EXTENSION = /\.(?:xml|uanodeset)$/i;

/** The companion models that come with node-opcua, by alias, with the standard one as `standard`. */
export function catalogue(): readonly Nodesets.NodesetMeta[] {
  return (loadPackage("node-opcua-nodesets") as typeof Nodesets).nodesetCatalog;
}

const loadedByUri = new Map<string, NodesetFile>();

export async function loadFromCatalogue(uri: string): Promise<NodesetFile | undefined> {
  const name = catalogue().find((each) => each.uri === uri)?.name;
  if (name === undefined || loadedByUri.has(uri)) return loadedByUri.get(uri);
  const { nodesets, nodesetImages } = loadPackage("node-opcua-nodesets") as typeof Nodesets;
  const { imageNodesetRecords } = loadLoaderModule("nodeset_image") as typeof Ua;
  const records: Ua.NodesetNodeRecord[] = [];
  let header: Pick<Ua.NodesetHeaderRecord, "namespaceUris" | "models"> = { namespaceUris: [], models: [] };
  for await (const record of imageNodesetRecords(readFileSync(nodesetImages[name]))) {
    if (record.kind === "node") records.push(record);
    else header = record;
  }
  const namespaceUris = [...new Set([UA_URI, ...header.namespaceUris])];
  const [first = modelNamed(uri), ...more] = header.models;
  const file = {
    path: nodesets[name],
    namespaceUris,
    models: [first, ...more],
    records,
    isFromCatalogue: true,
  } as const;
  loadedByUri.set(uri, file);
  return file;
}

function loadNodesetText(path: string): string {
  const [bytes, name] = [loadBytes(path), displayPath(path)];
  if (!isZip(bytes)) return decodeText(bytes, name).text;
  throw new LotError("input", `${name} is not a NodeSet2 file: it is a workbook or another zip archive.`, {
    hint: "Give a tag list to `lot opcua map`. Unpack an archive that holds a NodeSet.",
  });
}

export function loadNodesetFile(path: string, text = loadNodesetText(path)): NodesetFile {
  const parsed = parseNodeset(text, displayPath(path));
  // TIA Portal and older tools write no <Models>, and some files declare only a part of what they hold. A few nodes of
  // a companion model do not make the file that model.
  const declared = new Set(parsed.models.map(({ modelUri }) => modelUri));
  const undeclared = urisWithNodes(parsed).filter((uri) => !declared.has(uri));
  const own = undeclared.filter((uri) => parsed.isExport || !isInCatalogue(uri));
  const [first, ...more] = [...parsed.models, ...(declared.size + own.length > 0 ? own : undeclared).map(modelNamed)];
  if (!first || first.modelUri === UA_URI) {
    const what = first ? "is the standard nodeset, which every server holds" : "has no node outside namespace 0";
    throw new LotError("input", `${displayPath(path)} ${what}.`);
  }
  return { ...parsed, path, models: [first, ...more] };
}

/**
 * Whether the file looks like the address space of a server. Its first namespace is then the server's own: one that no
 * model defines.
 */
export function startsWithServerUri(file: NodesetFile): boolean {
  const uri = file.namespaceUris[1] ?? UA_URI;
  const isModel = urisWithNodes(file).includes(uri) || requiredUrisOf(file).includes(uri) || isInCatalogue(uri);
  return file.isExport || !isModel;
}

/** The file of a model in `folder`, or else in its `deps/`. The export of another PLC is none. */
export function findNodesetFile(
  uri: string,
  folder: string,
  known: readonly NodesetFile[] = [],
): NodesetFile | undefined {
  for (const place of [folder, join(folder, "deps")].filter((each) => existsSync(each))) {
    for (const name of readdirSync(place)
      .filter((each) => NODESET_EXTENSION.test(each))
      .sort()) {
      const path = join(place, name);
      if (known.some((file) => file.path === path)) continue;
      try {
        const { text } = loadText(path, { refusesPipe: true });
        const file = text.includes(uri.replace(/[&<>"'].*/s, "")) ? loadNodesetFile(path, text) : undefined;
        if (file && defines(file, uri) && !startsWithServerUri(file)) return file;
      } catch (error) {
        // Other XML files may lie here too.
        if (!(error instanceof LotError)) throw error;
      }
    }
  }
  return undefined;
}

export function defines(file: NodesetFile, uri: string): boolean {
  return file.models.some(({ modelUri }) => modelUri === uri);
}

/** The standard nodeset, `wanted`, and all that they require, each after those that it needs. */
export async function withRequiredFiles(
  wanted: readonly NodesetFile[],
  folder: string,
  { allowsMissing = false } = {},
): Promise<NodesetFile[]> {
  const ordered: NodesetFile[] = [];
  const seen = new Set<string>();
  async function add(uri: string, requiredBy: string): Promise<void> {
    if (seen.has(uri)) return;
    seen.add(uri);
    const file =
      wanted.find((each) => defines(each, uri)) ??
      (await loadFromCatalogue(uri)) ??
      findNodesetFile(uri, folder, wanted);
    if (!file && allowsMissing) return;
    if (!file) {
      throw new LotError("input", `${displayPath(requiredBy)} needs the namespace ${uri}, and no file defines it.`, {
        hint: whereToPutFile(folder),
      });
    }
    for (const { modelUri } of file.models) seen.add(modelUri);
    // An export holds all that it uses.
    for (const each of file.isExport ? [] : [...requiredUrisOf(file), ...file.namespaceUris])
      await add(each, file.path);
    ordered.push(file);
  }
  await add(UA_URI, folder);
  for (const file of wanted) await add(file.models[0].modelUri, file.path);
  return ordered;
}

export function whereToPutFile(folder: string): string {
  return `Put that NodeSet2 file in ${displayPath(folder)}/ or in ${displayPath(join(folder, "deps"))}/.`;
}

function requiredUrisOf({ models }: NodesetFile): string[] {
  return models.flatMap(({ requiredModels }) => requiredModels.map(({ modelUri }) => modelUri));
}

function urisWithNodes({ namespaceUris, records }: ParsedNodeset): string[] {
  const used = new Set(records.map(({ nodeId }) => nodeId.namespace));
  return namespaceUris.filter((uri, index) => uri !== UA_URI && used.has(index));
}

function isInCatalogue(uri: string): boolean {
  return catalogue().some((each) => each.uri === uri);
}

function modelNamed(modelUri: string): Ua.NodesetModelRecord {
  return { modelUri, version: "", requiredModels: [] };
}
