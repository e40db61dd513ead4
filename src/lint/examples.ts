import type { Diagnostic, FixEdit } from "../base/diagnostic.js";
import { textAt } from "../base/span.js";
import { cellOfText, positionIn } from "../source/diagnostic-at.js";
import { fencesOf, type Fence } from "../source/markdown.js";
import type { Cell } from "../source/source-file.js";

/** LoT that is shown in a Markdown file. It is linted on its own, and never deployed. */
export interface Example {
  readonly code: Cell;
  /** Moves a finding in `code` to its place in the Markdown. */
  readonly inMarkdown: (diagnostic: Diagnostic) => Diagnostic;
}

/** Each `lot` fence that starts with `DEFINE`. Any other is a scrap that cannot be judged. */
export function examplesIn(markdown: Cell): Example[] {
  return fencesOf(markdown.text)
    .filter(({ info }) => /^lot(?:\s|$)/.test(info))
    .map((fence) => exampleOf(markdown, fence))
    .filter(({ code }) => /^\s*DEFINE\b/.test(code.text));
}

function exampleOf(markdown: Cell, { content, indent }: Fence): Example {
  const written = textAt(markdown.text, content);
  const text = indent === 0 ? written : written.replace(new RegExp(`^[ >]{0,${indent}}`, "gm"), "");
  const { line: fileLine } = positionIn(markdown, content.start);
  const moved = (edit: FixEdit): FixEdit => ({
    ...edit,
    span: { start: edit.span.start + content.start, end: edit.span.end + content.start },
  });
  return {
    code: { ...cellOfText(markdown.file, text, "lot"), fileLine },
    inMarkdown: ({ fix, ...found }) => ({
      ...found,
      line: found.line + fileLine - 1,
      endLine: found.endLine + fileLine - 1,
      column: found.column + indent,
      endColumn: found.endColumn + indent,
      // An edit knows nothing of the margin of a list or a quote.
      fix: fix && indent === 0 ? { ...fix, edits: fix.edits.map(moved) } : undefined,
    }),
  };
}
