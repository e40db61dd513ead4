import { remove, type Edit } from "../../src/base/edit.js";
import { lineAround, textAt } from "../../src/base/span.js";
import type { Action, Statement } from "../../src/syntax/tree/tree.js";
import { blocksOf, statementsOf } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { forwardingTo } from "../examples.js";
import { namesInStringsOf, variablesOf } from "../../src/language/variables.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "unused-variable",
  severity: "info",
  summary: "An action sets a variable and never reads it.",
  why: "It is left over from a change, or a later line reads the wrong name. A name that starts with `_` is left alone.",
  fix: "unsafe",
  needsContext: true,
  examples: { bad: forwardingTo('"processed/doors"'), good: forwardingTo('"processed/doors/" + {oven_id}') },
  check({ cell, definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      const unused = [...variablesOf(action).values()].flatMap(({ name, writes, reads }) => {
        if (reads.length > 0 || name.startsWith("_") || namesInStringsOf(action).has(name)) return [];
        const sets = writes.flatMap((write) => (write.kind === "set" ? [write.statement] : []));
        return sets[0] && sets.length === writes.length ? [{ name: sets[0].name, sets }] : [];
      });
      if (unused.length === 0) continue;
      const removable = removableAmong(action, new Set(unused.flatMap(({ sets }) => sets)), cell.text);
      for (const { name, sets } of unused) {
        const isRemovable = sets.every((set) => removable.has(set));
        report({
          span: name.span,
          message: `\`${name.text}\` is set and never read.`,
          help: `Use \`{${name.text}}\`, or delete the \`SET\`.`,
          fix: isRemovable ? { safety: "unsafe", edits: sets.map((set) => removal(set, cell.text)) } : undefined,
        });
      }
    }
  },
});

/** No block may be left empty, nor end in `UNTIL`, which broker 2.22 misreads; and no comment may be lost. */
function removableAmong(action: Action, unused: ReadonlySet<Statement>, text: string): Set<Statement> {
  const clauses = action.onError ? [...action.handlers, action.onError] : action.handlers;
  const blocks = [...clauses.map(({ body }) => body), ...statementsOf(action).flatMap(blocksOf)];
  const candidates = blocks.flatMap((block) => {
    const lastKept = block.findLastIndex((statement) => !unused.has(statement));
    if (lastKept === -1) return [];
    return block[lastKept]?.kind === "repeat" ? block.slice(0, lastKept) : block;
  });
  return new Set(candidates.filter((each) => unused.has(each) && !/\n|\/\*/.test(textAt(text, each.span))));
}

function removal({ span }: Statement, text: string): Edit {
  const line = lineAround(text, span.start);
  const after = text.slice(span.end, line.end);
  if (after.trim() !== "" || text.slice(line.start, span.start).trim() !== "") {
    return remove({ start: span.start, end: line.end - after.trimStart().length });
  }
  return remove({ start: lineAround(text, line.start - 1).end, end: line.end });
}
