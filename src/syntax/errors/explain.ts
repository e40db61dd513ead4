// Says why a line does not match the grammar, and what to write instead. Ohm's list of expected tokens is never shown.
import { isCredentialName } from "../../base/credential-names.js";
import { KINDS, KINDS_IN_ORDER } from "../../base/kinds.js";
import { closestWord } from "../../base/near-miss.js";
import { spanOver, type Span } from "../../base/span.js";
import { KEYWORDS, RESERVED_WORDS } from "../keywords.js";
import { nameOfCharacter } from "../scan/lexical-problems.js";
import type { Item, Token } from "../scan/token.js";
import type { SyntaxProblem } from "../tree/tree.js";
import { lowerCaseKeywords, misspelledKeyword, reach } from "./keyword-typos.js";
import type { Mismatch } from "./mismatch.js";
import { MISTAKES } from "./mistakes/index.js";
import { SETTINGS } from "./mistakes/mistake.js";
import { STRAY_LINES } from "./mistakes/stray-lines.js";
import { TRIPLE_QUOTES } from "./open-strings.js";
import { usageOf } from "./usage.js";

/** Each guess at a repair matches the line again, which is too slow for a very long one. */
const MOST_ITEMS_TO_GUESS = 200;

export function explainMismatch(mismatch: Mismatch): SyntaxProblem {
  if (mismatch.items.length > MOST_ITEMS_TO_GUESS) return unexpected(mismatch);
  return (
    oddCharacter(mismatch) ??
    quoteInString(mismatch) ??
    keywordTypo(mismatch, Infinity) ??
    knownMistake(mismatch) ??
    keywordTypo(mismatch, mismatch.at + 1) ??
    missingKeyword(mismatch) ??
    keywordAsName(mismatch) ??
    unexpected(mismatch)
  );
}

export function unknownKind([define, word]: readonly [Token, ...Token[]]): SyntaxProblem {
  const kinds = KINDS_IN_ORDER.flatMap((kind): readonly string[] => KINDS[kind].keywords);
  const near = word && closestWord(word.text, kinds);
  return {
    span: word ?? define,
    message:
      word?.kind === "word" ? `\`${word.text}\` is not a kind of definition.` : "`DEFINE` needs a kind and a name.",
    help: near
      ? `Did you mean \`${near}\`?`
      : "Write `DEFINE ACTION`, `MODEL`, `ROUTE`, `RULE`, `AGENT`, `THING`, `PANEL` or `THEME`.",
  };
}

function oddCharacter(mismatch: Mismatch): SyntaxProblem | undefined {
  // Such a letter cuts a name in two, and in braces matching stops at the first half.
  const candidates = mismatch.items.slice(mismatch.at, mismatch.at + (mismatch.rule === "members" ? 2 : 1));
  const item = candidates.find(({ kind, text }) => kind === "invalid" && !/^[ -~]+$/.test(text));
  if (!item || holdsCredential(mismatch)) return undefined;
  const plain = PLAIN_SPELLINGS.get(item.text);
  return {
    span: item,
    message: `LoT takes ${nameOfCharacter(item.text)} only inside a string or a comment.`,
    help: plain
      ? `Write \`${plain}\`.`
      : "Outside them, write plain ASCII: names hold letters from A to Z, digits and `_`.",
  };
}

const PLAIN_SPELLINGS = new Map(Object.entries({ "≥": ">=", "≤": "<=", "≠": "!=", "×": "*", "÷": "/", "−": "-" }));

/** A string with text right after it, and that text with a string right after it, were meant as one. */
function quoteInString({ rule, items, at }: Mismatch): SyntaxProblem | undefined {
  const touchesNext = (index: number): boolean => items[index]?.end === items[index + 1]?.start;
  const index = items.findIndex(({ symbol, kind }, each) => {
    const inner = items[each + 1];
    const isText = inner?.kind !== "mark" && inner?.symbol !== "WITH" && kind === "string";
    return symbol === "<string>" && each <= at && isText && touchesNext(each);
  });
  const item = items[index];
  if (!item || !items.some(({ kind }, each) => each > index && kind === "string" && touchesNext(each - 1)))
    return undefined;
  if (item.text === '""' && items[index + 1]?.kind === "string") return { span: item, ...TRIPLE_QUOTES };
  const forJson = SETTINGS.test(rule)
    ? ", or put the whole value in single quotes"
    : ". To send JSON, use `PUBLISH MODEL`";
  return {
    span: { start: item.end - 1, end: item.end },
    message: "This quote ends the string.",
    help: `Write a quote inside a string as \`\\"\`${forJson}.`,
  };
}

/** The mistake that a line is wherever it stands, if any: for a line that no rule of the grammar is tried on. */
export function strayMistake(tokens: readonly Token[]): SyntaxProblem | undefined {
  const items = tokens.slice(0, MOST_ITEMS_TO_GUESS);
  return knownMistake({ rule: "stray", items, at: 0, line: items, bracket: undefined }, STRAY_LINES);
}

const LONGEST_WORD_TO_GUESS = 200;

function knownMistake(mismatch: Mismatch, mistakes = MISTAKES): SyntaxProblem | undefined {
  const { rule, items, at } = mismatch;
  const words = items.map(outlineOf);
  // The patterns take quadratic time on one long word, and none is about such a word.
  if (words.some(({ length }) => length > LONGEST_WORD_TO_GUESS)) return undefined;
  const outline = [...words.slice(0, at), "▸", ...words.slice(at)].join(" ");
  for (const { pattern, rules, message, help, layoutFault } of mistakes) {
    if (rules && !rules.test(rule)) continue;
    const isPlaced = pattern.source.includes("▸");
    const text = isPlaced ? outline : words.join(" ");
    const match = pattern.exec(text);
    if (!match) continue;
    const fill = (template: string): string =>
      template.replace(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? "");
    const index = text.slice(0, match.index).split(" ").length - 1;
    return {
      span: (isPlaced ? undefined : items[index]) ?? placeOf(mismatch),
      message: fill(message),
      help: fill(help),
      layoutFault,
    };
  }
  return undefined;
}

/** A token as the table of mistakes sees it: without the text of a string or the content of brackets. */
function outlineOf({ kind, symbol, text }: Item): string {
  return kind === "string" || kind === "bracketed" || kind === "variable" ? symbol : text;
}

function keywordTypo(mismatch: Mismatch, least: number): SyntaxProblem | undefined {
  return (
    lowerCaseKeywords(mismatch, least) ?? (holdsCredential(mismatch) ? undefined : misspelledKeyword(mismatch, least))
  );
}

const OFTEN_MISSING = ["THEN", "WITH", "TOPIC", "AS", "IN", "ADD", "FOR", "TO", "ON", ",", "+", "="];

function missingKeyword(mismatch: Mismatch): SyntaxProblem | undefined {
  const { rule, items, at } = mismatch;
  const found = items[at];
  const shape: readonly { readonly symbol: string }[] = items;
  const fits = (symbol: string): boolean => reach(rule, shape.toSpliced(at, 0, { symbol })) === Infinity;
  // Where any value would do, some keywords fit too: `TOPIC` is a value, and in a route every word is.
  const symbol = fits("<number>") || fits("<name>") ? undefined : OFTEN_MISSING.find(fits);
  if (symbol === undefined || (found?.kind === "word" && !/^[A-Z]/.test(symbol))) return undefined;
  const where = found ? `before ${describe(found, mismatch)}` : "at the end of this line";
  return {
    span: placeOf(mismatch),
    message: `\`${symbol}\` is missing ${where}.`,
    help: `Add \`${symbol}\`. ${usageOf(mismatch)}`,
  };
}

function keywordAsName({ rule, items, at }: Mismatch): SyntaxProblem | undefined {
  const item = items[at];
  if (!item || !(RESERVED_WORDS.has(item.symbol) || item.symbol === "<boolean>")) return undefined;
  if (!/^(?:ACTION|MODEL|INPUT|OUTPUT|SET|RETURN)$/.test(items[at - 1]?.symbol ?? "")) return undefined;
  if (reach(rule, items.with(at, { ...item, symbol: "<name>" })) !== Infinity) return undefined;
  return {
    span: item,
    message: `\`${item.text}\` is a keyword, so it cannot be a name.`,
    help: "Choose another name.",
  };
}

function unexpected(mismatch: Mismatch): SyntaxProblem {
  const { items, at, bracket } = mismatch;
  const [before, found] = [items[at - 1], items[at]];
  // A name can start a statement only before a member, so the fault is the name and not what follows it.
  if (at === 1 && before?.symbol === "<name>" && mismatch.rule === "statement") {
    return {
      span: before,
      message: `${capitalized(describe(before, mismatch))} is not a statement.`,
      help: usageOf(mismatch),
    };
  }
  const after = before ? `after ${describe(before, mismatch)}` : bracket ? `after \`${bracket.text}\`` : "here";
  const message = found
    ? `${capitalized(describe(found, mismatch))} cannot stand ${after}.`
    : `Something is missing ${after}.`;
  return { span: placeOf(mismatch), message, help: usageOf(mismatch) };
}

function placeOf({ items, at, bracket }: Mismatch): Span {
  const item = items[at] ?? items.at(-1) ?? bracket;
  if (item?.kind === "bracketed" && item === items[at]) return { start: item.start, end: item.start + 1 };
  return item ? spanOver(item, item) : { start: 0, end: 0 };
}

/** A message never quotes a string, nor anything that could be a password without its quotes. */
function describe(item: Item, mismatch: Mismatch): string {
  if (item.kind === "string") return "a string";
  if (item.kind === "bracketed") return item.text === "(" ? "`(…)`" : item.text === "[" ? "`[…]`" : "`{…}`";
  const isSafe = KEYWORDS.has(item.text) || isCredentialName(item.text) || !holdsCredential(mismatch);
  return isSafe ? `\`${item.text.slice(0, 60)}\`` : "this text";
}

function holdsCredential({ line }: Mismatch): boolean {
  return line.some(
    ({ kind, text }) =>
      (kind === "word" || kind === "string") && isCredentialName(text.slice(0, 200).replaceAll('"', "")),
  );
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
