// `TRY` and `ON ERROR`.
import type { RunFailure } from "../../host.js";
import { Run, RunError } from "../../run.js";
import type { Execute } from "../scope.js";

/** Runs `handler` after a run-time error in `body`. What cannot run here, or never ends, is not caught. */
export function catching(body: Execute, handler: Execute, onCaught?: (failure: RunFailure, run: Run) => void): Execute {
  return (run) => {
    try {
      return body(run);
    } catch (error) {
      if (!(error instanceof RunError) || error.failure.kind !== "error") throw error;
      onCaught?.(error.failure, run);
      const outer = run.caught;
      run.caught = error.failure;
      // A model's error may be in an ancestor's field, but the handler is its own.
      run.currentDefinition = run.definition;
      try {
        return handler(run);
      } finally {
        run.caught = outer;
      }
    }
  };
}

/** `body` with the `handler` of an `ON ERROR` block, if there is one. The error is still reported. */
export function withErrorHandler(body: Execute, handler: Execute | undefined): Execute {
  if (!handler) return body;
  return catching(body, handler, (failure, run) => {
    run.report(failure);
  });
}
