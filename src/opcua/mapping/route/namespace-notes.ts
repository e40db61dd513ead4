// A route names namespaces by index, and a server may renumber them. So a comment in the route records each index's
// URI, as `// ns=2 is urn:example:line1`, for `check` and `map --update` to compare.
import { encloses, textAt, type Span } from "../../../base/span.js";
import { printable } from "../../../base/text.js";
import type { Comment } from "../../../syntax/tree/tree.js";

export interface NamespaceNote {
  readonly index: number;
  readonly uri: string;
  /** The whole comment. */
  readonly span: Span;
}

export interface NamespaceShift extends NamespaceNote {
  /** Undefined if the server has that URI no more. */
  readonly newIndex?: number;
}

export function renderNamespaceNote(index: number, uri: string): string {
  return `// ns=${index} is ${flatText(uri)}`;
}

/** The notes among the comments of `text` that lie in `route`. */
export function namespaceNotesOf(text: string, comments: readonly Comment[], route: Span): NamespaceNote[] {
  return comments.flatMap(({ span }) => {
    const [, index, uri] =
      (encloses(route, span) && /^(?:\/\/|--)\s*ns=(\d+) is (\S.*?)\s*$/.exec(textAt(text, span))) || [];
    return uri === undefined ? [] : [{ index: Number(index), uri, span }];
  });
}

export function shiftsOf(notes: readonly NamespaceNote[], namespaces: readonly string[]): NamespaceShift[] {
  const uris = namespaces.map(flatText);
  return notes
    .filter(({ index, uri }) => uris[index] !== uri)
    .map((note) => ({ ...note, newIndex: uris.includes(note.uri) ? uris.indexOf(note.uri) : undefined }));
}

/** Any text, made fit for a comment or a label. */
export function flatText(text: string): string {
  return printable(text.replace(/[\s\u0085]+/g, " ").trim());
}
