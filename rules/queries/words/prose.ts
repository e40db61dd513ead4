import { applyEdits, replace } from "../../../src/base/edit.js";
import { memoize } from "../../../src/base/memoize.js";
import { textAt } from "../../../src/base/span.js";
import { fencesOf, type Fence } from "../../../src/source/markdown.js";
import type { Cell } from "../../../src/source/source-file.js";

export const fencesIn = memoize((cell: Cell): readonly Fence[] =>
  cell.language === "markdown" ? fencesOf(cell.text) : [],
);

/** A span of code ends within its paragraph. */
const CODE_SPAN = /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?![ \t\r]*\n))*?(?<!`)\1(?!`)/g;
const LINK_TARGET = /(?<=\])\([^\s()]*/g;
const PATH_OR_FILE = /[/\\]|\w\.\w|^\.\w/;

/** The text of a Markdown cell with its code, URLs, file names and paths blotted out, so that offsets stay right. */
export const proseOf = memoize((cell: Cell): string => {
  if (cell.language !== "markdown") return "";
  const fences = fencesIn(cell).map(({ span }) => replace(span, blot(textAt(cell.text, span))));
  return applyEdits(cell.text, fences)
    .replace(CODE_SPAN, blot)
    .replace(LINK_TARGET, blot)
    .replace(/[^\s\0]+/g, (word) => (PATH_OR_FILE.test(word) ? blot(word) : word));
});

function blot(text: string): string {
  return text.replace(/[^\r\n]+/g, (line) => "\0".repeat(line.length));
}
