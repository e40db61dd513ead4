import { LotError } from "../base/errors.js";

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

/** To LoT and YAML such a file is one line, so a comment at its top would hide all of it. */
export function refuseCarriageReturnsAlone(name: string, text: string): void {
  if (!text.includes("\r")) return;
  const inner = text.trim();
  if (inner.includes("\n") || !inner.includes("\r")) return;
  throw new LotError("input", `${name} ends its lines with a carriage return alone.`, {
    hint: "Save it with LF or CRLF line ends.",
  });
}
