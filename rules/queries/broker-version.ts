import { isAtLeast } from "../../src/base/version.js";
import type { Project } from "../../src/project/project.js";

/** `from` is inclusive and `before` exclusive; a missing bound is open. */
export interface VersionRange {
  readonly from?: string;
  readonly before?: string;
}

/** Whether the project's broker lies in a range of versions; undefined when no version is set. */
export function brokerIs(project: Project, { from, before }: VersionRange): boolean | undefined {
  const version = project.settings.brokerVersion;
  if (version === undefined) return undefined;
  return (from === undefined || isAtLeast(version, from)) && (before === undefined || !isAtLeast(version, before));
}

export const VERSION_1: VersionRange = { before: "2" };

/** The releases after 2.22.0, which may have the vendor's larger language. */
export const AFTER_2_22: VersionRange = { from: "2.22.1" };
