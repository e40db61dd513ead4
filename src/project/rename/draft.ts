// A rename while it is being worked out: its edits, and what stands in its way.
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { byStart, itemAt, textAt } from "../../base/span.js";
import { compareText, escapeRegExp } from "../../base/text.js";
import { positionIn } from "../../source/diagnostic-at.js";
import { isBareName } from "../../syntax/keywords.js";
import { stringsAndCommentsOf } from "../../syntax/python/strings-and-comments.js";
import type { CellEdit, CellSpan, Entry, Project, ProjectCell } from "../project.js";
import { dataReferencesOf, type DataReferences } from "../references/data-files.js";
import { withCopies, writtenPlaceOf } from "../references/written-places.js";
import { unreadTextsOf, type UnreadText } from "../unread-text.js";

export interface Rename {
  /** In written text, equal copies included. */
  readonly edits: readonly CellEdit[];
  /** The places where a use may exist that it cannot follow. */
  readonly unfollowed: readonly Obstacle[];
  /** The places that have the new name already. */
  readonly taken: readonly Obstacle[];
  /** What outside the project is known to depend on the old name, such as a device or a table, in words. */
  readonly sharedWith: readonly string[];
}

export interface Obstacle extends CellSpan {
  /** A sentence. */
  readonly reason: string;
}

/** A range of a definition's own text, or with no `entry` of a scenario or the config. */
export interface Site extends CellSpan {
  readonly entry?: Entry;
}

export class RenameDraft {
  readonly project: Project;
  readonly unfollowed: Obstacle[] = [];
  readonly taken: Obstacle[] = [];
  readonly sharedWith = new Set<string>();
  /** By written place: the edit, and the places in children that ask for it. */
  private readonly wanted = new Map<
    string,
    { place: Site & { copyCount: number }; text: string; askers: Set<string> }
  >();

  constructor(project: Project) {
    this.project = project;
  }

  /** Puts `text` in the place of `old`, if that is what is written there. */
  replace({ entry, cell, span }: Site, old: string, text: string): void {
    const place = entry ? writtenPlaceOf(this.project, entry, span) : { cell, span, copyCount: 1 };
    if (textAt(place.cell.text, place.span) !== old) {
      this.cannotFollow(
        place,
        entry?.cell.expanded
          ? "A placeholder gives this text."
          : "This is written with an escape or over several lines.",
      );
    } else if (!entry && !/^[\p{L}\p{N}_$./+-]*$/u.test(text)) {
      this.cannotFollow(place, "The new name may need other quotes here.");
    } else this.want(place, text, `${entry?.name ?? ""} ${span.start}`);
  }

  /** The same for text in a Thing that is right for all of its instances. */
  replaceWritten(place: Site, text: string): void {
    this.want({ ...place, copyCount: 1 }, text, "");
  }

  cannotFollow({ cell, span }: CellSpan, reason: string): void {
    this.unfollowed.push({ cell, span, reason });
  }

  isTakenAt({ cell, span }: CellSpan, reason: string): void {
    this.taken.push({ cell, span, reason });
  }

  /** Adds an obstacle for each text of these kinds that lot cannot read and that mentions the old name. */
  searchUnreadText(isMention: (text: string) => boolean, kinds: readonly UnreadText["kind"][]): void {
    for (const text of unreadTextsOf(this.project)) {
      if (!kinds.includes(text.kind) || !text.mentions.some(isMention)) continue;
      this.cannotFollow(text, `It may be used in this ${UNREAD_KINDS[text.kind]}.`);
    }
  }

  /** Adds an obstacle for each match in Python, outside comments. `pattern` must have the `g` flag. */
  searchPython(pattern: RegExp): void {
    for (const cell of pythonCellsOf(this.project)) {
      for (const { 0: found, index } of cell.text.matchAll(pattern)) {
        if (itemAt(commentsOf(cell), index)) continue;
        this.cannotFollow(
          { cell, span: { start: index, end: index + found.length } },
          "It stands in Python, which lot does not change.",
        );
      }
    }
  }

  finish(): Rename {
    const edits = [...this.wanted.values()].flatMap(({ place, text, askers }) => {
      const { entry, cell, span, copyCount } = place;
      if (askers.size < copyCount) {
        this.cannotFollow(place, "Other instances or uses share this text, and would change with it.");
        return [];
      }
      return (entry?.definition ? withCopies(this.project, entry, span) : [{ cell, span }]).map((each) => ({
        ...each,
        text,
      }));
    });
    const { unfollowed, taken, sharedWith } = this;
    return {
      edits: edits.sort(byCellAndStart),
      unfollowed: onePerLine(unfollowed),
      taken: onePerLine(taken),
      sharedWith: [...sharedWith],
    };
  }

  private want(place: Site & { copyCount: number }, text: string, asker: string): void {
    const key = [place.cell.file, place.cell.number, place.span.start, place.span.end].join();
    const earlier = this.wanted.get(key) ?? { place, text, askers: new Set() };
    this.wanted.set(key, earlier);
    if (earlier.text === text) earlier.askers.add(asker);
    else this.cannotFollow(place, "The instances of this Thing need different changes here.");
  }
}

const UNREAD_KINDS = {
  broken: "text, which has a syntax error",
  thing: "Thing, which cannot be expanded whole",
  panel: "panel, on a line that lot does not know",
  visu: "VISU, which lot cannot read",
};

const pythonCellsOf = memoize(({ cells }: Project) => cells.filter(({ language }) => language === "python"));

const commentsOf = memoize(({ text }: ProjectCell) =>
  stringsAndCommentsOf(text).filter(({ kind }) => kind === "comment"),
);

function onePerLine(obstacles: readonly Obstacle[]): Obstacle[] {
  const byLine = groupBy(obstacles, ({ cell, span }) =>
    [cell.file, cell.number, positionIn(cell, span.start).line].join(),
  );
  return Array.from(byLine.values(), ([first]) => first).sort(byCellAndStart);
}

function byCellAndStart(a: CellSpan, b: CellSpan): number {
  return compareText(a.cell.file, b.cell.file) || (a.cell.number ?? 0) - (b.cell.number ?? 0) || byStart(a, b);
}

export function wordPattern(word: string): RegExp {
  return new RegExp(`(?<![\\w])${escapeRegExp(word)}(?![\\w])`, "g");
}

export function requireBareName(name: string): void {
  if (isBareName(name)) return;
  throw new LotError("usage", `\`${name}\` cannot be a name.`, {
    hint: "Use letters, digits and _, with no digit first, and no keyword.",
  });
}

/** The names and topics in the scenarios and the config. One that cannot be read stops the rename. */
export function readableDataOf({ project }: RenameDraft): DataReferences {
  const data = dataReferencesOf(project);
  const [file] = data.unreadable;
  if (!file) return data;
  throw new LotError("input", `${file.name} cannot be read, and may use the old name. Nothing was renamed.`, {
    hint: "`lot test` shows what is wrong with it.",
  });
}

/** `entries` and every other child of a Thing that comes from the same clauses: an edit of a clause changes them all. */
export function withSiblingInstances(project: Project, entries: readonly Entry[]): Entry[] {
  const clauses = new Set(entries.flatMap(({ cell }) => cell.expanded?.child.clause ?? []));
  const siblings =
    clauses.size > 0 ? project.childCells.filter(({ expanded }) => expanded && clauses.has(expanded.child.clause)) : [];
  return [...new Set([...entries, ...siblings.flatMap((cell) => cell.entries)])];
}
