// Attaches each entry of `objects` and `instances` to its parent, which may be defined further down the file.
import { groupBy } from "../../../base/group-by.js";
import { MEMBER_LISTS, pathOfKey, type ModelDocument, type NodeEntry, type YamlPath } from "../document/document.js";
import type { UaNode } from "../graph/graph.js";
import { addAllMembers, addDirectMembers } from "../members/add-members.js";
import { membersNamed } from "../members/members.js";
import { addWrittenNode, PARENT_KEYS } from "../members/written-member.js";
import { abortCompile, markFailed, MODEL_LIMITS, type Build } from "./build.js";
import { resolvePath, stepsOf } from "./paths.js";

type ParentKey = keyof typeof PARENT_KEYS;

interface Placement {
  readonly entry: NodeEntry;
  readonly key: ParentKey;
  readonly path: string;
}

/** The nodes that were made, in the order of the file. */
export function addInstances(build: Build, { objects = [], instances = [] }: ModelDocument): UaNode[] {
  const entries = [...objects, ...instances];
  const made = new Map<NodeEntry, UaNode>();
  let pending = entries.flatMap((entry): Placement[] => {
    const key = parentKeyOf(build, entry);
    if (key === undefined) markFailed(build, entry);
    return key === undefined ? [] : [{ entry, key, path: entry[key] ?? "" }];
  });

  function place({ entry, key, path }: Placement): void {
    const parent = resolvePath(build, path, pathOfKey(entry, key), { addsOptionals: true });
    if (parent) addDirectMembers(build, parent);
    if (parent === build.rootFolder) {
      build.findings.warn(pathOfKey(entry, key), "`/` is the Root folder, where clients do not look for a machine.", {
        help: "Write `/ua:Objects`.",
      });
    }
    const node = parent && addWrittenNode(build, parent, entry, PARENT_KEYS[key], entry.at[0] === "objects");
    if (node) {
      made.set(entry, node);
      addAllMembers(build, node);
    } else markFailed(build, entry);
  }

  // Each round places the entries whose path names nothing that is still to be made.
  for (let round = 0; pending.length > 0; round++) {
    if (round > MODEL_LIMITS.depth) {
      abortCompile(
        build,
        pending[0]?.entry.at ?? [],
        `Instances nest more than ${MODEL_LIMITS.depth} levels deep here, which is the limit.`,
      );
    }
    const toCome = groupBy(
      pending.flatMap(({ entry }) => namesIn(entry).map((name) => ({ name, entry }))),
      ({ name }) => name,
    );
    const waits = ({ entry, path }: Placement): boolean =>
      stepsOf(path).some((step) => toCome.get(bareName(step))?.some((each) => each.entry !== entry));
    // If every entry is waiting, they may only share names with what they wait for. Go on with those whose parent
    // exists.
    let ready = pending.filter((each) => !waits(each));
    if (ready.length === 0) ready = pending.filter(({ entry, path }) => isResolvable(build, path, entry.at));
    if (ready.length === 0) {
      ready = pending;
      refuseCycles(build, pending);
    }
    ready.forEach(place);
    const done = new Set(ready);
    pending = pending.filter((each) => !done.has(each));
  }
  return entries.flatMap((entry) => made.get(entry) ?? []);
}

function isResolvable(build: Build, path: string, at: YamlPath): boolean {
  const [start = "", ...steps] = stepsOf(path);
  let nodes =
    start === "" ? [build.rootFolder] : (build.written.get(start.startsWith("$") ? start : bareName(start)) ?? []);
  for (const step of steps) {
    nodes = nodes.flatMap((parent) => membersNamed(build, parent, step, at, true) ?? []).map(({ node }) => node);
  }
  return nodes.length > 0;
}

function refuseCycles(build: Build, stuck: readonly Placement[]): void {
  for (const { entry, key } of stuck) {
    markFailed(build, entry);
    build.findings.error(
      pathOfKey(entry, key),
      `\`${entry.browseName}\` has no place: its chain of parents runs in a circle.`,
    );
  }
}

function parentKeyOf({ findings }: Build, entry: NodeEntry): ParentKey | undefined {
  const [key, second] = (Object.keys(PARENT_KEYS) as ParentKey[]).filter((each) => entry[each] !== undefined);
  if (key === undefined) {
    findings.missingKey(
      entry.at,
      `\`${entry.browseName}\` needs a parent: \`organizedBy\`, \`componentOf\` or \`propertyOf\`.`,
      {
        help: "Write `organizedBy: /ua:Objects` to put it at the top.",
      },
    );
  } else if (second !== undefined) {
    findings.error(pathOfKey(entry, second), `An instance has one parent, and this one has \`${key}\` already.`, {
      isKey: true,
    });
  }
  return key;
}

function bareName(step: string): string {
  return step.replace(/^\$|^[^:]*:/, "");
}

/** The names and anchors by which a path may reach the entry, or something written inside it. */
function namesIn(entry: NodeEntry): string[] {
  const inner = MEMBER_LISTS.flatMap((list) => entry[list] ?? []).flatMap(namesIn);
  return [bareName(entry.browseName), ...(entry.$anchor === undefined ? [] : [entry.$anchor]), ...inner];
}
