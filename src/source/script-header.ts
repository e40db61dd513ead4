import type { Span } from "../base/span.js";

export interface ScriptHeader {
  /** As written, which may be empty or no identifier. */
  readonly name: string;
  /** Of the name. */
  readonly span: Span;
  /** From 1. */
  readonly line: number;
}

/** Broker 2.22 looks this far for the header. */
const HEADER_LINES = 10;

const HEADER = /^[ \t]*#[ \t]*Script[ \t]+Name[ \t]*:[ \t]*/i;

/** The comment `# Script Name: X`, which names a Python script. */
export function findScriptHeader(text: string): ScriptHeader | undefined {
  let offset = 0;
  for (const [index, line] of text.split("\n", HEADER_LINES).entries()) {
    const label = HEADER.exec(line)?.[0];
    if (label !== undefined) {
      const name = line.slice(label.length).trimEnd();
      const start = offset + label.length;
      return { name, span: { start, end: start + name.length }, line: index + 1 };
    }
    offset += line.length + 1;
  }
  return undefined;
}
