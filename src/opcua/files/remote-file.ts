// An open file on a server, through the methods of FileType.
import type { NodeId, Variant, VariantOptions } from "node-opcua-client";
import { LotError } from "../../base/errors.js";
import { halvesOf } from "../built-in-types.js";
import { callMethod } from "../client/services/call.js";
import { pathText } from "../client/nodes/crawl.js";
import { textOfNodeId } from "../client/nodes/node-id.js";
import type { SendOptions, OpcuaSession } from "../client/connection/session.js";
import { isBad, isTooLarge, nameOfStatus, ServiceError } from "../client/connection/status.js";
import { classify, type FileFacts, type FileNode } from "./file-nodes.js";

/** FileType's open modes. Plain Write (2) is left out on purpose: it would keep the tail of a longer old file. */
const OPEN_MODES = { read: 1, replace: 6, append: 10 } as const;

/** The methods of the types, for an object that has no method nodes of its own. */
const TYPE_METHODS = {
  Open: "i=11580",
  Close: "i=11583",
  Read: "i=11585",
  Write: "i=11588",
  SetPosition: "i=11593",
  CreateFile: "i=13390",
};

const LARGEST_CHUNK = 64 * 1024;
const SMALLEST_CHUNK = 64;

class MethodError extends LotError {
  readonly status: string;

  constructor(method: string, file: FileNode, status: string) {
    const isLocked = method === "Open" && /^BadNot(?:Writable|Readable)$|^BadInvalidState$/.test(status);
    super("refused", `${method} failed on ${pathText(file.node)}: ${status}.`, {
      hint: isLocked
        ? "Another client may have it open, or this login may lack the right. `lot opcua file stat` shows both."
        : undefined,
    });
    this.status = status;
  }
}

/** Opens the file for `work`, and closes it however that ends. */
export async function withRemoteFile<Result>(
  session: OpcuaSession,
  file: FileNode,
  { mode, facts }: { readonly mode: keyof typeof OPEN_MODES; readonly facts?: FileFacts },
  work: (remote: RemoteFile) => Promise<Result>,
): Promise<Result> {
  session.signal.throwIfAborted();
  const [handle] = await invoke(session, file, "Open", [{ dataType: "Byte", value: OPEN_MODES[mode] }], {
    isUninterruptible: true,
  });
  const limits = [LARGEST_CHUNK, facts?.maxByteStringLength, session.limits.byteStringLength];
  const remote = new RemoteFile(
    session,
    file,
    Number(handle?.value),
    Math.min(...limits.filter((limit): limit is number => Boolean(limit))),
  );
  let result: Result;
  try {
    result = await work(remote);
  } catch (error) {
    await remote.close().catch(() => undefined);
    throw error;
  }
  await remote.close();
  return result;
}

export async function createRemoteFile(session: OpcuaSession, directory: FileNode, name: string): Promise<FileNode> {
  const inputs: VariantOptions[] = [
    { dataType: "String", value: name },
    { dataType: "Boolean", value: false },
  ];
  const [created] = await invoke(session, directory, "CreateFile", inputs);
  const nodeId = created?.value ? textOfNodeId(created.value as NodeId) : undefined;
  const path = [...directory.node.path, name];
  const [file] =
    nodeId === undefined
      ? []
      : await classify(session, [{ nodeId, name, path, nodeClass: "Object", isProperty: false }]);
  if (file) return file;
  throw new MethodError("CreateFile", directory, "BadUnknownResponse");
}

class RemoteFile {
  chunkSize: number;
  readonly #session: OpcuaSession;
  readonly #file: FileNode;
  readonly #handle: VariantOptions;
  #position = 0;

  constructor(session: OpcuaSession, file: FileNode, handle: number, chunkSize: number) {
    this.#session = session;
    this.#file = file;
    this.#handle = { dataType: "UInt32", value: handle };
    this.chunkSize = chunkSize;
  }

  /** The next bytes. Only an empty result is the end: a short one is not. */
  async read(): Promise<Buffer> {
    for (;;) {
      try {
        const [data] = await this.#invoke("Read", { dataType: "Int32", value: this.chunkSize });
        const bytes = Buffer.from((data?.value as Uint8Array | null | undefined) ?? []);
        this.#position += bytes.length;
        return bytes;
      } catch (error) {
        this.#shrinkAfter(error, this.chunkSize);
      }
      // The server may have read the bytes that it could not send, and moved on.
      const value = halvesOf(BigInt(this.#position));
      await this.#invoke("SetPosition", { dataType: "UInt64", arrayType: "Scalar", value });
    }
  }

  /** After a failure that is not about size, the position is unknown, so nothing is sent again. */
  async write(bytes: Buffer): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const chunk = bytes.subarray(done, done + this.chunkSize);
      try {
        await this.#invoke("Write", { dataType: "ByteString", value: chunk });
        done += chunk.length;
      } catch (error) {
        this.#shrinkAfter(error, chunk.length);
      }
    }
  }

  async close(): Promise<void> {
    await invoke(this.#session, this.#file, "Close", [this.#handle], { isUninterruptible: true });
  }

  #invoke(method: keyof typeof TYPE_METHODS, input: VariantOptions): Promise<Variant[]> {
    return invoke(this.#session, this.#file, method, [this.#handle, input]);
  }

  /** Throws the error again unless a smaller chunk may cure it. */
  #shrinkAfter(error: unknown, size: number): void {
    const isAboutSize = (error instanceof MethodError || error instanceof ServiceError) && isTooLarge(error.status);
    if (!isAboutSize || size <= SMALLEST_CHUNK) throw error;
    this.chunkSize = size >> 1;
  }
}

async function invoke(
  session: OpcuaSession,
  file: FileNode,
  method: keyof typeof TYPE_METHODS,
  inputs: readonly VariantOptions[],
  options?: SendOptions,
): Promise<Variant[]> {
  const own = file.children.find(({ name, nodeClass }) => name === method && nodeClass === "Method");
  const result = await callMethod(session, file.node.nodeId, own?.nodeId ?? TYPE_METHODS[method], inputs, options);
  const status = nameOfStatus(result.statusCode);
  if (isBad(status)) throw new MethodError(method, file, status);
  return result.outputArguments ?? [];
}
