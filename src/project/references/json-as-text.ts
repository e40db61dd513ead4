// Where JSON is taken as a whole, and not by its keys: searched as text, or handed to a route's far side.
import { memoize } from "../../base/memoize.js";
import { encloses } from "../../base/span.js";
import { placeholdersIn } from "../../language/literals/placeholder.js";
import { findExpressions } from "../../syntax/tree/find.js";
import { settingOf, stringsIn } from "../../syntax/tree/settings.js";
import type { Block, Definition, Expression, Route } from "../../syntax/tree/tree.js";
import { expressionsOf, expressionsUnder, treeOf } from "../../syntax/tree/walk.js";
import { definitionsOf } from "../lookup.js";
import type { CellSpan, Entry, Project } from "../project.js";
import { routeTypeOf } from "../routes/route-types.js";
import { payloadOfEvent, payloadOfValue, type TracedPayload } from "./payloads.js";

/** A text or pattern that is looked for in a payload, and so may spell a key of it. */
export interface TextSearch extends CellSpan {
  readonly text: string;
  readonly payload: () => TracedPayload;
}

/** A route's event that passes on the whole of what it gets. */
export interface HandOver {
  readonly entry: Entry;
  readonly event: Block;
  readonly payload: TracedPayload;
}

export const handOversOf = memoize((project: Project): HandOver[] =>
  definitionsOf(project, "route").flatMap(({ entry, definition }) =>
    definition.blocks
      .filter((event) => passesOnWhole(definition, event))
      .map((event) => ({ entry, event, payload: payloadOfEvent(project, definition, event) })),
  ),
);

function passesOnWhole(route: Route, event: Block): boolean {
  return (
    ["KAFKA", "EMAIL"].includes(routeTypeOf(route)?.name ?? "") ||
    placeholdersIn(event).some(({ text }) => /^(?:payload|value)(?:\.json)?$/.test(text))
  );
}

export const textSearchesOf = memoize((project: Project): TextSearch[] => [
  ...project.entries.flatMap((entry) => searchesInCode(project, entry)),
  ...handOversOf(project).flatMap(searchesInQuery),
]);

function searchesInCode(project: Project, { cell, definition }: Entry): TextSearch[] {
  const tree = treeOf(definition);
  if (!tree) return [];
  return expressionsOf(tree)
    .flatMap(searchesIn)
    .flatMap(([source, sought]) =>
      expressionsUnder([sought])
        .filter((part) => part.kind === "string")
        .filter((part) => !findExpressions(tree, "get-json").some(({ span }) => encloses(span, part.span)))
        .map(({ text, span }) => ({
          cell,
          span,
          text,
          payload: () => payloadOfValue(project, tree, startOfChain(tree, source)),
        })),
    );
}

function searchesIn(expression: Expression): [source: Expression, sought: Expression][] {
  switch (expression.kind) {
    case "comparison":
      return [[expression.left, expression.right]];
    case "filter":
    case "split":
      return expression.pattern ? [[expression.source, expression.pattern]] : [];
    case "replace":
      return [[expression.source, expression.search]];
    case "access": {
      const [first] = expression.suffixes;
      return first?.kind === "member" ? (first.args ?? []).map((sought) => [expression.target, sought]) : [];
    }
    default:
      return [];
  }
}

/** For the value so far of an `AND THEN` step, the value that the chain starts with. */
function startOfChain(definition: Definition, value: Expression): Expression {
  if (value.kind !== "result") return value;
  return findExpressions(definition, "chain").findLast(({ span }) => encloses(span, value.span))?.first ?? value;
}

/** SQL names a key in quotes, as in `->>'grams'` and `'$.grams'`, and a column without. */
function searchesInQuery({ entry: { cell }, event, payload }: HandOver): TextSearch[] {
  const query = settingOf(event, "QUERY")?.value;
  return (query ? stringsIn(query) : []).flatMap(({ text, span }) =>
    Array.from(text.matchAll(/'[\w$.[\]]+'/g), ([quoted]) => ({ cell, span, text: quoted, payload: () => payload })),
  );
}
