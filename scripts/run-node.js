import { spawnSync } from "node:child_process";

/** Runs Node on the user's terminal, and takes over its exit code. */
export function runNode(args, options = {}) {
  // Ctrl-C reaches the child too, which may have a deploy to undo: wait for it.
  process.on("SIGINT", () => {});
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit", ...options });
  process.exitCode = status ?? 130;
}
