// Reads a project that is about to run. Nothing runs while any of it is unreadable, broken or defined twice.
import type { Diagnostic } from "../base/diagnostic.js";
import { loadProject, type LoadedProject } from "../workspace/load-project.js";
import { diagnosticAt } from "../source/diagnostic-at.js";

export interface RunnableProject extends LoadedProject {
  readonly syntaxErrors: readonly Diagnostic[];
}

export function loadRunnable(paths: readonly string[]): RunnableProject {
  const loaded = loadProject(paths);
  const unreadable = loaded.unreadable.find(({ isRequested }) => isRequested);
  if (unreadable) throw unreadable;
  const syntaxErrors = loaded.project.cells
    .filter(({ file }) => loaded.requested.has(file))
    .flatMap((cell) =>
      cell.parsed.errors.map(({ span, message, help }) =>
        diagnosticAt(cell, span, { rule: "syntax", severity: "error", message, help }),
      ),
    );
  return { ...loaded, syntaxErrors };
}

/** Whether a change to this file may change what runs, or how it is tested. */
export function isProjectFile(path: string): boolean {
  return /\.(?:lot|lotnb|lotnb\.md|py|test\.ya?ml)$|[\\/](?:lot\.config\.json|\.gitignore)$/i.test(path);
}
