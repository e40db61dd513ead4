// Runs the .NET regular expressions of LoT on JavaScript's engine.
import { createContext, Script, type Context } from "node:vm";
import { errorCode } from "../../base/errors.js";
import { parseRegex, type ParsedRegex } from "./parser.js";

export const MATCH_LIMIT_SECONDS = 3;

interface CompiledRegex {
  readonly kind: "compiled";
  readonly regExp: RegExp;
  /** Whether it repeats a group that holds a choice or a repetition, which can backtrack for years. */
  readonly mayNeverEnd: boolean;
}

/** With the flag `g`, it finds every match. */
export function compileRegex(pattern: string, flags = ""): CompiledRegex | Exclude<ParsedRegex, { kind: "valid" }> {
  const parsed = parseRegex(pattern);
  if (parsed.kind !== "valid") return parsed;
  try {
    const regExp = new RegExp(parsed.source, `${flags}v${parsed.ignoresCase ? "i" : ""}`);
    return { kind: "compiled", regExp, mayNeverEnd: /[*+?|}].*\)[*+{]/s.test(pattern) };
  } catch {
    return { kind: "unsupported", message: "It is too large" };
  }
}

let timed: { readonly script: Script; readonly context: Context } | undefined;

/** The matched text comes first, and the list is empty without a match. Undefined if matching ran out of time. */
export function matchRegex({ regExp, mayNeverEnd }: CompiledRegex, text: string): readonly string[] | undefined {
  const match = (): readonly string[] => text.match(regExp) ?? [];
  if (!mayNeverEnd) return match();
  // Only a script of `vm` can be stopped in the middle of a match.
  const { script, context } = (timed ??= { script: new Script("match()"), context: createContext() });
  context.match = match;
  try {
    return script.runInContext(context, { timeout: MATCH_LIMIT_SECONDS * 1000 }) as readonly string[];
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return undefined;
  }
}
