// The bytes of a recording: from a file, or from standard input if its name is `-`.
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { addAbortSignal } from "node:stream";
import { fileError } from "../../workspace/file-error.js";

/** In bytes; 0 for a pipe. */
export function sizeOfRecording(recording: string): number {
  try {
    return recording === "-" ? 0 : statSync(recording).size;
  } catch (error) {
    throw fileError("read", resolve(recording), error);
  }
}

/** `onRead` gets the number of bytes so far. */
export async function* chunksOfRecording(
  recording: string,
  signal: AbortSignal,
  onRead: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of addAbortSignal(
      signal,
      recording === "-" ? process.stdin : createReadStream(recording),
    ) as AsyncIterable<Buffer>) {
      yield chunk;
      onRead((bytes += chunk.length));
    }
  } catch (error) {
    signal.throwIfAborted();
    throw fileError("read", resolve(recording), error);
  }
}
