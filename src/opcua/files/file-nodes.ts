// Finds files and folders among a server's nodes, by their type definitions.
import { LotError } from "../../base/errors.js";
import type { BrowseReference } from "../client/address-space.js";
import { browse } from "../client/services/browse.js";
import { compareNodes, pathText, type PlacedNode } from "../client/nodes/crawl.js";
import { readAttribute } from "../client/services/read.js";
import { resolveNode } from "../client/nodes/resolve.js";
import type { OpcuaSession } from "../client/connection/session.js";
import { isGood } from "../client/connection/status.js";
import { readingOf, type PlainValue } from "../client/nodes/values.js";

export interface FileNode {
  readonly node: PlacedNode;
  /** `folder` is any other object, which may hold files but cannot make one. */
  readonly kind: "file" | "directory" | "temporary" | "folder";
  readonly children: readonly BrowseReference[];
}

/** Each is undefined where the server does not give it. */
export interface FileFacts {
  readonly name: string;
  readonly nodeId: string;
  readonly path: string;
  readonly kind: FileNode["kind"];
  readonly size?: number;
  readonly writable?: boolean;
  readonly openCount?: number;
  readonly mimeType?: string;
  readonly modified?: string;
  readonly maxByteStringLength?: number;
}

export const FILE_SYSTEM = "Objects/FileSystem";

const KIND_OF_TYPE = new Map<string | undefined, FileNode["kind"]>([
  ["i=11575", "file"],
  ["i=13353", "directory"],
  ["i=15744", "temporary"],
]);

const PROPERTIES = new Set([
  "Size",
  "Writable",
  "UserWritable",
  "OpenCount",
  "MimeType",
  "LastModifiedTime",
  "MaxByteStringLength",
]);

export async function findFileNode(session: OpcuaSession, text: string): Promise<FileNode> {
  const { node } = await resolveNode(session, text);
  const [found] = node.nodeClass === "Object" ? await classify(session, [node]) : [];
  if (!found)
    throw new LotError("usage", `${pathText(node)} is not a file or a folder: its class is ${node.nodeClass}.`);
  if (found.kind !== "temporary") return found;
  throw new LotError(
    "usage",
    `${pathText(node)} is a TemporaryFileTransferType. That protocol, used for firmware and recipes, is not supported.`,
  );
}

export function requireFile(found: FileNode): FileNode {
  if (found.kind === "file") return found;
  throw new LotError("usage", `${pathText(found.node)} is not a file.`, {
    hint: "`lot opcua file ls` lists the files in it.",
  });
}

/** The folders, then the files, each by name. */
export async function listFolder(session: OpcuaSession, { node, children }: FileNode): Promise<FileNode[]> {
  const objects = new Map(
    children.filter(({ nodeClass }) => nodeClass === "Object").map((child) => [child.nodeId, child]),
  );
  const placed = [...objects.values()]
    .sort(compareNodes)
    .map((child) => ({ ...child, path: [...node.path, child.name] }));
  return (await classify(session, placed)).sort((a, b) => Number(a.kind === "file") - Number(b.kind === "file"));
}

export async function readFileFacts(session: OpcuaSession, files: readonly FileNode[]): Promise<FileFacts[]> {
  const wanted = files.map(({ kind, children }) =>
    kind === "file" ? children.filter(({ name }) => PROPERTIES.has(name)) : [],
  );
  const readings = (
    await readAttribute(
      session,
      wanted.flat().map(({ nodeId }) => nodeId),
      "Value",
    )
  ).map(readingOf);
  let next = 0;
  return files.map(({ node, kind }, index) => {
    const values = new Map<string, PlainValue>();
    for (const { name } of wanted[index] ?? []) {
      const reading = readings[next++];
      if (reading && isGood(reading.status) && reading.value !== null) values.set(name, reading.value);
    }
    const number = (name: string): number | undefined => (values.has(name) ? Number(values.get(name)) : undefined);
    const flags = ["Writable", "UserWritable"].filter((name) => values.has(name));
    return {
      name: node.name,
      nodeId: node.nodeId,
      path: pathText(node),
      kind,
      size: number("Size"),
      writable: flags.length > 0 ? flags.every((name) => values.get(name) === true) : undefined,
      openCount: number("OpenCount"),
      mimeType: values.get("MimeType") as string | undefined,
      modified: values.get("LastModifiedTime") as string | undefined,
      maxByteStringLength: number("MaxByteStringLength"),
    };
  });
}

export async function classify(session: OpcuaSession, nodes: readonly PlacedNode[]): Promise<FileNode[]> {
  const untyped = nodes.filter(({ typeDefinition }) => typeDefinition === undefined).map(({ nodeId }) => nodeId);
  const definitions = await browse(session, untyped, { type: "typeDefinition" });
  let next = 0;
  const types = nodes.map(({ typeDefinition }) => typeDefinition ?? definitions[next++]?.references[0]?.nodeId);
  const kinds = new Map<string | undefined, FileNode["kind"] | undefined>();
  for (const type of new Set(types)) kinds.set(type, await kindOfType(session, type));
  const results = await browse(
    session,
    nodes.map(({ nodeId }) => nodeId),
  );
  return nodes.map((node, index) => {
    const { references: children = [], problem } = results[index] ?? {};
    if (problem !== undefined && nodes.length === 1) {
      throw new LotError("refused", `The children of ${pathText(node)} could not be read: ${problem}.`);
    }
    // A server that does not show its types is still known by its methods.
    const hasMethods = ["Open", "Close", "Read"].every((method) =>
      children.some(({ name, nodeClass }) => name === method && nodeClass === "Method"),
    );
    return { node, children, kind: kinds.get(types[index]) ?? (hasMethods ? "file" : "folder") };
  });
}

async function kindOfType(session: OpcuaSession, start: string | undefined): Promise<FileNode["kind"] | undefined> {
  const seen = new Set<string>();
  let type = start;
  while (type !== undefined && !KIND_OF_TYPE.has(type) && !seen.has(type)) {
    seen.add(type);
    type = (await browse(session, [type], { type: "subtype", isInverse: true }))[0]?.references[0]?.nodeId;
  }
  return KIND_OF_TYPE.get(type);
}
