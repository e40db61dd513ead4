// A rename of a project as it was loaded: what it would write, and whether it may.
import { LotError } from "../base/errors.js";
import { groupBy } from "../base/group-by.js";
import type { RenameRequest } from "../base/rename-request.js";
import { changesTo, editedFiles } from "../project/cells.js";
import type { Rename } from "../project/rename/draft.js";
import { planRename } from "../project/rename/rename.js";
import { encodeText } from "../source/encoding.js";
import type { FileChange } from "../source/source-file.js";
import { displayPath } from "./display-path.js";
import { linkOutOfRepository } from "./links.js";
import type { LoadedProject } from "./load-project.js";
import { usesInOtherProjects } from "./other-projects.js";

export interface RenameOutcome extends Rename {
  /** What the rename changes, or would change. */
  readonly changes: readonly FileChange[];
  /** The first edit in each file that lies outside the repository, and so may not be written. */
  readonly outside: Rename["unfollowed"];
  readonly isRefused: boolean;
}

function deadLinkError(link: string): LotError {
  return new LotError("input", `The link ${displayPath(link)} leads to nothing, or to an empty folder.`, {
    hint: "Bring back what it led to, or delete the link.",
  });
}

/**
 * `force` goes on past the uses that cannot be followed, but never onto a name that is taken, nor out of the
 * repository. It writes nothing.
 */
export function prepareRename(
  { project, unreadable, gaps }: LoadedProject,
  request: RenameRequest,
  force: boolean,
): RenameOutcome {
  const [error] = [...unreadable, ...(gaps?.deadLinks ?? []).map(deadLinkError)];
  if (error)
    throw new LotError(
      "input",
      `Nothing was renamed, since a file that may use the old name is missing. ${error.message}`,
      error,
    );
  const rename = planRename(project, request);
  const outside = [...groupBy(rename.edits, ({ cell }) => cell.file)].flatMap(([file, [{ cell, span }]]) => {
    const link = linkOutOfRepository(file);
    return link === undefined
      ? []
      : { cell, span, reason: `${displayPath(link)} is a link that leads out of the repository.` };
  });
  const unfollowed = [...rename.unfollowed, ...usesInOtherProjects(project, request, rename.edits)];
  const isRefused = rename.taken.length + outside.length > 0 || (unfollowed.length > 0 && !force);
  const changes = changesTo(project, editedFiles(rename.edits));
  // A letter that a file's encoding lacks fails a preview too.
  for (const { after } of isRefused ? [] : changes) encodeText(after.text, after.encoding, after.name);
  return { ...rename, unfollowed, outside, isRefused, changes };
}
