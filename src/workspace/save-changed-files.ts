import { LotError } from "../base/errors.js";
import type { FileChange, SourceFile } from "../source/source-file.js";
import { refuseWriteOutside } from "./links.js";
import { loadText } from "./text-file.js";
import { saveSourceFile } from "./write-file.js";

/** Saves all of `changes` or none, since half a rename is worse than the old name. */
export function saveChangedFiles(changes: readonly FileChange[]): void {
  const edited = changes.find(({ before }) => loadText(before.path).text !== before.text)?.before;
  if (edited) {
    throw new LotError("input", `${edited.name} changed while lot was working on it. No change was saved.`, {
      hint: "Run the command again.",
    });
  }
  const saved: SourceFile[] = [];
  try {
    for (const { after } of changes) refuseWriteOutside(after.path);
    for (const { before, after } of changes) {
      saveSourceFile(after);
      saved.push(before);
    }
  } catch (error) {
    saved.forEach(saveSourceFile);
    if (!(error instanceof LotError)) throw error;
    throw new LotError("input", `${error.message} No change was saved.`, { hint: error.hint, cause: error });
  }
}
