// Gives tags their mappings, names, addresses and topics. Pure.
import { LotError } from "../../../base/errors.js";
import { groupBy } from "../../../base/group-by.js";
import { findEmbeddedSecrets } from "../../../base/secrets.js";
import { printable } from "../../../base/text.js";
import { nameFolders, nameTags, type Folder } from "./block-names.js";
import { identifierOf } from "./names.js";
import type { MappedTag, SkippedNode } from "../tags/tag.js";
import { assignTopics, writeTopicOf, type TopicOptions } from "./topics.js";

export interface PlannedTag {
  readonly tag: MappedTag;
  readonly name: string;
  readonly address: string;
  readonly topic: string;
  /** Only if it is writable. */
  readonly writeTopic?: string;
}

export interface PlannedMapping {
  readonly name: string;
  /** The folder's browse names below `Objects`. */
  readonly path: readonly string[];
  readonly tags: readonly PlannedTag[];
}

export interface MappingPlan {
  readonly mappings: readonly PlannedMapping[];
  /** Tags that no address can name. */
  readonly skipped: readonly SkippedNode[];
  /** Tags that were asked to be writable, and that the server would not let this login write. */
  readonly readOnly: readonly MappedTag[];
}

export interface MappingOptions extends TopicOptions {
  /** If set, addresses are browse paths that start at this folder below `Objects`. */
  readonly browseRoot?: readonly string[];
  readonly isWanted?: (tag: MappedTag) => boolean;
  /** In lower case: the names that the route's mappings and tags have already. */
  readonly takenMappingNames?: ReadonlySet<string>;
  readonly takenTagNames?: ReadonlySet<string>;
  /** The name of the mapping that a folder has already. */
  readonly existingMappingOf?: (folder: readonly string[]) => string | undefined;
}

const DEFAULT_TOPIC_PREFIX = "opcua";

export function planMappings(all: readonly MappedTag[], options: MappingOptions): MappingPlan {
  const { browseRoot, isWanted = () => false } = options;
  const skipped: SkippedNode[] = [];
  const addresses = new Map<MappedTag, string>();
  for (const tag of all) {
    const address = browseRoot ? tag.path.slice(browseRoot.length).join("/") : tag.nodeId;
    const reason = addressProblem(tag, address, browseRoot);
    if (reason === undefined) addresses.set(tag, address);
    else skipped.push({ path: tag.path, nodeId: tag.nodeId, reason });
  }
  const tags = [...addresses.keys()];
  const topics = assignTopics(tags, options);
  const folders = [...groupBy(tags, ({ path }) => folderKey(path.slice(0, -1))).values()].map((members) => ({
    path: members[0].path.slice(0, -1),
    members,
  }));
  const mappingNames = nameFolders(folders, options.takenMappingNames);
  const mappingNameOf = (folder: Folder): string =>
    options.existingMappingOf?.(folder.path) ?? mappingNames.get(folder) ?? "";
  const names = nameTags(folders, mappingNameOf, options.takenTagNames);
  const mappings = folders.map((folder) => {
    const planned = folder.members.map((tag): PlannedTag => {
      const topic = topics.get(tag) ?? "";
      const writeTopic = tag.canWrite && isWanted(tag) ? writeTopicOf(topic) : undefined;
      return { tag, name: names.get(tag) ?? "", address: addresses.get(tag) ?? "", topic, writeTopic };
    });
    return { name: mappingNameOf(folder), path: folder.path, tags: planned };
  });
  return { mappings, skipped, readOnly: tags.filter((tag) => !tag.canWrite && isWanted(tag)) };
}

export function tagCountOf({ mappings }: MappingPlan): number {
  return mappings.reduce((sum, { tags }) => sum + tags.length, 0);
}

/**
 * The topic of each folder. Without a prefix it is `opcua/` and the whole path; with one, the prefix stands for the
 * folder `start`.
 */
export function topicsUnder(prefix: string | undefined, start: readonly string[]): TopicOptions["topicOfFolder"] {
  const startKey = folderKey(prefix === undefined ? [] : start);
  return (path) => (path.length === 0 || folderKey(path) === startKey ? (prefix ?? DEFAULT_TOPIC_PREFIX) : undefined);
}

export function folderKey(path: readonly string[]): string {
  return JSON.stringify(path);
}

/** The deepest folder that holds all the tags. */
export function commonFolder(tags: readonly MappedTag[]): readonly string[] {
  let common = tags[0]?.path.slice(0, -1) ?? [];
  for (const { path } of tags) {
    const end = common.findIndex((name, index) => index >= path.length - 1 || path[index] !== name);
    if (end !== -1) common = common.slice(0, end);
  }
  return common;
}

export function defaultRouteName(tags: readonly MappedTag[]): string {
  const name = identifierOf(commonFolder(tags).at(-1) ?? "", "Plc").replaceAll("_", "");
  return /opcua$/i.test(name) ? name : `${name}Opcua`;
}

export function checkRouteName(name: string): void {
  if (/^[A-Z][A-Za-z\d]*$/.test(name)) return;
  throw new LotError("usage", `\`${name}\` is not a route's name in PascalCase.`, {
    hint: `Write --name ${identifierOf(name, "Plc").replaceAll("_", "")}.`,
  });
}

/** What is wrong with a topic that the user chose, as the end of a sentence. */
export function topicProblem(topic: string): string | undefined {
  if (/[+#]/.test(topic)) return "has a wildcard";
  if (topic.startsWith("$")) return "starts with `$`, which is the broker's own";
  if (topic.split("/").includes("")) return "has an empty level";
  if (/[\p{Lu}\s]/u.test(topic)) return "has a capital or a space, against the conventions";
  return /[\p{Cc}"\\{}]/u.test(topic) ? "has a quote, a brace, a backslash or a control character" : undefined;
}

function addressProblem(
  { path }: MappedTag,
  address: string,
  browseRoot: readonly string[] | undefined,
): string | undefined {
  if (/[\t\n\u2028\u2029]/.test(address) || printable(address) !== address)
    return "its address has a control character";
  if (findEmbeddedSecrets(address).length > 0) return "its address looks as if it holds a password";
  if (!browseRoot) return undefined;
  if (browseRoot.some((name, index) => path[index] !== name)) return "it lies outside the route's BROWSE_ROOT_PATH";
  return path.some((name) => name === "" || name.includes("/"))
    ? "a name on its path is empty or has a `/`, so no browse path reaches it"
    : undefined;
}
