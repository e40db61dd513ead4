import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { relativePath } from "../../base/paths.js";
import type { Origin } from "../../compile/bundle.js";
import { fileError } from "../../workspace/file-error.js";

export function historyFolderOf(root: string): string {
  return join(root, ".lot", "history");
}

/** An item's file as the history has it: from the project's folder, wherever the command runs. */
export function pathOf({ origin }: { readonly origin?: Origin }, root: string): string | undefined {
  return origin && relativePath(resolve(process.cwd(), origin.file), root);
}

/**
 * Makes `.lot/<name>`. Sources may hold passwords, so git is told to leave it alone, and only its owner may read it.
 * Windows ignores the mode: there the folder has the rights of the one above it.
 */
export function makePrivateFolder(root: string, name: "history" | "locks" | "seen" | "replaced"): string {
  const folder = join(root, ".lot", name);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const ignore = join(root, ".lot", ".gitignore");
    if (!existsSync(ignore)) writeFileSync(ignore, "*\n", { mode: 0o600 });
  } catch (error) {
    throw fileError("write", folder, error);
  }
  return folder;
}
