// Several projects of a repository can have one file, so that a rename in one of them reaches into the others.
import { LotError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import type { RenameRequest } from "../base/rename-request.js";
import type { CellEdit, Project } from "../project/project.js";
import type { Obstacle } from "../project/rename/draft.js";
import { planRename } from "../project/rename/rename.js";
import { displayPath } from "./display-path.js";
import { findFiles } from "./find-files.js";
import { realPathOf, topOf } from "./links.js";
import { loadProject } from "./load-project.js";
import { locateProjects, walkProjects } from "./locate.js";

/** What a rename of `project` would leave behind in each other project that has a file which it changes. */
export function usesInOtherProjects(project: Project, request: RenameRequest, edits: readonly CellEdit[]): Obstacle[] {
  return neighboursOf(project).flatMap((other) => {
    const shared = new Set(other.files.map(({ path }) => realPathOf(path)));
    const first = edits.find(({ cell }) => shared.has(realPathOf(cell.file)));
    if (!first) return [];
    const changed = new Set(edits.map(({ cell }) => realPathOf(cell.file)));
    const owner = `The project in ${displayPath(other.root)} has ${first.cell.source.name} too`;
    try {
      const { edits: needed, unfollowed, taken } = planRename(other, request);
      return [...needed, ...unfollowed, ...taken]
        .filter(({ cell }) => !changed.has(realPathOf(cell.file)))
        .map(({ cell, span }) => ({ cell, span, reason: `${owner}, and this line of it would be left behind.` }));
    } catch (error) {
      if (!(error instanceof LotError)) throw error;
      return { cell: first.cell, span: first.span, reason: `${owner}, and the rename fails there. ${error.message}` };
    }
  });
}

/**
 * The other projects of the repository whose links lead to a file of this one. With no config, a project is only the
 * folder that was named, so the whole repository counts as another.
 */
const neighboursOf = memoize(({ root, files, extent }: Project): Project[] => {
  const own = new Set(files.map(({ path }) => realPathOf(path)));
  const ownRoot = realPathOf(root);
  const roots: string[] = [];
  walkProjects(locateProjects([topOf(ownRoot) ?? ownRoot]), (each) => {
    const found = findFiles(each.root);
    const isOther = each.isDeclared ? realPathOf(each.root) !== ownRoot : extent === "undeclared";
    if (isOther && found.files.some((path) => own.has(realPathOf(path)))) roots.push(each.root);
    return found.subprojects;
  });
  return roots
    .map((each) => loadProject([each]).project)
    .filter((other) => other.root !== ownRoot || other.files.length > files.length);
});
