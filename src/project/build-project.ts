// Turns files into a project: an index of their definitions. It reads nothing from disk.
import { groupBy } from "../base/group-by.js";
import { keyOf, type DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { compareText } from "../base/text.js";
import type { SourceFile } from "../source/source-file.js";
import { cellsOf } from "./cells.js";
import type { Entry, Project } from "./project.js";
import { comparableSource } from "./sent-source.js";
import type { Settings } from "./settings.js";

export type ProjectFrame = Pick<Project, "root" | "extent" | "settings">;

/** A file is parsed once, so another project of mostly the same files costs only its index and the files that are new. */
export function buildProject(files: readonly SourceFile[], { root, extent, settings }: ProjectFrame): Project {
  const sorted = files.toSorted((a, b) => compareText(a.path, b.path));
  const cells = sorted.flatMap(cellsOf);
  const written = cells.flatMap((cell) => cell.entries);
  const originals = originalsAmong(written);
  const entries = written.filter((entry) => !originals.has(entry));
  return { root, extent, settings, files: sorted, cells, originals, entries, entriesByName: byKindAndName(entries) };
}

/** The project with each of `changed` in the place of the file at its path, or added. */
export function withFiles(project: Project, changed: readonly SourceFile[]): Project {
  const byPath = new Map([...project.files, ...changed].map((file) => [file.path, file]));
  return buildProject([...byPath.values()], project);
}

export function withSettings(project: Project, settings: Partial<Settings>): Project {
  return { ...project, settings: { ...project.settings, ...settings } };
}

function byKindAndName(entries: readonly Entry[]): Map<DefinitionKind, Map<string, Entry[]>> {
  const byKind = groupBy(entries, ({ kind }) => kind);
  return new Map([...byKind].map(([kind, group]) => [kind, groupBy(group, ({ name }) => name)]));
}

const comparableSourceOf = memoize(({ kind, source }: Entry) => comparableSource(kind, source));

/** A second one in the same file is a duplicate, never a copy. */
function originalsAmong(entries: readonly Entry[]): Map<Entry, Entry> {
  const originals = new Map<Entry, Entry>();
  for (const namesakes of groupBy(entries, keyOf).values()) {
    if (namesakes.length === 1) continue;
    for (const equals of groupBy(namesakes, comparableSourceOf).values()) {
      for (const [index, entry] of equals.entries()) {
        if (index > 0 && entry.cell.file !== equals[index - 1]?.cell.file) originals.set(entry, equals[0]);
      }
    }
  }
  return originals;
}
