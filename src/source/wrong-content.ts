// What lands under a file's name when a download or a checkout goes wrong.
import { LotError } from "../base/errors.js";
import { displayPath } from "../base/paths.js";

const IMPOSTORS = [
  {
    opening: /^version https:\/\/git-lfs\.\S+\r?\noid /,
    is: "a Git LFS pointer, not the file itself",
    hint: "Run `git lfs pull`.",
  },
  {
    opening: /^\s*<(?:!doctype html|html)\b/i,
    is: "a web page",
    hint: "Download the raw file, not the page that shows it.",
  },
  { opening: /^\s*```/, is: "wrapped in a Markdown fence", hint: "Delete the lines that start with ```." },
];

/** For a text that failed to parse: the real cause, if it is one of these. */
export function impostorError(path: string, text: string): LotError | undefined {
  const found = IMPOSTORS.find(({ opening }) => opening.test(text));
  return found && new LotError("input", `${displayPath(path)} is ${found.is}.`, { hint: found.hint });
}
