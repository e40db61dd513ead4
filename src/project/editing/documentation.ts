// The entries of `lot explain`, as Markdown for an editor.
import { codeBlock } from "../../base/markdown-code.js";
import { NEWER } from "../../language/reference/entry.js";
import { KEYWORD_ENTRIES } from "../../language/reference/keywords.js";
import { lookUpTerm, type ReferenceEntry } from "../reference/index.js";
import type { Candidate, Slot } from "./slot.js";

/** `rest` is the text of the line after the word, which may finish a phrase. */
export function documentationOf(
  { label, kind, term }: Candidate,
  { tokens, parent }: Slot,
  rest = "",
): string | undefined {
  if (term === undefined && kind !== "keyword") return undefined;
  const before = tokens.map(({ text }) => text);
  const entries =
    term === undefined
      ? entriesOfPhrase(before, label, rest.trim().split(/\s+/))
      : entryUnder(parent?.tokens[1]?.text, term);
  const [entry] = entries;
  if (!entry) return undefined;
  if (entries.length > 1) return entries.map((each) => `- \`${each.term}\`: ${each.summary}`).join("\n");
  return [`\`${entry.term}\`: ${entry.summary}`, codeBlock(entry.example.trimEnd(), "lot"), ...entry.notes].join(
    "\n\n",
  );
}

/** Whether a keyword, in all that it may mean here, is one that only brokers after 2.22 have. */
export function isNewerKeyword(word: string, { tokens }: Slot): boolean {
  const before = tokens.map(({ text }) => text);
  const entries = entriesOfPhrase(before, word, []);
  return entries.length > 0 && entries.every(({ notes }) => notes.includes(NEWER));
}

/** A key has an entry for each block that takes it, whose notes name that block. */
function entryUnder(block = "", term: string): ReferenceEntry[] {
  const entries = lookUpTerm(term);
  const own = entries.filter(({ notes }) => notes.some((note) => note.includes(`\`ADD ${block}\``)));
  return [...own, ...entries].slice(0, 1);
}

/** The longest phrase that the line spells around `word`; if there is none, those that `word` would start or go on with. */
function entriesOfPhrase(before: readonly string[], word: string, after: readonly string[]): ReferenceEntry[] {
  const starts = [0, 1, 2].map((count) => [...before.slice(Math.max(0, before.length - count)), word].join(" "));
  const phrases = starts.flatMap((start) => [0, 1, 2].map((count) => [start, ...after.slice(0, count)].join(" ")));
  const spelled = KEYWORD_ENTRIES.filter(({ term }) => phrases.includes(term));
  if (spelled.length > 0) return spelled.sort((a, b) => b.term.length - a.term.length).slice(0, 1);
  return KEYWORD_ENTRIES.filter(({ term }) => starts.some((start) => term.startsWith(`${start} `)));
}
