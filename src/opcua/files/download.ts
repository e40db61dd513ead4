// Downloads a file from a server. The local file appears whole or not at all.
import { createHash, randomUUID } from "node:crypto";
import { createReadStream, realpathSync, renameSync, statSync, type Stats } from "node:fs";
import { mkdir, open, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileError } from "../../workspace/file-error.js";
import { retryWhileHeld } from "../../workspace/held-file.js";
import { wouldOverwrite } from "../../workspace/write-file.js";
import type { OpcuaSession } from "../client/connection/session.js";
import { findFileNode, readFileFacts, requireFile } from "./file-nodes.js";
import { withRemoteFile } from "./remote-file.js";

export interface Transfer {
  readonly remote: string;
  readonly local: string;
  readonly bytes: number;
  /** The size that the server gives for the file, if it gives one. */
  readonly statedSize?: number;
}

export interface DownloadOptions {
  /** A file or a folder; by default the current folder. */
  readonly local?: string;
  readonly force?: boolean;
  readonly onProgress: (done: number, total: number | undefined) => void;
}

export async function download(
  session: OpcuaSession,
  nodeText: string,
  { local = ".", force, onProgress }: DownloadOptions,
): Promise<Transfer> {
  const file = requireFile(await findFileNode(session, nodeText));
  const [facts] = await readFileFacts(session, [file]);
  const isFolder = /[\\/]$/.test(local) || statOf(local)?.isDirectory();
  const path = resolve(isFolder ? join(local, localNameOf(file.node.name)) : local);
  const old = statOf(path);
  if (old && !old.isFile()) throw new LotError("input", `${displayPath(path)} exists, and is not a plain file.`);
  const isGuarded = old !== undefined && old.size > 0 && !force;
  if (isGuarded && facts?.size && facts.size !== old.size) throw wouldOverwrite(path);

  // A rename would replace a symbolic link, and leave the file behind it as it was.
  const target = old ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomUUID()}.part`);
  let bytes = 0;
  try {
    await mkdir(dirname(path), { recursive: true });
    const output = await open(draft, "wx", old?.mode);
    try {
      await withRemoteFile(session, file, { mode: "read", facts }, async (remote) => {
        for (let chunk = await remote.read(); chunk.length > 0; chunk = await remote.read()) {
          await output.appendFile(chunk);
          onProgress((bytes += chunk.length), facts?.size);
        }
      });
      await output.sync();
    } finally {
      await output.close();
    }
    if (isGuarded && (await digestOf(path)) !== (await digestOf(draft))) throw wouldOverwrite(path);
    retryWhileHeld(renameSync.bind(undefined, draft, target));
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError("write", path, cause);
  }
  return { remote: facts?.path ?? nodeText, local: path, bytes, statedSize: facts?.size };
}

/** A safe local file name: the last part of the server's name, with characters that some system forbids replaced. */
export function localNameOf(remoteName: string): string {
  const name = (remoteName.split(/[\\/]/).at(-1) ?? "").replace(/[\p{Cc}<>:"|?*]/gu, "_").replace(/[. ]+$/, "");
  if (name !== "" && !/^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i.test(name)) return name;
  throw new LotError("usage", `The server's name for the file, \`${remoteName}\`, cannot name a local one.`, {
    hint: "Give a local name after the node.",
  });
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest("hex");
}
