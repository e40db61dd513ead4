import { createContext, Script, type Context } from "node:vm";
import { errorCode, errorMessage } from "../../base/errors.js";
import type { Run } from "../run.js";
import { regExpOf } from "./dotnet-pattern.js";

/** The first match of a pattern in `text`, or with the flag `g` every match; null if there is none. */
export type Matcher = (text: string, pattern: string, run: Run) => readonly string[] | null;

const LIMIT_SECONDS = 3;

/** A repeated group that holds a choice or a repetition can take longer than the plant will stand. */
const MAY_NEVER_END = /[*+?|}].*\)[*+{]/s;

/** Compiles .NET patterns, and keeps the last. One that JavaScript cannot match stops the run by name. */
export function newMatcher(flags = ""): Matcher {
  let last: { pattern: string; regExp: RegExp; mayNeverEnd: boolean } | undefined;
  return (text, pattern, run) => {
    if (last?.pattern !== pattern) {
      last = { pattern, regExp: compile(pattern, flags, run), mayNeverEnd: MAY_NEVER_END.test(pattern) };
    }
    return last.mayNeverEnd ? matchInTime(text, last.regExp, run) : text.match(last.regExp);
  };
}

function compile(pattern: string, flags: string, run: Run): RegExp {
  try {
    return regExpOf(pattern, flags);
  } catch (error) {
    // The engine's message starts with the respelled pattern, which the user never wrote.
    return run.decline(`this pattern (${errorMessage(error).replace(/^.*: /s, "")})`);
  }
}

let watched: { readonly script: Script; readonly context: Context } | undefined;

/** Only a script of `vm` can be stopped in the middle of a match. */
function matchInTime(text: string, regExp: RegExp, run: Run): readonly string[] | null {
  const { script, context } = (watched ??= { script: new Script("match()"), context: createContext() });
  context.match = () => text.match(regExp);
  try {
    return script.runInContext(context, { timeout: LIMIT_SECONDS * 1000 }) as readonly string[] | null;
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return run.stop("runaway", `This pattern had not finished after ${LIMIT_SECONDS} s: it repeats a repetition.`);
  }
}
