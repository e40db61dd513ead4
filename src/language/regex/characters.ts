// The parts of a .NET pattern that match one character: escapes, and classes in square brackets.
import { RegexSyntaxError, type RegexReader } from "./reader.js";

/** The characters of .NET's `\w`. JavaScript's own would miss `ö`. */
export const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;

const SHORTHANDS: Readonly<Record<string, string>> = {
  w: `[${WORD}]`,
  W: `[^${WORD}]`,
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: String.raw`\s`,
  S: String.raw`\S`,
};

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cfson]?)$/;
const CONTROL_CODES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const WORD_CHARACTER = new RegExp(`[${WORD}]`, "u");
const WRITE_BACKSLASH = "Remove the backslash. In a LoT string, four backslashes match one.";

/** Reads `\d`, `\p{Lu}` or their like, if one is next. */
export function readShorthand(reader: RegexReader): string | undefined {
  const [whole, letter, name] = reader.take(/\\(?:([wdsWDS])|[pP](?:\{([\w-]*)\})?)/y) ?? [];
  if (letter !== undefined) return SHORTHANDS[letter];
  if (whole === undefined || CATEGORY.test(name ?? "")) return whole;
  if (name?.startsWith("Is")) return reader.cannotRun("A named Unicode block");
  throw new RegexSyntaxError(`\`${whole}\` names no Unicode category`, "Write one such as `\\p{L}` or `\\p{Nd}`.");
}

/** Reads one character, plain or escaped, and gives its code point. */
export function readCharacter(reader: RegexReader): number {
  const first = reader.next();
  if (first !== "\\") return codeOf(first);
  const [, octal, hex, control] = reader.take(/([0-7]{1,3})|(x[\da-fA-F]{2}|u[\da-fA-F]{4})|c([@-_a-z])/y) ?? [];
  if (octal !== undefined) return parseInt(octal, 8) % 256;
  if (hex !== undefined) return parseInt(hex.slice(1), 16);
  if (control !== undefined) return codeOf(control) % 32;
  const escaped = reader.next();
  if (escaped === "") throw new RegexSyntaxError("It ends in a backslash", WRITE_BACKSLASH);
  const code = CONTROL_CODES[escaped];
  // .NET sees a character above U+FFFF as two halves, and neither is a letter.
  if (code !== undefined || escaped.length > 1 || !WORD_CHARACTER.test(escaped)) return code ?? codeOf(escaped);
  if (/[xuc]/.test(escaped)) {
    throw new RegexSyntaxError(`\`\\${escaped}\` lacks its code`, "Write it as in `\\x41`, `\\u00e9` or `\\cM`.");
  }
  throw new RegexSyntaxError(`\`\\${escaped}\` is not an escape`, WRITE_BACKSLASH);
}

/** Reads a class whose `[` has been read. */
export function readClass(reader: RegexReader): string {
  let depth = 0;
  let { source, endsInSubtraction } = readItems(reader);
  // In `[a-z-[aeiou]]` the inner class is taken out of the outer one.
  for (; endsInSubtraction; depth++) {
    source = reader.cannotRun("Class subtraction");
    ({ endsInSubtraction } = readItems(reader));
  }
  for (; depth > 0; depth--) {
    if (reader.take(/\]/y)) continue;
    throw new RegexSyntaxError("A class goes on after its `-[…]`", "Close it there, or write `\\[` for a bracket.");
  }
  return source;
}

/** Reads up to a class's `]`, or up to the `-[` of a subtraction. */
function readItems(reader: RegexReader): { source: string; endsInSubtraction: boolean } {
  let source = reader.take(/\^/y) ? "[^" : "[";
  // The first item may be a `]`.
  do {
    if (reader.isAtEnd)
      throw new RegexSyntaxError("A `[` is never closed", "Add its `]`, or write `\\[` to match one.");
    source += readShorthand(reader) ?? readCharacterOrRange(reader);
    if (reader.take(/-\[/y)) return { source, endsInSubtraction: true };
  } while (!reader.take(/\]/y));
  return { source: `${source}]`, endsInSubtraction: false };
}

function readCharacterOrRange(reader: RegexReader): string {
  // An escaped hyphen starts no range.
  if (reader.take(/\\-/y)) return characterSource(codeOf("-"));
  const low = readCharacter(reader);
  if (!reader.take(/-(?=[^[\]])/y)) return characterSource(low);
  const help = "To match a hyphen, put it last in the class.";
  if (readShorthand(reader) !== undefined) throw new RegexSyntaxError("A range ends in a class of characters", help);
  const high = readCharacter(reader);
  if (low <= high) return `${characterSource(low)}-${characterSource(high)}`;
  if (low > 0xffff) return reader.cannotRun("A range from half of a character");
  throw new RegexSyntaxError(`The range \`${String.fromCodePoint(low, codeOf("-"), high)}\` runs backwards`, help);
}

/** A character as JavaScript takes it anywhere in a pattern. */
export function characterSource(code: number): string {
  return code > 0xffff ? String.fromCodePoint(code) : `\\u${code.toString(16).padStart(4, "0")}`;
}

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}
