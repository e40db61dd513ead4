import { dirname, join } from "node:path";
import { LotError } from "../../base/errors.js";
import { refuseCarriageReturnsAlone } from "../../source/line-ends.js";
import type { CellRecord } from "../../source/notebook/stored-cell.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadText } from "../../workspace/text-file.js";
import { readCells, type CellFormat } from "../convert.js";
import { formatOf } from "./find-jobs.js";

/** The cells of a file, with those of the scripts that it names. */
export function loadCells(path: string, format: CellFormat | undefined = formatOf(path)): CellRecord[] {
  const { text } = loadText(path, { refusesPipe: true });
  if (!format) {
    throw new LotError("input", `${displayPath(path)} is not a kind of file that can be converted.`, {
      hint: "Name a .lotnb, .lot or .lotnb.md file. A Python script comes with the .lot file that names it.",
    });
  }
  if (format !== "lotnb") refuseCarriageReturnsAlone(displayPath(path), text);
  return readCells(format, path, text, (fileName, line) => {
    try {
      return loadText(join(dirname(path), fileName)).text;
    } catch (cause) {
      if (!(cause instanceof LotError)) throw cause;
      throw new LotError("input", `${displayPath(path)}:${line} names a script. ${cause.message}`, {
        hint: cause.hint ?? `Put ${fileName} beside the .lot file, or delete that line.`,
        cause,
      });
    }
  });
}
