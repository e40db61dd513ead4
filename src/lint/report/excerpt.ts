import type { Excerpt } from "../../base/diagnostic.js";
import { printable } from "../../base/text.js";
import { columnsOf } from "../../base/columns.js";

/** The characters of a long line that are shown before, within and after its underline. */
const MOST = { before: 80, marked: 100, after: 60 };

/** A line as a terminal shows it, and where its underline starts and how wide that is, in columns of the screen. */
export function drawExcerpt({ text, underline }: Excerpt): { text: string; indent: number; width: number } {
  const start = Math.min(underline.start, text.length);
  const end = Math.min(Math.max(underline.end, start), start + MOST.marked);
  const before = shown(start > MOST.before ? `…${text.slice(start - MOST.before, start)}` : text.slice(0, start));
  const marked = shown(text.slice(start, end));
  const after = shown(text.length > end + MOST.after ? `${text.slice(end, end + MOST.after)}…` : text.slice(end));
  return {
    text: (before + marked + after).trimEnd(),
    indent: columnsOf(before),
    width: Math.max(1, columnsOf(marked)),
  };
}

function shown(text: string): string {
  return printable(text).replaceAll("\t", "    ");
}
