// What a change to a Thing does to its children. The broker makes those itself, so they are shown and checked, and
// never sent.
import { itemKeyOf } from "../../broker/protocol/item.js";
import { surelyHolds, type Snapshot } from "../../broker/protocol/snapshot.js";
import { expansionOf, templatesAmong } from "../../language/things/expand.js";
import type { Thing } from "../../syntax/tree/tree.js";
import type { Change, ChildChange, DesiredItem } from "./change.js";
import { definitionIn, isSameSource, type ItemWithSource } from "./sources.js";

/** `changes`, each root among them with its `children`. `project` names the broker project that they go to, if any. */
export function withChildren(changes: readonly Change[], snapshot: Snapshot, project?: string): readonly Change[] {
  const things = changes.filter(({ kind }) => kind === "thing");
  if (things.length === 0) return changes;
  const held = [...snapshot.held.values()].filter((item) => surelyHolds(item, snapshot));
  const before = childrenByRoot([
    ...held,
    ...things.map((each) => ({ ...each, source: each.before?.source ?? each.before?.shown })),
  ]);
  const after = childrenByRoot([...held, ...things.map((each) => ({ ...each, source: each.after }))]);

  return changes.map((change) => {
    if (change.kind !== "thing" || !(before.has(change.name) || after.has(change.name))) return change;
    const old = new Map(before.get(change.name)?.map((child) => [itemKeyOf(child), child]));
    const { origin } = change;
    const written = (after.get(change.name) ?? []).flatMap((child): ChildChange[] => {
      const { kind, name, source } = child;
      const [own, plain] = [old.get(itemKeyOf(child)), snapshot.held.get(itemKeyOf(child))];
      old.delete(itemKeyOf(child));
      if (isSameSource(kind, own?.source, source)) return [];
      const write = { kind, name, after: source, origin };
      if (own) return [{ op: "update", ...write, before: { source: own.source } }];
      if (!plain || plain.isUnconfirmed) return [{ op: "create", ...write }];
      // Without the root's old text, what has the child's name is most likely that child.
      const isAdopted = change.op === "create" || before.has(change.name);
      const owner = plain.owner?.kind === "project" && plain.owner.name !== project ? plain.owner : undefined;
      return [{ op: "update", ...write, before: { source: plain.source }, isAdopted, owner }];
    });
    const removed = [...old.values()].map(({ kind, name, source }): ChildChange => ({
      op: "remove",
      kind,
      name,
      before: { source },
    }));
    return { ...change, children: [...written, ...removed] };
  });
}

/** The children of each root among `items`. Of two items with one name, the later counts. */
export function childrenByRoot(items: readonly ItemWithSource[]): Map<string, DesiredItem[]> {
  const latest = new Map(items.filter(({ kind }) => kind === "thing").map((item) => [item.name, item]));
  const things = [...latest.values()].map(definitionIn).filter((each): each is Thing => each?.kind === "thing");
  const templates = templatesAmong(things);
  return new Map(
    things
      .filter(({ isTemplate }) => !isTemplate)
      .map((root) => [
        root.name.text,
        expansionOf(root, templates).children.map(({ kind, name, text }) => ({ kind, name, source: text })),
      ]),
  );
}
