// The layout pass refuses a logical line that is too long, but only once all its tokens are in memory.
import type { Token } from "./token.js";

const GOES_ON = /ELSE|ELIF|THEN/y;

/** Counts the tokens of the current logical line while it is scanned. Where it cannot tell, it counts too few. */
export class WrapCount {
  tokens = 0;
  /** The characters before the first token of that line. */
  indent = 0;
  private openBrackets = 0;
  private endsInComma = false;

  /** Whether the physical line whose first token is at `at` carries the logical one on. */
  continuesAt(text: string, lineStart: number, at: number): boolean {
    if (at - lineStart <= this.indent) return false;
    GOES_ON.lastIndex = at;
    return this.openBrackets > 0 || this.endsInComma || GOES_ON.test(text);
  }

  add(text: string, { kind, symbol, start, lineStart }: Token, mayWrap: boolean): void {
    if (lineStart !== -1 && !(mayWrap && this.continuesAt(text, lineStart, start))) {
      this.tokens = this.openBrackets = 0;
      this.indent = start - lineStart;
    }
    this.tokens++;
    this.endsInComma = symbol === ",";
    if (kind !== "mark") return;
    if (symbol === "(" || symbol === "[" || symbol === "{") this.openBrackets++;
    else if (symbol === ")" || symbol === "]" || symbol === "}") this.openBrackets--;
  }

  /** The end of the physical line around `at`, or of the last of the lines after it that are deeper, blank or close a bracket. */
  endOfLine(text: string, at: number): number {
    const shallow = new RegExp(`\\r?\\n[ \\t]{0,${this.indent}}[^\\s)\\]}]|$`, "g");
    shallow.lastIndex = at;
    return shallow.exec(text)?.index ?? text.length;
  }
}
