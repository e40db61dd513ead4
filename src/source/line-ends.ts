export type LineEnd = "\n" | "\r\n";

/** The line end that most lines of `text` have. */
export function lineEndOf(text: string): LineEnd {
  let lead = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) lead += text[at - 1] === "\r" ? 1 : -1;
  return lead > 0 ? "\r\n" : "\n";
}

export function withLineEnds(text: string, lineEnd: LineEnd): string {
  return text.replace(/\r?\n/g, lineEnd);
}

export function withoutLastLineEnd(text: string): string {
  return text.slice(0, text.endsWith("\r\n") ? -2 : text.endsWith("\n") ? -1 : undefined);
}
