import { basename, dirname, join } from "node:path";
import { LotError } from "../../base/errors.js";
import { encodingWarnings } from "../../source/encoding.js";
import { refuseCarriageReturnsAlone } from "../../source/line-ends.js";
import type { CellRecord } from "../../source/notebook/stored-cell.js";
import type { Encoding } from "../../source/source-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadText } from "../../workspace/text-file.js";
import { readCells, type CellFormat } from "../convert.js";
import type { ScriptReader } from "../read-lot.js";
import { formatOf } from "./find-jobs.js";

export interface LoadedCells {
  /** With each comment of a `.lot` in the cell of its definition. */
  readonly asWritten: CellRecord[];
  /** With the comments above a definition that has no marker as prose, so that its cell starts with `DEFINE`. */
  readonly forNotebook: CellRecord[];
  readonly warnings: readonly string[];
}

/** The cells of a file, with those of the scripts that it names. */
export function loadCells(path: string, format: CellFormat | undefined = formatOf(path)): LoadedCells {
  const encodings = new Map<string, Encoding>();
  const textOf = (file: string): string => {
    const { text, encoding } = loadText(file, { refusesPipe: true });
    encodings.set(file === path ? "It" : basename(file), encoding);
    return text;
  };
  const text = textOf(path);
  if (!format) {
    throw new LotError("input", `${displayPath(path)} is not a kind of file that can be converted.`, {
      hint: "Name a .lotnb, .lot or .lotnb.md file. A Python script comes with the .lot file that names it.",
    });
  }
  if (format !== "lotnb") refuseCarriageReturnsAlone(displayPath(path), text);
  const readScript: ScriptReader = (fileName, line) => {
    try {
      return textOf(join(dirname(path), fileName));
    } catch (cause) {
      if (!(cause instanceof LotError)) throw cause;
      throw new LotError("input", `${displayPath(path)}:${line} names a script. ${cause.message}`, {
        hint: cause.hint ?? `Put ${fileName} beside the .lot file, or delete that line.`,
        cause,
      });
    }
  };
  const asWritten = readCells(format, path, text, readScript);
  return {
    asWritten,
    forNotebook: format === "lot" ? readCells(format, path, text, readScript, true) : asWritten,
    warnings: encodingWarnings([...encodings].map(([name, encoding]) => ({ name, encoding }))),
  };
}

/** The cells to write in the format `to`. Where prose is dropped, as in a bare file, the comments must stay in the code. */
export function cellsFor(to: CellFormat, isBare: boolean, { asWritten, forNotebook }: LoadedCells): CellRecord[] {
  return isBare || to === "lot" ? asWritten : forNotebook;
}
