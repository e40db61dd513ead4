import { appendFileSync, closeSync, fsyncSync, openSync } from "node:fs";
import { join } from "node:path";
import type { LotError } from "../../base/errors.js";
import { fileError } from "../../workspace/file-error.js";
import { writeAtomically } from "../../workspace/write-file.js";
import type { Change, DeployOutcome, ChangeProgress } from "../plan/change.js";
import { makePrivateFolder, pathOf } from "./folder.js";
import { fileNameOf, HISTORY_FORMAT, savedArchivePathOf, type HistoryEvent, type HistoryHeader } from "./record.js";

/**
 * Writes the history file of one run on one broker. When the constructor returns, everything that an undo needs is on
 * disk.
 */
export class Journal {
  /** Why a step could not be recorded. Recording never throws, so that a full disk cannot stop an undo. */
  failure: LotError | undefined;
  readonly #path: string;
  readonly #descriptor: number;
  readonly #numbers: ReadonlyMap<Change, number>;

  constructor(root: string, run: Omit<HistoryHeader, "format" | "startedAt">, oldArchive?: Uint8Array) {
    const changes = run.changes.map((change) =>
      change.kind === "secret" ? { ...change, after: undefined } : { ...change, path: pathOf(change, root) },
    );
    const header: HistoryHeader = { format: HISTORY_FORMAT, startedAt: new Date().toISOString(), ...run, changes };
    this.#path = join(makePrivateFolder(root, "history"), fileNameOf(run.id, run.url));
    this.#numbers = new Map(run.changes.map((change, index) => [change, index]));
    if (oldArchive) writeAtomically(savedArchivePathOf(root, run), oldArchive, { mode: 0o600 });
    writeAtomically(this.#path, `${JSON.stringify(header)}\n`, { mode: 0o600 });
    try {
      this.#descriptor = openSync(this.#path, "a");
      fsyncSync(this.#descriptor);
    } catch (error) {
      throw fileError("write", this.#path, error);
    }
  }

  record(change: Change, progress: ChangeProgress): void {
    this.#append({ change: this.#numbers.get(change) ?? -1, ...progress });
  }

  finish(outcome: DeployOutcome): void {
    this.#append({ outcome });
    // A network share may report a failed write only now.
    for (const end of [fsyncSync, closeSync]) {
      try {
        end(this.#descriptor);
      } catch (error) {
        this.failure ??= fileError("write", this.#path, error);
      }
    }
  }

  #append(event: HistoryEvent): void {
    if (this.failure) return;
    try {
      appendFileSync(this.#descriptor, `${JSON.stringify(event)}\n`);
    } catch (error) {
      this.failure = fileError("write", this.#path, error);
    }
  }
}
