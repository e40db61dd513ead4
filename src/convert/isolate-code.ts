// In a notebook, a syntax error ends with its cell. In a `.lot` file it could run into the cells around it, which this
// prevents.
import { lineAround } from "../base/span.js";
import { MUTE } from "../source/notebook/lot-marker.js";
import { parseLot } from "../syntax/parse.js";

export interface IsolatedCode {
  readonly text: string;
  readonly isMuted: boolean;
  /** Why lines of it are commented out, unless those were comments already. */
  readonly reason?: string | undefined;
}

/**
 * Text to append to code, to test whether the code leaves a comment or string open. If it does not, the first line
 * parses as a comment.
 */
const PROBE = '\n-- probe\n-- */ "\n';

/** A cell's code, with the lines commented out that would join the definition above or swallow the cells below. */
export function isolateCode(code: string, followsOpaqueBody: boolean): IsolatedCode {
  const { definitions, errors, comments } = parseLot(code);
  const lineOf = (offset: number | undefined): number | undefined =>
    offset === undefined ? undefined : lineAround(code, offset).start;
  // An indented DEFINE cannot start a definition below another one.
  const starts = definitions.map(({ span }) => span.start).filter((start) => lineOf(start) === start);
  const firstStart = starts[0] ?? code.length;
  const hasStrayText = errors.some(({ span }) => span.start < firstStart);
  // In the body of a panel, an unclosed `/*` is not a syntax error, and `--note` is not a comment.
  const isOpen = (errors.length > 0 || code.includes("/*")) && leavesOpen(code);
  const joinsBody =
    followsOpaqueBody &&
    comments.some(({ span }) => span.start < firstStart && /^--\S/.test(code.slice(span.start, span.start + 3)));
  if (!hasStrayText && !isOpen && !joinsBody) return { text: code, isMuted: false };

  const reason = isOpen
    ? "has a string or comment that is never closed"
    : hasStrayText
      ? "has text outside any definition"
      : undefined;
  const keptStart = hasStrayText || joinsBody ? firstStart : 0;
  const keptEnd = Math.max(keptStart, isOpen ? (starts.at(-1) ?? 0) : code.length);
  const kept = code.slice(keptStart, keptEnd);
  if (leavesOpen(kept) || `\n${kept}`.includes(`\n${MUTE}`))
    return { text: mute(code), isMuted: true, reason: reason ?? "holds a line that starts with `-- !!`" };
  return { text: mute(code.slice(0, keptStart)) + kept + mute(code.slice(keptEnd)), isMuted: true, reason };
}

function leavesOpen(code: string): boolean {
  return !parseLot(code + PROBE).comments.some(({ span }) => span.start === code.length + 1);
}

export function mute(text: string): string {
  return text
    .split(/(?<=\n)/)
    .map((line) => (/^[ \t\r\n]*$/.test(line) ? line : MUTE + line))
    .join("");
}
