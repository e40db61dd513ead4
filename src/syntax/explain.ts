// Says why a line does not match the grammar, and what to write instead. Ohm's list of expected tokens is never shown.
import { KINDS, KINDS_IN_ORDER } from "../base/kinds.js";
import { closestWord } from "../base/near-miss.js";
import { isCredentialKey } from "../base/secrets.js";
import { spanOver, type Span } from "../base/span.js";
import { listed } from "../base/text.js";
import { KEYWORDS, RESERVED_WORDS } from "./keywords.js";
import { nameOfCharacter } from "./lexical-problems.js";
import { MISTAKES } from "./mistakes.js";
import { matchShape } from "./shapes.js";
import type { Item, Token } from "./token.js";
import type { SyntaxProblem } from "./tree.js";
import { usageOf } from "./usage.js";

export interface Mismatch {
  readonly rule: string;
  readonly items: readonly Item[];
  /** The index of the item at which matching stopped; their count if they ended too soon. */
  readonly at: number;
  /** The whole logical line. */
  readonly line: readonly Item[];
  /** The brackets that hold `items`, if they are not the line itself. */
  readonly bracket: Item | undefined;
}

/** Each guess at a repair matches the line again, which is too slow for a very long one. */
const MOST_ITEMS_TO_GUESS = 200;

export function explainMismatch(mismatch: Mismatch): SyntaxProblem {
  if (mismatch.items.length > MOST_ITEMS_TO_GUESS) return unexpected(mismatch);
  return (
    oddCharacter(mismatch) ??
    knownMistake(mismatch) ??
    lowerCaseKeywords(mismatch) ??
    misspelledKeyword(mismatch) ??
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
  const item = mismatch.items[mismatch.at];
  if (item?.kind !== "invalid" || /^[ -~]+$/.test(item.text) || holdsCredential(mismatch)) return undefined;
  return {
    span: item,
    message: `LoT takes ${nameOfCharacter(item.text)} only inside a string or a comment.`,
    help: "Outside them, write plain ASCII: names hold letters from A to Z, digits and `_`.",
  };
}

function knownMistake(mismatch: Mismatch): SyntaxProblem | undefined {
  const { rule, items, at } = mismatch;
  const words = items.map(outlineOf);
  const outline = [...words.slice(0, at), "▸", ...words.slice(at)].join(" ");
  for (const { pattern, rules, message, help } of MISTAKES) {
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
    };
  }
  return undefined;
}

/** A token as the table of mistakes sees it: without the text of a string or the content of brackets. */
function outlineOf({ kind, symbol, text }: Item): string {
  return kind === "string" || kind === "bracketed" || kind === "variable" ? symbol : text;
}

/** How far matching gets with other symbols in the place of the line's own; Infinity if to a match. */
function reach(rule: string, items: readonly { readonly symbol: string }[]): number {
  const match = matchShape(rule, items);
  return match.kind === "match" ? Infinity : match.kind === "mismatch" ? match.at : -1;
}

/** A wrong word fails where it stands, or, where it could be a name, at the next token. */
function suspects(items: readonly Item[], at: number): [number, Item][] {
  return [at, at - 1].flatMap((index): [number, Item][] => {
    const item = items[index];
    return item?.symbol === "<name>" ? [[index, item]] : [];
  });
}

function lowerCaseKeywords({ rule, items, at }: Mismatch): SyntaxProblem | undefined {
  const wrong: Item[] = [];
  let repaired = items;
  for (let reached = at; reached !== Infinity && wrong.length < 10;) {
    const tries = suspects(repaired, reached)
      .filter(([, { text }]) => KEYWORDS.has(text.toUpperCase()))
      .map(([index, item]) => ({ item, items: repaired.with(index, { ...item, symbol: item.text.toUpperCase() }) }));
    // A word that is upper-cased rightly may still fail at the next one, which has the same fault.
    const best =
      tries.find((each) => reach(rule, each.items) > reached) ??
      tries.findLast((each) => reach(rule, each.items) === reached && items[reached] !== each.item);
    if (!best) break;
    wrong.push(best.item);
    repaired = best.items;
    reached = reach(rule, repaired);
  }
  const [first] = wrong;
  if (!first || reach(rule, repaired) <= at) return undefined;
  const keywords = [...new Set(wrong.map(({ text }) => `\`${text.toUpperCase()}\``))];
  return {
    span: first,
    message: `\`${first.text}\` is no keyword: keywords are upper case.`,
    help: `Write ${listed(keywords)}.`,
  };
}

function misspelledKeyword(mismatch: Mismatch): SyntaxProblem | undefined {
  const { rule, items, at } = mismatch;
  if (holdsCredential(mismatch)) return undefined;
  for (const [index, item] of suspects(items, at)) {
    const near = [...KEYWORDS].filter((keyword) => closestWord(item.text, [keyword]));
    const keyword = near.find(
      (symbol) => reach(rule, items.with(index, { ...item, symbol })) > Math.max(at, index + 1),
    );
    if (keyword)
      return { span: item, message: `\`${item.text}\` is not a keyword.`, help: `Did you mean \`${keyword}\`?` };
  }
  return undefined;
}

const OFTEN_MISSING = ["THEN", "WITH", "TOPIC", "AS", "IN", "ADD", "FOR", "TO", "ON", ",", "+", "="];

function missingKeyword(mismatch: Mismatch): SyntaxProblem | undefined {
  const { rule, items, at } = mismatch;
  const found = items[at];
  const shape: readonly { readonly symbol: string }[] = items;
  const symbol = OFTEN_MISSING.find((word) => reach(rule, shape.toSpliced(at, 0, { symbol: word })) === Infinity);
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
  const isSafe = KEYWORDS.has(item.text) || isCredentialKey(item.text) || !holdsCredential(mismatch);
  return isSafe ? `\`${item.text.slice(0, 60)}\`` : "this text";
}

function holdsCredential({ line }: Mismatch): boolean {
  return line.some(
    ({ kind, text }) =>
      (kind === "word" || kind === "string") && isCredentialKey(text.slice(0, 200).replaceAll('"', "")),
  );
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
