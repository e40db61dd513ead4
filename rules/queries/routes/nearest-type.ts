// What a route whose type is not known may have meant.
import { closest, distance } from "fastest-levenshtein";
import { isNearMiss } from "../../../src/base/near-miss.js";
import { ROUTE_TYPES, routeTypeNamed } from "../../../src/project/routes/route-types.js";
import type { Route } from "../../../src/syntax/tree/tree.js";

/** The name that the route's type is a typo or a common mistake for, if any. */
export function meantTypeOf({ type }: Route): string | undefined {
  const written = type.text.toUpperCase();
  const [nearest] = ROUTE_TYPES.flatMap((known) => [
    ...known.mistakenNames.map((name) => ({ name: known.name, edits: name === written ? 0 : Infinity })),
    ...[known.name, ...known.aliases].map((name) => ({ name, edits: distance(written, name) })),
  ])
    // Among short names, a replaced letter leads to another protocol: TCP is not a typo for MCP, but MPC is.
    .filter(
      ({ name, edits }) => edits <= Math.min(2, Math.max(0, name.length - 3)) || isShuffledOrLonger(written, name),
    )
    .sort((a, b) => a.edits - b.edits);
  return nearest?.name;
}

function isShuffledOrLonger(written: string, name: string): boolean {
  const keepsLetters = written.length >= name.length && name.split("").every((letter) => written.includes(letter));
  return name.length >= 3 && keepsLetters && isNearMiss(written, name);
}

/** The known type that is most like it: one that knows most of its config, else one that shares a word, else any. */
export function nearestTypeOf({ type, blocks }: Route): string {
  const written = type.text.toUpperCase();
  const words = written.split("_");
  const scored = ROUTE_TYPES.flatMap((known) => {
    const configs = blocks.filter((block) => known.configBlocks.includes(block.type.text));
    const knownKeys = configs.flatMap((block) => {
      const keys = known.blocks.get(block.type.text)?.().keys;
      return block.settings.filter(({ key }) => keys?.has(key.text));
    });
    return [known.name, ...known.aliases].map((name) => {
      const sharesWord = name.split("_").some((word) => words.includes(word));
      return { name, score: 2 * (configs.length + knownKeys.length) + Number(sharesWord) };
    });
  });
  const best = Math.max(...scored.map(({ score }) => score));
  const name = closest(
    written,
    scored.flatMap((each) => (each.score === best ? each.name : [])),
  );
  return routeTypeNamed(name)?.name ?? name;
}
