// Where a string ends. In a route or an opaque body one may span lines, so a forgotten quote could swallow what follows.

export type Mode = "code" | "settings" | "opaque";

const BACKSLASH = 92;
const LINE_FEED = 10;

/** After the quote that truly closes a string, a line ends, or a comment or more of the value follows. */
const AFTER_CLOSING_QUOTE = /[ \t]*(?:\r?\n|$|\/\/|--|\/\*|\+[ "]|\))/y;

/** The offset after the quote that closes the string at `start`, or undefined if none does. */
export function stringEnd(text: string, start: number, mode: Mode): number | undefined {
  const quote = text.charCodeAt(start);
  const maySpanLines = mode !== "code" && text[start] === '"';
  let spansLines = false;
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH && text.charCodeAt(at + 1) !== LINE_FEED) at++;
    else if (code === LINE_FEED) {
      if (!maySpanLines) return undefined;
      spansLines = true;
    } else if (code === quote) {
      if (!spansLines || closesPlausibly(text, at + 1)) return at + 1;
      // Markup in a panel is full of quotes, so there only swallowing a definition counts against a string.
      return mode === "opaque" && !text.slice(start, at).includes("\nDEFINE ") ? at + 1 : undefined;
    }
  }
  return undefined;
}

/** Whether a quote that ends at `end` looks like a string's last character, and not like the first of the next string. */
export function closesPlausibly(text: string, end: number): boolean {
  AFTER_CLOSING_QUOTE.lastIndex = end;
  return AFTER_CLOSING_QUOTE.test(text);
}
