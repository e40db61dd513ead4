// Plans the files that conversions write, and writes them. A conversion that would overwrite other content writes nothing.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { LotError } from "../../base/errors.js";
import { PLAIN_UTF8 } from "../../source/encoding.js";
import { withLineEnds } from "../../source/line-ends.js";
import { editorObstacleIn } from "../../source/notebook/json-notebook.js";
import type { CellRecord } from "../../source/notebook/stored-cell.js";
import type { Encoding } from "../../source/source-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { isFile } from "../../workspace/folders.js";
import { fileIdentityOf } from "../../workspace/links.js";
import { compareWithFile, wouldOverwrite, writeUnlessDifferent, type Comparison } from "../../workspace/write-file.js";
import { areSameCells, EXTENSION_OF, readCells, renderCells, type CellFormat } from "../convert.js";
import { leadingCommentWarnings } from "../leading-comments.js";
import type { Rendering } from "../rendering.js";
import type { ConversionJob } from "./find-jobs.js";
import { cellsFor, loadCells } from "./load-cells.js";

export interface Conversion {
  readonly source: string;
  /** The main file, then its scripts. */
  readonly outputs: readonly Output[];
  readonly warnings: readonly string[];
}

export interface Output {
  readonly path: string;
  readonly text: string;
  /** Set where it must not keep the encoding of the file that it replaces. */
  readonly encoding?: Encoding;
  /** How the file on disk compares. */
  readonly state: Comparison["state"];
}

export function planConversion({ source, to, target }: ConversionJob, isBare: boolean): Conversion {
  const loaded = loadCells(source);
  const cells = cellsFor(to, isBare, loaded);
  const { old } = compareWithFile(target, "");
  if (old && fileIdentityOf(source) === fileIdentityOf(target)) {
    throw new LotError("usage", `${displayPath(source)} is a ${EXTENSION_OF[to]} file already.`, {
      hint: "Choose another format with --to, or another file with -o.",
    });
  }
  const isDevice = existsSync(target) && !isFile(target);
  const rendering = renderCells(to, cells, { isBare, hasFolder: !isDevice, old: old?.text });
  const written = cellsOf(to, target, rendering);
  if (!isBare && !areSameCells(written, cells)) {
    throw new LotError("input", `Converting ${displayPath(source)} would not keep its cells.`, {
      hint: "Nothing was written. This is a bug in lot: report it with that file.",
    });
  }
  // A target file with the same cells is up to date, whatever its layout. It may be the hand-written file that the
  // notebook came from.
  const twinCells = isBare ? [written] : [written, loaded.asWritten];
  const held = old && !(isBare && to === "lot") ? cellsHeldBy(target, to, twinCells) : undefined;
  // A notebook that is written anew is UTF-8, whatever it was, since the vendor's editor reads nothing else.
  const encoding = to === "lotnb" && old?.encoding.charset !== "utf-8" ? PLAIN_UTF8 : undefined;
  const scripts = [...rendering.scripts].map(([name, text]) => ({ path: join(dirname(target), name), text }));
  const outputs = held
    ? [{ path: target, text: rendering.text, state: "same" as const }]
    : [{ path: target, text: rendering.text, encoding }, ...scripts].map((output) => ({
        ...output,
        state: compareWithFile(output.path, output.text).state,
      }));
  if (to !== "lotnb") return { source, outputs, warnings: [...loaded.warnings, ...rendering.warnings] };
  const obstacle = editorObstacleIn(held && old ? old : { text: rendering.text, encoding: PLAIN_UTF8 });
  const warnings = [
    ...loaded.warnings,
    ...(held ? leadingCommentWarnings(held) : rendering.warnings),
    ...(obstacle ? [`${displayPath(target)}: ${obstacle.message} ${obstacle.help}`] : []),
  ];
  return { source, outputs, warnings };
}

function cellsOf(format: CellFormat, path: string, { text, scripts }: Rendering): CellRecord[] {
  return readCells(format, path, text, (fileName) => scripts.get(fileName) ?? "");
}

/** The file's cells, if they are one of `wanted`. The comments of a `.lot` may be prose in its twin, or part of the code. */
function cellsHeldBy(path: string, format: CellFormat, wanted: readonly CellRecord[][]): CellRecord[] | undefined {
  try {
    const { asWritten, forNotebook } = loadCells(path, format);
    return [asWritten, forNotebook].find((held) => wanted.some((cells) => areSameCells(held, cells)));
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}

/** Keeps the conversions of one run from writing over each other, or over a source, which even `--force` must not do. */
export class OutputRegistry {
  readonly #byFile = new Map<string, { source: string; text?: string }>();

  constructor(sources: readonly string[]) {
    for (const source of sources) this.#byFile.set(fileIdentityOf(source), { source });
  }

  claim({ source, outputs }: Conversion): void {
    for (const { path, text, state } of outputs) {
      const other = this.#byFile.get(fileIdentityOf(path));
      if (!other || (other.text === undefined ? state === "same" : other.text === withLineEnds(text, "\n"))) continue;
      const rival =
        other.text === undefined ? "is itself being converted" : `${displayPath(other.source)} gives other content`;
      throw new LotError("input", `${displayPath(source)} would write ${displayPath(path)}, which ${rival}.`, {
        hint: "Convert one of them alone, or into another folder with -o.",
      });
    }
    for (const { path, text } of outputs) {
      const identity = fileIdentityOf(path);
      if (!this.#byFile.has(identity)) this.#byFile.set(identity, { source, text: withLineEnds(text, "\n") });
    }
  }
}

export function writeConversion({ outputs }: Conversion, force: boolean): void {
  const occupied = outputs.find(({ state }) => state === "different");
  if (occupied && !force) throw wouldOverwrite(occupied.path);
  // Scripts go first, so that no .lot file ever names one that is missing.
  for (const { path, text, encoding, state } of outputs.toReversed()) {
    if (state !== "same") writeUnlessDifferent(path, text, { force, encoding });
  }
}
