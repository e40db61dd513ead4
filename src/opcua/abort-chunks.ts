// A server that gives up on a reply ends it with an abort chunk. node-opcua neither decrypts nor counts that chunk, and
// keeps the chunks before it, so it drops the connection at the next reply. Read as a final chunk, it gets all that.
import type * as Chunks from "node-opcua-chunkmanager";
import type * as SecureChannel from "node-opcua-secure-channel";

export type HeaderModule = Pick<typeof Chunks, "readMessageHeader">;

/** What a MessageBuilder has beyond its published type. */
interface Builder {
  readonly messageChunks: readonly Buffer[];
  readonly sequenceHeader: { readonly requestId: number };
  emit(event: "abandon", requestId: number): boolean;
  _decodeMessageBody: (this: Builder, body: Buffer) => boolean;
}

/** The place of the byte that says whether a chunk is continued, final or an abort: C, F or A. */
const CHUNK_TYPE = 3;

export function readAbortChunks(headers: HeaderModule, { MessageBuilder }: typeof SecureChannel): void {
  const { readMessageHeader } = headers;
  headers.readMessageHeader = (stream) => {
    const header = readMessageHeader(stream);
    return header.isFinal === "A" ? { ...header, isFinal: "F" } : header;
  };
  const builder = MessageBuilder.prototype as unknown as Builder;
  const decode = builder._decodeMessageBody;
  builder._decodeMessageBody = function (body) {
    const isAborted = this.messageChunks.at(-1)?.toString("latin1", CHUNK_TYPE, CHUNK_TYPE + 1) === "A";
    return isAborted ? this.emit("abandon", this.sequenceHeader.requestId) : decode.call(this, body);
  };
}
