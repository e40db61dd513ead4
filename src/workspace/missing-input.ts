// Finds the input that a project's config and links promise, and that is not there.
import { relativePath } from "../base/paths.js";
import { fileMatcher } from "../project/file-matcher.js";
import { mayMatchWithin, withoutNegation } from "../project/globs.js";
import type { Target } from "../project/settings.js";
import { displayPath } from "./display-path.js";
import type { LoadedProject } from "./load-project.js";

export interface MissingInput {
  readonly message: string;
  /** False for a glob that starts with `!`, which can only fail to leave something out. */
  readonly mayHideDefinitions: boolean;
}

/** The globs and links that should give files for `target`, and give none. */
export function missingInputOf({ project, gaps }: LoadedProject, target: Target | undefined): MissingInput[] {
  if (!gaps) return [];
  const { root, files, dataFiles } = project;
  const paths = [...files, ...dataFiles].map(({ path }) => path).concat(gaps.emptyFiles);
  const unmatched = (globs: readonly string[], owner: string): MissingInput[] =>
    globs.map((glob) => ({
      message: `\`${glob}\` in ${owner} \`include\` matches no file.`,
      mayHideDefinitions: !glob.startsWith("!"),
    }));
  const include = target?.include;
  return [
    ...unmatched(gaps.unmatchedGlobs, "the config's"),
    ...unmatched(
      include?.filter((glob) => !paths.some(fileMatcher(project, [withoutNegation(glob)]))) ?? [],
      "the target's",
    ),
    ...gaps.deadLinks
      .filter((link) => !include || mayMatchWithin(relativePath(link, root), include))
      .map((link) => ({
        message: `The link ${displayPath(link)} leads to nothing, or to an empty folder.`,
        mayHideDefinitions: true,
      })),
  ];
}
