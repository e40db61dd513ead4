// Ctrl-C stops a run and undoes it. A second one leaves at once, and then says how to finish.
import { howToFinish, type HistoryRun } from "../../deploy/render/outcome.js";
import type { Terminal } from "../terminal.js";

export interface Interruption {
  readonly signal: AbortSignal;
  /** Names the run that is going on just now. */
  currentRun?: () => HistoryRun;
}

export function catchInterruption(terminal: Terminal): Interruption {
  const sending = (): HistoryRun | undefined => {
    const run = interruption.currentRun?.();
    return run?.id === undefined ? undefined : run;
  };
  const farewell = (): string => {
    const run = sending();
    return run ? `Left at once: a broker may be partly changed. ${howToFinish(run)}` : "Left at once.";
  };
  const interruption: Interruption = { signal: terminal.interruption(farewell) };
  interruption.signal.addEventListener("abort", () => {
    if (sending()) terminal.note("Stopping, and undoing what is half done. Ctrl-C again leaves at once.");
  });
  return interruption;
}
