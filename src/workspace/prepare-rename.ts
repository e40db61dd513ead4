// A rename of a project as it was loaded: what it would write, and whether it may.
import { LotError } from "../base/errors.js";
import type { RenameRequest } from "../base/rename-request.js";
import { changesTo, editedFiles } from "../project/cells.js";
import type { Rename } from "../project/rename/draft.js";
import { planRename } from "../project/rename/rename.js";
import type { FileChange } from "../source/source-file.js";
import type { LoadedProject } from "./load-project.js";

export interface RenameOutcome extends Rename {
  /** What the rename changes, or would change. */
  readonly changes: readonly FileChange[];
  readonly isRefused: boolean;
}

/** `force` goes on past the uses that cannot be followed, but never onto a name that is taken. It writes nothing. */
export function prepareRename(
  { project, unreadable }: LoadedProject,
  request: RenameRequest,
  force: boolean,
): RenameOutcome {
  const [error] = unreadable;
  if (error)
    throw new LotError(
      "input",
      `Nothing was renamed, since a file that may use the old name is missing. ${error.message}`,
      error,
    );
  const rename = planRename(project, request);
  const isRefused = rename.taken.length > 0 || (rename.unfollowed.length > 0 && !force);
  return { ...rename, isRefused, changes: changesTo(project, editedFiles(rename.edits)) };
}
