// The archive of a broker project: a plain zip of notebooks, with no folder around them and no manifest.
import { unzipSync, zipSync } from "fflate";
import { errorMessage, LotError } from "../base/errors.js";
import { keyOf } from "../base/kinds.js";
import { compareText, counted } from "../base/text.js";
import { cellsOf } from "../project/cells.js";
import { CODE_KIND } from "../source/notebook/stored-cell.js";
import { parseSourceFile } from "../source/parse-file.js";
import type { BundledDefinition } from "./bundle.js";

/** The files of an archive, by their paths. */
type ArchiveFiles = Readonly<Record<string, Uint8Array>>;

/** The vendor's own client refuses a larger zip. No limit of the broker is documented. */
const MAX_ARCHIVE_BYTES = 8_000_000;
const MAX_UNPACKED_BYTES = 200_000_000;

/** One notebook with a cell for each definition, in their order. The same definitions give the same bytes. */
export function archiveOf(
  project: string,
  definitions: readonly { readonly kind: string; readonly source: string }[],
): Uint8Array {
  const cells = definitions.map(({ kind, source }) => ({
    kind: CODE_KIND,
    language: kind === "python" ? "python" : "lot",
    value: source.trim(),
  }));
  const notebook = Buffer.from(`${JSON.stringify(cells, undefined, 2)}\n`);
  // A zip holds local time, so this date is the same in every time zone. `os` 3 is Unix.
  return zipSync(
    { [notebookNameOf(project)]: notebook },
    { mtime: new Date(2000, 0, 1), os: 3, attrs: 0o100644 * 2 ** 16 },
  );
}

/** Why the archive is too large to send, if it is. */
export function archiveSizeFault({ length }: Uint8Array): string | undefined {
  if (length <= MAX_ARCHIVE_BYTES) return undefined;
  return `The archive has ${counted(length, "byte")}, and the vendor's own client sends none above ${counted(MAX_ARCHIVE_BYTES, "byte")}.`;
}

export function notebookNameOf(project: string): string {
  return `${project}.lotnb`;
}

export function filesOfArchive(archive: Uint8Array): ArchiveFiles {
  let size = 0;
  try {
    return unzipSync(archive, {
      filter({ name, originalSize }) {
        size += originalSize;
        if (size > MAX_UNPACKED_BYTES) throw new RangeError(`it unpacks to over ${MAX_UNPACKED_BYTES / 1e6} MB`);
        return !name.endsWith("/");
      },
    });
  } catch (cause) {
    throw new LotError("input", `The archive cannot be read: ${errorMessage(cause)}.`, { cause });
  }
}

export interface ArchiveContent {
  readonly definitions: readonly (Omit<BundledDefinition, "origin"> & {
    readonly file: string;
    readonly cell: number;
  })[];
  /** What a broker passes over: a notebook that cannot be read, and a second definition of one name. */
  readonly warnings: readonly string[];
}

/** What a broker loads from an archive: the code cells of its notebooks, and no other file. */
export function contentOfArchive(archive: Uint8Array): ArchiveContent {
  const definitions = new Map<string, ArchiveContent["definitions"][number]>();
  const warnings: string[] = [];
  const notebooks = Object.entries(filesOfArchive(archive)).filter(([file]) => /\.lotnb$/i.test(file));
  for (const [file, bytes] of notebooks.sort(([a], [b]) => compareText(a, b))) {
    try {
      for (const { entries, number: cell = 1 } of cellsOf(parseSourceFile(file, new TextDecoder().decode(bytes)))) {
        for (const { kind, name, source } of entries) {
          const key = keyOf({ kind, name });
          if (definitions.has(key)) warnings.push(`${file} has ${kind} '${name}' again, and the first is kept.`);
          else definitions.set(key, { kind, name, source, file, cell });
        }
      }
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      warnings.push(error.message);
    }
  }
  return { definitions: [...definitions.values()], warnings };
}

/** The name under which a new version is loaded while the project itself is replaced. */
export function swapProjectOf(project: string): string {
  return `${project}-lotswap`;
}

/** Which names a broker takes is not known. These are safe in a command, a topic and a file's name. */
export function refuseProjectName(project: string): void {
  if (/^\w(?:[\w.-]{0,98}\w)?$/.test(project) && project !== "load" && !project.endsWith(swapProjectOf(""))) return;
  throw new LotError("usage", `\`${project}\` cannot name a broker project.`, {
    hint: `Use letters, digits, _, - and dots. \`load\` is a word of the command, and lot needs names that end in ${swapProjectOf("")}.`,
  });
}
