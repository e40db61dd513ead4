// `lot explain`: the reference of the language together with that of the lint rules.
import type { ChalkInstance } from "chalk";
import { LotError } from "../base/errors.js";
import { nearestWords } from "../base/near-miss.js";
import { asCode, indented, listed, someOf } from "../base/text.js";
import { lookUpTerm, referenceEntries, type ReferenceEntry } from "../project/reference/index.js";
import { DOCUMENTED_RULES, wrapped } from "./rule-text.js";

export type Explanation = Omit<ReferenceEntry, "kind"> & { readonly kind: ReferenceEntry["kind"] | "rule" };

const RULE_ENTRIES = DOCUMENTED_RULES.map(({ id, summary, why, examples }): Explanation => ({
  term: id,
  kind: "rule",
  group: "Lint rules",
  summary,
  example: examples?.good ?? "",
  notes: [why, `\`lot rules ${id}\` also shows what it reports, and its options.`],
}));

/** Everything but the settings, which their route types list. */
export function explanationIndex(): Explanation[] {
  return [...referenceEntries().filter(({ kind }) => kind !== "setting"), ...RULE_ENTRIES];
}

export function explanationsOf(term: string): readonly Explanation[] {
  // A keyword such as `ENDPOINT` may be a route's key as well.
  const settings = referenceEntries().filter((entry) => entry.term.endsWith(`.${term.toUpperCase()}`));
  const rules = RULE_ENTRIES.filter((entry) => entry.term === term.toLowerCase());
  const found = [...new Set([...lookUpTerm(term), ...settings, ...rules])];
  if (found.length > 0) return found;
  const terms = [...referenceEntries(), ...RULE_ENTRIES].map((entry) =>
    term.includes(".") ? entry.term : entry.term.replace(/^\w+\./, ""),
  );
  throw new LotError("usage", `LoT has no \`${term}\`, as far as lot knows.`, {
    hint: `The nearest are ${listed(asCode(nearestWords(term, new Set(terms), 3)))}. \`lot explain\` alone lists the terms.`,
  });
}

export function renderIndex(entries: readonly Explanation[], style: ChalkInstance): string {
  const groups = [...new Set(entries.map(({ group }) => group))].map((group) => {
    // A no-break space keeps a phrase on one line.
    const terms = entries.filter((entry) => entry.group === group).map(({ term }) => term.replaceAll(" ", "\u00a0"));
    return `${style.bold(group)}\n${indented(wrapped(terms.join(", ")).replaceAll("\u00a0", " "), "  ")}`;
  });
  return [
    ...groups,
    "`lot explain <term>` explains one. A route's setting is `OPCUA.AUTH_MODE`, or its bare key.",
  ].join("\n\n");
}

/** A bare key that many route types share is explained once for each meaning that it has. */
export function renderExplanations(entries: readonly Explanation[], style: ChalkInstance): string {
  const distinct = entries.filter((entry) => entries.find(({ summary }) => summary === entry.summary) === entry);
  const rendered = distinct.map(({ term, kind, summary, example, notes }, index) => {
    const others = entries.filter((entry) => entry.summary === summary && entry.term !== term).map((each) => each.term);
    const also = others.length > 0 ? [`The same holds for ${someOf(asCode(new Set(others)))}.`] : [];
    const showsExample = example !== "" && (index === 0 || kind !== "setting");
    return [
      `${style.bold(term)}\n${wrapped(summary)}`,
      showsExample ? indented(example, "    ") : "",
      [...notes, ...also].map((note) => `- ${wrapped(note).replaceAll("\n", "\n  ")}`).join("\n"),
    ];
  });
  return rendered.flat().filter(Boolean).join("\n\n");
}
