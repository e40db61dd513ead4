// Runs the built package with a Windows Node, under wine. That shows paths, file names, open files and child processes,
// but neither a shell, nor the console, nor NTFS's rights.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { afterAll } from "@jest/globals";
import { findWine } from "../../scripts/wine.js";
import { makeFolder } from "../support/folder.js";
import { cleanEnvironment, LOT, type Outcome } from "../support/run-lot.js";

const { programs, env: wineVariables } = findWine();
const running = new Set<ReturnType<typeof spawn>>();

afterAll(() => {
  for (const child of running) child.kill("SIGKILL");
  running.clear();
});

/** wine's drive `Z:` is the whole file system. */
export const windowsPath = (path: string) => `Z:${path.replaceAll("/", "\\")}`;

export const startLot = (args: string[], cwd: string) => startNode([windowsPath(LOT), ...args], cwd);

export function startNode(args: string[], cwd: string) {
  const folder = makeFolder();
  // Node under wine cannot write to a Unix pipe.
  const files = [join(folder, "stdout"), join(folder, "stderr")];
  const descriptors = files.map((file) => openSync(file, "w"));
  const env = {
    ...cleanEnvironment(),
    ...wineVariables,
    WINEPATH: windowsPath(programs),
    XDG_CONFIG_HOME: windowsPath(folder),
  };
  const child = spawn("wine", [join(programs, "node.exe"), ...args], { cwd, env, stdio: ["ignore", ...descriptors] });
  for (const descriptor of descriptors) closeSync(descriptor);
  running.add(child);
  const texts = () => files.map((file) => readFileSync(file, "utf8"));
  const ended = once(child, "exit").then(([code]): Outcome => {
    // The files of a process that outlived the tests are gone.
    const [stdout, stderr] = running.delete(child) ? texts() : ["", ""];
    return { code, stdout, stderr };
  });

  /** Resolves with the first match in either stream. */
  function waitFor(pattern: RegExp): Promise<string> {
    const watcher = watch(folder);
    return new Promise<string>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(texts().join("\n"));
        if (match) resolve(match[0]);
      };
      watcher.on("change", look);
      look();
      void ended.then(({ stderr }) => reject(new Error(`It ended without ${pattern}:\n${stderr}`)));
    }).finally(() => watcher.close());
  }

  return { ended, waitFor };
}
