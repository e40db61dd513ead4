// What may be typed at a cursor. The line and its definition are read from the text; names and topics come from a
// project, which may be some keystrokes older.
import { lineAround, textAt, type Span } from "../../base/span.js";
import { brokerDoes } from "../../language/broker-versions.js";
import { isBareName, KEYWORDS } from "../../syntax/keywords.js";
import type { Cell } from "../../source/source-file.js";
import type { Project } from "../project.js";
import { namesAt } from "./complete-names.js";
import { settingsAt } from "./complete-settings.js";
import { payloadKeysAt, topicsAt, variablesAt, wordsAt } from "./complete-values.js";
import { documentationOf, isNewerKeyword } from "./documentation.js";
import { slotAt, type Candidate, type Slot } from "./slot.js";

export interface Completions {
  /** The text that a candidate replaces. */
  readonly span: Span;
  readonly items: readonly Completion[];
  /** Whether more typing may bring other candidates. */
  readonly isIncomplete: boolean;
}

export interface Completion extends Candidate {
  /** The label with the quotes or braces that it needs here. */
  readonly text: string;
  /** In Markdown. */
  readonly documentation: string | undefined;
}

/** A longer list is cut down to those that hold what is typed. */
const MOST_ITEMS = 200;

export function completionsAt(project: Project, cell: Cell, offset: number): Completions | undefined {
  const slot = slotAt(project, cell, offset);
  if (!slot) return undefined;
  const refusesNewerForms = brokerDoes("take-newer-forms", project.settings.brokerVersion) === false;
  const candidates = [
    ...variablesAt(slot),
    ...namesAt(slot),
    ...payloadKeysAt(slot),
    ...languageWordsAt(slot).filter(
      ({ kind, label }) => kind !== "keyword" || !refusesNewerForms || !isNewerKeyword(label, slot),
    ),
    ...topicsAt(slot),
  ].filter((candidate) => fits(candidate, slot));
  const isIncomplete = candidates.length > MOST_ITEMS;
  const typed = isIncomplete ? cell.text.slice(slot.span.start, offset).toLowerCase() : "";
  const byLabel = new Map<string, Candidate>();
  for (const candidate of candidates) {
    if (byLabel.size === MOST_ITEMS) break;
    if (!byLabel.has(candidate.label) && candidate.label.toLowerCase().includes(typed))
      byLabel.set(candidate.label, candidate);
  }
  const items = Array.from(byLabel.values(), (candidate) => ({
    ...candidate,
    text: textOf(candidate, slot),
    documentation: documentationOf(candidate, slot),
  }));
  return { span: slot.span, items, isIncomplete };
}

/** The language's own words that fit: keywords, units, and what a route's schema allows. */
function languageWordsAt(slot: Slot): Candidate[] {
  const keywords = keywordsAt(slot);
  return [...wordsAt(slot), ...(settingsAt(slot, keywords) ?? keywords)];
}

function keywordsAt({ expected }: Slot): Candidate[] {
  return [...expected].flatMap((label): Candidate[] => {
    if (label === "<boolean>") return ["true", "false"].map((value) => ({ label: value, kind: "value", form: "word" }));
    return KEYWORDS.has(label) ? [{ label, kind: "keyword", form: "word" }] : [];
  });
}

/** What the reference says of the keyword, route type or setting at `offset`, in Markdown. */
export function explanationAt(project: Project, cell: Cell, offset: number): { span: Span; text: string } | undefined {
  const slot = slotAt(project, cell, offset);
  if (slot?.kind !== "word") return undefined;
  const { span } = slot;
  const candidate = languageWordsAt(slot).find(({ label }) => label === textAt(cell.text, span));
  const text =
    candidate && documentationOf(candidate, slot, cell.text.slice(span.end, lineAround(cell.text, span.end).end));
  return text === undefined ? undefined : { span, text };
}

function fits({ form }: Candidate, { kind }: Slot): boolean {
  if (kind === "word") return true;
  return kind === "string" ? form === "string" || form === "name" : form === "variable";
}

function textOf({ label, form }: Candidate, { kind, cell, span }: Slot): string {
  if (kind === "variable") return cell.text[span.end] === "}" || cell.text[span.end] === "." ? label : `${label}}`;
  if (form === "variable") return `{${label}}`;
  if (form === "word" || (form === "name" && isBareName(label))) return label;
  const escaped = label.replace(/["\\]/g, "\\$&");
  return kind === "string" ? escaped : `"${escaped}"`;
}
