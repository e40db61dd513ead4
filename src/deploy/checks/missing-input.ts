// Input that has gone missing looks like definitions that were deleted on purpose. It must never become a removal.
import { relativePath } from "../../base/paths.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import { fileMatcher } from "../../project/file-matcher.js";
import { mayMatchWithin, withoutNegation } from "../../project/globs.js";
import type { Target } from "../../project/settings.js";
import { displayPath } from "../../workspace/display-path.js";
import type { LoadedProject } from "../../workspace/load-project.js";
import type { LastSent } from "../history/last-sent.js";
import type { DesiredItem } from "../plan/change.js";
import type { SentItem } from "../plan/sent-item.js";
import { refusal, warning, type Concern } from "./concern.js";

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

/** The files of 0 bytes from which definitions were deployed that the project now lacks. */
export function emptiedFilesOf(
  { project, gaps }: LoadedProject,
  lastSent: LastSent,
  wanted: readonly DesiredItem[],
): MissingInput[] {
  const kept = new Set(wanted.map(itemKeyOf));
  const gone = [...lastSent.values()].filter((item) => !kept.has(itemKeyOf(item)));
  return (gaps?.emptyFiles ?? []).flatMap((file) => {
    const path = relativePath(file, project.root).normalize();
    const labels = gone.filter((item) => isFrom(item, path, file)).map(labelOf);
    const message = `${displayPath(file)} is empty, and it held ${someOf(labels)} when it was last deployed.`;
    return labels.length > 0 ? { message, mayHideDefinitions: true } : [];
  });
}

function isFrom({ path, origin }: SentItem, relative: string, absolute: string): boolean {
  if (path !== undefined || !origin) return path?.normalize() === relative;
  // A history of 0.1.0 has only the path from the folder in which the deploy ran, which is not known.
  return absolute.replaceAll("\\", "/").endsWith(`/${origin.file.replace(/^(?:\.\.\/)+/, "")}`);
}

export function checkMissingInput(missing: readonly MissingInput[], isRemoving: boolean): Concern[] {
  return missing.map(({ message, mayHideDefinitions }) =>
    isRemoving && mayHideDefinitions
      ? refusal(
          `${message} What is missing there would be removed from the broker.`,
          "Bring it back. If it is gone on purpose, delete the glob, link or file too. --force removes anyway.",
        )
      : warning(message),
  );
}
