// Finds the word that was meant as a keyword, by matching the line again with that keyword in its place.
import { closestWord } from "../../base/near-miss.js";
import { asCode, listed } from "../../base/text.js";
import { KEYWORDS } from "../keywords.js";
import { matchShape } from "../match/shapes.js";
import type { Item } from "../scan/token.js";
import type { Name, SyntaxProblem } from "../tree/tree.js";
import type { Mismatch } from "./mismatch.js";

/** How far matching gets with other symbols in the place of the line's own; Infinity if to a match. */
export function reach(rule: string, items: readonly { readonly symbol: string }[]): number {
  const match = matchShape(rule, items);
  return match.kind === "match" ? Infinity : match.kind === "mismatch" ? match.at : -1;
}

/** A wrong word fails where it stands; where it could be a name, at the next token; and in `NOT EQUALS`, at the first. */
function suspects(items: readonly Item[], at: number): [number, Item][] {
  return [at, at - 1, at + 1, at + 2].flatMap((index): [number, Item][] => {
    const item = items[index];
    return item?.symbol === "<name>" ? [[index, item]] : [];
  });
}

/** `least` is how far the repair must let matching get. */
export function lowerCaseKeywords({ rule, items, at }: Mismatch, least: number): SyntaxProblem | undefined {
  const wrong: Item[] = [];
  let repaired = items;
  for (let reached = at; reached !== Infinity && wrong.length < 10;) {
    const tries = suspects(repaired, reached)
      .filter(([, { text }]) => KEYWORDS.has(text.toUpperCase()))
      .map(([index, item]) => ({ item, items: repaired.with(index, { ...item, symbol: item.text.toUpperCase() }) }));
    // A word that is upper-cased rightly may still fail at the next one, which has the same fault.
    const best =
      tries.find((each) => reach(rule, each.items) > reached) ??
      tries.findLast((each) => reach(rule, each.items) === reached && items[reached - 1] === each.item);
    if (!best) break;
    wrong.push(best.item);
    repaired = best.items;
    reached = reach(rule, repaired);
  }
  const [first, ...others] = wrong;
  if (!first || reach(rule, repaired) < least) return undefined;
  return notUpperCase(first, ...others);
}

export function misspelledKeyword({ rule, items, at }: Mismatch, least: number): SyntaxProblem | undefined {
  for (const [index, item] of suspects(items, at)) {
    // A short word is near too many keywords, and `QOS3` near three, to be sure of one.
    if (least === Infinity && !/^[A-Z_]{4,}$/.test(item.text)) continue;
    const fitting = [...KEYWORDS].filter(
      (symbol) =>
        closestWord(item.text, [symbol]) &&
        reach(rule, items.with(index, { ...item, symbol })) >= Math.max(least, index + 2),
    );
    const keyword = closestWord(item.text, fitting);
    if (keyword) return notAKeyword({ text: item.text, span: item }, keyword);
  }
  return undefined;
}

export function notUpperCase(first: Item, ...others: Item[]): SyntaxProblem {
  const keywords = new Set([first, ...others].map(({ text }) => text.toUpperCase()));
  const message = `\`${first.text}\` is no keyword: keywords are upper case.`;
  return { span: first, message, help: `Write ${listed(asCode(keywords))}.` };
}

export function notAKeyword({ text, span }: Name, meant: string): SyntaxProblem {
  return { span, message: `\`${text}\` is not a keyword.`, help: `Did you mean \`${meant}\`?` };
}
