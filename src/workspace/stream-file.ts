import { mkdirSync, openSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "./file-error.js";
import { wouldOverwrite } from "./write-file.js";

/**
 * Gives a function that adds text to a file at once, so that the file is usable however the command ends. The file is
 * made, or emptied, only with the first text: a command that fails before then leaves it as it was.
 */
export function streamToFile(
  path: string,
  { force = false }: { readonly force?: boolean | undefined },
): (text: string) => void {
  const attempt = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
  const old = attempt(() => statSync(path, { throwIfNoEntry: false }));
  if (old?.isFile() && old.size > 0 && !force) throw wouldOverwrite(path);
  let descriptor: number | undefined;
  return (text) => {
    attempt(() => {
      if (descriptor === undefined) mkdirSync(dirname(path), { recursive: true });
      writeFileSync((descriptor ??= openSync(path, "w")), text);
    });
  };
}
