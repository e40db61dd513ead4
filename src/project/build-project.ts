// Turns files into a project: an index of their definitions, with each Thing expanded. It reads nothing from disk.
import { groupBy } from "../base/group-by.js";
import { keyOf, type DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { compareText } from "../base/text.js";
import { referencesOf } from "../language/references.js";
import { expansionOf, templatesAmong, type Expansion } from "../language/things/expand.js";
import type { SourceFile } from "../source/source-file.js";
import type { Thing } from "../syntax/tree/tree.js";
import { cellOfChild, cellsOf } from "./cells.js";
import type { Entry, Project } from "./project.js";
import { comparableSource } from "./sent-source.js";
import type { Settings } from "./settings.js";

export type ProjectFrame = Pick<Project, "root" | "extent" | "settings"> &
  Partial<Pick<Project, "dataFiles" | "aliases">>;

/** A file is parsed once, so another project of mostly the same files costs only its index and the files that are new. */
export function buildProject(
  files: readonly SourceFile[],
  { root, extent, settings, dataFiles = [], aliases = new Map() }: ProjectFrame,
): Project {
  const sorted = files.toSorted((a, b) => compareText(a.path, b.path));
  const cells = sorted.flatMap(cellsOf);
  const written = cells.flatMap((cell) => cell.entries);
  const originals = originalsAmong(written);
  const entries = written.filter((entry) => !originals.has(entry));
  const plain = {
    root,
    extent,
    settings,
    files: sorted,
    dataFiles,
    aliases,
    cells,
    originals,
    entries,
    expansions: [],
    childCells: [],
  };
  return withChildren(
    plain,
    thingsAmong(entries).filter(({ isTemplate }) => !isTemplate),
  );
}

/** The project with each template that no root uses expanded too, as one instance of itself, so that it can be checked. */
export const withUnusedTemplates = memoize((project: Project): Project => {
  const things = thingsAmong(project.entries);
  const templates = templatesAmong(things);
  const thingsIn = ({ instances }: Expansion): Thing[] => instances.map(({ thing }) => thing);
  const used = new Set(project.expansions.flatMap(thingsIn));
  const named = new Set(things.flatMap(referencesOf).map(({ name }) => name));
  const unused: Thing[] = [];
  // Those that no other Thing names go first, since they bring the ones inside them.
  for (const thing of things.toSorted((a, b) => Number(named.has(a.name.text)) - Number(named.has(b.name.text)))) {
    if (!thing.isTemplate || used.has(thing)) continue;
    unused.push(thing);
    for (const each of thingsIn(expansionOf(thing, templates))) used.add(each);
  }
  return unused.length === 0 ? project : withChildren(project, unused);
});

function withChildren(project: Omit<Project, "entriesByName">, roots: readonly Thing[]): Project {
  const holders = new Map(
    project.entries.flatMap((entry) => (entry.kind === "thing" ? [[entry.definition, entry]] : [])),
  );
  const templates = templatesAmong(thingsAmong(project.entries));
  const expansions = roots.map((root) => expansionOf(root, templates));
  const childCells = expansions.flatMap((expansion) =>
    expansion.children.flatMap((child) => {
      const holder = holders.get(child.instance.thing);
      return holder ? cellOfChild(child, holder, expansion) : [];
    }),
  );
  const entries = [...project.entries, ...childCells.flatMap((cell) => cell.entries)];
  return {
    ...project,
    expansions: [...project.expansions, ...expansions],
    childCells: [...project.childCells, ...childCells],
    entries,
    entriesByName: byKindAndName(entries),
  };
}

function thingsAmong(entries: readonly Entry[]): Thing[] {
  return entries.flatMap(({ definition }) => (definition?.kind === "thing" ? definition : []));
}

/** The project with each of `changed` in the place of the file at its path, or added. */
export function withFiles(project: Project, changed: readonly SourceFile[]): Project {
  const byPath = new Map([...project.files, ...project.dataFiles, ...changed].map((file) => [file.path, file]));
  const byKind = groupBy(byPath.values(), ({ kind }) => kind === "data");
  return buildProject(byKind.get(false) ?? [], { ...project, dataFiles: byKind.get(true) });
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
