import pLimit from "p-limit";

/** How many brokers are read at once. Reading changes nothing, so this is higher than the default of `--parallel`. */
export const READ_CONCURRENCY = 32;

/** Maps `items` in order, at most `most` at a time. If one fails, it throws only after all the others have finished. */
export async function mapConcurrently<Item, Result>(
  most: number,
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(most);
  const runs = items.map((item) => limit(work, item));
  // The caller closes every connection on an exception, so throwing early would leave other brokers half changed.
  await Promise.allSettled(runs);
  return Promise.all(runs);
}
