// Follows a definition's name through LoT, Python, commands, scenarios and the config, and checks that the new one is free.
import { groupBy } from "../../base/group-by.js";
import { keyOf, KINDS_IN_ORDER, nameSpaceKeyOf, nounOfKind, type DefinitionKind } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import { findScriptHeader } from "../../source/script-header.js";
import { findExpressions } from "../../syntax/tree/find.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { nameMatcher } from "../globs.js";
import { entriesNamed } from "../lookup.js";
import type { Entry, Project } from "../project.js";
import type { DataString } from "../references/data-tree.js";
import { nameOccurrencesOf } from "../references/names.js";
import { withCopies } from "../references/written-places.js";
import { allTopicUsesOf } from "../topics/topic-uses.js";
import { readableDataOf, RenameDraft, wordPattern, type Site } from "./draft.js";

/** `edit` takes each place in LoT where the name is certainly meant. */
export function followName(
  draft: RenameDraft,
  kind: DefinitionKind,
  from: string,
  to: string,
  edit: (site: Required<Site>, via: string) => void,
): void {
  const { project } = draft;
  refuseIfTaken(draft, kind, from, to);
  for (const { entry, span, via, isCertain } of nameOccurrencesOf(project, kind, from)) {
    const site = { entry, cell: entry.cell, span };
    if (!isCertain) draft.cannotFollow(site, `It may be meant by ${via}.`);
    else if (entry.kind === "python") renameScriptHeaders(draft, entry, to);
    else edit(site, via);
    if (via === "GET MODEL" && kind === "model") draft.sharedWith.add(`the table \`${from}\``);
  }
  const isMention = (text: string): boolean => text === from || text.split(".").includes(from);
  draft.searchUnreadText(isMention, ["broken", "thing", "visu"]);
  draft.searchPython(wordPattern(from));
  followInCommands(draft, from);
  followInDataFiles(draft, kind, from, to);
}

function refuseIfTaken(draft: RenameDraft, kind: DefinitionKind, from: string, to: string): void {
  const { project } = draft;
  for (const entry of entriesByLowerName(project).get(nameSpaceKeyOf({ kind, name: to })) ?? []) {
    if (entry.kind === kind && entry.name === from) continue;
    draft.isTakenAt(
      { cell: entry.cell, span: entry.header },
      `\`${entry.name}\` is the name of this ${nounOfKind(entry.kind)}.`,
    );
  }
  const isExternal = nameMatcher(project.settings.externalNames);
  const [own] = entriesNamed(project, kind, from);
  if (own && isExternal({ kind, name: to }) && !isExternal(own))
    draft.isTakenAt(
      { cell: own.cell, span: own.header },
      `\`externalNames\` says that the broker has \`${to}\` already.`,
    );
  for (const { entry, span, via, isCertain } of nameOccurrencesOf(project, kind, to)) {
    if (isCertain && via !== "DEFINE")
      draft.isTakenAt({ cell: entry.cell, span }, `\`${to}\` means another definition here.`);
  }
}

const entriesByLowerName = memoize((project: Project) => groupBy(project.entries, nameSpaceKeyOf));

/** Equal scripts may differ in their headers. */
function renameScriptHeaders(draft: RenameDraft, original: Entry, to: string): void {
  for (const { cell } of withCopies(draft.project, original, { start: 0, end: 0 })) {
    const header = findScriptHeader(cell.text);
    if (header) draft.replace({ cell, span: header.span }, original.name, to);
    else
      draft.cannotFollow(
        { cell, span: { start: 0, end: 0 } },
        "The name is a property of this cell. Give it a `# Script Name:` line first.",
      );
  }
}

/** A definition may send the broker a command, or read the state that it publishes for another definition. */
function followInCommands(draft: RenameDraft, name: string): void {
  for (const { cell, literal } of systemStringsOf(draft.project)) {
    if (literal.text.split(/[\s/"]/).includes(name))
      draft.cannotFollow({ cell, span: literal.span }, "This command or `$SYS` topic may name it.");
  }
}

const systemStringsOf = memoize((project: Project) =>
  project.entries.flatMap(({ cell, definition }) => {
    const tree = treeOf(definition);
    const inUses = tree
      ? allTopicUsesOf(project, tree).flatMap(({ parts }) =>
          parts.flatMap((part) => (part.kind === "literal" ? part.literal : [])),
        )
      : [];
    const filter = tree?.kind === "rule" && tree.topic ? [tree.topic] : [];
    return [...inUses, ...filter, ...(tree ? findExpressions(tree, "string") : [])].flatMap((literal) =>
      /^(?:\$SYS\/|-[a-z]\w+ )/.test(literal.text) ? { cell, literal } : [],
    );
  }),
);

function followInDataFiles(draft: RenameDraft, kind: DefinitionKind, from: string, to: string): void {
  const { names, globs } = readableDataOf(draft);
  const replaceUnlessShared = (string: DataString, kinds: readonly DefinitionKind[]): void => {
    const other = kinds.find((each) => each !== kind && entriesNamed(draft.project, each, from).length > 0);
    if (other) draft.cannotFollow(string, `This also names the ${other} \`${from}\`.`);
    else draft.replace(string, from, to);
  };
  for (const name of names) if (name.text === from && name.kinds.includes(kind)) replaceUnlessShared(name, name.kinds);
  for (const glob of globs) {
    const matches = matcherOf(glob);
    if (glob.text === from) replaceUnlessShared(glob, KINDS_IN_ORDER);
    else if (glob.text === keyOf({ kind, name: from })) draft.replace(glob, glob.text, keyOf({ kind, name: to }));
    else if (matches({ kind, name: from }) !== matches({ kind, name: to })) {
      draft.cannotFollow(glob, `\`${glob.text}\` matches only one of \`${from}\` and \`${to}\`.`);
    }
  }
}

const matcherOf = memoize(({ text }: DataString) => nameMatcher([text]));
