// A broker is sent no comments, so its text for a definition must get the local ones back.
import { diffArrays } from "diff";
import type { DefinitionKind } from "../../base/kinds.js";
import { encloses, textAt, type Span } from "../../base/span.js";
import { comparableSource, sentSourceOf } from "../../project/sent-source.js";
import { findScriptHeader } from "../../source/script-header.js";
import { parseLot } from "../../syntax/parse.js";
import { stringsAndCommentsOf } from "../../syntax/python/strings-and-comments.js";
import { tokensOf } from "../../syntax/scan/scanner.js";

/** A line, or several that a string or a comment joins. */
interface Line {
  readonly text: string;
  /** With its comments turned into spaces. */
  readonly code: string;
  readonly comments: readonly string[];
}

/** A line of code, with the comments and blank lines above it. */
interface CodeLine extends Line {
  readonly above: readonly Line[];
}

/** The code of `theirs` with the comments of both. A line that is the same stays as `local` has it. Both have LF line ends. */
export function withCommentsOf(kind: DefinitionKind, local: string, theirs: string): string {
  const [ours, broker] = [codeLinesOf(kind, local), codeLinesOf(kind, theirs)];
  const known = new Set(ours.comments.map((comment) => comment.trim()));
  const isNew = (comment: string): boolean => !known.has(comment.trim()) && !findScriptHeader(comment);
  const newAmong = (lines: readonly Line[]): string[] =>
    lines.filter(({ comments }) => comments.some(isNew)).map(({ text }) => text);

  const merged = pairsOf(ours.lines, broker.lines).flatMap(([own, other]): string[] => {
    const above = own?.above.map(({ text }) => text) ?? [];
    if (!other)
      return [
        ...(own?.above.some(hasComment) ? above : []),
        ...(own?.comments.map((each) => indentOf(own) + each) ?? []),
      ];
    const added = other.comments.filter(isNew);
    const isSame = own && wordsOf(own) === wordsOf(other) && indentOf(own) === indentOf(other);
    const line =
      isSame && added.length === 0 ? own.text : [other.code.trimEnd(), ...(own?.comments ?? []), ...added].join(" ");
    const theirsAbove = own
      ? newAmong(other.above)
      : other.above.filter(({ comments }) => comments.every(isNew)).map(({ text }) => text);
    return [...above, ...theirsAbove, line];
  });
  const result = [...merged, ...newAmong(broker.tail), ...ours.tail.map(({ text }) => text)].join("\n");
  if (comparableSource(kind, result) === comparableSource(kind, theirs)) return result;
  // A comment cannot stand everywhere, as after a `\` in Python. Then the comments go above the code.
  return [...ours.comments, theirs].join("\n");
}

/** Each line with the one that it is or became, if any. */
function pairsOf(
  ours: readonly CodeLine[],
  theirs: readonly CodeLine[],
): [CodeLine | undefined, CodeLine | undefined][] {
  const pairs: [CodeLine | undefined, CodeLine | undefined][] = [];
  const [left, right] = [ours.values(), theirs.values()];
  let unpaired: (CodeLine | undefined)[] = [];
  const flush = (): void => {
    for (const line of unpaired) pairs.push([line, undefined]);
    unpaired = [];
  };
  for (const { value, added, removed } of diffArrays(ours.map(wordsOf), theirs.map(wordsOf))) {
    if (!added) flush();
    for (let count = 0; count < value.length; count++) {
      if (removed) unpaired.push(left.next().value);
      else pairs.push([added ? unpaired.shift() : left.next().value, right.next().value]);
    }
  }
  flush();
  return pairs;
}

function codeLinesOf(kind: DefinitionKind, text: string): { lines: CodeLine[]; tail: Line[]; comments: string[] } {
  const parts = kind === "python" ? stringsAndCommentsOf(text) : [];
  const comments = kind === "python" ? parts.filter((part) => part.kind === "comment") : parseLot(text).comments;
  const words =
    kind === "python" ? parts.filter((part) => part.kind !== "comment").map(({ span }) => span) : tokensOf(text);
  const joining = [...words, ...comments.map(({ span }) => span)].filter((span) => textAt(text, span).includes("\n"));
  const lines: CodeLine[] = [];
  let above: Line[] = [];
  let start = 0;
  for (const { index: end } of `${text}\n`.matchAll(/\n/g)) {
    if (joining.some((span) => span.start <= end && end < span.end)) continue;
    const span: Span = { start, end };
    const own = comments.filter((comment) => encloses(span, comment.span));
    const line = {
      text: textAt(text, span),
      code: sentSourceOf(text, span, own),
      comments: own.map((each) => textAt(text, each.span)),
    };
    if (line.code.trim() === "") above.push(line);
    else {
      lines.push({ ...line, above });
      above = [];
    }
    start = end + 1;
  }
  return { lines, tail: above, comments: comments.map(({ span }) => textAt(text, span)) };
}

/** Equal for two lines that differ at most in the gaps outside their strings. */
function wordsOf({ code }: Line): string {
  return code.trim().replace(/("[^]*"|'[^]*')|\s+/g, (_, quoted?: string) => quoted ?? " ");
}

function indentOf({ code }: Line): string {
  return /^[ \t]*/.exec(code)?.[0] ?? "";
}

function hasComment({ comments }: Line): boolean {
  return comments.length > 0;
}
