// Turns files into a project: parses their cells and indexes the definitions. It reads nothing from disk.
import { groupBy } from "../base/group-by.js";
import type { DefinitionKind } from "../base/kinds.js";
import { memoize } from "../base/memoize.js";
import { lineAround } from "../base/span.js";
import { compareText } from "../base/text.js";
import type { Cell, SourceFile } from "../source/source-file.js";
import { parseLot } from "../syntax/parse.js";
import type { ParsedText } from "../syntax/tree/tree.js";
import type { Entry, Project, ProjectCell } from "./project.js";
import { scriptOf } from "./script.js";
import { comparableSource, sentSourceOf } from "./sent-source.js";
import type { Settings } from "./settings.js";

export type ProjectFrame = Pick<Project, "root" | "extent" | "settings">;

/** What a cell says by itself, whatever project it is in. */
interface CellContent {
  readonly parsed: ParsedText;
  readonly entries: readonly Omit<Entry, "cell" | "copyOf">[];
}

type OpenEntry = { -readonly [Key in keyof Entry]: Entry[Key] };

const NOT_LOT: ParsedText = { definitions: [], errors: [], comments: [] };

/** A cell is parsed once, so another project of the same files costs only its index. */
export function buildProject(files: readonly SourceFile[], { root, extent, settings }: ProjectFrame): Project {
  const sorted = files.toSorted((a, b) => compareText(a.path, b.path));
  const all: OpenEntry[] = [];
  const cells = sorted.flatMap((source) =>
    source.cells.map((plain): ProjectCell => {
      const content = contentOf(plain);
      const entries: Entry[] = [];
      // Spelled out, so that every cell and entry has one shape: each rule reads each of them, and spreads are slow.
      const { file, number, language, languageId, text, fileLine, isOnOneLine, scriptName } = plain;
      const { parsed } = content;
      const cell = {
        file,
        number,
        language,
        languageId,
        text,
        fileLine,
        isOnOneLine,
        scriptName,
        source,
        parsed,
        entries,
      };
      for (const { kind, name, span, header, definition, source } of content.entries) {
        const entry = { kind, name, cell, span, header, definition, source, copyOf: undefined };
        entries.push(entry);
        all.push(entry);
      }
      return cell;
    }),
  );
  const index = indexOf(all);
  for (const byName of index.values()) {
    for (const namesakes of byName.values()) if (namesakes.length > 1) markCopies(namesakes);
  }
  const entries = all.filter(({ copyOf }) => !copyOf);
  const entriesByName = entries.length === all.length ? index : indexOf(entries);
  return { root, extent, settings, files: sorted, cells, entries, entriesByName };
}

function indexOf(entries: readonly OpenEntry[]): Map<DefinitionKind, Map<string, OpenEntry[]>> {
  const byKind = groupBy(entries, ({ kind }) => kind);
  return new Map([...byKind].map(([kind, group]) => [kind, groupBy(group, ({ name }) => name)]));
}

export function withSettings(project: Project, settings: Partial<Settings>): Project {
  return buildProject(project.files, { ...project, settings: { ...project.settings, ...settings } });
}

const contentOf = memoize((cell: Cell): CellContent => {
  if (cell.language === "lot") return lotContentOf(cell.text);
  const script = cell.language === "python" ? scriptOf(cell) : undefined;
  if (script?.name === undefined) return { parsed: NOT_LOT, entries: [] };
  const { name, source, header = lineAround(cell.text, 0) } = script;
  const span = { start: 0, end: cell.text.length };
  return { parsed: NOT_LOT, entries: [{ kind: "python", name, span, header, source }] };
});

function lotContentOf(text: string): CellContent {
  const parsed = parseLot(text);
  const entries = parsed.definitions.flatMap((definition) => {
    const kind = definition.kind === "broken" ? definition.declared : definition.kind;
    const { name, span, header } = definition;
    if (kind === undefined || name === undefined) return [];
    return [{ kind, name: name.text, span, header, definition, source: sentSourceOf(text, span, parsed.comments) }];
  });
  return { parsed, entries };
}

/** A second one in the same file is a duplicate, never a copy. */
function markCopies(namesakes: readonly OpenEntry[]): void {
  for (const equals of groupBy(namesakes, ({ kind, source }) => comparableSource(kind, source)).values()) {
    for (const [index, entry] of equals.entries()) {
      if (index > 0 && entry.cell.file !== equals[index - 1]?.cell.file) entry.copyOf = equals[0];
    }
  }
}
