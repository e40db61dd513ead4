import { isAbsolute, relative, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, LotError } from "../base/errors.js";

export interface WatchOptions {
  /** Whether a change to this file, given by its absolute path, calls for a run. By default every change does. */
  readonly isRelevant?: (path: string) => boolean;
  /** How many levels of subfolders are watched. By default all are. */
  readonly depth?: number;
}

/** Saving a file or switching branches causes a burst of events. The burst is over after this long without one. */
const QUIET_MS = 100;

/**
 * Calls `run` once, and again after each change under `paths`, until `signal` aborts. Runs never overlap, and a change
 * during one leads to another. Whatever `run` throws ends the watch, so it should report bad input itself. It may
 * add paths with `watchToo`.
 */
export async function rerunOnChange(
  paths: readonly string[],
  signal: AbortSignal,
  run: (watchToo: (path: string) => void) => Promise<void> | void,
  { isRelevant = () => true, depth }: WatchOptions = {},
): Promise<void> {
  const { watch } = await import("chokidar");
  const roots = paths.map((path) => resolve(path));
  const watcher = watch(roots, {
    depth,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (path) => isSkipped(roots, resolve(path)),
  });
  const watchToo = (path: string): void => {
    if (roots.includes(resolve(path))) return;
    roots.push(resolve(path));
    watcher.add(resolve(path));
  };
  const state: { changes: number; failure?: unknown; wake?: () => void } = { changes: 0 };
  const wake = (): void => state.wake?.();
  const nextEvent = (): Promise<void> => new Promise((done) => (state.wake = done));
  const isOver = (): boolean => signal.aborted || state.failure !== undefined;
  watcher.on("all", (event, path) => {
    if (event === "addDir" || event === "unlinkDir" || !isRelevant(resolve(path))) return;
    state.changes++;
    wake();
  });
  watcher.on("error", (error) => {
    state.failure = error;
    wake();
  });
  signal.addEventListener("abort", wake);
  try {
    await new Promise<void>((done) => watcher.once("ready", done));
    let handled = -1;
    while (!isOver()) {
      const seen = state.changes;
      if (seen === handled) {
        await nextEvent();
        continue;
      }
      if (handled !== -1) await sleep(QUIET_MS);
      if (isOver() || (handled !== -1 && state.changes !== seen)) continue;
      handled = seen;
      await run(watchToo);
    }
  } finally {
    signal.removeEventListener("abort", wake);
    await watcher.close();
  }
  if (state.failure !== undefined) {
    throw new LotError("input", `Cannot watch for changes: ${errorMessage(state.failure)}`, { cause: state.failure });
  }
}

/** Hidden files and folders, such as `.git` and the deploy history, and `node_modules`, unless they were named. */
function isSkipped(roots: readonly string[], path: string): boolean {
  const below = roots
    .map((root) => relative(root, path))
    .filter((inner) => !isAbsolute(inner))
    .map((inner) => inner.split(sep))
    .filter(([first]) => first !== "..");
  const isHidden = (name: string): boolean => name === "node_modules" || (name[0] === "." && name !== ".gitignore");
  return below.length > 0 && below.every((names) => names.some(isHidden));
}
