import { unsafeFix, type Fix } from "../../src/base/diagnostic.js";
import { insert, replace, type Edit } from "../../src/base/edit.js";
import { groupBy } from "../../src/base/group-by.js";
import { LIMITS } from "../../src/base/limits.js";
import { textAt, type Span } from "../../src/base/span.js";
import { positionIn } from "../../src/source/diagnostic-at.js";
import type { Cell } from "../../src/source/source-file.js";
import { childNodesOf, pythonTreeOf, spanOfNode, type PythonNode } from "../../src/syntax/python/tree.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "python-comment-marker",
  severity: "error",
  summary: "A Python script holds `//`, `/*` or `-- `, which start a comment in LoT.",
  why:
    "The broker strips LoT comments from every command, scripts included, so `a // b` is stored as `a` without an " +
    'error. Only plain `"…"` and `f"…"` strings are known to be spared; a marker in another string, `/*` in a ' +
    "comment, and `-- ` are warnings.",
  fix: "unsafe",
  examples: {
    language: "python",
    bad: "# Script Name: Packing\ndef boxes(parts):\n    return str(int(parts) // 12)",
    good: "# Script Name: Packing\nimport math\ndef boxes(parts):\n    return str(math.floor(int(parts) / 12))",
  },
  check({ cell, report }) {
    if (cell.language !== "python") return;
    // One fix brings the import for all of them.
    let needsImport = !/^import math[ \t]*(?:#.*)?$/m.test(cell.text);
    const dashes: Span[] = [];
    for (const { 0: marker, index } of cell.text.matchAll(/\/\/|\/\*|--(?= )/g)) {
      const span = { start: index, end: index + marker.length };
      const node = pythonTreeOf(cell).resolve(index, 1);
      const literal = outermostString(node);
      if (literal) {
        inString(cell, span, literal).forEach(report);
      } else if (node.name === "Comment") {
        if (marker !== "/*") continue;
        const message = "The broker may take this `/*` for the start of a comment, and drop the code after it.";
        report({ span, severity: "warning", message, help: "Reword the comment." });
      } else if (marker === "--") {
        dashes.push(span);
      } else {
        const edits = marker === "//" ? floorEdits(cell, span, node.parent) : [];
        const imports: Edit[] = needsImport && edits.length > 0 ? [mathImport(cell)] : [];
        needsImport &&= imports.length === 0;
        report({
          span,
          message: `The broker takes \`${marker}\` for the start of a comment, and drops the code after it.`,
          help:
            marker === "//"
              ? "Write `math.floor(a / b)` for `a // b`."
              : "Remove it: a Python comment starts with `#`.",
          fix: edits.length > 0 ? unsafeFix(...imports, ...edits) : undefined,
        });
      }
    }
    // One fix takes all of a line, or each would need a pass of its own.
    for (const spans of groupBy(dashes, ({ start }) => positionIn(cell, start).line).values()) {
      report({
        span: spans[0],
        severity: "warning",
        message: "The broker may take `-- ` for the start of a comment, and drop the rest of the line.",
        help: "Write `- -`.",
        fix: { safety: "unsafe", edits: spans.map((span) => replace(span, "- -")) },
      });
    }
  },
});

function outermostString(node: PythonNode): PythonNode | undefined {
  let found: PythonNode | undefined;
  let each: PythonNode | null = node;
  // A long chain of operators is as deep as it is long, and each of its markers would climb all of it.
  for (let level = 0; level < LIMITS.nesting && each && !each.name.endsWith("Statement"); level++) {
    if (each.name === "String" || each.name === "FormatString") found = each;
    each = each.parent;
  }
  return found;
}

function inString({ text }: Cell, span: Span, literal: PythonNode): Finding[] {
  const quote = /^\w*("""|'''|"|')/.exec(text.slice(literal.from, literal.from + 5))?.[1];
  if (quote === '"') return [];
  return [
    {
      span,
      severity: "warning",
      message: `The broker may take \`${textAt(text, span)}\` in this string for the start of a comment.`,
      help: 'Write the string in plain double quotes, `"…"`, which it leaves alone.',
      fix: quote === "'" ? doubleQuotes(text, spanOfNode(literal)) : undefined,
    },
  ];
}

function doubleQuotes(text: string, span: Span): Fix | undefined {
  const [, prefix, content] = /^(\w*)'([^"'\n]*)'$/.exec(textAt(text, span)) ?? [];
  return content === undefined ? undefined : unsafeFix(replace(span, `${prefix ?? ""}"${content}"`));
}

/** `int(a / b)` would differ for negative numbers. */
function floorEdits({ text }: Cell, marker: Span, operation: PythonNode | null): Edit[] {
  const [left, , right, ...rest] = operation ? childNodesOf(operation) : [];
  if (!left || !right || right.type.isError || rest.length > 0) return [];
  if (operation?.name === "BinaryExpression")
    return [insert(left.from, "math.floor("), replace(marker, "/"), insert(right.to, ")")];
  if (operation?.name !== "UpdateStatement" || left.name !== "VariableName") return [];
  const [open, close] = right.name === "Number" || right.name === "VariableName" ? ["", ""] : ["(", ")"];
  const between = { start: marker.start, end: right.from };
  return [replace(between, `= math.floor(${textAt(text, spanOfNode(left))} / ${open}`), insert(right.to, `${close})`)];
}

/** After the header, the docstring and any `__future__` import, all of which must stay on top. */
function mathImport(cell: Cell): Edit {
  const first = childNodesOf(pythonTreeOf(cell).topNode).find(
    (node) => node.firstChild?.name !== "String" && !textAt(cell.text, spanOfNode(node)).startsWith("from __future__"),
  );
  return insert(first?.from ?? 0, `import math${cell.text.includes("\r\n") ? "\r\n" : "\n"}`);
}
