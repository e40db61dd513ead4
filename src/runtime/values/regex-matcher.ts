import { compileRegex, MATCH_LIMIT_SECONDS, matchRegex } from "../../language/regex/regex.js";
import type { Run } from "../run.js";

/** The first match of a pattern in `text`, or with the flag `g` every match. The list is empty if there is none. */
type RegexMatcher = (text: string, pattern: string, run: Run) => readonly string[];

/**
 * Keeps the last pattern compiled. One that cannot be matched ends the run. With `raises`, one that is not valid is a
 * run-time error, which `TRY` can catch.
 */
export function newRegexMatcher({ flags = "", raises = false } = {}): RegexMatcher {
  let last: { pattern: string; regex: ReturnType<typeof compileRegex> } | undefined;
  return (text, pattern, run) => {
    if (last?.pattern !== pattern) last = { pattern, regex: compileRegex(pattern, flags) };
    const { regex } = last;
    if (regex.kind === "invalid" && raises) return run.fail(`The pattern is not valid (${regex.message}).`);
    if (regex.kind !== "compiled") return run.decline(`this pattern (${regex.message})`);
    return (
      matchRegex(regex, text) ??
      run.stop("runaway", `This pattern had not finished after ${MATCH_LIMIT_SECONDS} s: it repeats a repetition.`)
    );
  };
}
