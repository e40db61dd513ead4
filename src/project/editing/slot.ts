import type { Cell } from "../../source/source-file.js";
import { cursorAt, type Cursor } from "../../syntax/cursor/cursor.js";
import type { Project } from "../project.js";

/** The place that a completion is to fill. */
export interface Slot extends Cursor {
  readonly project: Project;
  readonly cell: Cell;
  /** The symbols of the line so far, as in `PUBLISH TOPIC <string> WITH`. */
  readonly lead: string;
}

/** Undefined where nothing may be typed, as far as the grammar goes. */
export function slotAt(project: Project, cell: Cell, offset: number): Slot | undefined {
  const cursor = cell.language === "lot" ? cursorAt(cell.text, offset) : undefined;
  if (!cursor || cursor.expected.size === 0) return undefined;
  return { ...cursor, project, cell, lead: cursor.tokens.map(({ symbol }) => symbol).join(" ") };
}

export interface Candidate {
  /** With no quotes or braces. */
  readonly label: string;
  readonly kind: "keyword" | "type" | "setting" | "value" | "definition" | "field" | "variable" | "topic";
  /** How it is written. A `name` may stand in quotes or without. */
  readonly form: "word" | "string" | "name" | "variable";
  readonly detail?: string;
  /** What the reference of the language calls it, unless that is a phrase of the line. */
  readonly term?: string;
}
