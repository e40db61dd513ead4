// Errors for a file that is not what its name promises, as after a download or a checkout that went wrong.
import { LotError } from "../base/errors.js";
import { LIMITS } from "../base/limits.js";

const WRONG_CONTENTS = [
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
export function wrongContentError(name: string, text: string): LotError | undefined {
  const found = WRONG_CONTENTS.find(({ opening }) => opening.test(text));
  return found && new LotError("input", `${name} is ${found.is}.`, { hint: found.hint });
}

export function nestingLimitError(name: string): LotError {
  return new LotError("input", `${name} is over the limit of ${LIMITS.nesting} levels of nesting.`);
}
