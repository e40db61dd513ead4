import { eastAsianWidth } from "get-east-asian-width";

/**
 * How many columns of a terminal `text` takes. string-width is more exact about joined emoji, but loading it costs a
 * tenth of a small project's whole lint.
 */
export function columnsOf(text: string): number {
  const visible = text.match(/[^\p{Mn}\p{Me}\p{Cf}]/gu) ?? [];
  return visible.reduce((sum, character) => sum + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}
