// Renames a root, an instance or a clause. Its name is a part of its children's names, and may be a level of their topics.
import { LotError } from "../../base/errors.js";
import type { DefinitionKind } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import { textAt } from "../../base/span.js";
import { asCode, listed } from "../../base/text.js";
import { expansionOf, templatesAmong, type Expansion } from "../../language/things/expand.js";
import { clausesOf, type Instance } from "../../language/things/instance.js";
import { namesIn } from "../../syntax/tree/names.js";
import type { Definition, Name, Thing } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import type { Entry, Project } from "../project.js";
import { nameOccurrencesOf } from "../references/names.js";
import { thingEntriesOf, writtenPlaceOf } from "../references/written-places.js";
import { patternOfText } from "../topics/pattern.js";
import { allTopicUsesOf } from "../topics/topic-uses.js";
import { RenameDraft, requireBareName, type Site } from "./draft.js";
import { followName } from "./follow-name.js";
import { moveTopics } from "./topic.js";

export interface ThingPart {
  /** As it is declared. */
  readonly name: Name;
  readonly to: string;
}

/**
 * A clause or instance, by its bare name if only one has it, by `Template.name`, by its path with dots, or by its full
 * name with `_`. `to` may be written in the same way.
 */
export function findThingPart(
  project: Project,
  kind: DefinitionKind,
  from: string,
  to: string,
): (ThingPart & { thing: Thing }) | undefined {
  const found = project.expansions
    .flatMap(({ instances }) => instances)
    .flatMap(({ thing, names }) =>
      partsOf(thing, kind).flatMap((name) => {
        const prefix = ["", `${thing.name.text}.`, `${names.join(".")}.`, `${names.join("_")}_`].find(
          (each) => each + name.text === from,
        );
        return prefix === undefined ? [] : { thing, name, to: to.startsWith(prefix) ? to.slice(prefix.length) : to };
      }),
    );
  const [first] = found;
  const owners = new Set(found.map(({ thing, name }) => `${thing.name.text}.${name.text}`));
  if (owners.size < 2) return first;
  throw new LotError("usage", `Several Things have a part named \`${from}\`.`, {
    hint: `Write ${listed(asCode(owners), "or")}.`,
  });
}

function partsOf({ clauses }: Thing, kind: DefinitionKind): Name[] {
  return clauses.flatMap((clause) =>
    (clause.kind === "instance" && kind === "thing") || (clause.kind === "definition" && clause.declared === kind)
      ? clause.name
      : [],
  );
}

export function renameThingPart(draft: RenameDraft, part: ThingPart & { thing: Thing }): void {
  const { thing, name, to } = part;
  requireBareName(to);
  const entry = thingEntriesOf(draft.project).get(thing);
  if (!entry) return;
  draft.replaceWritten({ entry, cell: entry.cell, span: name.span }, to);
  const twin = clausesOf(thing.clauses, "instance").find((each) => each.name.text === to);
  if (twin && partsOf(thing, "thing").includes(name))
    draft.isTakenAt({ cell: entry.cell, span: twin.span }, `\`${to}\` is the name of this instance.`);
  draft.searchUnreadText((text) => text.split(".").includes(name.text), ["thing"]);
  renameChildren(draft, part);
}

export function renameChildren(draft: RenameDraft, { name, to }: ThingPart): void {
  const { project } = draft;
  const moved = project.childCells.flatMap(({ expanded, entries: [entry] }) => {
    const path = expanded
      ? [...declarationsOf(expanded.child.instance, expanded.expansion.root), expanded.child.clause.name]
      : [];
    return expanded && entry && path.includes(name) ? { ...expanded, entry, path } : [];
  });
  for (const { child, path, expansion } of moved) {
    const [before, after] = [path.map(({ text }) => text), path.map((each) => (each === name ? to : each.text))];
    /** A name within a Thing spells the end of the path, with dots. */
    const followTail = (place: Required<Site>): boolean => {
      const steps = namesIn({ text: textAt(place.cell.text, place.span), span: place.span }, ".");
      const skipped = before.length - steps.length;
      if (!steps.every(({ text }, index) => text === before[skipped + index])) return false;
      const step = steps[path.indexOf(name) - skipped];
      if (step) draft.replaceWritten({ ...place, span: step.span }, to);
      return true;
    };
    followName(draft, child.kind, child.name, after.join("_"), (site, via) => {
      if (via !== "DEFINE" && !followTail(writtenPlaceOf(project, site.entry, site.span)))
        draft.replace(site, child.name, after.join("_"));
    });
    // A global definition that the Thing names would come to mean the clause.
    for (const { entry, span } of path.at(-1) === name ? nameOccurrencesOf(project, child.kind, to) : []) {
      if (entry.cell.expanded?.child.instance === child.instance)
        draft.isTakenAt({ cell: entry.cell, span }, `\`${to}\` means another definition here.`);
    }
    const root = thingEntriesOf(project).get(expansion.root);
    for (const { path: disabled } of clausesOf(expansion.root.clauses, "disable")) {
      if (root && disabled.text === before.slice(1).join("."))
        followTail({ entry: root, cell: root.cell, span: disabled.span });
    }
  }
  followTopics(
    draft,
    moved.map(({ entry }) => entry),
    name,
    to,
  );
}

/** The names from the root down to an instance, as they are declared. */
function declarationsOf({ outer, names }: Instance, root: Thing): Name[] {
  const clause = outer && clausesOf(outer.thing.clauses, "instance").find(({ name }) => name.text === names.at(-1));
  return outer && clause ? [...declarationsOf(outer, root), clause.name] : [root.name];
}

/** `{{path}}`, `{{thing}}` and `{{parent}}` put the name into topics, which others may spell out. */
function followTopics(draft: RenameDraft, entries: readonly Entry[], name: Name, to: string): void {
  const { project } = draft;
  const renamed = (thing: Thing): Thing => ({
    ...thing,
    name: thing.name === name ? { ...name, text: to } : thing.name,
    clauses: thing.clauses.map((clause) =>
      clause.kind === "instance" && clause.name === name ? { ...clause, name: { ...name, text: to } } : clause,
    ),
  });
  const templates = templatesAmong([...thingEntriesOf(project).keys()].map(renamed));
  const expansionAfter = memoize(({ root }: Expansion) => expansionOf(renamed(root), templates));
  const prefixes = new Map<string, string>();
  for (const {
    cell: { expanded },
    definition,
  } of entries) {
    const after =
      expanded && expansionAfter(expanded.expansion).children[expanded.expansion.children.indexOf(expanded.child)];
    const [was = [], is = []] = [treeOf(definition), treeOf(after?.parsed.definitions[0])].map((tree) =>
      tree ? spelledTopicsOf(project, tree) : [],
    );
    for (const [index, levels] of was.entries()) {
      const next = is[index] ?? levels;
      const length = levels.findLastIndex((level, at) => level !== next[at]) + 1;
      if (length > 0) prefixes.set(levels.slice(0, length).join("/"), next.slice(0, length).join("/"));
    }
  }
  const moved = new Set(entries);
  for (const [from, next] of prefixes) {
    const isWithinAnother = [...prefixes.keys()].some(
      (other) => from.startsWith(`${other}/`) && next === (prefixes.get(other) ?? "") + from.slice(other.length),
    );
    // What a placeholder gave follows by itself.
    if (!isWithinAnother)
      moveTopics(draft, from, next, ({ entry }, isSpelled) => !isSpelled && entry !== undefined && moved.has(entry));
  }
}

/** In order, with `+` for each level that is computed. */
function spelledTopicsOf(project: Project, definition: Definition): string[][] {
  const uses = allTopicUsesOf(project, definition).filter(
    ({ statement, via }) => via !== "model-field" && (statement?.kind !== "send-model" || statement.topic),
  );
  const texts = [
    ...uses.map(({ text }) => text),
    ...(definition.kind === "rule" && definition.topic ? [definition.topic.text] : []),
  ];
  return texts.map((text) => patternOfText(text).map((level) => level ?? "+"));
}
