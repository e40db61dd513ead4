import { errorMessage } from "../../base/errors.js";
import type { Run } from "../run.js";

/** Compiles .NET patterns with JavaScript's engine, and keeps the last. One that it refuses stops the run by name. */
export function patternCache(flags = ""): (source: string, run: Run) => RegExp {
  let last: { source: string; pattern: RegExp } | undefined;
  return (source, run) => {
    if (last?.source !== source) last = { source, pattern: compilePattern(source, flags, run) };
    return last.pattern;
  };
}

function compilePattern(source: string, flags: string, run: Run): RegExp {
  const [options = "", inline = ""] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const body = source.slice(options.length);
  // JavaScript would read each of these as plain letters, and so give a wrong answer in silence.
  const foreign = /(?<!\\)(?:\\\\)*(\\[AZzGae])/.exec(body)?.[1];
  if (foreign !== undefined) run.decline(`\`${foreign}\` in a pattern`);
  try {
    return new RegExp(body, flags + inline + (/\\[pP]\{/.test(body) ? "u" : ""));
  } catch (error) {
    return run.decline(`this pattern (${errorMessage(error)})`);
  }
}
