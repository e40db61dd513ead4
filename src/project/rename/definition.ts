// Renames a definition: plain, or a part of a Thing, whose children are then renamed too.
import { LotError } from "../../base/errors.js";
import { nounOfKind, type DefinitionKind } from "../../base/kinds.js";
import { didYouMean } from "../../base/near-miss.js";
import { resolveName } from "../../language/things/instance.js";
import { isBareName } from "../../syntax/keywords.js";
import { entriesNamed } from "../lookup.js";
import type { Project } from "../project.js";
import { RenameDraft, requireBareName } from "./draft.js";
import { followName } from "./follow-name.js";
import { findThingPart, renameChildren, renameThingPart } from "./thing-part.js";

export function renameDefinition(draft: RenameDraft, kind: DefinitionKind, from: string, to: string): void {
  const { project } = draft;
  const plain = entriesNamed(project, kind, from).filter(({ cell }) => !cell.expanded);
  if (plain.length === 0) {
    const part = findThingPart(project, kind, from, to);
    if (!part) throw unknownName(project, kind, from);
    renameThingPart(draft, part);
    return;
  }
  const definitions = plain.map(({ definition }) => definition);
  const isQuoted = plain.every(({ cell, definition }) => cell.text[(definition?.name?.span.start ?? 0) - 1] === '"');
  // The name of a panel or a theme may have spaces if it stands in quotes, and an agent's may have hyphens.
  const isFreeForm =
    (isQuoted && /^(?:panel|visu|theme)/.test(kind) && /^\w[\w -]*$/.test(to)) ||
    (kind === "agent" && /^[A-Za-z_]\w*(?:-\w+)+$/.test(to));
  if (!isFreeForm) requireBareName(to);

  followName(draft, kind, from, to, (site) => {
    const { entry, span } = site;
    const instance = entry.cell.expanded?.child.instance;
    if (instance && resolveName(instance, [kind], to, () => undefined) !== to)
      draft.isTakenAt(site, `In this Thing, \`${to}\` is a clause.`);
    if (!isBareName(to) && entry.cell.text[span.start - 1] !== '"' && kind !== "agent")
      draft.cannotFollow(site, "The new name needs quotes here.");
    else draft.replace(site, from, to);
  });
  for (const root of definitions) {
    if (root?.kind === "thing" && !root.isTemplate) renameChildren(draft, { name: root.name, to });
    if (root?.kind === "model" && root.storage.some(({ table }) => !table))
      draft.sharedWith.add(`the table \`${from}\``);
  }
}

function unknownName(project: Project, kind: DefinitionKind, name: string): LotError {
  const other = project.entries.find((entry) => entry.name === name);
  const names = project.entriesByName.get(kind)?.keys() ?? [];
  return new LotError("input", `The project has no ${nounOfKind(kind)} named \`${name}\`.`, {
    hint: other ? `Its kind is \`${other.kind}\`.` : didYouMean(name, names),
  });
}
