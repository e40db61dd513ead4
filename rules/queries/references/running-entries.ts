import { entriesNamed } from "../../../src/project/lookup.js";
import type { Entry, Project } from "../../../src/project/project.js";
import type { Definition } from "../../../src/syntax/tree/tree.js";

export interface RunningEntry {
  readonly entry: Entry;
  readonly definition: Definition;
}

/** Those that a broker would certainly run: neither broken, disabled nor in conflict over their name. */
export function runningAmong(project: Project, entries: readonly Entry[]): RunningEntry[] {
  return entries.flatMap((entry) => {
    const { definition } = entry;
    if (!definition || definition.kind === "broken" || definition.isDisabled) return [];
    return entriesNamed(project, entry.kind, entry.name).length === 1 ? [{ entry, definition }] : [];
  });
}
