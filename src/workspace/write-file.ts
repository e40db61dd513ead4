import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { errorCode, LotError } from "../base/errors.js";
import { encodeText, PLAIN_UTF8, type DecodedText } from "../source/encoding.js";
import { lineEndOf, withLineEnds } from "../source/line-ends.js";
import type { Encoding, SourceFile } from "../source/source-file.js";
import { displayPath } from "./display-path.js";
import { fileError } from "./file-error.js";
import { retryWhileHeld } from "./held-file.js";
import { realPathOf, refuseWriteOutside } from "./links.js";
import { loadText } from "./text-file.js";

export interface WriteOptions {
  /** For text. The default is UTF-8 without a BOM. */
  readonly encoding?: Encoding;
  /** The default is the mode that the file has. */
  readonly mode?: number;
}

/** Leaves either the whole old file or the whole new one. Makes folders, writes through a symbolic link, and keeps the owner. */
export function writeAtomically(path: string, data: string | Uint8Array, options: WriteOptions = {}): void {
  const bytes = typeof data === "string" ? encodeText(data, options.encoding ?? PLAIN_UTF8, displayPath(path)) : data;
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile()) {
      // A device or a pipe, such as /dev/null, must be written to, never replaced.
      fs.writeFileSync(path, bytes);
      return;
    }
    if (old) checkWritable(path, old);
    const target = realPathOf(resolve(path));
    fs.mkdirSync(dirname(target), { recursive: true });
    replaceFile(target, bytes, old, options.mode ?? (old && old.mode & 0o7777));
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** A rename asks only the folder's permission, so it would replace a file that someone has locked on purpose. */
function checkWritable(path: string, { mode }: fs.Stats): void {
  if ((mode & 0o222) === 0) {
    throw new LotError("input", `Cannot write ${displayPath(path)}: the file is read-only.`, {
      hint: "Make it writable, and run the command again.",
    });
  }
  fs.accessSync(path, fs.constants.W_OK);
}

// write-file-atomic would do this, but it ignores a short write, and so puts half a file in place when the disk fills up.
function replaceFile(target: string, bytes: Uint8Array, old: fs.Stats | undefined, mode: number | undefined): void {
  const temporary = join(dirname(target), `.lot-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = fs.openSync(temporary, "wx", mode);
  try {
    try {
      fs.writeFileSync(descriptor, bytes);
      if (old) whereAllowed(fs.fchownSync.bind(fs, descriptor, old.uid, old.gid));
      if (mode !== undefined) whereAllowed(fs.fchmodSync.bind(fs, descriptor, mode));
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    retryWhileHeld(fs.renameSync.bind(fs, temporary, target));
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Only root may give a file away, and network shares may have neither owners nor modes. */
function whereAllowed(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!["EPERM", "EINVAL", "ENOSYS", "ENOTSUP"].includes(errorCode(error) ?? "")) throw error;
  }
}

/**
 * Writes `text`, unless the file holds other content and `force` is off. Line ends do not count as a difference, since git
 * changes them on Windows. A file that is replaced keeps its line ends, and its encoding unless one is given.
 */
export function writeUnlessDifferent(
  path: string,
  text: string,
  { force = false, encoding }: { readonly force?: boolean | undefined; readonly encoding?: Encoding } = {},
): "written" | "unchanged" {
  const { state, old } = compareWithFile(path, text);
  if (state === "same") return "unchanged";
  if (state === "different" && !force) throw wouldOverwrite(path);
  writeAtomically(path, old?.text.includes("\n") ? withLineEnds(text, lineEndOf(old.text)) : text, {
    encoding: encoding ?? old?.encoding,
  });
  return "written";
}

/** As `writeUnlessDifferent`, for a result that other programs read: it is UTF-8, whatever the file was before. */
export function saveAsUtf8(path: string, text: string, { force }: { readonly force?: boolean | undefined }): void {
  if (!force && compareWithFile(path, text).state === "different") throw wouldOverwrite(path);
  writeAtomically(path, text);
}

export interface Comparison {
  /** An empty file is `absent`: there is nothing in it to lose. */
  readonly state: "absent" | "same" | "different";
  /** What the file holds, if that is text. */
  readonly old?: DecodedText;
}

export function compareWithFile(path: string, text: string): Comparison {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats || (stats.size === 0 && !stats.isFile() && !stats.isDirectory())) return { state: "absent" };
  } catch (error) {
    throw fileError("write", path, error);
  }
  try {
    const old = loadText(path);
    if (withLineEnds(old.text, "\n") === withLineEnds(text, "\n")) return { state: "same", old };
    return { state: old.text === "" ? "absent" : "different", old };
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    if (error.cause !== undefined) throw fileError("write", path, error.cause);
    return { state: "different" };
  }
}

export function wouldOverwrite(path: string): LotError {
  return new LotError("input", `${displayPath(path)} exists, and holds other content. It is unchanged.`, {
    hint: "Add --force to overwrite it.",
  });
}

export function saveSourceFile({ path, text, encoding }: SourceFile): void {
  writeInRepository(path, text, { encoding });
}

/** As `writeAtomically`, for a path that lot has found or chosen, not one that the user gave for the output. */
export function writeInRepository(path: string, text: string, options?: WriteOptions): void {
  refuseWriteOutside(path);
  writeAtomically(path, text, options);
}
