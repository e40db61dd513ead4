// A form that looks right and is not LoT, and the groups of start rules that one may apply to.
import type { SyntaxProblem } from "../../tree/tree.js";

export interface Mistake {
  /**
   * Tried on the line's tokens, joined by spaces, with `<string>`, `<variable>`, `<round>` and so on for tokens of those
   * kinds. The error is placed where it matches, unless it has a ▸, which marks the token at which parsing stopped.
   */
  readonly pattern: RegExp;
  /** The start rules that it applies to, if not all. */
  readonly rules?: RegExp;
  /** `$1` stands for the pattern's first group. */
  readonly message: string;
  readonly help: string;
  readonly layoutFault?: SyntaxProblem["layoutFault"];
}

export const BODY = /^statement$/;
export const ACTION = /^(?:statement|actionLine|actionHeader)$/;
export const TRIGGER = /^action(?:Line|Header)$/;
export const FIELD = /^(?:modelLine|fieldLine)$/;
export const SETTINGS = /^(?:mappingLine|eventLine|blockLine|setting|listEntry|value)$/;
export const ROUTE = /^(?:routeLine|mappingLine|eventLine|blockLine|setting)$/;
export const RULE = /^(?:ruleLine|condition|ruleText)$/;
export const VALUES = /^(?:statement|expressions?|assignments|actionClauses|modelLine|fieldLine)$/;
export const HEADER = /Header$/;

export function mistake(pattern: RegExp, message: string, help: string, rules?: RegExp): Mistake {
  return { pattern, rules, message, help };
}

/** A line that would be right in another place. */
export function misplaced(pattern: RegExp, message: string, help: string, rules?: RegExp): Mistake {
  return { pattern, rules, message, help, layoutFault: "misplaced" };
}
