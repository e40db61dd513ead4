import { lot } from "../../src/base/dedent.js";
import { safeFix, type Fix } from "../../src/base/diagnostic.js";
import { insert, remove } from "../../src/base/edit.js";
import { kindAfterDefine } from "../../src/base/kinds.js";
import { lineAround, textAt, type Span } from "../../src/base/span.js";
import type { ProjectCell } from "../../src/project/project.js";
import { findScriptHeader } from "../../src/source/script-header.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "notebook-cell",
  severity: "warning",
  summary: "A notebook cell starts with a comment, holds several definitions, or holds code under the wrong language.",
  why:
    "The vendor's editor sends a cell as one command, and broker 2.14.3 refuses one that starts with a comment. " +
    "Several definitions in a cell are advice, since `lot deploy` sends them one by one. Code in a cell of another " +
    "language is never deployed.",
  fix: "safe",
  examples: {
    isCell: true,
    bad: lot`
      -- One record for each sack
      DEFINE MODEL SackRecord COLLAPSED
          ADD DOUBLE "net_weight"`,
    good: lot`
      DEFINE MODEL SackRecord COLLAPSED
          -- One record for each sack
          ADD DOUBLE "net_weight"`,
  },
  check({ cell, report }) {
    if (cell.number === undefined || cell.language === "python") return;
    if (cell.language !== "lot") {
      strandedCode(cell).forEach(report);
      return;
    }
    const [first, second] = cell.parsed.definitions;
    const [comment] = cell.parsed.comments;
    if (first && first.kind !== "broken" && comment && comment.span.start < first.span.start) {
      report({
        span: { start: 0, end: comment.span.end },
        message: "Broker 2.14 refuses a cell that has a comment before `DEFINE`.",
        help: "Move the comment below the `DEFINE` line, or into a Markdown cell.",
        fix: moveComments(cell, first.header),
      });
    }
    if (second) {
      report({
        span: second.header,
        severity: "info",
        message: `This cell holds ${cell.parsed.definitions.length} definitions, which the vendor's editor sends as one command.`,
        help: "Give each definition a cell of its own.",
      });
    }
  },
});

function strandedCode({ text, language, languageId }: ProjectCell): Finding[] {
  const firstLine = lineAround(text, language === "markdown" ? text.search(/\S|$/) : afterComments(text));
  const [span, line] = [{ start: 0, end: firstLine.end }, textAt(text, firstLine)];
  const isLot = kindAfterDefine(/^DEFINE[ \t]+(\w+)/.exec(line)?.[1] ?? "") !== undefined;
  if (!isLot && !findScriptHeader(line)) return [];
  const found = language === "markdown" ? "Markdown" : languageId ? `\`${languageId}\`` : "not set";
  const isRightLanguage = language !== "markdown" && languageId === (isLot ? "lot" : "python");
  const reason = isRightLanguage ? "its `kind` is not the number 2" : `its language is ${found}`;
  return [
    {
      span,
      message: `This cell holds ${isLot ? "LoT" : "a Python script"} but is never deployed, since ${reason}.`,
      help: `Make it a code cell of language \`${isLot ? "lot" : "python"}\`, or fence the code if it is only an example.`,
    },
  ];
}

function afterComments(text: string): number {
  const gap = /\s+|(?:--|\/\/).*|\/\*[^]*?\*\//y;
  let offset = 0;
  while (gap.test(text)) offset = gap.lastIndex;
  return offset;
}

function moveComments({ text, parsed }: ProjectCell, header: Span): Fix | undefined {
  const comments = text.slice(0, header.start).trim();
  const lineEnd = lineAround(text, header.end).end;
  // A suppression would silence other lines from its new place, and a block comment may run on past the DEFINE line.
  if (comments.includes("lot-disable") || text.slice(header.end, lineEnd).includes("/*")) return undefined;
  if (parsed.errors.some(({ span }) => span.start < header.start)) return undefined;
  const lineBreak = text.includes("\r\n") ? "\r\n" : "\n";
  const nextIndent = /^\s*\n( *)/.exec(text.slice(lineEnd))?.[1] ?? "";
  const moved = comments.includes("/*") ? comments : comments.replace(/^[ \t]*(?=\S)/gm, nextIndent);
  return safeFix(remove({ start: 0, end: header.start }), insert(lineEnd, lineBreak + moved));
}
