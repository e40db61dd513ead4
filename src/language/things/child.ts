// Makes the text of a child from its clause, and remembers where each part of that text is written.
import { applyEdits, remove, replace, spanBeforeEdits, type Edit } from "../../base/edit.js";
import type { LotKind } from "../../base/kinds.js";
import { byStart, encloses, shifted, type Span } from "../../base/span.js";
import { parseLot } from "../../syntax/parse.js";
import type { Definition, DefinitionClause, Name, ParsedText } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { referencesOf, toolTargetsOf } from "../references.js";
import { childNameOf, resolveName, type Filling, type Instance, type Templates, type ThingPlace } from "./instance.js";

export interface ThingChild {
  readonly kind: LotKind;
  /** The instance names and the clause's, joined by `_`. */
  readonly name: string;
  readonly instance: Instance;
  readonly clause: DefinitionClause;
  /** An ordinary definition, line for line as the clause has it. */
  readonly text: string;
  readonly parsed: ParsedText;
  /** The part of the clause that became a part of `text`. */
  readonly spanInClause: (span: Span) => Span;
  /** The placeholders of the clause, with their values. */
  readonly fillings: readonly Filling[];
}

/** The broker rewrites no name after these. */
const ALWAYS_GLOBAL = new Set(["CALL PYTHON", "SET AGENTS", "GET PROTO", "PAYLOAD IS"]);

export function childOf(
  instance: Instance,
  clause: DefinitionClause,
  fillings: readonly Filling[],
  { templates, isDisabled, reportUnreached }: ChildOptions,
): ThingChild {
  const { body, declared: kind } = clause;
  const name = childNameOf(instance.names, [clause.name.text]);
  const inBody = ({ span, text }: Edit): Edit => replace(shifted(span, -body.span.start), text);
  const filling = [
    replace({ start: 0, end: "WITH".length }, "DEFINE"),
    ...[replace(clause.name.span, name), ...fillings].map(inBody),
    ...dedenting(body.text, clause.indent),
  ].sort(byStart);
  const filled = applyEdits(body.text, filling) + (isDisabled ? "\nDISABLE true" : "");
  const beforeFilling = (span: Span): Span => {
    const { start, end } = shifted(spanBeforeEdits(filling, span), body.span.start);
    return { start: Math.min(start, body.span.end), end: Math.min(end, body.span.end) };
  };

  const first = parseLot(filled);
  const renaming = localNamesIn(treeOf(first.definitions[0])).flatMap(({ kinds, text, span }) => {
    const written = beforeFilling(span);
    if (fillings.some(({ span, value }) => value.isResolved && encloses(span, written))) return [];
    const full = resolveName(instance, kinds, text, templates);
    // A tool's target may have a dot for reasons of its own.
    if (full === undefined && kinds.length === 1) reportUnreached({ thing: instance.thing, span: written }, text);
    return full === undefined || full === text ? [] : [replace(span, full)];
  });
  const text = applyEdits(filled, renaming);
  const parsed = renaming.length > 0 ? parseLot(text) : first;
  const spanInClause = (span: Span): Span => beforeFilling(spanBeforeEdits(renaming, span));
  return { kind, name, instance, clause, text, parsed, spanInClause, fillings };
}

interface ChildOptions {
  readonly templates: Templates;
  readonly isDisabled: boolean;
  /** Takes each dotted name that reaches no clause. */
  readonly reportUnreached: (place: ThingPlace, name: string) => void;
}

/** The names in a child that may mean a clause, in order, with the kinds that each may be of. */
function localNamesIn(definition: Definition | undefined): (Name & { readonly kinds: readonly string[] })[] {
  if (!definition) return [];
  const references = referencesOf(definition).filter(({ via }) => !ALWAYS_GLOBAL.has(via));
  return [
    ...references.map(({ kind, name, span }) => ({ kinds: [kind], text: name, span })),
    ...toolTargetsOf(definition).map((target) => ({ ...target, kinds: ["action", "route", "agent"] })),
  ].sort(byStart);
}

/** Takes up to `width` columns off each line but the first. A tab moves to the next multiple of 4. */
function dedenting(text: string, width: number): Edit[] {
  return Array.from(text.matchAll(/\n([ \t]+)/g), ({ 1: indent = "", index }) => {
    let length = 0;
    for (let column = 0; column < width && length < indent.length; length++) {
      column += indent[length] === "\t" ? 4 - (column % 4) : 1;
    }
    return remove({ start: index + 1, end: index + 1 + length });
  });
}
