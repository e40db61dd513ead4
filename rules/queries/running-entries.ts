import { memoize } from "../../src/base/memoize.js";
import { entriesNamed } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import type { Definition } from "../../src/syntax/tree.js";

export interface RunningEntry {
  readonly entry: Entry;
  readonly definition: Definition;
}

/** The definitions that a broker would certainly run: neither broken, disabled nor in conflict over their name. */
export const runningEntriesOf = memoize((project: Project): readonly RunningEntry[] =>
  project.entries.flatMap((entry) => {
    const { definition } = entry;
    if (!definition || definition.kind === "broken" || definition.isDisabled) return [];
    return entriesNamed(project, entry.kind, entry.name).length === 1 ? [{ entry, definition }] : [];
  }),
);
