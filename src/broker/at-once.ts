import pLimit from "p-limit";

/** Reading harms nobody, so more brokers are read at once than are changed. */
export const READ_AT_ONCE = 32;

/** Works on at most `most` of `items` at a time, and keeps their order. */
export function mapAtOnce<Item, Result>(
  most: number,
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(most);
  return Promise.all(items.map((item) => limit(work, item)));
}
