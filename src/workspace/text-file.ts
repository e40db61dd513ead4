import { readFileSync, statSync } from "node:fs";
import { LotError } from "../base/errors.js";
import { LIMITS } from "../base/limits.js";
import { lineStartsOf, positionAt } from "../base/span.js";
import { decodeBytes, type DecodedText } from "../source/encoding.js";
import { displayPath } from "./display-path.js";
import { fileError } from "./file-error.js";

/** Reads any text file as people save it. Refuses one that is binary, too large or in a merge conflict. */
export function loadText(path: string, options: { readonly refusesPipe?: boolean } = {}): DecodedText {
  return decodeText(loadBytes(path, options), displayPath(path));
}

/** Refuses a file that is too large. */
export function loadBytes(path: string, { refusesPipe = false } = {}): Buffer {
  try {
    const stats = statSync(path);
    if (refusesPipe && !stats.isFile() && !stats.isDirectory()) throw new Error("it is a pipe or a device, not a file");
    checkSize(stats.size, displayPath(path));
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** As `loadText`, for bytes that came another way. Errors call them `name`. */
export function decodeText(bytes: Buffer, name: string): DecodedText {
  checkSize(bytes.length, name);
  const decoded = decodeBytes(bytes, name);
  refuseMergeConflict(decoded.text, name);
  return decoded;
}

/** Refuses a text that is not saved yet where `loadText` would refuse it for its size or a merge conflict. */
export function checkUnsavedText(text: string, name: string): void {
  checkSize(text.length, name);
  refuseMergeConflict(text, name);
}

function refuseMergeConflict(text: string, name: string): void {
  const conflict = findMergeConflict(text);
  if (conflict === undefined) return;
  const { line } = positionAt(lineStartsOf(text), conflict);
  throw new LotError("input", `${name}:${line} holds an unresolved merge conflict.`, {
    hint: "Keep one side, and delete the lines <<<<<<<, ======= and >>>>>>>.",
  });
}

export function checkSize(byteCount: number, name: string): void {
  if (byteCount <= LIMITS.fileBytes) return;
  const limit = `${LIMITS.fileBytes / 1024 / 1024} MB`;
  throw new LotError("input", `${name} is larger than the limit of ${limit} a file.`, {
    hint: "Split it into smaller files.",
  });
}

/** The offset of git's opening marker, if its other two markers follow. */
function findMergeConflict(text: string): number | undefined {
  if (!text.includes("<<<<<<<")) return undefined;
  const start = text.search(/^<{7}(?: |$)/m);
  if (start === -1) return undefined;
  const middle = text.slice(start).search(/^={7}$/m);
  return middle !== -1 && /^>{7}(?: |$)/m.test(text.slice(start + middle)) ? start : undefined;
}
