// Plans the files that conversions write, and writes them. A conversion that would overwrite other content writes nothing.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { LotError } from "../../base/errors.js";
import { withLineEnds } from "../../source/line-ends.js";
import type { CellRecord } from "../../source/notebook/stored-cell.js";
import { displayPath } from "../../workspace/display-path.js";
import { isFile } from "../../workspace/folders.js";
import { compareWithFile, wouldOverwrite, writeUnlessDifferent, type Comparison } from "../../workspace/write-file.js";
import { areSameCells, EXTENSION_OF, readCells, renderCells, type CellFormat } from "../convert.js";
import type { Rendering } from "../rendering.js";
import type { ConversionJob } from "./find-jobs.js";
import { loadCells } from "./load-cells.js";

export interface Conversion {
  readonly source: string;
  /** The main file, then its scripts. */
  readonly outputs: readonly Output[];
  readonly warnings: readonly string[];
}

export interface Output {
  readonly path: string;
  readonly text: string;
  /** How the file on disk compares. */
  readonly state: Comparison["state"];
}

export function planConversion({ source, to, target }: ConversionJob, isBare: boolean): Conversion {
  const cells = loadCells(source);
  const { old } = compareWithFile(target, "");
  if (old && realpathSync(source) === realpathSync(target)) {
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
  const isCurrent = old !== undefined && !(isBare && to === "lot") && holdsCells(target, to, written);
  const scripts = [...rendering.scripts].map(([name, text]) => ({ path: join(dirname(target), name), text }));
  const outputs = isCurrent
    ? [{ path: target, text: rendering.text, state: "same" as const }]
    : [{ path: target, text: rendering.text }, ...scripts].map((output) => ({
        ...output,
        state: compareWithFile(output.path, output.text).state,
      }));
  return { source, outputs, warnings: rendering.warnings };
}

function cellsOf(format: CellFormat, path: string, { text, scripts }: Rendering): CellRecord[] {
  return readCells(format, path, text, (fileName) => scripts.get(fileName) ?? "");
}

function holdsCells(path: string, format: CellFormat, cells: readonly CellRecord[]): boolean {
  try {
    return areSameCells(loadCells(path, format), cells);
  } catch (error) {
    if (error instanceof LotError) return false;
    throw error;
  }
}

/** Keeps the conversions of one run from writing over each other, or over a source, which even `--force` must not do. */
export class OutputRegistry {
  readonly #byPath = new Map<string, { source: string; text?: string }>();

  constructor(sources: readonly string[]) {
    for (const source of sources) this.#byPath.set(source, { source });
  }

  claim({ source, outputs }: Conversion): void {
    for (const { path, text, state } of outputs) {
      const other = this.#byPath.get(path);
      if (!other || (other.text === undefined ? state === "same" : other.text === withLineEnds(text, "\n"))) continue;
      const rival =
        other.text === undefined ? "is itself being converted" : `${displayPath(other.source)} gives other content`;
      throw new LotError("input", `${displayPath(source)} would write ${displayPath(path)}, which ${rival}.`, {
        hint: "Convert one of them alone, or into another folder with -o.",
      });
    }
    for (const { path, text } of outputs) {
      if (!this.#byPath.has(path)) this.#byPath.set(path, { source, text: withLineEnds(text, "\n") });
    }
  }
}

export function writeConversion({ outputs }: Conversion, force: boolean): void {
  const occupied = outputs.find(({ state }) => state === "different");
  if (occupied && !force) throw wouldOverwrite(occupied.path);
  // Scripts go first, so that no .lot file ever names one that is missing.
  for (const { path, text, state } of outputs.toReversed()) {
    if (state !== "same") writeUnlessDifferent(path, text, { force });
  }
}
