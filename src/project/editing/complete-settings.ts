// Completes a route from its schema: the type, the blocks, their keys, and the choices of a key.
import type { Block, Route } from "../../syntax/tree/tree.js";
import { blocksUnder } from "../../syntax/tree/walk.js";
import { blockFactsOf, ROUTE_TYPES, routeTypeOf, type BlockFacts, type KeyFacts } from "../routes/route-types.js";
import type { Candidate, Slot } from "./slot.js";

/** What takes the place of the grammar's `keywords`. Undefined where no schema knows better. */
export function settingsAt(slot: Slot, keywords: readonly Candidate[]): Candidate[] | undefined {
  const { lead, definition: route, parent, rules, tokens } = slot;
  if (/^(?:DEFINE|WITH) (?:ROUTE|CONNECTOR) \S+ WITH TYPE$/.test(lead))
    return ROUTE_TYPES.map(({ name }) => ({ label: name, kind: "type", form: "word", term: name }));
  if (route?.kind !== "route") return undefined;
  if (lead === "ADD" && rules.includes("routeLine")) return blockTypesOf(route);

  const block = blocksUnder(route.blocks).find(({ span }) => span.start === parent?.span.start);
  const facts = block && blockFactsOf(route, block);
  if (!facts || tokens[0]?.symbol !== "WITH") return undefined;
  if (tokens.length === 1) return keysOf(route, block, facts);
  const name = tokens[1]?.text ?? "";
  const key = tokens.length === 2 ? facts.keys.get(name) : undefined;
  if (!key) return undefined;
  const isChoice = key.enum !== undefined || (key.type !== undefined && key.type !== "string");
  return [
    ...choicesOf(key, settingTerm(route, name)),
    // The grammar also has `RANDOM UUID` here, which is never one of a key's choices.
    ...keywords.filter(({ kind, label }) =>
      kind === "keyword" ? label !== "RANDOM" || !isChoice : key.type === "boolean",
    ),
  ];
}

function blockTypesOf(route: Route): Candidate[] | undefined {
  const type = routeTypeOf(route);
  const labels = type && [...type.blocks.keys()].filter((label) => label !== "TAG");
  return labels?.map((label) => ({ label, kind: "type", form: "word", term: settingTerm(route, label) }));
}

/** Less those that the block has, unless they take a name and so may be repeated. */
function keysOf(route: Route, { settings }: Block, { keys }: BlockFacts): Candidate[] {
  const taken = new Set(settings.flatMap(({ key, entryName }) => (entryName ? [] : key.text)));
  return [...keys].flatMap(([label, { type }]) =>
    taken.has(label) ? [] : { label, kind: "setting", form: "word", detail: type, term: settingTerm(route, label) },
  );
}

/** What the reference of the language calls a block or key of this route. */
function settingTerm(route: Route, key: string): string {
  return `${route.type.text}.${key}`;
}

/** A range of up to this many whole numbers is a list of modes. */
const MOST_MODES = 10;

function choicesOf(
  { enum: words, type, minimum = -Infinity, maximum = Infinity }: KeyFacts,
  term: string,
): Candidate[] {
  const count = type === "integer" && maximum - minimum < MOST_MODES ? maximum - minimum + 1 : 0;
  const values = words ?? Array.from({ length: count }, (_, index) => minimum + index);
  return values.map((value) => ({
    label: String(value),
    kind: "value",
    form: typeof value === "string" ? "string" : "word",
    term,
  }));
}
