import type { Span } from "./span.js";

/** Puts `text` in the place of `span`. */
export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export function replace(span: Span, text: string): Edit {
  return { span, text };
}

export function insert(offset: number, text: string): Edit {
  return { span: { start: offset, end: offset }, text };
}

export function remove(span: Span): Edit {
  return { span, text: "" };
}

/** `edits` come in any order, and must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.span.start - b.span.start || a.span.end - b.span.end)) {
    if (edit.span.start < done) throw new RangeError(`Two edits overlap at offset ${edit.span.start}.`);
    result += text.slice(done, edit.span.start) + edit.text;
    done = edit.span.end;
  }
  return result + text.slice(done);
}

/** The part of a text that became `span` when `edits`, which are in order, were applied. An edit that it touches counts whole. */
export function spanBeforeEdits(edits: readonly Edit[], span: Span): Span {
  const before = (offset: number, edge: keyof Span): number => {
    let growth = 0;
    for (const edit of edits) {
      const start = edit.span.start + growth;
      if (offset < start || (offset === start && edge === "end")) break;
      if (offset < start + edit.text.length) return edit.span[edge];
      growth += edit.text.length - (edit.span.end - edit.span.start);
    }
    return offset - growth;
  };
  const start = before(span.start, "start");
  return { start, end: Math.max(start, before(span.end, "end")) };
}
