// The history has one JSON Lines file for each run and broker: a header with both sides of every change, then a line
// for each step.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import { errorCode, LotError } from "../../base/errors.js";
import { isDefinitionKind } from "../../base/kinds.js";
import { compareText } from "../../base/text.js";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { displayPath } from "../../workspace/display-path.js";
import { fileError } from "../../workspace/file-error.js";
import type { Change, ChangeProgress, DeployOutcome } from "../plan/change.js";
import type { ProjectRecord } from "../plan/project-change.js";
import { historyFolderOf } from "./folder.js";

export const HISTORY_FORMAT = 1;

export type RunCommand = "deploy" | "rollback" | "remove";

/** Identifies a run in a folder's history. */
export interface HistoryRun {
  readonly command: RunCommand;
  /** The folder that holds the history. */
  readonly root: string;
  /** Undefined as long as nothing has been sent to any broker. */
  readonly id: number | undefined;
}

/** The first line of a history file. */
export interface HistoryHeader {
  readonly format: number;
  /** Runs are numbered from 1. All brokers of one run share the number. */
  readonly id: number;
  readonly command: RunCommand;
  /** The run that a rollback undoes. */
  readonly undoes?: number;
  readonly url: string;
  readonly target?: string;
  readonly username?: string;
  readonly startedAt: string;
  /** A secret's value is left out. */
  readonly changes: readonly RecordedChange[];
  /** Only if the run replaced a broker project. */
  readonly project?: ProjectRecord;
}

interface RecordedChange extends Change {
  /** The file of `origin`, from the project's folder. */
  readonly path?: string;
}

export type HistoryEvent = ({ readonly change: number } & ChangeProgress) | { readonly outcome: DeployOutcome };

export interface HistoryRecord extends HistoryHeader {
  /** The last recorded progress of each change, in the order of `changes`. */
  readonly progress: readonly ChangeProgress[];
  /** Undefined if the process was killed, or still runs. */
  readonly outcome?: DeployOutcome;
}

const FILE_NAME = /^(\d+)-([0-9a-f]{12})\.jsonl$/;

export function fileNameOf(id: number, url: string): string {
  return `${String(id).padStart(4, "0")}-${hashOf(url)}.jsonl`;
}

/** Where the files of a broker project lie, as they were before a run. */
export function savedArchivePathOf(root: string, { id, url }: Pick<HistoryHeader, "id" | "url">): string {
  return join(historyFolderOf(root), fileNameOf(id, url).replace(/jsonl$/, "zip"));
}

export function loadSavedArchive(root: string, record: HistoryRecord): Uint8Array {
  const path = savedArchivePathOf(root, record);
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function nextRunId(root: string): number {
  return (filesIn(root).at(-1)?.id ?? 0) + 1;
}

/** Oldest first; of one broker, or of all. */
export function loadHistory(root: string, url?: string): HistoryRecord[] {
  const hash = url === undefined ? undefined : hashOf(url);
  return filesIn(root)
    .filter((file) => hash === undefined || file.hash === hash)
    .map(({ path }) => loadRecord(path));
}

export function hashOf(url: string): string {
  return createHash("sha256").update(url).digest("hex").slice(0, 12);
}

function filesIn(root: string): { id: number; hash: string; path: string }[] {
  const folder = historyFolderOf(root);
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw fileError("read", folder, error);
  }
  return names
    .flatMap((name) => {
      const [, id, hash] = FILE_NAME.exec(name) ?? [];
      return hash === undefined ? [] : [{ id: Number(id), hash, path: join(folder, name) }];
    })
    .sort((a, b) => a.id - b.id || compareText(a.hash, b.hash));
}

function loadRecord(path: string): HistoryRecord {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw fileError("read", path, error);
  }
  const [header, ...events] = text.trimEnd().split("\n").map(jsonOrNothing);
  if (isRecord(header) && typeof header.format === "number" && header.format > HISTORY_FORMAT) {
    throw new LotError(
      "input",
      `${displayPath(path)} has format ${header.format}, and this lot reads format ${HISTORY_FORMAT}.`,
      {
        hint: "A newer lot wrote it. Upgrade lot.",
      },
    );
  }
  // A process that is killed may leave half of its last line.
  if (events.at(-1) === undefined) events.pop();
  if (!isHeader(header) || !events.every((event) => isEvent(event, header))) {
    throw new LotError("input", `${displayPath(path)} is damaged, so what that deploy did is not known.`, {
      hint: "Move the file away. That deploy can then not be rolled back.",
    });
  }
  const progress = header.changes.map((): ChangeProgress => ({ status: "skipped", holds: "old" }));
  let outcome: DeployOutcome | undefined;
  for (const event of events) {
    if ("outcome" in event) outcome = event.outcome;
    else progress[event.change] = { ...event, wasAbsent: event.wasAbsent ?? progress[event.change]?.wasAbsent };
  }
  if (outcome !== undefined || !isBeforeBoot(header.startedAt)) return { ...header, progress, outcome };
  // The machine has restarted since. Steps are not flushed one by one, so a power cut may have lost the last of them.
  const withUnknownSteps = progress.map((each): ChangeProgress =>
    each.status === "skipped" ? { status: "unknown", holds: "unknown" } : each,
  );
  return { ...header, progress: withUnknownSteps };
}

function isBeforeBoot(time: string): boolean {
  return Date.parse(time) < Date.now() - uptime() * 1000;
}

function isHeader(value: unknown): value is HistoryHeader {
  if (!isRecord(value) || value.format !== HISTORY_FORMAT || typeof value.id !== "number") return false;
  const hasTexts = [value.url, value.command, value.startedAt].every((each) => typeof each === "string");
  return hasTexts && Array.isArray(value.changes) && value.changes.every(isChange) && isProjectRecord(value.project);
}

function isProjectRecord(value: unknown): boolean {
  if (!isRecord(value)) return value === undefined;
  return typeof value.name === "string" && [value.adHoc, value.loadedBefore, value.loadedAfter].every(Array.isArray);
}

function isChange(value: unknown): boolean {
  if (!isRecord(value) || typeof value.kind !== "string" || typeof value.name !== "string") return false;
  const { op, kind, before, after } = value;
  const isText = (each: unknown): boolean => each === undefined || typeof each === "string";
  const hasSides = isText(after) && (op === "create" || (isRecord(before) && isText(before.source)));
  return hasSides && (isDefinitionKind(kind) || kind === "env" || kind === "secret");
}

function isEvent(value: unknown, { changes }: HistoryHeader): value is HistoryEvent {
  if (!isRecord(value)) return false;
  if (typeof value.outcome === "string") return true;
  const isKnown = typeof value.change === "number" && changes[value.change] !== undefined;
  return isKnown && typeof value.status === "string" && typeof value.holds === "string";
}
