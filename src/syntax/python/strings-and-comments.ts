// Tells strings and comments from code without the Python parser, which most commands never load.
import { lineAround, type Span } from "../../base/span.js";

/** The strings and comments of a script, in order. An unclosed string runs to the end of its line, or of the text. */
export function stringsAndCommentsOf(text: string): { readonly kind: "string" | "comment"; readonly span: Span }[] {
  const pieces = [];
  const opener = /#|"""|'''|"|'/g;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const [mark] = match;
    const end = mark === "#" ? lineAround(text, match.index).end : endOfString(text, opener.lastIndex, mark);
    pieces.push({ kind: mark === "#" ? "comment" : "string", span: { start: match.index, end } } as const);
    opener.lastIndex = end;
  }
  return pieces;
}

function endOfString(text: string, from: number, quote: string): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === "\\") at += text.startsWith("\r\n", at + 1) ? 2 : 1;
    else if (text.startsWith(quote, at)) return at + quote.length;
    else if (text[at] === "\n" && quote.length === 1) return at;
  }
  return text.length;
}
