// The one rename, for `lot rename`, the editor and every fix that renames. It changes every use in a project, and names
// each place where it cannot. It touches no file.
import { LotError } from "../../base/errors.js";
import { memoize } from "../../base/memoize.js";
import type { RenameRequest } from "../../base/rename-request.js";
import { withUnusedTemplates } from "../build-project.js";
import type { CellEdit, Project } from "../project.js";
import { mayMatch, type TopicPattern } from "../topics/pattern.js";
import { renameDefinition } from "./definition.js";
import { RenameDraft, type Rename } from "./draft.js";
import { renameField } from "./field.js";
import { renameTopic } from "./topic.js";
import { renameVariable } from "./variable.js";

/** Throws if the old name is unknown, or the new one cannot be a name. */
export function planRename(whole: Project, request: RenameRequest): Rename {
  const draft = new RenameDraft(withUnusedTemplates(whole));
  if (request.from === request.to) throw new LotError("usage", "The old name and the new one are the same.");
  if (request.kind === "topic") renameTopic(draft, request.from, request.to);
  else if (request.kind === "field") renameField(draft, request.from, request.to);
  else if (request.kind === "variable") renameVariable(draft, request.action, request.from, request.to);
  else renameDefinition(draft, request.kind, request.from, request.to);
  return draft.finish();
}

/**
 * The edits of a rename that is sure to change nothing but the name: it follows every use, and nothing outside the
 * project is known to depend on the old one. Only such a rename may be a fix.
 */
export function editsOfSureRename(project: Project, request: RenameRequest): readonly CellEdit[] | undefined {
  const [known, key] = [sureRenamesOf(project), JSON.stringify(request)];
  if (!known.has(key)) known.set(key, tryRename(project, request));
  return known.get(key);
}

const sureRenamesOf = memoize<Project, Map<string, readonly CellEdit[] | undefined>>(() => new Map());

function tryRename(project: Project, request: RenameRequest): readonly CellEdit[] | undefined {
  try {
    const { edits, unfollowed, taken, sharedWith } = planRename(project, request);
    return edits.length > 0 && unfollowed.length + taken.length + sharedWith.length === 0 ? edits : undefined;
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}

/** Whether two renames that are each sound may be unsound together, so that one must be planned after the other is done. */
export function mayInterfere(a: RenameRequest, b: RenameRequest): boolean {
  if (a.kind === "topic" && b.kind === "topic") {
    const filtersOf = ({ from, to }: RenameRequest): TopicPattern[] =>
      [from, to].map((topic) => [...topic.split("/"), "#"]);
    return filtersOf(a).some((left) => filtersOf(b).some((right) => mayMatch(left, right)));
  }
  if (a.kind === "variable" && b.kind === "variable" && a.action !== b.action) return false;
  return a.to.toLowerCase() === b.to.toLowerCase() && a.from.split(".").at(-1) !== b.from.split(".").at(-1);
}
