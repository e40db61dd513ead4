// One use of a template, or a root: its place among the others, the values of its parameters, and what a name means in it.
import { applyEdits, replace, type Edit } from "../../base/edit.js";
import type { LotKind } from "../../base/kinds.js";
import { LIMITS } from "../../base/limits.js";
import { encloses, shifted, type Span } from "../../base/span.js";
import type { TemplateText, Thing, ThingClause } from "../../syntax/tree/tree.js";

export type Templates = (name: string) => Thing | undefined;

/** Where a name is looked up. */
export interface Scope {
  /** The Thing whose clauses it has. */
  readonly thing: Thing;
  /** The names from the root down to it. */
  readonly names: readonly string[];
}

export interface Instance extends Scope {
  readonly outer?: Instance;
  /** What each placeholder stands for. One that is declared and has no value is there too. */
  readonly values: ReadonlyMap<string, ParameterValue | undefined>;
}

export interface ParameterValue {
  readonly text: string;
  /** Where it stands, if it is written out in one piece. */
  readonly writtenAt?: ThingPlace;
  /** The written values that it has in it, if it is put together from several pieces. */
  readonly madeOf?: readonly ThingPlace[];
  /** Where it is looked up, if it is passed as a reference. */
  readonly scope?: Scope;
  /** Whether it has been looked up, and is now the full name of a definition. */
  readonly isResolved?: boolean;
}

/** A range of the text that `thing` was parsed from. */
export interface ThingPlace {
  readonly thing: Thing;
  readonly span: Span;
}

export interface ThingFault extends ThingPlace {
  readonly message: string;
  readonly help: string;
}

export const BUILT_IN_PARAMETERS = ["thing", "parent", "path"];

export function clausesOf<Kind extends ThingClause["kind"]>(
  clauses: readonly ThingClause[],
  kind: Kind,
): Extract<ThingClause, { kind: Kind }>[] {
  return clauses.filter((clause): clause is Extract<ThingClause, { kind: Kind }> => clause.kind === kind);
}

/**
 * A parameter takes its argument; else its default; else the value of that name in the nearest instance around it.
 * `args` may hold some that `scope.thing` does not declare.
 */
export function instanceOf(
  scope: Scope,
  args: ReadonlyMap<string, ParameterValue | undefined>,
  outer: Instance | undefined,
  resolve: (kind: LotKind, value: ParameterValue) => ParameterValue | undefined,
): Instance {
  const { thing, names } = scope;
  const name = names.at(-1) ?? "";
  const outerPath = outer?.values.get("path");
  const values = new Map<string, ParameterValue | undefined>([
    ["thing", { text: name }],
    // A template that stands for itself has no known place.
    ["parent", thing.isTemplate && thing.name.text === names[0] && !outer ? undefined : { text: names.at(-2) ?? "" }],
    ["path", outerPath ? { text: `${outerPath.text}/${name}`, madeOf: writtenPartsOf(outerPath) } : { text: name }],
    ...args,
  ]);
  for (const { name, refersTo, value } of clausesOf(thing.clauses, "parameter")) {
    const written = value && parameterValueOf(value, { ...scope, values });
    const found = args.has(name.text)
      ? args.get(name.text)
      : (written ?? values.get(name.text) ?? inherited(outer, name.text));
    values.set(name.text, found && refersTo ? resolve(refersTo, found) : found);
  }
  return { ...scope, outer, values };
}

function inherited(instance: Instance | undefined, name: string): ParameterValue | undefined {
  return instance && (instance.values.get(name) ?? inherited(instance.outer, name));
}

/** A value that is written in the Thing of `caller`, with its placeholders filled in. */
export function parameterValueOf(written: TemplateText, caller: Instance): ParameterValue | undefined {
  const { span } = written;
  const fillings = fillingsOf(written, caller.values);
  const [first] = fillings ?? [];
  if (first && encloses(first.span, span)) return { ...first.value, scope: caller };
  const edits = fillings?.map((each) => replace(shifted(each.span, -span.start), each.text));
  // Values that each repeat the last one double in length.
  if (!edits || edits.reduce((sum, { text }) => sum + text.length, 0) > LIMITS.lineCharacters) return undefined;
  return {
    text: applyEdits(written.text, edits),
    writtenAt: first ? undefined : { thing: caller.thing, span },
    scope: caller,
    madeOf: fillings?.flatMap(({ value }) => writtenPartsOf(value)),
  };
}

export function writtenPartsOf({ writtenAt, madeOf = [] }: ParameterValue): readonly ThingPlace[] {
  return writtenAt ? [writtenAt] : [...new Set(madeOf)];
}

/** The edits that fill in the placeholders of `text`; undefined if one of them has no value. */
export function fillingsOf({ placeholders }: TemplateText, values: Instance["values"]): Filling[] | undefined {
  const fillings = placeholders.map(({ name, span }) => {
    const value = name === undefined ? { text: "{{" } : values.get(name);
    return value && { span, text: value.text, name, value };
  });
  return fillings.every((filling) => filling !== undefined) ? fillings : undefined;
}

export interface Filling extends Edit {
  /** The placeholder's. */
  readonly name: string | undefined;
  readonly value: ParameterValue;
}

/**
 * The full name of what `written` means in `scope`: a clause of its own, or with dots one of an instance further in.
 * Any other single name is global, and stays. Undefined for a dotted name that reaches no clause.
 */
export function resolveName(
  scope: Scope | undefined,
  kinds: readonly string[],
  written: string,
  templates: Templates,
): string | undefined {
  const steps = written.split(".");
  let thing = scope?.thing;
  for (const step of steps.slice(0, -1)) {
    const instance = clausesOf(thing?.clauses ?? [], "instance").find(({ name }) => name.text === step);
    thing = instance && templates(instance.template.text);
  }
  const isClause = clausesOf(thing?.clauses ?? [], "definition").some(
    ({ declared, name }) => kinds.includes(declared) && name.text === steps.at(-1),
  );
  if (scope && isClause) return childNameOf(scope.names, steps);
  return steps.length === 1 ? written : undefined;
}

export function childNameOf(instanceNames: readonly string[], rest: readonly string[]): string {
  return [...instanceNames, ...rest].join("_");
}
