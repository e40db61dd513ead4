import type { Edit } from "../../base/edit.js";
import type { Span } from "../../base/span.js";
import { foldBrackets } from "../scan/brackets.js";
import { Fault } from "../errors/fault.js";
import { carriesOn, type Line } from "../scan/layout.js";
import { Phrase } from "../match/phrase.js";
import type { Form, FormName, SyntaxProblem } from "../tree/tree.js";

/** Where an expression stands, which decides what a bare name means and which forms are confirmed. */
export type Place = "action" | "model" | "where" | "rule";

/** The errors and the forms found while reading one definition. */
export class Reading {
  readonly forms: Form[] = [];
  readonly errors: SyntaxProblem[] = [];
  place: Place = "action";
  /** How many expressions enclose the one being read. */
  depth = 0;

  /** Matches `line` against `rule` and builds from it. A bad line gets one error, and the lines under it get none. */
  line<Result>(line: Line, rule: string, build: (phrase: Phrase) => Result): Result | undefined {
    if (line.problem) {
      this.errors.push(line.problem);
      return undefined;
    }
    const { place } = this;
    try {
      const result = build(Phrase.match(rule, foldBrackets(line.tokens)));
      line.state = "read";
      return result;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.errors.push(error.problem);
      this.place = place;
      this.depth = 0;
      return undefined;
    }
  }

  /** The same, for a line that takes no children. */
  leaf<Result>(line: Line, rule: string, build: (phrase: Phrase) => Result): Result | undefined {
    return this.line(line, rule, (phrase) => {
      const result = build(phrase);
      this.refuseChildren(line);
      return result;
    });
  }

  /** Reads lines whose errors may only follow from one that is reported already. */
  quietly<Result>(read: () => Result): Result {
    const count = this.errors.length;
    const result = read();
    this.errors.length = count;
    return result;
  }

  within<Result>(place: Place, read: () => Result): Result {
    const outer = this.place;
    this.place = place;
    const result = read();
    this.place = outer;
    return result;
  }

  refuseChildren({ children: [child], tokens }: Line, help = "Line it up with the line above."): void {
    if (!child) return;
    const [first] = child.tokens;
    if (
      !child.problem &&
      (carriesOn(first) || first.kind === "string" || (first.symbol === "WITH" && tokens[0].symbol !== "WITH"))
    ) {
      this.error(first, "The line above does not go on to this one.", "Join the two into one line.");
      return;
    }
    const opener = tokens[0].kind === "word" ? `the \`${tokens[0].text}\` line above` : "the line above";
    this.errors.push(
      child.problem ?? {
        span: first,
        message: `This line is indented, but ${opener} opens no block.`,
        help,
        layoutFault: "misplaced",
      },
    );
  }

  /** The children of a line that must have some. `needs` says what, as in `a statement`. */
  childrenOf(line: Line, needs: string): readonly Line[] {
    if (line.children.length === 0) {
      this.layoutError(
        "no-block",
        line.span,
        "Nothing is indented under this line.",
        `Put ${needs} under it, 4 spaces deeper.`,
      );
    }
    return line.children;
  }

  error(span: Span, message: string, help: string): void {
    this.errors.push({ span, message, help });
  }

  layoutError(layoutFault: SyntaxProblem["layoutFault"], span: Span, message: string, help: string): void {
    this.errors.push({ span, message, help, layoutFault });
  }

  /** Records a form, with the edits that give the documented spelling if there is exactly one. */
  form(name: FormName, { start, end }: Span, ...edits: Edit[]): void {
    this.forms.push({ name, span: { start, end }, ...(edits.length > 0 && { edits }) });
  }

  newer({ start, end }: Span, detail: string): void {
    this.forms.push({ name: "newer-syntax", span: { start, end }, detail });
  }
}
