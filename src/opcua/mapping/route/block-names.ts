// Names for a route's mappings and tags. Each is unique in the whole route, since findings, traces and scenarios know a
// tag by its name alone.
import { groupBy } from "../../../base/group-by.js";
import { identifierOf, uniqueNames } from "./names.js";
import type { MappedTag } from "../tags/tag.js";

export interface Folder {
  readonly path: readonly string[];
  readonly members: readonly MappedTag[];
}

/** Names each mapping after its folder, with as many parent folders in front as it takes to be unique. */
export function nameFolders(folders: readonly Folder[], taken: ReadonlySet<string> = new Set()): Map<Folder, string> {
  const nameOf = ({ path }: Folder, count: number): string =>
    path.length === 0 ? "Objects" : identifierOf(path.slice(-count).join(" "), "Folder");
  const wanted = new Map<Folder, string>();
  for (let count = 1, open = folders; open.length > 0; count++) {
    const stillOpen: Folder[] = [];
    for (const [name, group] of groupBy(open, (folder) => nameOf(folder, count).toLowerCase())) {
      for (const folder of group) {
        wanted.set(folder, nameOf(folder, count));
        if ((group.length > 1 || taken.has(name)) && count < folder.path.length) stillOpen.push(folder);
      }
    }
    open = stillOpen;
  }
  return uniqueNames(
    folders,
    (folder) => wanted.get(folder) ?? "",
    ({ path }) => JSON.stringify(path),
    (name) => taken.has(name),
  );
}

/** Names each tag after its node. If another folder has the same name, the mapping's name goes in front: `Motor2Speed`. */
export function nameTags(
  folders: readonly Folder[],
  mappingNameOf: (folder: Folder) => string,
  taken: ReadonlySet<string> = new Set(),
): Map<MappedTag, string> {
  const all = folders.flatMap((folder) => folder.members.map((tag) => ({ folder, tag, name: ownNameOf(tag) })));
  const wanted = new Map<MappedTag, string>();
  for (const [key, group] of groupBy(all, ({ name }) => name.toLowerCase())) {
    const isShared = taken.has(key) || group.some(({ folder }) => folder !== group[0].folder);
    for (const { folder, tag, name } of group) {
      wanted.set(tag, isShared ? identifierOf(`${mappingNameOf(folder)} ${name}`, "Tag") : name);
    }
  }
  return uniqueNames(
    wanted.keys(),
    (tag) => wanted.get(tag) ?? "",
    ({ nodeId }) => nodeId,
    (name) => taken.has(name),
  );
}

function ownNameOf({ name, path }: MappedTag): string {
  return name !== undefined && isPlainName(name) ? name : identifierOf(name ?? path.at(-1) ?? "", "Tag");
}

function isPlainName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !/^(?:true|false|define)$/i.test(name);
}
