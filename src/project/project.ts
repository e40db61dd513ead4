// What the linter, the compiler and the runtime know of a project: plain data, built once.
import type { Edit } from "../base/edit.js";
import type { DefinitionKind } from "../base/kinds.js";
import type { Span } from "../base/span.js";
import type { ThingChild } from "../language/things/child.js";
import type { Expansion } from "../language/things/expand.js";
import type { Cell, SourceFile } from "../source/source-file.js";
import type { BrokenDefinition, Definition, ParsedText } from "../syntax/tree/tree.js";
import type { Settings } from "./settings.js";

export interface Project {
  /** An absolute path. */
  readonly root: string;
  /**
   * `declared` has a `lot.config.json`; `undeclared` is a folder without one. `fragment` is a text with no file
   * name, an example in Markdown, or a project with a file that cannot be read, where no finding may rest on something being absent.
   */
  readonly extent: "declared" | "undeclared" | "fragment";
  readonly settings: Settings;
  /** Sorted by path. */
  readonly files: readonly SourceFile[];
  /** Its scenarios, config and baseline. They hold no LoT, but they name its definitions, fields and topics. */
  readonly dataFiles: readonly SourceFile[];
  /** For a file that symbolic links lead to, its other paths. `fileMatcher` tests them all. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  /** Every cell of `files`, in order. */
  readonly cells: readonly ProjectCell[];
  /** One for each root among its Things. */
  readonly expansions: readonly Expansion[];
  /** One for each child of those, holding its expanded text. */
  readonly childCells: readonly ProjectCell[];
  /** For each equal copy of a definition in an earlier file, that first one, which stands for it in `entries`. */
  readonly originals: ReadonlyMap<Entry, Entry>;
  /** Its definitions by path, cell and line, then the children of its Things. Of equal copies in several files, only the first. */
  readonly entries: readonly Entry[];
  /** `entries` by kind, then by name. A name with several is a conflict. */
  readonly entriesByName: ReadonlyMap<DefinitionKind, ReadonlyMap<string, readonly Entry[]>>;
}

export interface ProjectCell extends Cell {
  readonly source: SourceFile;
  /** Empty unless the cell is LoT. */
  readonly parsed: ParsedText;
  /** The named definitions in it, equal copies of those in other files included. */
  readonly entries: readonly Entry[];
  /** Set if it holds the child of a Thing: that child, and the Thing whose clause it comes from. */
  readonly expanded?: { readonly child: ThingChild; readonly holder: Entry; readonly expansion: Expansion };
}

/** A range of a cell's text. */
export interface CellSpan {
  readonly cell: ProjectCell;
  readonly span: Span;
}

export type CellEdit = CellSpan & Edit;

/** A definition that has a kind and a name, and where it is. */
export interface Entry {
  readonly kind: DefinitionKind;
  readonly name: string;
  readonly cell: ProjectCell;
  /** All of it; of a script, the whole cell. */
  readonly span: Span;
  /** Its `DEFINE` line, or a script's header. */
  readonly header: Span;
  /** Undefined for a script. */
  readonly definition?: Definition | BrokenDefinition;
  /** Exactly what a broker is sent. Line n of it is n - 1 lines after the line on which `span` starts. */
  readonly source: string;
}
