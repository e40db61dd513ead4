// Splits work into requests that the server takes. A batch that fails is halved until it passes, or until the one item
// at fault is found, so that one bad node costs nothing but its own result.
import { memoize } from "../../../base/memoize.js";
import type { OpcuaSession } from "../connection/session.js";
import { ServiceError } from "../connection/status.js";

export type BatchOperation = "read" | "browse" | "monitoredItems";

export interface Batching<Item, Result> {
  readonly operation: BatchOperation;
  /** Sends one batch, and returns one result for each item, in order. */
  readonly send: (batch: readonly Item[]) => Promise<readonly Result[] | null>;
  readonly statusOf: (result: Result) => string;
  /** The result of an item that failed on its own. */
  readonly failed: (status: string, item: Item) => Result | Promise<Result>;
  readonly onProgress?: (done: number) => void;
}

/** The limit even where the server would take more: a larger request gains little, and holds up a PLC for longer. */
const LARGEST_BATCH = 1000;

/** After this many single items fail in a row, the server is at fault, and the rest are failed without being sent. */
const MAX_FAULTS = 20;
const MAX_TIMEOUTS = 3;

/**
 * The batch sizes that a session has learned: the `size` that last passed, and the `ceiling` set by
 * BadTooManyOperations.
 */
const sizesOf = memoize((_session: OpcuaSession) => new Map<BatchOperation, { size: number; ceiling: number }>());

export async function inBatches<Item, Result>(
  session: OpcuaSession,
  items: readonly Item[],
  { operation, send, statusOf, failed, onProgress }: Batching<Item, Result>,
): Promise<Result[]> {
  const learned = sizesOf(session).get(operation) ?? { size: LARGEST_BATCH, ceiling: LARGEST_BATCH };
  sizesOf(session).set(operation, learned);
  const results: Result[] = [];
  let faults = 0;
  while (results.length < items.length) {
    const size = Math.min(faults > 0 ? 1 : learned.size, session.limits[operation] ?? Infinity);
    const batch = items.slice(results.length, results.length + size);
    try {
      const answers = (await send(batch)) ?? [];
      // Results are matched to nodes by position alone, so a wrong count would put values on the wrong nodes.
      if (answers.length !== batch.length) throw new ServiceError("BadUnknownResponse", operation);
      if (batch.length > 1 && answers.some((answer) => statusOf(answer) === "BadTooManyOperations")) {
        throw new ServiceError("BadTooManyOperations", operation);
      }
      results.push(...answers);
      faults = 0;
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      if (batch.length > 1) {
        learned.size = Math.ceil(batch.length / 2);
        if (error.status === "BadTooManyOperations") learned.ceiling = learned.size;
        continue;
      }
      faults++;
      if (error.status === "BadTimeout" && faults >= MAX_TIMEOUTS) throw error;
      for (const item of faults < MAX_FAULTS ? batch : items.slice(results.length)) {
        results.push(await failed(error.status, item));
      }
      learned.size = learned.ceiling;
    }
    onProgress?.(results.length);
  }
  return results;
}
