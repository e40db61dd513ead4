// What a script's `def` lines show without the Python parser, which is slow to load and to run. A glance may only
// clear a call of suspicion: a finding needs the outline.
import { memoize } from "../base/memoize.js";
import type { Cell } from "../source/source-file.js";
import { pythonPiecesOf } from "./python/strings-and-comments.js";

export interface GlancedFunction {
  /** Undefined unless each parameter is a bare name, with at most a one-word type. */
  readonly parameterCount: number | undefined;
  /** False if its body starts with anything but `return`, or returns an attribute. */
  readonly mayBeFormula: boolean;
}

const DEFINITION = /^(?:async[ \t]+)?def[ \t]+(\w+)[ \t]*\(/gm;
const PLAIN_HEADER_END = /([\w\s,:]{0,999})\)[ \t]*(?:->[ \t]*\w+[ \t]*)?:/y;
const FORMULA = /[\s;\\]*(?:\w*""[\s;\\]*)?return\b(?!.{0,999}[A-Za-z_]\.[A-Za-z_])/y;

/** The functions whose `def` stands in column 0. Of two with one name, the later. */
export const glanceAt = memoize((cell: Cell): ReadonlyMap<string, GlancedFunction> => {
  const code = bareCodeOf(cell.text);
  const functions = new Map<string, GlancedFunction>();
  for (const { 0: start, 1: name = "", index } of code.matchAll(DEFINITION)) {
    PLAIN_HEADER_END.lastIndex = index + start.length;
    const parameters = PLAIN_HEADER_END.exec(code)?.[1]?.split(",");
    FORMULA.lastIndex = PLAIN_HEADER_END.lastIndex;
    functions.set(name, {
      parameterCount: parameters?.filter((each) => each.trim() !== "").length,
      mayBeFormula: !parameters || FORMULA.test(code),
    });
  }
  return functions;
});

/** Without comments, and with `""` for each string. */
function bareCodeOf(text: string): string {
  let code = "";
  let done = 0;
  for (const { kind, span } of pythonPiecesOf(text)) {
    code += text.slice(done, span.start) + (kind === "string" ? '""' : "");
    done = span.end;
  }
  return code + text.slice(done);
}
