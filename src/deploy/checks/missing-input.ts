// Input that has gone missing looks like definitions that were deleted on purpose. It must never become a removal.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { groupBy } from "../../base/group-by.js";
import { relativePath } from "../../base/paths.js";
import { someOf } from "../../base/text.js";
import { itemKeyOf, labelOf } from "../../broker/protocol/item.js";
import { displayPath } from "../../workspace/display-path.js";
import type { LoadedProject } from "../../workspace/load-project.js";
import type { MissingInput } from "../../workspace/missing-input.js";
import type { LastSent } from "../history/last-sent.js";
import type { Change, DesiredItem } from "../plan/change.js";
import type { SentItem } from "../plan/sent-item.js";
import { refusal, warning, type Concern } from "./concern.js";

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

/**
 * A broker project loses what the files lack even with no history, as on a fresh checkout. Any file of 0 bytes may then
 * have held it.
 */
export function perhapsEmptiedFilesOf(
  { gaps }: LoadedProject,
  lastSent: LastSent,
  changes: readonly Change[],
): MissingInput[] {
  const labels = changes.filter((change) => change.op === "remove" && !lastSent.has(itemKeyOf(change))).map(labelOf);
  return (labels.length > 0 ? (gaps?.emptyFiles ?? []) : [])
    .filter((file) => basename(file) !== "__init__.py")
    .map((file) => ({
      message: `${displayPath(file)} is empty, and no history shows whether it held ${someOf(labels)}.`,
      mayHideDefinitions: true,
    }));
}

/** The files that gave definitions and are still there, though the project has lost them. That may be on purpose. */
export function ignoredFilesOf(
  { project, gaps }: LoadedProject,
  lastSent: LastSent,
  changes: readonly Change[],
): MissingInput[] {
  const read = new Set([...project.files.map(({ path }) => path), ...(gaps?.emptyFiles ?? [])]);
  const removed = changes.flatMap((change) => (change.op === "remove" && lastSent.get(itemKeyOf(change))) || []);
  return [...groupBy(removed, ({ path }) => path)].flatMap(([path, items]) => {
    const file = path === undefined ? undefined : join(project.root, path);
    if (file === undefined || read.has(file) || !existsSync(file)) return [];
    const causes = ".gitignore, `exclude`, a config in its folder, or a lost `# Script Name:` line";
    const message = `${displayPath(file)} held ${someOf(items.map(labelOf))} and is still there, but is no longer part of the project: by ${causes}.`;
    return { message, mayHideDefinitions: false };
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
