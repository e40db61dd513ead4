import pLimit from "p-limit";

/** Reading harms nobody, so more brokers are read at once than are changed. */
export const READ_CONCURRENCY = 32;

/** Works on at most `most` of `items` at a time, and keeps their order. It throws only once all have ended. */
export async function mapConcurrently<Item, Result>(
  most: number,
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(most);
  const runs = items.map((item) => limit(work, item));
  // The caller closes every connection on an exception, which would leave the other brokers half changed.
  await Promise.allSettled(runs);
  return Promise.all(runs);
}
