import { setTimeout as sleep } from "node:timers/promises";
import { LONGEST_TIMEOUT_MS } from "../../../base/duration.js";
import type { LotError } from "../../../base/errors.js";
import { withOpcuaSession, type ConnectOptions } from "./connect.js";
import { ConnectionLost } from "./failures.js";
import type { OpcuaSession } from "./session.js";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 15_000;

/**
 * Runs `work` in one session after another until the signal aborts. `work` calls `established` once it is running. A
 * failure before the first such call is thrown, unless `retriesFirstConnect` is set. So is any failure that waiting
 * does not cure, such as a refused login: retrying that could lock the account.
 */
export async function withReconnection(
  options: ConnectOptions & { readonly retriesFirstConnect?: boolean; readonly onLost: (error: LotError) => void },
  work: (session: OpcuaSession, established: () => void) => Promise<void>,
): Promise<void> {
  const { signal, retriesFirstConnect: isPatient = false, onLost } = options;
  const link = { hasWorked: isPatient, isReported: false, pauseMs: FIRST_PAUSE_MS };
  const established = (): void =>
    void Object.assign(link, { hasWorked: true, isReported: false, pauseMs: FIRST_PAUSE_MS });
  for (;;) {
    try {
      await withOpcuaSession(options, (session) => work(session, established));
      return;
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ConnectionLost) || !link.hasWorked) throw error;
      if (!link.isReported) onLost(error);
      link.isReported = true;
    }
    if (await pause(link.pauseMs, signal)) return;
    link.pauseMs = Math.min(link.pauseMs * 2, LONGEST_PAUSE_MS);
  }
}

/** Waits, and says whether the signal cut the wait short. */
export function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(Math.min(ms, LONGEST_TIMEOUT_MS), false, { signal }).catch(() => true);
}
