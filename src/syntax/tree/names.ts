import type { Name, StringLiteral } from "./expression-tree.js";

/** What stands between the quotes of a string. */
export function nameInString({ raw, span }: StringLiteral): Name {
  return { text: raw, span: { start: span.start + 1, end: span.end - 1 } };
}

/** The parts of a dotted path or a list, without the spaces around them. */
export function namesIn(whole: Name | undefined, separator: "." | ","): Name[] {
  if (!whole) return [];
  const part = new RegExp(`[^${separator}\\s](?:[^${separator}]*[^${separator}\\s])?`, "g");
  return Array.from(whole.text.matchAll(part), ({ 0: text, index }) => {
    const start = whole.span.start + index;
    return { text, span: { start, end: start + text.length } };
  });
}
