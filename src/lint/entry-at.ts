import type { Span } from "../base/span.js";

/** The one of `entries`, which are in order and do not overlap, that holds `offset` or ends at it. */
export function entryAt<Item extends { readonly span: Span }>(
  entries: readonly Item[],
  offset: number,
): Item | undefined {
  let low = 0;
  let high = entries.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((entries[middle]?.span.start ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  const entry = entries[low - 1];
  return entry && offset <= entry.span.end ? entry : undefined;
}
