import type { Edit } from "./edit.js";
import type { RenameRequest } from "./rename-request.js";
import type { Span } from "./span.js";

export type Severity = "error" | "warning" | "info";

/** A finding at its place, holding all that any report format needs. All numbers count from 1. */
export interface Diagnostic {
  /** An absolute path; reports shorten it. */
  readonly file: string;
  /** In a notebook, the cell's number among all its cells. `line` is then within the cell. */
  readonly cell?: number;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The line of the file itself: in a `.lotnb`, the one that holds the cell's `value`. */
  readonly fileLine: number;
  readonly rule: string;
  readonly severity: Severity;
  /** What is wrong, in the user's own names. It never quotes a secret. */
  readonly message: string;
  /** What to type. */
  readonly help?: string;
  readonly fix?: Fix;
  /** The `kind/Name` of the definition that it lies in. */
  readonly definition?: string;
  /** For a finding in a Thing's clause, the names of the roots whose children have it. */
  readonly roots?: readonly string[];
  /** For a finding on a naming convention, the names that break it. */
  readonly respellings?: readonly Respelling[];
  readonly excerpt?: Excerpt;
  /** The other files that have the same finding, in an equal copy of that definition. */
  readonly alsoIn?: readonly string[];
}

export interface Respelling {
  readonly written: string;
  /** Undefined where no spelling suggests itself. */
  readonly meant?: string;
}

/** The finding's first line with its secrets masked, and the part of that text to underline. */
export interface Excerpt {
  readonly text: string;
  readonly underline: Span;
}

/** A safe fix changes nothing that the broker does or that an outside system sees. Its edits apply together or not at all. */
export interface Fix {
  readonly safety: "safe" | "unsafe";
  readonly edits: readonly FixEdit[];
  /**
   * For a fix that renames. A rule lists the renames that would do, and no edits; the linter keeps the first one that
   * is sure to change nothing else, with its edits, or drops the fix.
   */
  readonly renames?: readonly RenameRequest[];
}

export interface FixEdit extends Edit {
  /** The cell that the span is in, where that is not the finding's own. */
  readonly place?: { readonly file: string; readonly cell?: number };
}

export function safeFix(...edits: FixEdit[]): Fix {
  return { safety: "safe", edits };
}

export function unsafeFix(...edits: FixEdit[]): Fix {
  return { safety: "unsafe", edits };
}

export function renamingFix(safety: Fix["safety"], ...renames: RenameRequest[]): Fix {
  return { safety, edits: [], renames };
}
