// Ctrl-C stops a run and undoes it. A second Ctrl-C exits at once, and says how to finish the run.
import type { HistoryRun } from "../../deploy/history/record.js";
import { howToFinish } from "../../deploy/render/outcome.js";
import type { Terminal } from "../terminal.js";

export interface Interruption {
  readonly signal: AbortSignal;
  /** The run that is changing brokers at this moment, if there is one. */
  activeRun?: HistoryRun;
}

export function catchInterruption(terminal: Terminal): Interruption {
  const lastMessage = (): string => {
    const run = interruption.activeRun;
    return run ? `Left at once: a broker may be partly changed. ${howToFinish(run)}` : "Left at once.";
  };
  const interruption: Interruption = { signal: terminal.interruption(lastMessage) };
  interruption.signal.addEventListener("abort", () => {
    if (interruption.activeRun) terminal.note("Stopping, and undoing what is half done. Ctrl-C again leaves at once.");
  });
  return interruption;
}
