// Comments that silence a rule: `-- lot-disable-next-line id, id -- why`, `lot-disable-line`, and `lot-disable`.
import { memoize } from "../../base/memoize.js";
import { lineAround, textAt, type Span } from "../../base/span.js";
import type { ProjectCell } from "../../project/project.js";
import { positionIn } from "../../source/diagnostic-at.js";
import { lotMarkerOf } from "../../source/notebook/lot-marker.js";
import { commentsIn } from "./comments.js";

interface Silence {
  readonly lines: Set<number>;
  /** Where it holds to the end of a cell: the first line and the last. */
  readonly ranges: [number, number][];
}

const DIRECTIVE = /^(?:--|\/\/|\/\*|#|<!--)\s*lot-disable(-next-line|-line)?\s+([^]*?)(?:--|\*\/|$)/;

export function isSuppressed(cell: ProjectCell, id: string, line: number): boolean {
  const silence = silencesIn(cell).get(id);
  return (
    silence !== undefined &&
    (silence.lines.has(line) || silence.ranges.some(([from, to]) => from <= line && line <= to))
  );
}

const silencesIn = memoize((cell: ProjectCell): ReadonlyMap<string, Silence> => {
  const silences = new Map<string, Silence>();
  if (!cell.text.includes("lot-disable")) return silences;
  const comments = commentsIn(cell);
  const lineOf = (offset: number): number => positionIn(cell, offset).line;
  const commentLines = new Set(comments.filter((span) => isAlone(cell.text, span)).map(({ start }) => lineOf(start)));
  // A `.lot` that was made from a notebook marks where each cell starts, and must have the notebook's findings.
  const markers = cell.source.kind === "lot" ? comments.filter((span) => lotMarkerOf(textAt(cell.text, span))) : [];
  const borders = markers.map(({ start }) => lineOf(start));
  for (const span of comments) {
    const [, reach, ids] = DIRECTIVE.exec(textAt(cell.text, span)) ?? [];
    for (const id of ids?.match(/[^\s,]+/g) ?? []) {
      const silence = silences.get(id) ?? { lines: new Set(), ranges: [] };
      silences.set(id, silence);
      if (reach === undefined)
        silence.ranges.push([lineOf(span.start), borders.find((border) => border > lineOf(span.start)) ?? Infinity]);
      else if (reach === "-line") silence.lines.add(lineOf(span.start));
      else {
        // Further comments may stand in between, so that two of these can be stacked, each with its reason.
        let line = lineOf(span.end);
        do silence.lines.add(++line);
        while (commentLines.has(line));
      }
    }
  }
  return silences;
});

function isAlone(text: string, comment: Span): boolean {
  return textAt(text, lineAround(text, comment.start)).trim() === textAt(text, comment).trim();
}
