// Expands a root into the ordinary definitions that a broker makes of it, its children.
import { groupBy } from "../../base/group-by.js";
import { mayBeDisabled } from "../../base/kinds.js";
import { LIMITS } from "../../base/limits.js";
import { counted } from "../../base/text.js";
import type { DefinitionClause, Name, Thing, ThingClause } from "../../syntax/tree/tree.js";
import { childOf, type ThingChild } from "./child.js";
import { faultsOf } from "./faults.js";
import {
  clausesOf,
  fillingsOf,
  instanceOf,
  parameterValueOf,
  resolveName,
  type Instance,
  type Scope,
  type Templates,
  type ThingFault,
  type ThingPlace,
} from "./instance.js";

export interface Expansion {
  readonly root: Thing;
  /** All that could be made, whatever the faults. A broker makes none unless there is no fault. */
  readonly children: readonly ThingChild[];
  /** The root's own instance, and each one in it. */
  readonly instances: readonly Instance[];
  /** The clauses that gave no child, since a placeholder in them has no value. */
  readonly unfilled: readonly { readonly instance: Instance; readonly clause: DefinitionClause }[];
  /** Those that only show in an instance. `faultsOf` has the others. */
  readonly faults: readonly ThingFault[];
  /** Each name after `OF` that is no template's. */
  readonly missingTemplates: readonly (ThingPlace & { readonly name: string })[];
}

/** Templates that each hold several of the next one multiply. */
const MOST_CLAUSES = 50_000;
const MOST_CHARACTERS = 16 * 1024 * 1024;

/** The name of a tool that is made of an agent's may have 64 characters. */
const LONGEST_AGENT_NAME = 52;

/** `root` may be a template, which then stands for one instance of itself with no arguments. */
export function expansionOf(root: Thing, templates: Templates): Expansion {
  const last = lastExpansions.get(root);
  if (last && [...last.used].every(([name, template]) => templates(name) === template)) return last.expansion;
  const used = new Map<string, Thing | undefined>();
  const expansion = expand(root, (name) => used.set(name, templates(name)).get(name));
  lastExpansions.set(root, { used, expansion });
  return expansion;
}

/** An expansion holds for as long as the templates that it asked for are the same. */
const lastExpansions = new WeakMap<Thing, { used: ReadonlyMap<string, Thing | undefined>; expansion: Expansion }>();

function expand(root: Thing, templates: Templates): Expansion {
  const children: ThingChild[] = [];
  const instances: Instance[] = [];
  const unfilled: Expansion["unfilled"][number][] = [];
  const faults: ThingFault[] = [];
  const missingTemplates: Expansion["missingTemplates"][number][] = [];
  const disabled = new Set(clausesOf(root.clauses, "disable").map(({ path }) => path.text));
  const size = { clauses: 0, characters: 0 };
  const isTooLarge = (): boolean => size.clauses > MOST_CLAUSES || size.characters > MOST_CHARACTERS;

  function reportUnreached(place: ThingPlace, name: string): void {
    const help = "Write the names of the instances downward from this Thing, then that of a clause of the right kind.";
    faults.push({ ...place, message: `\`${name}\` leads to no clause.`, help });
  }

  /** `at` is the line that makes the instance. */
  function open(scope: Scope, args: Instance["values"], outer: Instance | undefined, at: ThingPlace): Instance {
    return instanceOf(scope, args, outer, (kind, value) => {
      const text = value.isResolved ? value.text : resolveName(value.scope, [kind], value.text, templates);
      if (text === undefined) reportUnreached(value.writtenAt ?? at, value.text);
      return text === undefined ? undefined : { ...value, text, isResolved: true };
    });
  }

  function instantiate(
    of: Name,
    at: ThingPlace,
    names: readonly string[],
    args: Instance["values"],
    outer?: Instance,
  ): void {
    const template = templates(of.text);
    const report = (message: string, help: string): void => void faults.push({ ...at, message, help });
    if (!template) missingTemplates.push({ thing: at.thing, span: of.span, name: of.text });
    else if (isInside(outer, template)) {
      report(`The template \`${of.text}\` holds itself.`, "Move the part that repeats into a template of its own.");
    } else if (names.length > LIMITS.nesting) {
      report(`Things nest more than ${LIMITS.nesting} levels deep here.`, "Use fewer levels.");
    } else {
      const instance = open({ thing: template, names }, args, outer, at);
      for (const { name, value } of clausesOf(template.clauses, "parameter")) {
        if (value || args.has(name.text) || instance.values.get(name.text) || isDeclaredAround(outer, name.text))
          continue;
        // Whoever comes to use an unused template may give the value from further out.
        if (root.isTemplate) continue;
        report(
          `\`${names.join("/")}\` gives the parameter \`${name.text}\` of \`${of.text}\` no value.`,
          `Put \`WITH PARAM ${name.text}\` and a value under this line.`,
        );
      }
      visit(instance);
    }
  }

  function visit(instance: Instance): void {
    const { thing, names } = instance;
    instances.push(instance);
    for (const clause of thing.clauses) {
      size.clauses++;
      if (isTooLarge()) return;
      if (clause.kind === "instance") {
        const args = argumentsOf(clause.args, instance);
        instantiate(clause.template, { thing, span: clause.span }, [...names, clause.name.text], args, instance);
      } else if (clause.kind === "definition") addChild(instance, clause);
    }
  }

  function addChild(instance: Instance, clause: DefinitionClause): void {
    const fillings = fillingsOf(clause.body, instance.values);
    size.characters += (fillings ?? []).reduce((sum, { text }) => sum + text.length, clause.body.text.length);
    if (!fillings || isTooLarge()) {
      unfilled.push({ instance, clause });
      return;
    }
    const isDisabled =
      disabled.has([...instance.names.slice(1), clause.name.text].join(".")) && mayBeDisabled(clause.declared);
    const child = childOf(instance, clause, fillings, { templates, isDisabled, reportUnreached });
    children.push(child);
    if (child.kind !== "agent" || child.name.length <= LONGEST_AGENT_NAME || root.isTemplate) return;
    const message = `The agent \`${child.name}\` has a name of more than ${LONGEST_AGENT_NAME} characters.`;
    faults.push({
      thing: instance.thing,
      span: clause.name.span,
      message,
      help: "Shorten it, or the names of its instances.",
    });
  }

  const [names, header] = [[root.name.text], { thing: root, span: root.header }];
  const own = open({ thing: root, names }, new Map(), undefined, header);
  if (root.parent) instantiate(root.parent, header, names, argumentsOf(root.clauses, own));
  else visit(own);
  if (!isTooLarge()) return { root, children, instances, unfilled, faults, missingTemplates };
  const limits = `${counted(MOST_CLAUSES, "clause")} or ${counted(MOST_CHARACTERS, "character")}`;
  const tooLarge = {
    ...header,
    message: `\`${root.name.text}\` expands to more than ${limits}.`,
    help: "Split it into several roots.",
  };
  return { root, children: [], instances, unfilled: [], faults: [tooLarge], missingTemplates };
}

function argumentsOf(clauses: readonly ThingClause[], caller: Instance): Instance["values"] {
  return new Map(
    clausesOf(clauses, "parameter").map(({ name, value }) => [name.text, value && parameterValueOf(value, caller)]),
  );
}

function isInside(instance: Instance | undefined, template: Thing): boolean {
  return instance !== undefined && (instance.thing === template || isInside(instance.outer, template));
}

/** If so, and it has no value, the fault is there. */
function isDeclaredAround(instance: Instance | undefined, name: string): boolean {
  return instance !== undefined && (instance.values.has(name) || isDeclaredAround(instance.outer, name));
}

/** The templates among `things` by name. Of two with one name, the first. */
export function templatesAmong(things: readonly Thing[]): Templates {
  const byName = groupBy(
    things.filter(({ isTemplate }) => isTemplate),
    ({ name }) => name.text,
  );
  return (name) => byName.get(name)?.[0];
}

/** The first reason why the root cannot run, if there is one. `isTaken` tells whether another definition has a child's name. */
export function refusalOf(
  { root, instances, children, unfilled, faults, missingTemplates }: Expansion,
  isTaken: (child: ThingChild) => boolean = () => false,
): (ThingPlace & { readonly message: string }) | undefined {
  const at = ({ instance, clause }: Pick<ThingChild, "instance" | "clause">, message: string, span = clause.span) => ({
    thing: instance.thing,
    span,
    message,
  });
  const things = new Set([root, ...instances.map(({ thing }) => thing)]);
  const [first] = [
    ...missingTemplates.map((place) => ({ ...place, message: `No template is named \`${place.name}\`.` })),
    ...[...things].flatMap(faultsOf),
    ...faults,
    ...children.flatMap((child) =>
      child.parsed.errors.map(({ span, message }) => at(child, message, child.spanInClause(span))),
    ),
    ...unfilled.map((each) => at(each, "A placeholder in this clause has no value.")),
    ...children.filter(isTaken).map((child) => at(child, `Another definition is named \`${child.name}\`.`)),
  ];
  return first && { ...first, message: `lot cannot expand the Thing \`${root.name.text}\`. ${first.message}` };
}
