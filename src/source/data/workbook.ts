// Reads the cells of an .xlsx workbook as text. Formulas are not run: a cell has the result that was saved with it.
import { posix } from "node:path";
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { errorMessage, LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { counted } from "../../base/text.js";
import { decodeBytes } from "../encoding.js";
import { childNamed, childrenNamed, readXml, XmlError, type XmlNode } from "./xml-reader.js";

export interface Worksheet {
  readonly name: string;
  /** Row 1 first. A row or a cell that the file leaves out is empty. */
  readonly readRows: () => string[][];
}

/** Deflate packs at most 1,032 bytes into one, so a piece of this size cannot get far past the limit unnoticed. */
const PIECE_BYTES = 16_384;

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] ?? 9) < 9;
}

/** Errors call the file `name`. */
export function readWorkbook(bytes: Uint8Array, name: string): Worksheet[] {
  const refusal = (reason: string): LotError =>
    new LotError("input", `${name} cannot be read as a workbook: ${reason}`);
  try {
    unzipSync(bytes, { filter: () => false });
  } catch {
    throw refusal(isZip(bytes) ? "it is cut short or damaged." : "it is not an .xlsx file, or has a password.");
  }
  let [byteCount, cellCount] = [0, 0];
  const spend = (moreBytes: number, moreCells = 0): void => {
    if ((byteCount += moreBytes) > LIMITS.fileBytes)
      throw refusal(`it expands to more than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB.`);
    if ((cellCount += moreCells) > LIMITS.workbookCells)
      throw refusal(`it has more than the limit of ${counted(LIMITS.workbookCells, "cell")}.`);
  };
  const readPart = (part: string, depth: number, onElement: (element: XmlNode) => void): void => {
    const content = unpack(bytes, part, spend, refusal);
    try {
      readXml(decodeBytes(content, `${name} (${part})`).text, depth, (element) => {
        spend(0, 1);
        onElement(element);
      });
    } catch (error) {
      throw error instanceof XmlError ? refusal(`in ${part}, ${error.message}`) : error;
    }
  };

  const parts = new Map<string | undefined, string>();
  readPart("xl/_rels/workbook.xml.rels", 1, ({ attributes: { Id, Type = "", Target = "" } }) => {
    parts.set(
      Type.endsWith("/sharedStrings") ? undefined : Id,
      posix.join(Target.startsWith("/") ? "." : "xl", Target),
    );
  });
  const strings: string[] = [];
  const stringsPart = parts.get(undefined);
  if (stringsPart !== undefined) readPart(stringsPart, 1, (item) => strings.push(textOfRuns(item)));

  function readRows(part: string): string[][] {
    const rows: string[][] = [];
    readPart(part, 2, (row) => {
      if (row.name !== "row") return;
      const cells: string[] = [];
      let column = -1;
      for (const cell of childrenNamed(row, "c")) {
        // Excel leaves out empty cells.
        column = columnOf(cell.attributes.r) ?? column + 1;
        const text = textOfCell(cell, strings);
        if (text === undefined) throw new XmlError(`line ${cell.line}: a cell names a text that is not there.`);
        if (text === "") continue;
        spend(text.length, Math.max(1, column + 1 - cells.length));
        while (cells.length < column) cells.push("");
        cells[column] = text;
      }
      const number = cells.length > 0 ? Number(row.attributes.r) || 0 : 0;
      spend(0, Math.max(0, number - rows.length));
      while (rows.length + 1 < number) rows.push([]);
      rows.push(cells);
    });
    return rows;
  }

  const sheets: Worksheet[] = [];
  readPart("xl/workbook.xml", 2, ({ name: element, attributes }) => {
    const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
    if (element === "sheet" && part !== undefined)
      sheets.push({ name: attributes.name ?? "", readRows: () => readRows(part) });
  });
  return sheets;
}

/** The sizes that an archive states may be false, so the bytes are counted as they come. */
function unpack(
  archive: Uint8Array,
  part: string,
  spend: (byteCount: number) => void,
  refusal: (reason: string) => LotError,
): Buffer {
  const pieces: Uint8Array[] = [];
  const found = { isWhole: false };
  const unzip = new Unzip((file) => {
    if (found.isWhole || file.name.replaceAll("\\", "/").toLowerCase() !== part.toLowerCase()) return;
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      spend(piece.length);
      pieces.push(piece);
      found.isWhole = isLast;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  try {
    for (let at = 0; at < archive.length && !found.isWhole; at += PIECE_BYTES)
      unzip.push(archive.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= archive.length);
  } catch (error) {
    throw error instanceof LotError ? error : refusal(`${part} is damaged (${errorMessage(error)}).`);
  }
  if (!found.isWhole) throw refusal(`it has no part ${part}.`);
  return Buffer.concat(pieces);
}

/** 0 for `A7`. */
function columnOf(reference = ""): number | undefined {
  const letters = /^[A-Z]{1,3}/i.exec(reference)?.[0];
  return letters === undefined
    ? undefined
    : [...Buffer.from(letters.toUpperCase())].reduce((column, code) => column * 26 + code - 64, 0) - 1;
}

function textOfCell(cell: XmlNode, strings: readonly string[]): string | undefined {
  const value = childNamed(cell, "v")?.text ?? "";
  const type = cell.attributes.t ?? "n";
  if (type === "inlineStr") return textOfRuns(childNamed(cell, "is"));
  if (value === "") return "";
  if (type === "s") return strings[Number(value)];
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  // Excel saves 1.1 as 1.1000000000000001.
  return type === "n" && Number.isFinite(Number(value)) ? String(Number(value)) : value;
}

function textOfRuns(item: XmlNode | undefined): string {
  return [item, ...childrenNamed(item, "r")]
    .map((run) => childNamed(run, "t")?.text ?? "")
    .join("")
    .replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
