// Cuts text into tokens, one definition at a time. It never fails: what it cannot read becomes an invalid token.
import { kindAfterDefine, type LotKind } from "../../base/kinds.js";
import { LIMITS } from "../../base/limits.js";
import { lineAround } from "../../base/span.js";
import { isBoolean, KEYWORDS } from "../keywords.js";
import type { Comment, SyntaxProblem } from "../tree/tree.js";
import * as problems from "./lexical-problems.js";
import { closesPlausibly, stringEnd, type Mode } from "./string-end.js";
import type { Token } from "./token.js";
import { WrapCount } from "./wrap-count.js";

/** A definition, from its `DEFINE` to the next; or, first, whatever stands before any `DEFINE`. */
export interface Section {
  readonly isDefinition: boolean;
  /** What the word after `DEFINE` names, in any letter case. */
  readonly kind: LotKind | undefined;
  readonly mode: Mode;
  readonly tokens: Token[];
  readonly comments: Comment[];
  /** Mistakes that the tokens do not show, since they were read as what was meant. */
  readonly problems: SyntaxProblem[];
}

/** Every token of `text`, without its comments. */
export function tokensOf(text: string): Token[] {
  return [...scan(text)].flatMap(({ tokens }) => tokens);
}

export function* scan(text: string): Generator<Section> {
  const scanner = new Scanner(text);
  let section: Section | undefined = newSection(false, undefined);
  while (section) {
    const next: Section | undefined = scanner.fill(section);
    yield section;
    section = next;
  }
}

/** The symbol of a would-be comment. Its problem is the section's, and the lines are read as if it were a comment. */
export const MEANT_AS_COMMENT = "<comment>";

const MODES: Partial<Record<LotKind, Mode>> = {
  route: "settings",
  agent: "settings",
  thing: "opaque",
  panel: "opaque",
  visu: "opaque",
  theme: "opaque",
  "theme-variant": "opaque",
};

function newSection(isDefinition: boolean, kind: LotKind | undefined): Section {
  return { isDefinition, kind, mode: (kind && MODES[kind]) ?? "code", tokens: [], comments: [], problems: [] };
}

const DEFINE = /define(?!\w|[ \t]*[=.])(?:[^\S\n]|\/\*.*?\*\/)*(\w*)/iy;
const AGENT_NAME = /\w+(?:-(?!-)\w*)*/y;
const NUMBER = /\d+(?:\.\d+)?/y;
/** What makes `10s`, `1e3`, `0x1F` and `5.` no numbers. */
const NUMBER_TAIL = /\w+|\.(?![\w"])/y;
const VARIABLE = /\{[A-Za-z_]\w*(?:\.\w+)*\}/y;
const MARK = /===|!==|&&|\|\||<>|[=!<>]=|[{=<>]/y;
const ALWAYS_ALONE = "+-*/%()[]},:.";
const CURLY_STRING = /[“”„][^“”"\n]*[“”"]|"[^“”"\n]*[“”]|‘[^’"\n]*’/y;

class Scanner {
  private readonly text: string;
  private at = 0;
  /** Where the current physical line starts, until it has a token. */
  private lineStart = 0;
  private readonly count = new WrapCount();
  private hasCommentEnd = true;
  private section = newSection(false, undefined);
  private oddSpaces: number[] = [];
  private curlyQuotes: number[] = [];
  /** In an opaque body, the first string that seems to lack its closing quote and to have taken the next string's. */
  private suspectString: number | undefined;

  constructor(text: string) {
    this.text = text;
    if (text.startsWith("\ufeff")) this.at = this.lineStart = 1;
  }

  /** Reads on until another definition starts, and returns the empty section for that one. */
  fill(section: Section): Section | undefined {
    const { text } = this;
    this.section = section;
    this.suspectString = undefined;
    let next: Section | undefined;
    while (this.at < text.length && !next) {
      const code = text.charCodeAt(this.at);
      if (code === 32 || code === 9 || code === 13) this.at++;
      else if (code === 10) this.endLine(++this.at);
      else if (this.count.tokens > LIMITS.lineTokens && this.isOnCountedLine()) this.skipLongLine();
      else if (isLetter(code)) {
        next = this.startsDefinition(code);
        if (!next) this.word();
      } else if (code === 34) this.string();
      else if (isDigit(code)) this.number();
      else this.other(text.charAt(this.at));
    }
    this.reportCurlyQuotes();
    const [first, ...rest] = this.oddSpaces.splice(0);
    if (first !== undefined) section.problems.push(problems.oddSpaces(text, [first, ...rest]));
    return next;
  }

  private endLine(nextStart: number): void {
    this.lineStart = nextStart;
    this.reportCurlyQuotes();
  }

  private reportCurlyQuotes(): void {
    if (this.curlyQuotes.length === 0) return;
    const [first = 0, ...rest] = this.curlyQuotes.splice(0);
    this.section.problems.push(problems.curlyQuotes(this.text, [first, ...rest]));
  }

  /** An indented or lower-case `DEFINE` starts a definition too, so that it gets one error and its lines get none. */
  private startsDefinition(code: number): Section | undefined {
    if (this.lineStart === -1 || (code | 32) !== 100) return undefined;
    if (this.section.isDefinition && this.section.tokens.length === 0) return undefined;
    if (this.section.mode === "opaque" && this.lineStart !== this.at) return undefined;
    const match = this.matchHere(DEFINE);
    const kind = kindAfterDefine(match?.[1]?.toUpperCase() ?? "");
    return match && (kind || match[0].startsWith("DEFINE")) ? newSection(true, kind) : undefined;
  }

  private word(): void {
    const { text, at, section } = this;
    let end = at + 1;
    for (let code = text.charCodeAt(end); isLetter(code) || isDigit(code);) code = text.charCodeAt(++end);
    if (section.kind === "agent" && section.tokens.length === 2) end = this.endOf(AGENT_NAME) ?? end;
    const word = text.slice(at, end);
    if (text[end] === "'" && /^(?:ISN|AIN)'T\b/.test(text.slice(at, end + 3))) this.push("word", end + 2, "NOT");
    else this.push("word", end, KEYWORDS.has(word) ? word : isBoolean(word) ? "<boolean>" : "<name>", word);
  }

  private number(): void {
    const end = this.endOf(NUMBER) ?? this.at + 1;
    const tailEnd = this.endOf(NUMBER_TAIL, end);
    if (tailEnd === undefined) this.push("number", end, "<number>");
    else this.push("invalid", tailEnd, "<invalid>");
  }

  private string(): void {
    const { text, at, section } = this;
    const end = stringEnd(text, at, section.mode);
    if (end !== undefined) {
      this.push("string", end, text[at] === '"' ? "<string>" : "<single>");
      const isSuspect = section.mode === "opaque" && text.slice(at, end).includes("\n") && !closesPlausibly(text, end);
      if (isSuspect) this.suspectString ??= at;
    } else if (!this.curlyString()) {
      const start = this.suspectString ?? at;
      this.invalidToLineEnd(problems.unclosedString({ start, end: lineAround(text, start).end }));
    }
  }

  private curlyString(): boolean {
    const end = this.section.mode === "opaque" ? undefined : this.endOf(CURLY_STRING);
    if (end === undefined) return false;
    this.curlyQuotes.push(...[this.at, end - 1].filter((offset) => this.text[offset] !== '"'));
    this.push("string", end, "<string>");
    return true;
  }

  private other(character: string): void {
    if (this.comment(character)) return;
    if (ALWAYS_ALONE.includes(character)) {
      this.push("mark", this.at + 1, character, character);
      return;
    }
    const isOpaque = this.section.mode === "opaque";
    const variableEnd = character === "{" ? this.endOf(VARIABLE) : undefined;
    const markEnd = this.endOf(MARK);
    if (variableEnd !== undefined) this.push("variable", variableEnd, "<variable>");
    else if (markEnd !== undefined) this.push("mark", markEnd, this.text.slice(this.at, markEnd));
    else if (isOpaque) this.push("mark", this.at + 1, "<invalid>");
    else if (character === "'") this.string();
    else if (character === "#") this.hash();
    else if (problems.ODD_SPACE.test(character)) this.oddSpaces.push(this.at++);
    else if (!this.curlyString()) {
      this.push("invalid", this.at + ((this.text.codePointAt(this.at) ?? 0) > 0xffff ? 2 : 1), "<invalid>");
    }
  }

  private comment(character: string): boolean {
    const { text, at, section } = this;
    const marker = character === "/" || character === "-" ? text.slice(at, at + 2) : "";
    if (marker === "/*") return this.blockComment();
    if (marker !== "//" && marker !== "--") return false;
    // A panel may hold CSS such as `var(--accent)`; the broker documents the dash comment only with a space after it.
    if (marker === "--" && section.mode === "opaque" && /\S/.test(text.charAt(at + 2))) return false;
    this.at = lineAround(text, at).end;
    section.comments.push({ marker, span: { start: at, end: this.at } });
    return true;
  }

  private blockComment(): boolean {
    const { text, at, section } = this;
    const close = this.hasCommentEnd ? text.indexOf("*/", at + 2) : -1;
    if (close === -1) {
      this.hasCommentEnd = false;
      if (section.mode === "opaque") return false;
      this.skipToLineEnd(problems.unclosedComment({ start: at, end: at + 2 }));
      return true;
    }
    this.at = close + 2;
    section.comments.push({ marker: "/*", span: { start: at, end: this.at } });
    const lastBreak = text.slice(at, close).lastIndexOf("\n");
    if (lastBreak !== -1) this.endLine(at + lastBreak + 1);
    return true;
  }

  /** Right after another token it is more likely a wildcard or a colour that lacks its quotes. */
  private hash(): void {
    if (this.lineStart === -1 && /\S/.test(this.text.charAt(this.at - 1)))
      this.push("invalid", this.at + 1, "<invalid>");
    else this.skipToLineEnd(problems.hashComment({ start: this.at, end: this.at + 1 }));
  }

  private isOnCountedLine(): boolean {
    const { count, text, lineStart, at } = this;
    return lineStart === -1 || (this.section.mode !== "opaque" && count.continuesAt(text, lineStart, at));
  }

  private skipLongLine(): void {
    const problem = problems.lineTooLong({ start: this.at, end: this.at + 1 });
    this.push("invalid", this.count.endOfLine(this.text, this.at), "<invalid>", undefined, problem);
  }

  private skipToLineEnd(problem: SyntaxProblem): void {
    this.section.problems.push(problem);
    this.push("invalid", lineAround(this.text, this.at).end, MEANT_AS_COMMENT);
  }

  private invalidToLineEnd(problem: SyntaxProblem): void {
    const { end } = lineAround(this.text, this.at);
    this.push("invalid", end, "<invalid>", undefined, problem);
  }

  private push(
    kind: Token["kind"],
    end: number,
    symbol: string,
    text = this.text.slice(this.at, end),
    problem?: SyntaxProblem,
  ): void {
    const token = { kind, start: this.at, end, text, symbol, lineStart: this.lineStart, problem };
    this.section.tokens.push(token);
    this.count.add(this.text, token, this.section.mode !== "opaque");
    this.at = end;
    this.lineStart = -1;
  }

  private matchHere(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  private endOf(pattern: RegExp, from = this.at): number | undefined {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex : undefined;
  }
}

function isLetter(code: number): boolean {
  return ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}
