// A lock against two deploys from one folder. Each process writes a file of its own and then looks for other files, so
// the file of a killed process can be deleted without a race.
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { errorCode, LotError } from "../../base/errors.js";
import { numberField, textField } from "../../broker/protocol/lenient-json.js";
import { jsonOrNothing } from "../../source/data/json-text.js";
import { displayPath } from "../../workspace/display-path.js";
import { retryWhileHeld } from "../../workspace/held-file.js";
import { writeAtomically } from "../../workspace/write-file.js";
import { makePrivateFolder } from "./folder.js";

const HEARTBEAT_MS = 5000;
/** A process on another machine cannot be looked up, so its lock expires this long after its last heartbeat. */
const REMOTE_LOCK_LIFETIME_MS = 30_000;

/** Returns the function that unlocks. */
export function lockFolder(root: string): () => void {
  const folder = makePrivateFolder(root, "locks");
  const own = join(folder, `${randomUUID()}.json`);
  const holder = { format: 1, pid: process.pid, host: hostname(), started: statOf(process.pid)?.started };
  writeAtomically(own, JSON.stringify(holder), { mode: 0o600 });
  const heartbeat = setInterval(() => {
    ignoringErrors(() => {
      utimesSync(own, new Date(), new Date());
    });
  }, HEARTBEAT_MS).unref();
  const unlock = (): void => {
    clearInterval(heartbeat);
    removeLock(own);
  };

  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    if (path === own || !path.endsWith(".json")) continue;
    const other = ignoringErrors(() => liveHolderOf(path));
    if (other === undefined) removeLock(path);
    else {
      unlock();
      throw new LotError("refused", `Another deploy is running from this folder (${other}). Nothing was sent.`, {
        hint: `Wait for it to end. If that process is not lot, delete its lock, ${displayPath(path)}.`,
      });
    }
  }
  return unlock;
}

/** One that cannot be deleted fails no deploy: it counts only as long as its process runs. */
function removeLock(path: string): void {
  ignoringErrors(() => {
    retryWhileHeld(rmSync.bind(undefined, path, { force: true }));
  });
}

function liveHolderOf(path: string): string | undefined {
  const holder = jsonOrNothing(readFileSync(path, "utf8"));
  const [pid, host] = [numberField(holder, "pid"), textField(holder, "host")];
  if (pid === undefined || pid <= 0 || host === undefined) return undefined;
  if (host !== hostname())
    return Date.now() - statSync(path).mtimeMs < REMOTE_LOCK_LIFETIME_MS ? `process ${pid} on ${host}` : undefined;
  return isRunning(pid, textField(holder, "started")) ? `process ${pid}` : undefined;
}

function isRunning(pid: number, started: string | undefined): boolean {
  const stat = statOf(pid);
  if (stat) return stat.state !== "Z" && stat.started === (started ?? stat.started);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

/** A process's state and start time, on Linux only. They expose a zombie, and a later process that reuses the id. */
function statOf(pid: number): { state?: string; started?: string } | undefined {
  const stat = ignoringErrors(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields && { state: fields[0], started: fields[19] };
}

function ignoringErrors<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
