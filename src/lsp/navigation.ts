// The requests about what stands under the cursor: hover, definition, references and rename.
import { dirname } from "node:path";
import {
  MarkupKind,
  type Hover,
  type Location,
  type Range,
  type ReferenceParams,
  type RenameParams,
  type TextDocumentPositionParams,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { LotError } from "../base/errors.js";
import { counted } from "../base/text.js";
import { textAt } from "../base/span.js";
import { cellsOf } from "../project/cells.js";
import { explanationAt } from "../project/editing/complete.js";
import { symbolAt } from "../project/editing/symbols/symbol-at.js";
import type { LotSymbol } from "../project/editing/symbols/symbol.js";
import { placeOf } from "../project/lookup.js";
import type { ProjectCell } from "../project/project.js";
import { prepareRename } from "../workspace/prepare-rename.js";
import type { Session, Subject } from "./session.js";

interface UnderCursor extends Subject {
  readonly within: ProjectCell;
  readonly offset: number;
  readonly symbol: LotSymbol | undefined;
}

function underCursor(
  session: Session,
  { textDocument, position }: TextDocumentPositionParams,
): UnderCursor | undefined {
  const subject = session.subjectOf(textDocument.uri);
  const at = subject && session.offsetAt(subject.file, subject.cell, position);
  const within = at && cellsOf(subject.file)[at.index];
  return (
    within && { ...subject, within, offset: at.offset, symbol: symbolAt(subject.loaded.project, within, at.offset) }
  );
}

export function hover(session: Session, params: TextDocumentPositionParams): Hover | null {
  const found = underCursor(session, params);
  if (!found) return null;
  const { symbol, loaded, within: cell, offset } = found;
  const shown = symbol
    ? { span: symbol.place.span, text: symbol.description }
    : explanationAt(loaded.project, cell, offset);
  if (!shown) return null;
  const { range } = session.locationOf({ cell, span: shown.span });
  return { contents: { kind: MarkupKind.Markdown, value: shown.text }, range };
}

export function definition(session: Session, params: TextDocumentPositionParams): Location[] {
  return underCursor(session, params)?.symbol?.definitions.map((place) => session.locationOf(place)) ?? [];
}

export function references(session: Session, params: ReferenceParams): Location[] {
  const { definitions = [], uses = [] } = underCursor(session, params)?.symbol ?? {};
  const defined = new Set(definitions.map(({ span }) => span));
  // One string may be both, as the topic of a tag that a server serves and writes back.
  const places = params.context.includeDeclaration
    ? [...definitions, ...uses.filter(({ span }) => !defined.has(span))]
    : uses;
  return places.map((place) => session.locationOf(place));
}

export function rangeToRename(
  session: Session,
  params: TextDocumentPositionParams,
): { range: Range; placeholder: string } | null {
  const symbol = underCursor(session, params)?.symbol;
  if (!symbol) return null;
  if (!symbol.renameTo) throw madeByParameter();
  const { place } = symbol;
  return { range: session.locationOf(place).range, placeholder: textAt(place.cell.text, place.span) };
}

/** How many of the places that stand in the way of a rename its error names. */
const MOST_OBSTACLES = 3;

export function rename(session: Session, params: RenameParams): WorkspaceEdit | null {
  const found = underCursor(session, params);
  if (!found?.symbol) return null;
  const { loaded, symbol, path } = found;
  if (!symbol.renameTo) throw madeByParameter();
  const configError = [...session.projects.configErrors].find(
    ([config]) => dirname(config) === loaded.project.root,
  )?.[1];
  if (configError)
    throw new LotError("input", `Nothing was renamed, since the config cannot be read. ${configError.message}`);
  if (!session.projects.holding(path))
    throw new LotError("input", "Nothing was renamed, since the project leaves this file out.");

  const { edits, taken, outside, unfollowed, isRefused } = prepareRename(
    loaded,
    symbol.renameTo(params.newName),
    false,
  );
  if (!isRefused) return session.workspaceEditOf(edits);
  const obstacles = [...taken, ...outside, ...unfollowed].map(
    ({ cell, span, reason }) => `${placeOf({ cell, header: span })}: ${reason}`,
  );
  const mayBeForced = taken.length + outside.length === 0;
  const cause = mayBeForced
    ? `lot cannot follow ${counted(unfollowed.length, "place")}`
    : taken.length > 0
      ? "the new name is taken"
      : "lot writes no file outside the repository";
  throw new LotError("refused", [`Nothing was renamed: ${cause}.`, ...obstacles.slice(0, MOST_OBSTACLES)].join("\n"), {
    hint: mayBeForced ? "`lot rename --force` renames the rest, and lists them." : undefined,
  });
}

function madeByParameter(): LotError {
  return new LotError("refused", "A parameter of a Thing makes part of this text.", {
    hint: "Give `lot rename` the name or topic as it is once the parameter is filled in.",
  });
}
