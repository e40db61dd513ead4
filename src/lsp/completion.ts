import { CompletionItemKind, MarkupKind, type CompletionList, type CompletionParams } from "vscode-languageserver";
import { LotError } from "../base/errors.js";
import { completionsAt, type Completion } from "../project/editing/complete.js";
import type { SourceFile } from "../source/source-file.js";
import type { Session } from "./session.js";

const KINDS: Record<Completion["kind"], CompletionItemKind> = {
  keyword: CompletionItemKind.Keyword,
  type: CompletionItemKind.Class,
  setting: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
  definition: CompletionItemKind.Function,
  field: CompletionItemKind.Field,
  variable: CompletionItemKind.Variable,
  topic: CompletionItemKind.Reference,
};

/** It takes the project as it was last loaded, so as not to keep a keystroke waiting. */
export function completion(session: Session, { textDocument, position }: CompletionParams): CompletionList | null {
  const place = session.documents.placeOf(textDocument.uri);
  const file = place && readable(session, place.path);
  // In the JSON text of a notebook, quotes and line ends would need escapes.
  if (!place || !file || (file.kind === "notebook" && place.cell === undefined)) return null;
  const at = session.offsetAt(file, place.cell, position);
  const cell = at && file.cells[at.index];
  const loaded = session.projects.holding(place.path) ?? session.subjectOf(textDocument.uri)?.loaded;
  const found = cell && loaded && completionsAt(loaded.project, cell, at.offset);
  if (!found) return { isIncomplete: false, items: [] };
  const { range } = session.locationOf({ cell: { source: file, number: cell.number }, span: found.span });
  const items = found.items.map(({ label, kind, detail, documentation, text }) => ({
    label,
    kind: KINDS[kind],
    detail,
    documentation: documentation === undefined ? undefined : { kind: MarkupKind.Markdown, value: documentation },
    textEdit: { range, newText: text },
  }));
  return { isIncomplete: found.isIncomplete, items };
}

function readable({ workspace }: Session, path: string): SourceFile | undefined {
  try {
    return workspace.loadSourceFile(path);
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}
