// An upload in two steps, so that a person can say yes between them. The standard gives no way to make one atomic.
import { open, type FileHandle } from "node:fs/promises";
import { basename } from "node:path";
import { errorMessage, LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { looksLikeNodeId } from "../../language/literals/node-id.js";
import { fileError } from "../../workspace/file-error.js";
import type { OpcuaSession } from "../client/connection/session.js";
import { unknownOutcome } from "../client/connection/status.js";
import { pathText } from "../client/nodes/crawl.js";
import { resolveNodes } from "../client/nodes/resolve.js";
import type { Transfer } from "./download.js";
import { classify, findFileNode, readFileFacts, requireFile, type FileFacts, type FileNode } from "./file-nodes.js";
import { createRemoteFile, withRemoteFile } from "./remote-file.js";

export interface LocalFile {
  readonly path: string;
  readonly size: number;
  readonly handle: FileHandle;
}

export type Destination = { readonly path: string } & (
  | { readonly file: FileNode; readonly facts?: FileFacts }
  | { readonly file?: undefined; readonly directory: FileNode; readonly name: string }
);

export interface UploadOptions {
  readonly append?: boolean;
  readonly onProgress: (done: number, total: number) => void;
}

const MAY_BE_ERASED = "Opening a file erases it, so it may now be empty. Put it again before the machine uses it.";

/** Opens the file to upload. Call it before opening the remote file, which erases that one. */
export async function openLocalFile(path: string): Promise<LocalFile> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, "r");
    const stats = await handle.stat();
    if (!stats.isFile()) throw new Error("it is not a plain file");
    return { path, handle, size: stats.size };
  } catch (cause) {
    await handle?.close();
    throw fileError("read", path, cause);
  }
}

/** `nodeText` is a file, a folder, or the path of a new file in a folder. */
export async function findDestination(session: OpcuaSession, nodeText: string, local: LocalFile): Promise<Destination> {
  const cut = looksLikeNodeId(nodeText) ? -1 : nodeText.lastIndexOf("/");
  const [resolution] = await resolveNodes(session, [nodeText]);
  const isNew = !resolution?.node && resolution?.status === "BadNoMatch" && cut > 0 && cut < nodeText.length - 1;
  const found = await findFileNode(session, isNew ? nodeText.slice(0, cut) : nodeText);
  if (found.kind === "file" && !isNew) return existing(session, found);

  const name = isNew ? nodeText.slice(cut + 1) : basename(local.path);
  const path = [...found.node.path, name];
  const children = new Map(
    found.children.filter((child) => child.name === name).map((child) => [child.nodeId, { ...child, path }]),
  );
  if (children.size > 1) {
    throw new LotError(
      "usage",
      `${pathText(found.node)} has several children named \`${name}\`: ${[...children.keys()].join(", ")}.`,
      {
        hint: "Give the NodeId of the one that you mean.",
      },
    );
  }
  const [child] = await classify(session, [...children.values()]);
  if (child) return existing(session, requireFile(child));
  if (found.kind === "directory") return { path: pathText({ path }), directory: found, name };
  throw new LotError(
    "refused",
    `${pathText(found.node)} has no file \`${name}\`, and is not a directory that can make one.`,
  );
}

export async function upload(
  session: OpcuaSession,
  local: LocalFile,
  destination: Destination,
  { append, onProgress }: UploadOptions,
): Promise<Transfer> {
  const file = destination.file ?? (await createRemoteFile(session, destination.directory, destination.name));
  const [before] = await readFileFacts(session, [file]);
  const progress = { bytes: 0, isOpened: false };
  try {
    await withRemoteFile(session, file, { mode: append ? "append" : "replace", facts: before }, async (remote) => {
      progress.isOpened = true;
      const buffer = Buffer.alloc(remote.chunkSize);
      for (;;) {
        const { bytesRead } = await local.handle.read(buffer, 0, buffer.length, progress.bytes);
        if (bytesRead === 0) return;
        await remote.write(buffer.subarray(0, bytesRead));
        onProgress((progress.bytes += bytesRead), local.size);
      }
    });
  } catch (cause) {
    if (!progress.isOpened) throw append ? cause : unknownOutcome(cause, MAY_BE_ERASED);
    const state = `${destination.path} is now partial: about ${progress.bytes} of ${counted(local.size, "byte")} were written.`;
    throw new LotError(cause instanceof LotError ? cause.kind : "input", `${errorMessage(cause)} ${state}`, {
      hint: append
        ? "Appending again would repeat those bytes. Put the whole file instead."
        : "Put it again before the machine uses it.",
      cause,
    });
  }
  const statedSize = (await readFileFacts(session, [file]))[0]?.size;
  const expected = append ? before?.size !== undefined && before.size + progress.bytes : progress.bytes;
  if (statedSize !== undefined && expected !== false && statedSize !== expected) {
    throw new LotError(
      "refused",
      `The server took every byte, but says that ${destination.path} has ${counted(statedSize, "byte")}, not ${expected}.`,
      {
        hint: "Fetch it with `lot opcua file get` and compare, before the machine uses it.",
      },
    );
  }
  return { remote: destination.path, local: local.path, bytes: progress.bytes, statedSize };
}

async function existing(session: OpcuaSession, file: FileNode): Promise<Destination> {
  const [facts] = await readFileFacts(session, [file]);
  if (facts?.writable !== false) return { path: pathText(file.node), file, facts };
  throw new LotError("refused", `${pathText(file.node)} is not writable for this login. Nothing was sent.`);
}
