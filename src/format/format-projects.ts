import { LotError } from "../base/errors.js";
import { cellsOf } from "../project/cells.js";
import type { SourceFile } from "../source/source-file.js";
import { fileMatcher } from "../project/file-matcher.js";
import type { LoadedProject } from "../workspace/load-project.js";
import { formatFile } from "./format-file.js";

export interface FormatOutcome {
  readonly before: SourceFile;
  /** `before` itself if there is nothing to change. */
  readonly after: SourceFile;
  readonly syntaxErrors: number;
}

export interface FormatProjectsOptions {
  /** Whether the config's `exclude` also holds for a file that was named. */
  readonly forcesExclude?: boolean;
  /** Takes each file that changes. */
  readonly save?: (file: SourceFile) => void;
}

/** Formats the LoT of the files that were asked for. One that cannot be read, formatted or saved stops no other. */
export function formatProjects(
  projects: readonly LoadedProject[],
  { forcesExclude, save }: FormatProjectsOptions,
): { outcomes: FormatOutcome[]; errors: LotError[] } {
  const outcomes: FormatOutcome[] = [];
  const errors: LotError[] = [];
  for (const { project, requested, unreadable, exclude } of projects) {
    const isExcluded = fileMatcher({ ...project, aliases: new Map() }, forcesExclude ? (exclude ?? []) : []);
    errors.push(...unreadable.filter(({ path, isRequested }) => isRequested && !isExcluded(path)));
    for (const before of project.files) {
      if (!requested.has(before.path) || isExcluded(before.path)) continue;
      if (before.kind === "python" || before.kind === "markdown") continue;
      const cells = cellsOf(before);
      try {
        const after = formatFile(before, cells);
        if (after !== before) save?.(after);
        outcomes.push({ before, after, syntaxErrors: cells.flatMap(({ parsed }) => parsed.errors).length });
      } catch (error) {
        if (!(error instanceof LotError)) throw error;
        errors.push(error);
      }
    }
  }
  return { outcomes, errors };
}
