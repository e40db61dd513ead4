import { stringsIn } from "../../syntax/tree/settings.js";
import type { Block, Name } from "../../syntax/tree/tree.js";

/** What the broker fills in, in a route's strings and in a Thing. */
export const PLACEHOLDER = /\{+[A-Za-z_][\w.]*\}+/;

/** What stands between the braces of each `{payload.json.grams}` and its like in the settings of a block. */
export function placeholdersIn({ settings }: Block): Name[] {
  return settings
    .flatMap(({ value }) => stringsIn(value))
    .flatMap(({ raw, span }) =>
      Array.from(raw.matchAll(/\{([A-Za-z_][\w.]*)\}/g), ({ 1: text = "", index }) => {
        const start = span.start + index + 2;
        return { text, span: { start, end: start + text.length } };
      }),
    );
}
