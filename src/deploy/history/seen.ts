// The definitions on which the project and a broker were last seen to agree, though no run had sent them so: a hotfix
// that was pulled, or what was there before the first deploy. A later difference is measured from these.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LotError } from "../../base/errors.js";
import { isDefinitionKind } from "../../base/kinds.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileError } from "../../workspace/file-error.js";
import { writeAtomically } from "../../workspace/write-file.js";
import { makePrivateFolder } from "./folder.js";
import { hashOf } from "./record.js";

const SEEN_FORMAT = 1;

export interface SeenItem extends BrokerItem {
  readonly source: string;
  /** Its file, from the project's folder. */
  readonly path?: string;
  readonly seenAt: string;
}

export function loadSeen(root: string, url: string): SeenItem[] {
  const path = join(root, ".lot", "seen", `${hashOf(url)}.json`);
  if (!existsSync(path)) return [];
  let document: unknown;
  try {
    document = jsonOrNothing(readFileSync(path, "utf8"));
  } catch (error) {
    throw fileError("read", path, error);
  }
  const items = isRecord(document) && document.format === SEEN_FORMAT ? document.items : undefined;
  if (Array.isArray(items) && items.every(isSeenItem)) return items;
  throw new LotError("input", `${displayPath(path)} is damaged, or a newer lot wrote it.`, {
    hint: "Upgrade lot, or delete the file. Drift is then measured from the history alone.",
  });
}

export function recordSeen(root: string, url: string, seen: readonly Omit<SeenItem, "seenAt">[]): void {
  if (seen.length === 0) return;
  const seenAt = new Date().toISOString();
  const all = [...loadSeen(root, url), ...seen.map((item) => ({ ...item, seenAt }))];
  const items = [...new Map(all.map((item) => [itemKeyOf(item), item])).values()];
  const path = join(makePrivateFolder(root, "seen"), `${hashOf(url)}.json`);
  writeAtomically(path, `${JSON.stringify({ format: SEEN_FORMAT, url, items })}\n`, { mode: 0o600 });
}

function isSeenItem(value: unknown): value is SeenItem {
  if (!isRecord(value) || typeof value.kind !== "string" || !isDefinitionKind(value.kind)) return false;
  return [value.name, value.source, value.seenAt, value.path ?? ""].every((each) => typeof each === "string");
}
