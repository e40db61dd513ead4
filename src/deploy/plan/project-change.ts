import { itemKeyOf } from "../../broker/protocol/item.js";
import type { ItemWithSource } from "./sources.js";
import type { DesiredItem } from "./change.js";

/** How a plan replaces a broker project. Its `changes` list the same by definition. */
export interface ProjectChange {
  readonly name: string;
  readonly from: ProjectState;
  readonly to: ProjectState;
  /** What the broker has under `name`. It is not `from.archive` if a killed run has left its copy active. */
  readonly stored: Uint8Array | undefined;
  /** The project that is active, which may be that copy. */
  readonly active: string | undefined;
  /** False if the right definitions run, and only stored files differ. */
  readonly needsLoad: boolean;
  /** Whether the broker's validation may stop it. */
  readonly validates: boolean;
}

export interface ProjectState {
  /** The files of the project; undefined if the broker has none of that name. Equal files are one object. */
  readonly archive: Uint8Array | undefined;
  /** The active project, which may be another. */
  readonly active: string | undefined;
  /** The definitions that loading `active` puts on the broker. */
  readonly loaded: readonly DesiredItem[];
  /** What was sent by single commands, beside those or over them. It has only what the change touches. */
  readonly adHoc: readonly ItemWithSource[];
}

/** What the history keeps of a `ProjectChange`. The old archive is in a file beside it. Its keys must not be renamed. */
export interface ProjectRecord extends Pick<ProjectState, "active" | "adHoc"> {
  readonly name: string;
  readonly hasArchive: boolean;
  /** The keys of the definitions that were loaded before the run, and that it was to load. */
  readonly loadedBefore: readonly string[];
  readonly loadedAfter: readonly string[];
}

export function projectRecordOf({ name, from, to }: ProjectChange): ProjectRecord {
  const [loadedBefore, loadedAfter] = [from.loaded.map(itemKeyOf), to.loaded.map(itemKeyOf)];
  return {
    name,
    hasArchive: from.archive !== undefined,
    active: from.active,
    adHoc: from.adHoc,
    loadedBefore,
    loadedAfter,
  };
}
