// The nodes that are one token, or nearly.
import { replace, type Edit } from "../../base/edit.js";
import { isBareName } from "../keywords.js";
import type { Phrase } from "../match/phrase.js";
import { decodeString } from "../scan/token.js";
import type { BooleanLiteral, CastType, Interval, Name, NumberLiteral, Qos, StringLiteral } from "../tree/tree.js";

/** A name, whether it is bare, quoted or in braces. */
export function readName({ first: { kind, text, start, end } }: Pick<Phrase, "first">): Name {
  if (kind === "word") return { text, span: { start, end } };
  return { text: decodeString(text.slice(1, -1)), span: { start: start + 1, end: end - 1 } };
}

export function readString({ first: { text, start, end } }: Pick<Phrase, "first">): StringLiteral {
  const raw = text.slice(1, -1);
  const quote = text.startsWith("'") ? "'" : '"';
  return { kind: "string", text: decodeString(raw), raw, quote, span: { start, end } };
}

/** With its sign, if the phrase has one. */
export function readNumber({ first, last, span }: Phrase): NumberLiteral {
  const size = Number(last.text);
  return { kind: "number", value: first === last ? size : -size, isInteger: !last.text.includes("."), span };
}

export function readBoolean({ first, span }: Phrase): BooleanLiteral {
  return { kind: "boolean", value: first.text.toLowerCase() === "true", span };
}

/** Of a phrase whose parts are a number and a unit. */
export function readInterval(phrase: Phrase): Interval {
  const [amount, unit] = [readNumber(phrase.at(0)), readName(phrase.at(1))];
  return { kind: "interval", amount, unit, span: { start: amount.span.start, end: unit.span.end } };
}

export function readCastType({ first: { symbol } }: Phrase): CastType {
  return symbol === "FLOAT" ? "DOUBLE" : (symbol as CastType);
}

const QOS: Readonly<Record<string, Qos>> = { QOS0: 0, QOS1: 1, QOS2: 2 };

/** The `flag` parts of a statement or a model's header. */
export function readFlags(phrase: Phrase): { retain: boolean; qos: Qos | undefined } {
  if (!phrase.find("flag")) return { retain: false, qos: undefined };
  const flags = phrase.parts.filter(({ rule }) => rule === "flag").map(({ last }) => last.symbol);
  return { retain: flags.includes("RETAIN"), qos: QOS[flags.findLast((flag) => flag !== "RETAIN") ?? ""] };
}

/** The edit that takes the quotes or braces off a name, if it is one without them. */
export function madeBare(phrase: Phrase): Edit[] {
  const { text } = readName(phrase);
  return isBareName(text) ? [replace(phrase.span, asOwnWord(phrase, text))] : [];
}

/** `word`, with the spaces that it needs in place of the mark in `SET x=1` or the string in `ADD EVENT"Save"`. */
export function asOwnWord({ first, previous, next }: Phrase, word: string): string {
  const isApart = first.kind !== "mark" && next?.kind === "mark";
  const [before, after] = [
    previous?.end === first.start && previous.kind !== "mark",
    next?.start === first.end && !isApart,
  ];
  return `${before ? " " : ""}${word}${after ? " " : ""}`;
}

export function optional<Result>(phrase: Phrase | undefined, read: (phrase: Phrase) => Result): Result | undefined {
  return phrase && read(phrase);
}
