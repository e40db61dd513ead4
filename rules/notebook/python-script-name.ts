import { safeFix, type Fix } from "../../src/base/diagnostic.js";
import { insert, remove } from "../../src/base/edit.js";
import { lineAround, textAt, type Span } from "../../src/base/span.js";
import { isScriptName } from "../../src/project/script.js";
import { findScriptHeader } from "../../src/source/script-header.js";
import type { Cell } from "../../src/source/source-file.js";
import { pythonTreeOf } from "../../src/syntax/python/tree.js";
import { defineRule } from "../define-rule.js";
import { toPascalCase } from "../queries/words/names.js";

const FUNCTION = "def label(code):\n    return code.upper()";

export default defineRule({
  id: "python-script-name",
  severity: "error",
  summary: "A Python script does not start with `# Script Name:` and a valid name.",
  why:
    "`CALL PYTHON` finds a script by that name, and the broker refuses one without it. It looks in the first 10 " +
    "lines, but the vendor's editor only in the first, so a later header is a warning.",
  fix: "safe",
  examples: { language: "python", bad: FUNCTION, good: `# Script Name: Labels\n${FUNCTION}` },
  check({ cell, report }) {
    // A cell of nothing but comments is not deployed.
    if (cell.language !== "python" || !/^[ \t]*[^#\s]/m.test(cell.text)) return;
    const header = findScriptHeader(cell.text);
    const severity = cell.scriptName === undefined ? undefined : "warning";
    if (!header) {
      const isLot = /^\s*DEFINE[ \t]+[A-Z]/.test(cell.text);
      report({
        span: lineAround(cell.text, 0),
        severity,
        message: "This script has no `# Script Name:` comment in its first 10 lines.",
        help: isLot
          ? "It looks like LoT: set the cell's language to `lot`."
          : `Make \`# Script Name: ${cell.scriptName ?? "YourName"}\` its first line.`,
      });
      return;
    }
    const line = lineAround(cell.text, header.span.start);
    if (!isScriptName(header.name)) {
      const meant = toPascalCase(header.name.replace(/\.py$/, ""));
      report({
        span: header.name === "" ? line : header.span,
        severity,
        message: header.name === "" ? "The script's name is missing." : `\`${header.name}\` cannot be a script's name.`,
        help: meant ? `Write \`${meant}\`.` : "Use only letters, digits and `_`, and do not start with a digit.",
      });
    } else if (header.line > 1) {
      report({
        span: line,
        severity: "warning",
        message: "The vendor's editor finds `# Script Name:` only on the first line.",
        help: "Move it there.",
        fix: moveToTop(cell, line),
      });
    }
  },
});

function moveToTop(cell: Cell, line: Span): Fix | undefined {
  const { text } = cell;
  // A `#!` or `coding:` line works only at the top, and a header inside a docstring is a part of that string.
  if (/^#!|^#.*coding[:=]/m.test(text.slice(0, line.start))) return undefined;
  if (pythonTreeOf(cell).resolve(text.indexOf("#", line.start), 1).name !== "Comment") return undefined;
  const lineBreak = { start: lineAround(text, line.start - 1).end, end: line.start };
  return safeFix(
    insert(0, textAt(text, line).trim() + textAt(text, lineBreak)),
    remove({ start: lineBreak.start, end: line.end }),
  );
}
