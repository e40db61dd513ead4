// The change of a file as a unified diff, cell by cell, with its secrets masked.
import { Chalk, type ChalkInstance } from "chalk";
import { diffArrays } from "diff";
import { maskSecrets } from "../base/secrets.js";
import { oneLine, printable } from "../base/text.js";
import type { FileChange, SourceFile } from "../source/source-file.js";

const CONTEXT_LINES = 3;

interface Row {
  readonly sign: " " | "-" | "+";
  readonly text: string;
  /** How many lines of each side come before it. */
  readonly before: number;
  readonly after: number;
}

export function renderFileDiff(before: SourceFile, after: SourceFile, style: ChalkInstance): string {
  const diffs = before.cells.flatMap(({ number, text }, index) => {
    const next = after.cells[index]?.text ?? text;
    const title = before.name + (number === undefined ? "" : `, cell ${number}`);
    const lastLineEnd = number === undefined ? "" : "\n";
    return next === text ? [] : [renderTextDiff(title, text + lastLineEnd, next + lastLineEnd, style)];
  });
  return diffs.join("\n");
}

export function diffsAsJson(changes: readonly FileChange[]): { file: string; diff: string }[] {
  return changes.map(({ before, after }) => ({
    file: before.name,
    diff: renderFileDiff(before, after, new Chalk({ level: 0 })),
  }));
}

export function renderTextDiff(title: string, before: string, after: string, style: ChalkInstance): string {
  const paint = { " ": String, "-": style.red, "+": style.green };
  const lines = hunksOf(rowsOf(linesOf(before), linesOf(after))).flatMap((hunk) => {
    const range = (first: number, otherSign: string): string => {
      const count = hunk.filter(({ sign }) => sign !== otherSign).length;
      return `${first + (count > 0 ? 1 : 0)},${count}`;
    };
    const header = `@@ -${range(hunk[0]?.before ?? 0, "+")} +${range(hunk[0]?.after ?? 0, "-")} @@`;
    const rows = hunk.flatMap(({ sign, text }) => [
      paint[sign](sign + printable(text.replace(/\r?\n$/, ""))),
      ...(text.endsWith("\n") ? [] : ["\\ No newline at end of file"]),
    ]);
    return [style.cyan(header), ...rows];
  });
  return [style.bold(`--- ${oneLine(title)}`), style.bold(`+++ ${oneLine(title)}`), ...lines].join("\n");
}

function linesOf(text: string): string[] {
  return text === "" ? [] : maskSecrets(text).split(/(?<=\n)/);
}

function rowsOf(oldLines: string[], newLines: string[]): Row[] {
  const countOf = (lines: readonly string[]): number => lines.filter((line) => line.trim() !== "").length;
  if (countOf(oldLines) === countOf(newLines)) return pairedRowsOf(oldLines, newLines);
  let [before, after] = [0, 0];
  return diffArrays(oldLines, newLines).flatMap(({ added, removed, value }) =>
    value.map((text): Row => ({
      sign: added ? "+" : removed ? "-" : " ",
      text,
      before: added ? before : before++,
      after: removed ? after : after++,
    })),
  );
}

/** Pairs the lines that are not blank in order. A general diff takes quadratic time on a file whose every line moves. */
function pairedRowsOf(oldLines: readonly string[], newLines: readonly string[]): Row[] {
  const rows: Row[] = [];
  let added: Row[] = [];
  let [before, after] = [0, 0];
  while (before < oldLines.length || after < newLines.length) {
    const [oldLine, newLine] = [oldLines[before], newLines[after]];
    if (oldLine !== undefined && oldLine === newLine) {
      for (const row of added) rows.push(row);
      added = [];
      rows.push({ sign: " ", text: oldLine, before: before++, after: after++ });
      continue;
    }
    const [isOldBlank, isNewBlank] = [oldLine?.trim() === "", newLine?.trim() === ""];
    if (oldLine !== undefined && (isOldBlank || !isNewBlank)) {
      rows.push({ sign: "-", text: oldLine, before: before++, after: after - added.length });
    }
    if (newLine !== undefined && (isNewBlank || !isOldBlank))
      added.push({ sign: "+", text: newLine, before, after: after++ });
  }
  return rows.concat(added);
}

function hunksOf(rows: readonly Row[]): Row[][] {
  const ranges: { start: number; end: number }[] = [];
  rows.forEach(({ sign }, index) => {
    if (sign === " ") return;
    const last = ranges.at(-1);
    if (last && index - CONTEXT_LINES <= last.end) last.end = index + 1 + CONTEXT_LINES;
    else ranges.push({ start: Math.max(0, index - CONTEXT_LINES), end: index + 1 + CONTEXT_LINES });
  });
  return ranges.map(({ start, end }) => rows.slice(start, end));
}
