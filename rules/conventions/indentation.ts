import { lot } from "../../src/base/dedent.js";
import { textAt } from "../../src/base/span.js";
import { counted } from "../../src/base/text.js";
import type { LayoutLine } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { judged } from "../queries/nodes.js";
import { hasStandardIndent, indentOf, reindentEdits, standardIndent } from "../queries/forms/reindent.js";

export default defineRule({
  id: "indentation",
  severity: "warning",
  summary: "A block is indented with a tab, or by other than 4 spaces.",
  why: "Indentation is the structure of LoT. The vendor asks for 4 spaces a level and no tabs, and its own linter refuses anything else.",
  fix: "safe",
  examples: { bad: indentedBy("  "), good: indentedBy("    ") },
  check({ cell, definitions, report }) {
    for (const definition of judged(definitions)) {
      // With a bad line, the blocks may not be those that were meant.
      if (definition.unreadLines.length > 0) continue;
      // After a block comment on its line, a statement has no indentation to speak of.
      const isIndented = (line: LayoutLine): boolean => textAt(cell.text, indentOf(line)).trim() === "";
      const line = definition.lines.find((each) => !hasStandardIndent(each, cell.text) && isIndented(each));
      if (!line) continue;
      const found = textAt(cell.text, indentOf(line));
      const isPlain = definition.lines.every(isIndented);
      report({
        span: indentOf(line),
        message: `This line is indented ${found.includes("\t") ? "with a tab" : `by ${counted(found.length, "space")}`}.`,
        help: `Indent it by ${standardIndent(line).length} spaces: 4 for each level.`,
        fix: isPlain ? { safety: "safe", edits: reindentEdits(definition, cell.text) } : undefined,
      });
    }
  },
});

function indentedBy(indent: string): string {
  return lot`
    DEFINE ACTION SendHeartbeat
    ON EVERY 1 MINUTES DO
    ${indent}PUBLISH TOPIC "system/heartbeat" WITH 1`;
}
