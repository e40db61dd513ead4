// The folder behind `--files`. Every path that a client can cause passes through here, and none leads outside it.
import * as fs from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { LotError } from "../../base/errors.js";
import { compareText } from "../../base/text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileError } from "../../workspace/file-error.js";

/** Answers a client's call with this OPC UA status. */
export class StatusError extends Error {
  readonly status: ErrorStatus;

  constructor(status: ErrorStatus) {
    super(status);
    this.status = status;
  }
}

export type ErrorStatus =
  | "BadBrowseNameDuplicated"
  | "BadBrowseNameInvalid"
  | "BadInvalidArgument"
  | "BadInvalidState"
  | "BadNotFound"
  | "BadNotReadable"
  | "BadNotWritable"
  | "BadResourceUnavailable"
  | "BadUserAccessDenied";

/** The names from the folder down; empty for the folder itself. */
export type FolderPath = readonly string[];

export class SharedFolder {
  readonly root: string;

  constructor(path: string) {
    try {
      this.root = fs.realpathSync.native(path);
      if (fs.statSync(this.root).isDirectory()) return;
    } catch (error) {
      throw fileError("read", path, error);
    }
    throw new LotError("usage", `${displayPath(path)} is not a folder.`, {
      hint: "Give --files the folder that holds it.",
    });
  }

  /** Where a place is on disk, with links followed. It is looked up at each use, since a link may appear at any time. */
  realPathOf(place: FolderPath): string {
    const real = fs.realpathSync.native(join(this.root, ...place));
    const inner = relative(this.root, real);
    if (isAbsolute(inner) || inner.split(sep)[0] === "..") throw new StatusError("BadUserAccessDenied");
    return real;
  }

  /** The entry itself, which may be a link. */
  entryPathOf(place: FolderPath): string {
    return join(this.realPathOf(place.slice(0, -1)), place.at(-1) ?? "");
  }

  /** The path for a name that a client chose. It must be one name on every system, and free. */
  newPathIn(folder: FolderPath, name: string): string {
    const isDevice = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) && process.platform === "win32";
    if (/^$|\.\.|[. ]$|[/\\:\p{Cc}]/u.test(name) || isDevice) throw new StatusError("BadBrowseNameInvalid");
    const path = join(this.realPathOf(folder), name);
    if (fs.lstatSync(path, { throwIfNoEntry: false })) throw new StatusError("BadBrowseNameDuplicated");
    return path;
  }

  /** Files, folders, and links to files inside. A link to a folder could form a cycle, and is left out. */
  list(folder: FolderPath): { name: string; isFolder: boolean }[] {
    const entries = unlessFailing(() => fs.readdirSync(this.realPathOf(folder), { withFileTypes: true })) ?? [];
    return entries
      .filter((entry) => entry.isFile() || entry.isDirectory() || this.statOf([...folder, entry.name])?.isFile())
      .map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() }))
      .sort((a, b) => compareText(a.name, b.name));
  }

  statOf(place: FolderPath): fs.Stats | undefined {
    return unlessFailing(() => fs.statSync(this.realPathOf(place)));
  }
}

/** Undefined if `look` throws, so that a file which has gone or cannot be read is not offered. */
function unlessFailing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
