// A NodeSet with the files that it builds on, and the namespace indexes that a server would give them.
import { dirname, resolve } from "node:path";
import { UA_URI } from "../model/graph/graph.js";
import { defines, loadNodesetFile, startsWithServerUri, withRequiredFiles, type NodesetFile } from "./nodeset-file.js";

/** The application URI of `lot opcua serve`, which is its namespace 1, unless a server's file names another. */
export const SERVER_URI = "urn:lot:simulator";

export interface Nodeset {
  readonly file: NodesetFile;
  /** The standard one first and `file` last. */
  readonly files: readonly NodesetFile[];
  readonly namespaces: readonly string[];
  /** Whether it is a model's file, which does not say at which indexes a server holds its namespaces. */
  readonly hasGuessedIndexes: boolean;
}

export async function loadNodeset(path: string, text?: string): Promise<Nodeset> {
  const file = loadNodesetFile(resolve(path), text);
  const files = await withRequiredFiles([file], dirname(file.path), { allowsMissing: true });
  const firstUri = file.namespaceUris[1] ?? "";
  const isServers = startsWithServerUri(file) && !files.some((each) => each !== file && defines(each, firstUri));
  return isServers
    ? { file, files, namespaces: withUrisOf(files, file.namespaceUris), hasGuessedIndexes: false }
    : nodesetOfModel(file, files);
}

/** The file's first model is `ns=2` whatever it builds on, so that adding a companion model shifts no address. */
export function nodesetOfModel(file: NodesetFile, files: readonly NodesetFile[]): Nodeset {
  const namespaces = withUrisOf(files, [UA_URI, SERVER_URI, file.models[0].modelUri]);
  return { file, files, namespaces, hasGuessedIndexes: true };
}

/** Replaces guessed indexes with those that a route records, which are the real server's. */
export function withKnownIndexes(nodeset: Nodeset, known: readonly { index: number; uri: string }[]): Nodeset {
  if (!nodeset.hasGuessedIndexes) return nodeset;
  const namespaces = [...nodeset.namespaces];
  for (const { index, uri } of known) {
    const guess = namespaces.indexOf(uri);
    if (guess < 1 || index < 1 || index > 0xffff) continue;
    while (namespaces.length <= index) namespaces.push("");
    [namespaces[guess], namespaces[index]] = [namespaces[index] ?? "", uri];
  }
  return namespaces.every((uri, index) => uri === nodeset.namespaces[index]) ? nodeset : { ...nodeset, namespaces };
}

/** The index in the address space of each index in the file. */
export function indexesOf({ file: main, namespaces, hasGuessedIndexes }: Nodeset, file: NodesetFile): number[] {
  const byUri = new Map(namespaces.map((uri, index) => [uri, index] as const).reverse());
  // A server's table may hold a URI twice.
  return file.namespaceUris.map((uri, index) => (file === main && !hasGuessedIndexes ? index : (byUri.get(uri) ?? 0)));
}

function withUrisOf(files: readonly NodesetFile[], first: readonly string[]): string[] {
  const uris = new Set([
    ...files.flatMap(({ models }) => models.map(({ modelUri }) => modelUri)),
    ...files.flatMap(({ namespaceUris }) => namespaceUris),
  ]);
  for (const uri of first) uris.delete(uri);
  return [...first, ...uris];
}
