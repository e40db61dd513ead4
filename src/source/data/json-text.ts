import { parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { lineStartsOf, positionAt } from "../../base/span.js";
import { nestingLimitError, wrongContentError } from "../wrong-content.js";

const PROBLEMS: Readonly<Record<string, string>> = {
  InvalidSymbol: "this is no JSON value; text needs straight double quotes",
  InvalidNumberFormat: "this is no JSON number",
  PropertyNameExpected: "a key in double quotes must come here",
  ValueExpected: "a value must come here",
  ColonExpected: "a `:` is missing",
  CommaExpected: "a `,` is missing before this",
  CloseBraceExpected: "a `}` is missing",
  CloseBracketExpected: "a `]` is missing",
  EndOfFileExpected: "more text follows the end of the JSON",
  InvalidCommentToken: "JSON allows no comments",
  UnexpectedEndOfString: "this string is not closed on its line; write a line break as \\n",
  InvalidUnicode: "this string has a \\u without four hex digits",
  InvalidEscapeCharacter: "this string has a lone backslash; write it as \\\\",
  InvalidCharacter: "this string holds a raw tab or control character; write a tab as \\t",
};

/** Strict JSON, as its value and as a tree that knows where each part stands. Errors call the file `name`. */
export function parseJson(name: string, text: string): { value: unknown; tree: Node } {
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { disallowComments: true });
  } catch (cause) {
    throw cause instanceof RangeError ? nestingLimitError(name) : cause;
  }
  if (errors[0]) throw wrongContentError(name, text) ?? syntaxError(name, text, errors[0]);
  if (!tree) throw emptyFile(name);
  const value: unknown = JSON.parse(text);
  if (isDeeperThan(LIMITS.nesting, value)) throw nestingLimitError(name);
  return { value, tree };
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((member) => isDeeperThan(levels - 1, member));
}

function syntaxError(name: string, text: string, { error, offset, length }: ParseError): LotError {
  if (text.trim() === "") return emptyFile(name);
  const code = printParseErrorCode(error);
  const rest = text.slice(offset + length).trim();
  const endsInValue = code === "InvalidSymbol" || /^(UnexpectedEnd|InvalidUnicode)/.test(code);
  if (rest === "" && /^\s*[[{]/.test(text) && (length === 0 || endsInValue)) {
    const place = placeIn(name, text, text.trimEnd().length);
    return new LotError("input", `${place}: The file is cut short: it ends before its JSON does.`, {
      hint: "Restore it from version control or a backup.",
    });
  }
  const before = text.slice(0, offset).trimEnd();
  const isLastComma = before.endsWith(",") && /[\]}]/.test(text.charAt(offset));
  const problem = isLastComma ? "no `,` may follow the last item" : (PROBLEMS[code] ?? "something is out of place");
  const place = placeIn(name, text, isLastComma ? before.length - 1 : offset);
  return new LotError("input", `${place}: The file is not valid JSON: ${problem}.`);
}

function emptyFile(name: string): LotError {
  return new LotError("input", `${name} is empty, and must hold JSON.`);
}

/** `file:line:column`. */
export function placeIn(name: string, text: string, offset: number): string {
  const { line, column } = positionAt(lineStartsOf(text), offset);
  return `${name}:${line}:${column}`;
}

/** The value of an object's key. Of two equal keys the last counts, as it does for `JSON.parse`. */
export function memberOf(object: Node, key: string): Node | undefined {
  if (object.type !== "object") return undefined;
  return object.children?.findLast((property) => property.children?.[0]?.value === key)?.children?.[1];
}

/** For a text that need not be JSON, where the cause is of no interest. */
export function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
