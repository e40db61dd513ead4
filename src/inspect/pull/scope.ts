// The files that a pull from one broker may write: never one that goes only to other targets.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { targetsAt, type Broker } from "../../broker/connect/resolve-brokers.js";
import { canonicalKindOf, type BrokerItem } from "../../broker/protocol/item.js";
import { selectorOf } from "../../deploy/selection.js";
import { fileMatcher } from "../../project/file-matcher.js";
import { baseOf } from "../../project/globs.js";
import type { Entry, Project } from "../../project/project.js";
import type { Target } from "../../project/settings.js";
import { fileKindOf } from "../../source/parse-file.js";
import { displayPath } from "../../workspace/display-path.js";
import { isFolder, isWithin } from "../../workspace/folders.js";
import { loadProject } from "../../workspace/load-project.js";

export interface PullScope {
  /** Undefined if the folder does not exist yet. */
  readonly project?: Project;
  /** The definitions that go to this broker, equal copies included. */
  readonly entries: readonly Entry[];
  /** Whether the `only` and `skip` of the broker's target let the item through. */
  readonly isSelected: (item: BrokerItem) => boolean;
  /** Takes a file for a new definition. Undefined if any place for it would go only to other targets. */
  readonly newFileFor: (item: BrokerItem) => { path: string; isIncluded: boolean } | undefined;
}

export function scopeOf(folder: string, broker: Broker): PullScope {
  const { project, requested } = loadFolder(folder);
  const all = project?.settings.targets ?? {};
  const atUrl = targetsAt(broker.url, all);
  const named = atUrl.get(broker.name ?? "");
  const own = named ? [named] : [...atUrl.values()];
  const takerOf = (targets: readonly Target[]): ((path: string) => boolean) => {
    const matchers = targets.map(({ include }) => (project && include ? fileMatcher(project, include) : () => true));
    return (path) => matchers.some((isMatch) => isMatch(path));
  };
  // A broker that is no target is sent every file.
  const isOwn = own.length > 0 ? takerOf(own) : () => true;
  const isOthers = takerOf(
    own.some(({ include }) => include) ? Object.values(all).filter((each) => !own.includes(each)) : [],
  );
  const bases = own.flatMap(({ include = [] }) => include.flatMap((glob) => baseOf(glob) ?? []));
  const folders = [folder, ...bases.map((base) => resolve(project?.root ?? folder, base))].filter(
    (each) => isWithin(folder, each) && (each === folder || isFolder(each) || !(existsSync(each) || fileKindOf(each))),
  );
  // A file that is named after one definition may hold others by now, so not even --force may overwrite it.
  const taken = new Set(
    [...(project?.files.map(({ path }) => path) ?? []), ...[...(project?.aliases.values() ?? [])].flat()].map(folded),
  );
  const selectors = own.map((target) => selectorOf(target));
  return {
    project,
    entries:
      project?.cells.filter(({ file }) => requested.has(file) && isOwn(file)).flatMap(({ entries }) => entries) ?? [],
    isSelected: (item) => own.length === 0 || selectors.some((isSelected) => isSelected(item)),
    newFileFor(item) {
      const subfolder = item.kind === "python" ? "python" : `${canonicalKindOf(item.kind)}s`;
      const paths = [...folders.map((each) => join(each, subfolder)), ...folders.slice(1)].map((each) =>
        freePath(each, item, taken),
      );
      const path =
        paths.find((each) => isOwn(each) && !isOthers(each)) ??
        paths.find(isOwn) ??
        paths.find((each) => !isOthers(each));
      if (path === undefined) return undefined;
      taken.add(folded(path));
      return { path, isIncluded: isOwn(path) };
    },
  };
}

function loadFolder(folder: string): { project?: Project; requested: ReadonlySet<string> } {
  if (!existsSync(folder)) return { requested: new Set() };
  if (!isFolder(folder))
    throw new LotError("usage", `${displayPath(folder)} is a file, and \`lot pull\` takes a folder.`);
  const loaded = loadProject([folder]);
  const broken = loaded.unreadable.find(({ isRequested }) => isRequested);
  if (broken) throw broken;
  return loaded;
}

/** A safe, unused file name for an item. A name from a broker may hold any character. */
function freePath(folder: string, { kind, name }: BrokerItem, taken: ReadonlySet<string>): string {
  const plain = name.replace(/[^\p{L}\p{N}_-]/gu, "_").slice(0, 60) || "_";
  const stem = /^(?:con|prn|aux|nul|com\d|lpt\d)$/i.test(plain) ? `${plain}_` : plain;
  for (let number = 1; ; number++) {
    const path = join(folder, `${stem}${number > 1 ? `-${number}` : ""}${kind === "python" ? ".py" : ".lot"}`);
    if (!taken.has(folded(path))) return path;
  }
}

/** A disk may ignore letter case, and the form of an accent. */
function folded(path: string): string {
  return path.normalize().toLowerCase();
}
