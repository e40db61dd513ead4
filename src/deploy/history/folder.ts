import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../../workspace/file-error.js";

export function historyFolderOf(root: string): string {
  return join(root, ".lot", "history");
}

/** Makes `.lot/<name>`. Sources may hold passwords, so only their owner may read it, and git is told to leave it alone. */
export function makePrivateFolder(root: string, name: "history" | "locks"): string {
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
