// Which lines are missing from the tree of a broken definition, and what each may have changed.
import { isNearMiss } from "../../base/near-miss.js";
import { countBefore, itemAt, spanOver, textAt, type Span } from "../../base/span.js";
import type { Layout, Line } from "../scan/layout.js";
import type { SyntaxProblem, UnreadLine } from "../tree/tree.js";

const STARTS_NO_STATEMENT = new Set(["ON", "INPUT", "DO", "RETURN", "OUTPUT"]);

/** `whole` is the definition. A line with an error counts even where a node was built from it, which may not be what was meant. */
export function unreadLinesOf(
  text: string,
  { top, lines }: Layout,
  errors: readonly SyntaxProblem[],
  whole: Span,
): UnreadLine[] {
  const parents = new Map(lines.flatMap((parent) => parent.children.map((child) => [child, parent] as const)));
  const unread = new Set([
    ...errors.map(({ span }) => itemAt(lines, span.start) ?? lines[countBefore(lines, span.start)]),
    ...lines.filter(({ state }) => state !== "read"),
  ]);
  // After a misspelled `DEFINE`, the lines are those of another definition.
  const foreign = top.find((line) => unread.has(line) && isNearMiss(line.tokens[0].text, "DEFINE") && line !== top[0]);
  for (const line of foreign ? lines.slice(lines.indexOf(foreign)) : []) unread.add(line);
  for (const { children } of lines) {
    // The settings after a misplaced `ADD` line were meant for it, and have joined the block above.
    const at = children.findIndex((child) => unread.has(child) && child.tokens[0].symbol === "ADD");
    if (at !== -1) for (const later of children.slice(at)) if (later.tokens[0].symbol === "WITH") unread.add(later);
  }
  const ancestorsOf = (line: Line): Line[] => {
    const parent = parents.get(line);
    return parent && parent.depth > 0 ? [parent, ...ancestorsOf(parent)] : [];
  };
  return lines
    .filter((line) => unread.has(line))
    .map((line) => {
      const { span, state, tokens } = line;
      const words = textAt(text, span).match(/\w+/g) ?? [];
      if (state === "bad-statement" && !STARTS_NO_STATEMENT.has(tokens[0].symbol))
        return { span, words, owners: [], scope: span };
      const ancestors = ancestorsOf(line);
      const block = ancestors.find((each) => each.tokens[0].symbol === "ADD");
      const isPart = block && /^(?:TAG|EVENT|MAPPING)$/.test(block.tokens[1]?.text ?? "");
      const owners = (ancestors.length > 0 ? ancestors : top.slice(0, 1)).map((each) => each.span);
      return { span, words, owners, scope: isPart ? spanOver(block.span, lastUnder(block).span) : whole };
    });
}

function lastUnder(line: Line): Line {
  const last = line.children.at(-1);
  return last ? lastUnder(last) : line;
}
