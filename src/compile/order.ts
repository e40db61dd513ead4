import { componentsOf } from "../base/components.js";
import { groupBy } from "../base/group-by.js";
import { keyOf, KINDS_IN_ORDER } from "../base/kinds.js";
import type { Entry, Project } from "../project/project.js";
import { referencesOf } from "../language/references.js";
import { withListenersFirst } from "./start-order.js";

interface Dependency {
  readonly entry: Entry;
  /** A broker may refuse a definition whose hard dependency is missing. Soft ones are ignored where they form a cycle. */
  readonly isHard: boolean;
}

/**
 * Sorts by kind and otherwise keeps the order, except that each definition comes after its dependencies, and an
 * `ON START` action after what listens to it.
 */
export function inDeployOrder(project: Project, entries: readonly Entry[]): readonly Entry[] {
  const byKind = entries.toSorted((a, b) => rankOf(a) - rankOf(b));
  const byKey = groupBy(byKind, keyOf);
  const byName = groupBy(byKind, ({ name }) => name);
  const needs = new Map(byKind.map((entry) => [entry, dependenciesOf(entry, byKey, byName)]));
  const cycleOf = componentsOf([...needs].flatMap(([from, own]) => own.map(({ entry: to }) => ({ from, to }))));
  const order = postOrder(byKind, (entry) =>
    (needs.get(entry) ?? [])
      .filter((need) => need.isHard || cycleOf(need.entry) !== cycleOf(entry))
      .map((need) => need.entry),
  );
  const places = new Map(order.map((entry, index) => [entry, index]));
  const placeOf = (entry: Entry): number => places.get(entry) ?? 0;
  return withListenersFirst(project, order, (entry) =>
    (needs.get(entry) ?? []).map((need) => need.entry).filter((need) => placeOf(need) < placeOf(entry)),
  );
}

function rankOf({ kind }: Entry): number {
  return KINDS_IN_ORDER.indexOf(kind);
}

function dependenciesOf(entry: Entry, byKey: Map<string, Entry[]>, byName: Map<string, Entry[]>): Dependency[] {
  const { definition } = entry;
  if (!definition) return [];
  const references = definition.kind === "broken" ? [] : referencesOf(definition);
  const referred = references.flatMap((reference) => byKey.get(keyOf(reference)) ?? []);
  // Of a body that is not parsed, only the words are known. Any of them may name a definition.
  const mentions = "mentions" in definition ? [...definition.mentions] : [];
  const mentioned = mentions.flatMap((word) => byName.get(word) ?? []).filter((each) => rankOf(each) <= rankOf(entry));
  return [
    ...referred.map((each) => ({ entry: each, isHard: rankOf(each) <= rankOf(entry) })),
    ...mentioned.map((each) => ({ entry: each, isHard: false })),
  ];
}

/** Depth-first post-order. It is iterative, since a chain of calls may be deeper than the call stack. */
function postOrder<Node>(roots: readonly Node[], next: (node: Node) => readonly Node[]): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>();
  const stack: { node?: Node; rest: Iterator<Node> }[] = [{ rest: roots.values() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const step = top.rest.next();
    if (step.done) {
      stack.pop();
      if (top.node !== undefined) order.push(top.node);
    } else if (!seen.has(step.value)) {
      seen.add(step.value);
      stack.push({ node: step.value, rest: next(step.value).values() });
    }
  }
  return order;
}
