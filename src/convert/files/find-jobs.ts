// Decides from the paths and flags which files to convert, to what, and where to.
import { existsSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { compareText, listed } from "../../base/text.js";
import { fileKindOf } from "../../source/parse-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { diskMatcher, findFiles } from "../../workspace/find-files.js";
import { isFolder } from "../../workspace/folders.js";
import { loadSettings } from "../../workspace/load-settings.js";
import { projectRootAt, walkProjects } from "../../workspace/locate.js";
import { diskSpeller } from "../../workspace/spelling.js";
import { EXTENSION_OF, type CellFormat } from "../convert.js";

export interface ConversionJob {
  readonly source: string;
  readonly to: CellFormat;
  readonly target: string;
}

export interface JobOptions {
  readonly to?: CellFormat | undefined;
  /** A file or a folder. */
  readonly output?: string | undefined;
}

/** Where a folder holds one notebook in several formats, the first of these is the source. */
const SOURCE_ORDER: readonly CellFormat[] = ["lotnb", "md", "lot"];

export function findJobs(
  paths: readonly string[],
  { to, output }: JobOptions,
): { jobs: ConversionJob[]; errors: LotError[] } {
  const isOneFile = paths.length === 1 && !paths.some(isFolder);
  const outputFile = output !== undefined && !namesFolder(output) ? resolve(output) : undefined;
  if (outputFile !== undefined && !isOneFile) {
    throw new LotError("usage", `${displayPath(outputFile)} is one file, and cannot take several conversions.`, {
      hint: "Give -o a folder.",
    });
  }
  const implied = outputFile === undefined ? undefined : formatOf(outputFile);
  if (to && implied && to !== implied) {
    throw new LotError("usage", `--to ${to} writes a ${EXTENSION_OF[to]} file, but -o names ${output ?? ""}.`, {
      hint: "Leave --to out, or change the extension.",
    });
  }
  const errors: LotError[] = [];
  const jobs = [...new Set(paths.map(diskSpeller()))].flatMap((path) => {
    const isTree = isFolder(path);
    const sources = isTree ? sourcesIn(path, to ?? "lot", errors) : [path];
    return sources.map((source) => {
      const format = to ?? implied ?? (isTree || formatOf(source) === "lotnb" ? "lot" : "lotnb");
      const inner = isTree ? relative(path, dirname(source)) : "";
      const folder = output === undefined ? dirname(source) : resolve(output, inner);
      return {
        source,
        to: format,
        target: outputFile ?? join(folder, stemOf(basename(source)) + EXTENSION_OF[format]),
      };
    });
  });
  return { jobs, errors };
}

/** The format of a file, by its name. Any Markdown file counts as `md`. */
export function formatOf(path: string): CellFormat | undefined {
  const kind = fileKindOf(path);
  if (kind === "markdown" || kind === "markdown-notebook") return "md";
  return kind === "notebook" ? "lotnb" : kind === "lot" ? "lot" : undefined;
}

function sourcesIn(folder: string, to: CellFormat, errors: LotError[]): string[] {
  const formats = SOURCE_ORDER.filter((format) => format !== to);
  const files = filesIn(folder, errors);
  const byStem = new Map<string, string>();
  for (const format of formats.toReversed()) {
    for (const file of files) if (formatOf(file) === format) byStem.set(stemOf(file), file);
  }
  if (byStem.size === 0) {
    const extensions = formats.map((format) => EXTENSION_OF[format]);
    const message = `${displayPath(folder)} holds no ${listed(extensions, "or")} file.`;
    errors.push(new LotError("input", message, { hint: "Choose the direction with --to." }));
  }
  return [...byStem.values()].sort(compareText);
}

function filesIn(top: string, errors: LotError[]): string[] {
  const found: string[] = [];
  walkProjects([{ root: top, isDeclared: false, folders: [top], files: [] }], ({ root: folder }) => {
    const root = projectRootAt(folder);
    const { exclude = [] } = loadSettings(root);
    const { files, subprojects, unreadable } = findFiles(folder, root === folder ? { exclude } : {});
    // `exclude` is relative to the config's folder. A folder that the user names is converted even if it is excluded.
    const isExcluded = diskMatcher(root, exclude);
    const isWanted = (path: string): boolean => !isExcluded(path) || (root !== folder && isExcluded(folder));
    errors.push(...unreadable.map(({ message }) => new LotError("input", message)));
    found.push(...files.filter(isWanted));
    return subprojects.filter(isWanted);
  });
  return found;
}

function stemOf(path: string): string {
  return path.replace(/\.(lotnb\.md|lotnb|lot|mdc?)$/i, "");
}

function namesFolder(output: string): boolean {
  return existsSync(output) ? isFolder(output) : /[\\/]$/.test(output) || extname(output) === "";
}
