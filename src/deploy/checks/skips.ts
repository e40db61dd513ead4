// A mistyped `--skip` leaves nothing out, and so sends what the user meant to keep off the broker.
import { LotError } from "../../base/errors.js";
import { KINDS_IN_ORDER } from "../../base/kinds.js";
import { didYouMean, isNearMiss } from "../../base/near-miss.js";
import { labelOf, type BrokerItem } from "../../broker/protocol/item.js";
import { itemMatcher } from "../selection.js";
import { warning, type Concern } from "./concern.js";

const ITEM_KINDS: readonly string[] = [...KINDS_IN_ORDER, "env", "secret"];
/** A shorter word before or after a `*` is one letter away from too many names. */
const SHORTEST_GUESSED = 5;

/**
 * Warns of each glob that matches nothing in `known`, and throws for one that is a typo. `setting` says where the globs
 * are written, and `touched` is what the plan would change.
 */
export function checkSkips(
  globs: readonly string[],
  setting: string,
  known: readonly BrokerItem[],
  touched: readonly BrokerItem[],
): Concern[] {
  return globs
    .filter((glob) => !known.some(itemMatcher([glob])))
    .map((glob) => {
      const message = `${setting} \`${glob}\` matches nothing, here or on the broker`;
      const [prefix = "", kind] = /^([\w-]+)\//.exec(glob) ?? [];
      if (kind !== undefined && !ITEM_KINDS.includes(kind)) {
        throw new LotError("usage", `${message}: there is no kind \`${kind}\`. Nothing was sent.`, {
          hint: didYouMean(kind, ITEM_KINDS) ?? `The kinds are ${ITEM_KINDS.join(", ")}.`,
        });
      }
      for (const item of touched) {
        const meant = correctionsOf(prefix, glob.slice(prefix.length), item).find((each) => itemMatcher([each])(item));
        if (meant === undefined) continue;
        throw new LotError("usage", `${message}, and this would change ${labelOf(item)}. Nothing was sent.`, {
          hint: `Did you mean \`${meant}\`? Correct it, or leave it out.`,
        });
      }
      return warning(`${message}.`);
    });
}

/** The globs that are one typo away from `prefix + pattern`, and may match `item`. */
function correctionsOf(prefix: string, pattern: string, { kind, name }: BrokerItem): string[] {
  const respelled = [...pattern.matchAll(/[\p{L}\p{N}_]+/gu)].flatMap(({ 0: word, index }) => {
    const isGuessable = word.length >= SHORTEST_GUESSED || !pattern.includes("*");
    return partsOf(name, word.length)
      .filter((part) => isNearMiss(word, part) && (isGuessable || lettersOf(word) === lettersOf(part)))
      .map((part) => prefix + pattern.slice(0, index) + part + pattern.slice(index + word.length));
  });
  // Several names in one glob, a name with other capitals throughout, or the right name under another kind.
  const listed = pattern.split(/[\s,]+/).filter((part) => part !== "" && part !== pattern);
  const isName = pattern.toLowerCase() === name.toLowerCase();
  return [...respelled, ...listed.map((part) => prefix + part), ...(isName ? [`${kind}/${name}`] : [])];
}

/** The pieces of `name` that have about that length. */
function partsOf(name: string, length: number): string[] {
  return Array.from({ length: name.length }, (_, start) =>
    [length, length + 1, length - 1].map((each) => name.slice(start, start + each)),
  ).flat();
}

function lettersOf(word: string): string {
  return word.toLowerCase().split("").sort().join("");
}
