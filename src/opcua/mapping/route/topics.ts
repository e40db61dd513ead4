// Gives each tag a topic that mirrors its path. No two are equal, and none is another tag's write topic, since the
// broker would then write every reading of the one tag to the other.
import { topicLevelOf, uniqueNames } from "./names.js";
import type { MappedTag } from "../tags/tag.js";

export interface TopicOptions {
  /** The topic of a folder, where it is given rather than derived from the path. It must return one for the root, `[]`. */
  readonly topicOfFolder: (path: readonly string[]) => string | undefined;
  /** Topics that are in use already. */
  readonly taken?: ReadonlySet<string>;
}

/** A name in the tree of paths. Several tags share one only if their names differ in namespace alone. */
interface Branch {
  readonly path: readonly string[];
  readonly tags: MappedTag[];
  readonly children: Map<string, Branch>;
}

export function writeTopicOf(topic: string): string {
  return `${topic}/set`;
}

export function assignTopics(
  tags: readonly MappedTag[],
  { topicOfFolder, taken = new Set() }: TopicOptions,
): Map<MappedTag, string> {
  const wanted = new Map<MappedTag, string>();
  const stack = [{ branch: treeOf(tags), topic: topicOfFolder([]) ?? "" }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { branch, topic } = next;
    for (const tag of branch.tags) wanted.set(tag, tag.topic ?? topic);
    const nameOf = ({ path }: Branch): string => path.at(-1) ?? "";
    const levels = uniqueNames(branch.children.values(), (child) => topicLevelOf(nameOf(child)) || "node", nameOf);
    for (const [child, level] of levels) {
      const given = child.children.size > 0 ? topicOfFolder(child.path) : undefined;
      stack.push({ branch: child, topic: given ?? (topic === "" ? level : `${topic}/${level}`) });
    }
  }

  const chosen = new Set(tags.flatMap(({ topic }) => topic ?? []));
  const inUse = new Set([...taken, ...chosen]);
  const writeTopics = new Set([...wanted.values(), ...taken].map(writeTopicOf));
  const derived = uniqueNames(
    tags.filter(({ topic }) => topic === undefined),
    (tag) => wanted.get(tag) ?? "",
    ({ nodeId }) => nodeId,
    (topic) => inUse.has(topic) || writeTopics.has(topic) || inUse.has(writeTopicOf(topic)),
  );
  return new Map(tags.map((tag) => [tag, tag.topic ?? derived.get(tag) ?? ""]));
}

function treeOf(tags: readonly MappedTag[]): Branch {
  const root: Branch = { path: [], tags: [], children: new Map() };
  for (const tag of tags) {
    let branch = root;
    for (const name of tag.path) {
      const child = branch.children.get(name) ?? { path: [...branch.path, name], tags: [], children: new Map() };
      branch.children.set(name, child);
      branch = child;
    }
    branch.tags.push(tag);
  }
  return root;
}
