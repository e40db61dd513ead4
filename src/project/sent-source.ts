// What a broker is sent of a definition, and when two such texts are the same definition.
import type { DefinitionKind } from "../base/kinds.js";
import { countBefore, textAt, type Span } from "../base/span.js";
import { stringsAndCommentsOf } from "../syntax/python/strings-and-comments.js";
import { tokensOf } from "../syntax/scan/scanner.js";
import type { Comment } from "../syntax/tree/tree.js";

/**
 * The LoT in `span`, with LF line ends and each line's end trimmed. Comments become spaces, so that a line and column
 * in the broker's answer is the same place in the file. `comments` are those of all of `text`, in order.
 */
export function sentSourceOf(text: string, span: Span, comments: readonly Pick<Comment, "span">[]): string {
  let source = "";
  let done = span.start;
  for (let index = countBefore(comments, span.start); index < comments.length; index++) {
    const comment = comments[index];
    if (!comment || comment.span.start >= span.end) break;
    source += text.slice(done, comment.span.start) + textAt(text, comment.span).replace(/[^\n]/g, " ");
    done = comment.span.end;
  }
  return trimLineEnds(source + text.slice(done, span.end));
}

/**
 * Equal for two sources exactly when they differ in nothing but comments, line ends, blank lines and, in LoT, the
 * width of a gap within a line. Indentation counts, and so does a blank line inside a string.
 */
export function comparableSource(kind: DefinitionKind, source: string): string {
  return kind === "python" ? comparablePython(source.replaceAll("\r\n", "\n")) : comparableLot(trimLineEnds(source));
}

function comparableLot(source: string): string {
  let result = "";
  let done: number | undefined;
  for (const { start, end } of tokensOf(source)) {
    const gap = source.slice(done ?? start, start);
    const lineBreak = gap.lastIndexOf("\n");
    if (lineBreak !== -1) result += `\n${gap.slice(lineBreak + 1).replace(/[^\t]/g, " ")}`;
    else if (gap !== "") result += " ";
    result += source.slice(start, end);
    done = end;
  }
  return result;
}

function comparablePython(source: string): string {
  const tidy = (code: string): string => trimLineEnds(code).replace(/\n+/g, "\n");
  let result = "";
  let code = "";
  let done = 0;
  for (const { kind, span } of stringsAndCommentsOf(source)) {
    code += source.slice(done, span.start);
    done = span.end;
    if (kind === "comment") continue;
    result += tidy(code) + textAt(source, span);
    code = "";
  }
  return (result + tidy(code + source.slice(done))).replace(/^\n/, "").trimEnd();
}

function trimLineEnds(text: string): string {
  // The look-behind keeps a long run of spaces from being scanned once for each of them.
  return text.replace(/(?<![ \t\r])[ \t\r]+\n/g, "\n");
}
