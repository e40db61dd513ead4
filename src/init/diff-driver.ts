// Has `git diff` show a notebook's cells as text, where its JSON has one long line for each.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { displayPath } from "../workspace/display-path.js";
import { isFile } from "../workspace/folders.js";
import { exists, type InitFile } from "./plan-init.js";

const ATTRIBUTE = "*.lotnb diff=lotnb";
const SETTING = "diff.lotnb.textconv";

// Git runs this in a POSIX shell, on Windows too, and adds the file's name. It ends the whole diff if the command
// fails, so a notebook that lot cannot read is shown as it is.
const TEXTCONV = 'lot convert --to md -o - -- "$1" 2>/dev/null || cat --';

export function planAttributes(folder: string): InitFile {
  const path = join(folder, ".gitattributes");
  if (!exists(path)) {
    const text = `# git diff shows notebooks as text, once \`lot init\` has been run in the clone.\n${ATTRIBUTE}\n`;
    return { path, text };
  }
  const hasDriver = isFile(path) && /^\S*\.lotnb\s.*\bdiff=/m.test(readFileSync(path, "utf8"));
  const todo = `To have git diff show notebooks as text, add this line to ${displayPath(path)}: ${ATTRIBUTE}`;
  return { path, todo: hasDriver ? undefined : todo };
}

export type DriverOutcome =
  { readonly kind: "set"; readonly configPath: string } | { readonly kind: "kept" | "failed" };

/** Git takes the driver's command from the config of each clone, never from a file that is checked in. */
export function setDiffDriver(folder: string): DriverOutcome {
  const git = (...args: string[]): string | undefined => {
    const { status, stdout } = spawnSync("git", ["-C", folder, ...args], { encoding: "utf8", windowsHide: true });
    return status === 0 ? stdout.trim() : undefined;
  };
  if (git("config", SETTING) !== undefined) return { kind: "kept" };
  const path = git("rev-parse", "--git-path", "config");
  if (path === undefined || git("config", "--local", SETTING, TEXTCONV) === undefined) return { kind: "failed" };
  return { kind: "set", configPath: resolve(folder, path) };
}
