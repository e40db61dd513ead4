// Reads NodeSet2 files with node-opcua's reader, and finds the files that they require. Nothing is downloaded.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { NodesetModelRecord, NodesetNodeRecord, NodesetRecord } from "node-opcua";
import type * as Nodesets from "node-opcua-nodesets";
import { errorMessage, LotError } from "../../../base/errors.js";
import { displayPath } from "../../../workspace/display-path.js";
import { loadText } from "../../../workspace/text-file.js";
import { loadFullLibrary, loadPackage } from "../../library.js";
import { UA_URI } from "../graph/graph.js";

export interface NodesetFile {
  readonly path: string;
  /** Its decoded text, unless it is one of node-opcua's own, which load faster by path. */
  readonly text?: string;
  /** The file's namespace table, to which the indexes in its records refer. */
  readonly namespaceUris: readonly string[];
  /** The namespaces that it defines. */
  readonly models: readonly [NodesetModelRecord, ...NodesetModelRecord[]];
  readonly records: readonly NodesetNodeRecord[];
}

const NODE_TAG = /<UA(?:Object|Variable|Method|ObjectType|VariableType|DataType|ReferenceType)\s/g;

/** The companion models that come with node-opcua, by alias, with the standard one as `standard`. */
export function catalogue(): readonly Nodesets.NodesetMeta[] {
  return (loadPackage("node-opcua-nodesets") as typeof Nodesets).nodesetCatalog;
}

const loadedByUri = new Map<string, NodesetFile>();

export async function loadFromCatalogue(uri: string): Promise<NodesetFile | undefined> {
  const name = catalogue().find((each) => each.uri === uri)?.name;
  if (name === undefined) return undefined;
  const { nodesets, nodesetImages } = loadPackage("node-opcua-nodesets") as typeof Nodesets;
  const file =
    loadedByUri.get(uri) ??
    (await collect(nodesets[name], loadFullLibrary().imageNodesetRecords(readFileSync(nodesetImages[name]))));
  loadedByUri.set(uri, file);
  return file;
}

export async function loadNodesetFile(path: string): Promise<NodesetFile> {
  const { text } = loadText(path);
  const refusal = (reason: string, cause?: unknown): LotError =>
    new LotError("input", `${displayPath(path)} is not a NodeSet2 file: ${reason}`, { cause });
  if (!text.includes("<UANodeSet")) throw refusal("it has no <UANodeSet> element.");
  if (!text.includes("</UANodeSet>")) throw refusal("it ends before </UANodeSet>.");
  const file = await collect(path, loadFullLibrary().xmlNodesetRecords([text])).catch((cause: unknown) => {
    throw refusal(errorMessage(cause), cause);
  });
  // node-opcua's reader takes XML that is not well formed, and leaves out the nodes that it loses track of.
  const written = text.replace(/<!--.*?-->|<!\[CDATA\[.*?\]\]>/gs, "").match(NODE_TAG)?.length ?? 0;
  if (file.records.length < written)
    throw refusal(
      `only ${file.records.length} of its ${written} nodes can be read. Look for a tag that is not closed.`,
    );
  return { ...file, text };
}

async function collect(path: string, source: AsyncIterable<NodesetRecord>): Promise<NodesetFile> {
  const records: NodesetNodeRecord[] = [];
  let uris: string[] = [];
  let models: NodesetModelRecord[] = [];
  for await (const record of source) {
    if (record.kind === "node") records.push(record);
    else [uris, models] = [record.namespaceUris.filter((uri) => uri !== UA_URI), record.models];
  }
  // Older files have no <Models>: their first namespace is their own.
  const [first = uris[0] === undefined ? undefined : { modelUri: uris[0], version: "", requiredModels: [] }, ...more] =
    models;
  if (!first) throw new Error("it names no namespace.");
  return { path, namespaceUris: [UA_URI, ...uris], models: [first, ...more], records };
}

/** The file in `folder`, or else in its `deps/`, that defines a namespace. */
export async function findNodesetFile(uri: string, folder: string): Promise<NodesetFile | undefined> {
  for (const place of [folder, join(folder, "deps")].filter((each) => existsSync(each))) {
    const names = readdirSync(place).filter((name) => /\.xml$/i.test(name));
    for (const name of names.sort()) {
      // Other XML files, such as a PLC project's exports, may lie here too.
      const file = await loadNodesetFile(join(place, name)).catch(() => undefined);
      if (file && defines(file, uri)) return file;
    }
  }
  return undefined;
}

export function defines(file: NodesetFile, uri: string): boolean {
  return file.models.some(({ modelUri }) => modelUri === uri);
}

/** The standard nodeset, `wanted`, and all that they require, each after those that it needs. */
export async function withRequiredFiles(wanted: readonly NodesetFile[], folder: string): Promise<NodesetFile[]> {
  const ordered: NodesetFile[] = [];
  const seen: NodesetFile[] = [];
  async function add(uri: string, requiredBy: string): Promise<void> {
    if (seen.some((file) => defines(file, uri))) return;
    const file =
      wanted.find((each) => defines(each, uri)) ??
      (await loadFromCatalogue(uri)) ??
      (await findNodesetFile(uri, folder));
    if (!file) {
      throw new LotError("input", `${displayPath(requiredBy)} needs the namespace ${uri}, and no file defines it.`, {
        hint: `Put that NodeSet2 file in ${displayPath(folder)}/ or in ${displayPath(join(folder, "deps"))}/.`,
      });
    }
    seen.push(file);
    const required = file.models.flatMap(({ requiredModels }) => requiredModels.map(({ modelUri }) => modelUri));
    for (const each of [...required, ...file.namespaceUris]) await add(each, file.path);
    ordered.push(file);
  }
  await add(UA_URI, folder);
  for (const file of wanted) await add(file.models[0].modelUri, file.path);
  return ordered;
}
