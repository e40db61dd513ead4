// Reads the cells of a `.lot` file from its cell markers. Text without markers gives one cell for each definition.
import { lineAround } from "../base/span.js";
import { recordOf } from "../source/notebook/cell-label.js";
import { withoutLastLineEnd } from "../source/line-ends.js";
import { lotMarkerOf, MUTE, type LotMarker } from "../source/notebook/lot-marker.js";
import { PROSE } from "../source/notebook/markdown-notebook.js";
import { CODE_KIND, type CellRecord } from "../source/notebook/stored-cell.js";
import { parseLot } from "../syntax/parse.js";

export const LOT_CODE = { kind: CODE_KIND, language: "lot" } as const;
export const PYTHON_CODE = { kind: CODE_KIND, language: "python" } as const;

/** Gives the text of the script that the marker on `line` names. */
export type ScriptReader = (fileName: string, line: number) => string;

/** `splitCell` may turn the cell of a definition that has no marker into several. */
export function readLotCells(
  text: string,
  readScript: ScriptReader,
  splitCell = (cell: CellRecord): CellRecord[] => [cell],
): CellRecord[] {
  const unmarked = (rest: readonly string[]): CellRecord[] => cellsOfDefinitions(rest.join("")).flatMap(splitCell);
  const lines = text.split(/(?<=\n)/);
  const series = lotMarkerOf(lines[0] ?? "")?.series ?? "";
  const borders = lines.flatMap((line, index) => {
    const marker = lotMarkerOf(line);
    return marker?.series === series ? [{ marker, index }] : [];
  });
  const marked = borders.flatMap(({ marker, index }, at) => {
    const next = borders[at + 1]?.index;
    const body = lines.slice(index + 1, next);
    if (marker.role === "lot") return [lotCell(marker, body, next === undefined)];
    if (marker.role !== "script") return commentedCell(marker, body, unmarked);
    const script = withoutLastLineEnd(readScript(marker.fileName, index + 1));
    const value = marker.hasAddedHeader ? script.replace(/^# Script Name: \w+\r?\n/, "") : script;
    return [recordOf(PYTHON_CODE, marker.label, value), ...unmarked(body)];
  });
  return [...unmarked(lines.slice(0, borders[0]?.index)), ...marked];
}

function lotCell({ label, isMuted }: LotMarker & { role: "lot" }, lines: string[], isLast: boolean): CellRecord {
  const code = isMuted ? lines.map((line) => (line.startsWith(MUTE) ? line.slice(MUTE.length) : line)) : lines;
  const hasSeparator = !isLast && /^\r?\n$/.test(lines.at(-1) ?? "");
  return recordOf(LOT_CODE, label, withoutLastLineEnd((hasSeparator ? code.slice(0, -1) : code).join("")));
}

/**
 * A cell that is stored as comments. Code that someone typed below those comments is deployed, so it gets cells of its
 * own.
 */
function commentedCell(marker: LotMarker, lines: string[], unmarked: (rest: string[]) => CellRecord[]): CellRecord[] {
  const firstOther = lines.findIndex((line) => !line.startsWith("--"));
  const count = firstOther === -1 ? lines.length : firstOther;
  const body = lines.slice(0, count).map((line) => line.replace(/^-- ?/, ""));
  const implied = marker.role === "quoted-code" ? { kind: CODE_KIND, language: marker.language } : PROSE;
  return [recordOf(implied, marker.label, withoutLastLineEnd(body.join(""))), ...unmarked(lines.slice(count))];
}

/** Comments in column 0 go with the definition below them, and indented ones with the definition above. */
function cellsOfDefinitions(text: string): CellRecord[] {
  if (text.trim() === "") return [];
  const { definitions, comments } = parseLot(text);
  let nextComment = 0;
  const cuts = definitions.map(({ span }, index) => {
    const previousEnd = definitions[index - 1]?.span.end;
    if (previousEnd === undefined) return 0;
    let cut: number | undefined;
    for (let comment; (comment = comments[nextComment]) && comment.span.start < span.start; nextComment++) {
      if (comment.span.start < previousEnd) continue;
      cut = text[comment.span.start - 1] === "\n" ? (cut ?? comment.span.start) : undefined;
    }
    const lineStart = lineAround(text, span.start).start;
    return cut ?? (text.slice(lineStart, span.start).trim() === "" ? lineStart : span.start);
  });
  return (cuts.length > 0 ? cuts : [0]).map((cut, index) => ({
    ...LOT_CODE,
    value: withoutBlankEdges(text.slice(cut, cuts[index + 1])),
  }));
}

export function withoutBlankEdges(text: string): string {
  const first = text.search(/\S/);
  if (first === -1) return "";
  return text.slice(lineAround(text, first).start, lineAround(text, text.trimEnd().length - 1).end);
}
