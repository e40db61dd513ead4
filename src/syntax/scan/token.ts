import type { Span } from "../../base/span.js";
import type { SyntaxProblem } from "../tree/tree.js";

export interface Token extends Span {
  readonly kind: "word" | "number" | "string" | "variable" | "mark" | "invalid";
  /** As written, quotes and braces included. */
  readonly text: string;
  /** What stands for it in a line's shape: see lot.ohm. */
  readonly symbol: string;
  /** For the first token of a physical line, the offset at which that line starts; else -1. */
  readonly lineStart: number;
  /** Why it is invalid, where the token alone shows that. */
  readonly problem: SyntaxProblem | undefined;
}

/** A pair of brackets and all between them, which counts as one token of its line. */
export interface Bracketed extends Span {
  readonly kind: "bracketed";
  /** The opening bracket. */
  readonly text: string;
  readonly symbol: string;
  readonly items: readonly Item[];
}

export type Item = Token | Bracketed;

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\", '"': '"', n: "\n", r: "\r", t: "\t" };

/** The text of a string, from what stands between its quotes. An unknown escape keeps its backslash, for patterns such as `\d`. */
export function decodeString(raw: string): string {
  if (!raw.includes("\\")) return raw;
  return raw.replace(/\\(u[\da-fA-F]{4}|.)/gs, (whole, escape: string) =>
    escape.length === 5 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? whole),
  );
}

/** The text of every word and string among `tokens`. A string that is never closed counts up to its first space. */
export function mentionsIn(tokens: readonly Token[]): Set<string> {
  const mentions = new Set<string>();
  for (const { kind, text } of tokens) {
    if (kind === "word") mentions.add(text);
    else if (kind === "string") mentions.add(decodeString(text.slice(1, -1)));
    else if (kind === "invalid" && text.startsWith('"')) mentions.add(text.slice(1).split(" ", 1)[0] ?? "");
  }
  return mentions;
}
