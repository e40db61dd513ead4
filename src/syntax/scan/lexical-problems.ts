// The mistakes that show in single characters and tokens.
import { replace } from "../../base/edit.js";
import { LIMITS } from "../../base/limits.js";
import type { Span } from "../../base/span.js";
import { counted } from "../../base/text.js";
import type { SyntaxProblem } from "../tree/tree.js";

const CHARACTER_NAMES: readonly (readonly [RegExp, string])[] = [
  [/[\u00a0\u202f\u2007]/, "a no-break space"],
  [/[\u200b-\u200d\u2060\ufeff\u00ad]/, "an invisible character"],
  [/\p{Zs}/u, "a typographic space"],
  [/[“”„‘’]/, "a curly quote"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash"],
  [/\p{Cc}/u, "a control character"],
];

export const ODD_SPACE = /[\u00a0\u1680\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff\u00ad]/;

/** `a no-break space (U+00A0)`. */
export function nameOfCharacter(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const name = CHARACTER_NAMES.find(([pattern]) => pattern.test(character))?.[1];
  return `${name ?? `\`${character}\``} (U+${code})`;
}

/** Keeps one fix small. `lot lint --fix` repairs the rest in its next passes. */
const MOST_EDITS = 20_000;

/** One problem for all the odd spaces of a definition, since a paste brings them by the dozen. */
export function oddSpaces(text: string, offsets: readonly [number, ...number[]]): SyntaxProblem {
  const more = offsets.length > 1 ? `, and ${counted(offsets.length - 1, "more", "more")} like it` : "";
  return {
    span: characterAt(offsets[0]),
    message: `This definition holds ${nameOfCharacter(text.charAt(offsets[0]))}${more}.`,
    help: "Write plain spaces. Text copied from a web page or a word processor brings these along.",
    edits: offsets
      .slice(0, MOST_EDITS)
      .map((at) => replace(characterAt(at), /\p{Zs}/u.test(text.charAt(at)) ? " " : "")),
  };
}

export function curlyQuotes(text: string, offsets: readonly [number, ...number[]]): SyntaxProblem {
  return {
    span: characterAt(offsets[0]),
    message: `This is ${nameOfCharacter(text.charAt(offsets[0]))}, which does not mark a string.`,
    help: 'Write straight double quotes: `"`.',
    edits: offsets.map((at) => replace(characterAt(at), '"')),
  };
}

export const NEVER_CLOSES = "This string never closes.";

export function unclosedString(span: Span): SyntaxProblem {
  return { span, message: NEVER_CLOSES, help: 'End it with a quote. Write a `"` inside it as `\\"`.' };
}

export function unclosedComment(span: Span): SyntaxProblem {
  return { span, message: "This comment never closes.", help: "End it with `*/`." };
}

export function hashComment(span: Span): SyntaxProblem {
  return { span, message: "`#` does not start a comment in LoT.", help: "Write `--` or `//`, then a space." };
}

export function lineTooLong(span: Span): SyntaxProblem {
  return {
    span,
    message: `This line is over the limit of 1 MB or ${counted(LIMITS.lineTokens, "token")}.`,
    help: "Split it into several statements.",
  };
}

export function nestedTooDeeply(span: Span): SyntaxProblem {
  return {
    span,
    message: `This is over the limit of ${LIMITS.nesting} levels of nesting.`,
    help: "Move the inner part into a variable or an action of its own.",
  };
}

function characterAt(start: number): Span {
  return { start, end: start + 1 };
}
