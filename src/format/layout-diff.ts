// A unified diff of a change of layout. Lines that are not blank pair up in order, so it takes linear time where a general
// diff takes quadratic time on a file whose every line moves.
import type { ChalkInstance } from "chalk";
import { maskSecrets } from "../base/secrets.js";
import { oneLine, printable } from "../base/text.js";

const CONTEXT_LINES = 3;

interface Row {
  readonly sign: " " | "-" | "+";
  readonly text: string;
  /** How many lines of each side come before it. */
  readonly before: number;
  readonly after: number;
}

export function renderLayoutDiff(title: string, before: string, after: string, style: ChalkInstance): string {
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

function rowsOf(oldLines: readonly string[], newLines: readonly string[]): Row[] {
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
