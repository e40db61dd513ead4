// Damages a sample as editors, merges, spreadsheets and bad disks do.
import fc from "fast-check";

export interface Samples {
  samples: string[];
  /** Text that means something in this format. */
  pieces?: string[];
}

const COMMON_PIECES = [
  ...[..."\"'`\\()[]{}<>,.:;#=+-*/&|!?%$@~_ \t\n\r"],
  ...["\r\n", "\n\n", "\n    ", "\n  ", "\n\t", "“", "”", "é", "😀", "\u00a0", "\ufeff", "\u200b", "\u2028", "\u202e"],
  ...["\x1b[2J", "\x0c", "\x7f", "\x85", "0", "-1", "1e999", "0.1", "99999999999999999999", "null", "true", "[]", "{}"],
  ...['""', "__proto__", "constructor", "toString", "../", "$&", "%zz", "\\u", "\\ud800"],
];

/** `a` and `b` choose places, and `piece` is text to put there. */
type Mutation = (text: string, choice: { a: number; b: number; piece: string; other: string }) => string;

const linesOf = (text: string) => text.split(/(?<=\n)/);
const wordsOf = (text: string) => text.split(/(?<=\W)|(?=\W)/u);
const pick = (parts: string[], at: number) => parts[at % parts.length] ?? "";
const splice = (parts: string[], at: number, count: number, added: (old: string) => string) =>
  parts.toSpliced(at % (parts.length || 1), count, added(pick(parts, at))).join("");

/** Puts `value` in the place of a word or a string, which keeps the text valid more often than other damage does. */
function replaceValue(text: string, at: number, value: string): string {
  const matches = [...text.matchAll(/(?<=")[^"\n\\]+(?=")|\w+/g)];
  const match = matches[at % matches.length];
  return match ? text.slice(0, match.index) + value + text.slice(match.index + match[0].length) : text;
}

const MUTATIONS: Mutation[] = [
  (text, { a, piece }) => splice(wordsOf(text), a, 0, () => piece),
  (text, { a, piece }) => splice(wordsOf(text), a, 0, () => ` ${piece} `),
  (text, { a, b }) => splice(wordsOf(text), a, 1 + (b % 4), () => ""),
  (text, { a }) =>
    splice(wordsOf(text), a, 1, (word) => (/[a-z]/.test(word) ? word.toUpperCase() : word.toLowerCase())),
  (text, { a, b, piece }) =>
    splice(wordsOf(text), a, 0, () => piece.repeat(b % 8 === 0 ? Math.ceil(60_000 / piece.length) : 2 + (b % 120))),
  (text, { a, piece }) => replaceValue(text, a, piece),
  (text, { a, b, other }) => replaceValue(text, a, pick(other.match(/\w+/g) ?? [], b)),
  (text, { a, b }) => replaceValue(text, a, pick(text.match(/\w+/g) ?? [], b)),
  (text, { a, b }) => splice(linesOf(text), a, 1 + (b % 3), () => ""),
  (text, { a, b }) => splice(linesOf(text), a, 0, () => pick(linesOf(text), b)),
  (text, { a, b, other }) => splice(linesOf(text), a, b % 2, () => pick(linesOf(other), b >> 1)),
  (text, { a, b }) => splice(linesOf(text), a, 1, (line) => " ".repeat(b % 14) + line.trimStart()),
  (text, { a, piece }) => splice(linesOf(text), a, 1, (line) => `${line.trimEnd()} ${piece}\n`),
  (text, { a }) => splice(linesOf(text), a, 1, (line) => `${line.trimEnd()} `),
  (text, { a, b }) =>
    splice(linesOf(text), a, 1, (line) => line.replace(/(?=\r?\n)/, pick([" -- why", " /* why */"], b))),
  (text, { a, b }) =>
    splice(linesOf(text), a, 0, () => `${" ".repeat(b % 9)}${pick(["-- why", "/* a\n b */", ""], b >> 4)}\n`),
  (text, { a, b }) => splice(text.split(/(?<= )/), a, 0, () => pick(["  ", "\t", "/* why */ ", "\n        "], b)),
  (text, { a }) => text.replaceAll(pick(text.match(/\b[a-z_]{3,}\b/g) ?? ["_"], a), "oddName"),
  (text, { a }) => text.slice(0, a % (text.length + 1)),
  (text, { other }) => `${text}\n${other}`,
  (text, { a }) => text.replaceAll("    ", pick(["\t", "  ", "   ", ""], a)),
  (text) => text.replace(/\r?\n/g, "\r\n"),
];

/** `count` inputs, which depend on the seed alone. */
export function inputsOf({ samples, pieces = [] }: Samples, seed: number, count: number): Buffer[] {
  const sample = fc.nat(samples.length - 1).map((index) => samples[index]);
  const piece = fc.oneof(fc.constantFrom(...COMMON_PIECES), fc.constantFrom(" ", ...pieces));
  const step = fc.tuple(fc.constantFrom(...MUTATIONS), fc.record({ a: fc.nat(), b: fc.nat(), piece, other: sample }));
  const input = fc
    .tuple(sample, fc.array(step, { minLength: 1, maxLength: 4 }), fc.nat(39), fc.nat())
    .map(([text, steps, form, at]) => {
      const damaged = steps.reduce((sofar, [mutate, choice]) => mutate(sofar, choice), text);
      return bytesOf(damaged, form, at);
    });
  return fc.sample(input, { seed, numRuns: count, unbiased: true });
}

function bytesOf(text: string, form: number, at: number): Buffer {
  if (form === 0) return Buffer.from(`\ufeff${text}`, "utf16le");
  if (form === 1) return Buffer.from(text, "latin1");
  const bytes = Buffer.from(text);
  if (form === 2 && bytes.length > 0) bytes[at % bytes.length] ^= 1 << (at % 7);
  return bytes;
}
