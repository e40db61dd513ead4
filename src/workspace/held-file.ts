import { errorCode } from "../base/errors.js";

const PAUSES_MS = [10, 20, 50, 100, 200, 400, 400, 400, 400];

/**
 * Runs `change`, which renames, replaces or deletes a file. Windows refuses that while a program has the file open, as
 * a virus scanner or an editor does for a moment after each write, so there it is tried for two seconds.
 */
export function retryWhileHeld(change: () => void): void {
  for (let attempt = 0; ; attempt++) {
    try {
      change();
      return;
    } catch (cause) {
      if (process.platform !== "win32" || !["EPERM", "EACCES", "EBUSY"].includes(errorCode(cause) ?? "")) throw cause;
      const pauseMs = PAUSES_MS[attempt];
      if (pauseMs === undefined) throw new Error("another program has it open, or permission is denied", { cause });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
}
