import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";
import type { SourceFile } from "../source/source-file.js";
import { loadText } from "./text-file.js";
import { saveSourceFile } from "./write-file.js";

/** Saves all of `changed` or none, since half a rename is worse than the old name. `before` holds them as they were read. */
export function saveChangedFiles(before: readonly SourceFile[], changed: readonly SourceFile[]): void {
  const paths = new Set(changed.map(({ path }) => path));
  const originals = before.filter(({ path }) => paths.has(path));
  const edited = originals.find(({ path, text }) => loadText(path).text !== text);
  if (edited) {
    throw new LotError("input", `${displayPath(edited.path)} changed while lot was fixing it. No fix was saved.`, {
      hint: "Run the command again.",
    });
  }
  const saved = new Set<string>();
  try {
    for (const file of changed) {
      saveSourceFile(file);
      saved.add(file.path);
    }
  } catch (error) {
    for (const original of originals) if (saved.has(original.path)) saveSourceFile(original);
    if (!(error instanceof LotError)) throw error;
    throw new LotError("input", `${error.message} No fix was saved.`, { hint: error.hint, cause: error });
  }
}
