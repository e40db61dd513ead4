import { lineStartsOf } from "../base/span.js";
import { fencesOf } from "../source/markdown.js";

export interface Bullet {
  /** Without its marker, and with its wrapped lines joined. */
  text: string;
  readonly line: number;
  /** The headings that it lies under, and the bold words that open it or a bullet above it. */
  readonly under: readonly string[];
}

/** The list items of a Markdown text, less those in fenced code. */
export function bulletsOf(markdown: string): Bullet[] {
  const bullets: Bullet[] = [];
  let headings: { level: number; text: string }[] = [];
  let parents: { indent: number; label: string }[] = [];
  let open: Bullet | undefined;
  const lines = linesOutsideFences(markdown);
  for (const [index, line] of lines.entries()) {
    const [, indent = "", item] = /^(\s*)(?:[-*+]|\d+[.)])\s+(\S.*)$/.exec(line) ?? [];
    const heading = item === undefined ? headingAt(line, open ? "" : (lines[index + 1] ?? "")) : undefined;
    if (item !== undefined) {
      const label = /^[^\p{L}\p{N}*_]*(\*\*|__)(.+?)\1/u.exec(item)?.[2] ?? "";
      parents = [...parents.filter((parent) => parent.indent < indent.length), { indent: indent.length, label }];
      const under = [...headings.map(({ text }) => text), ...parents.map((parent) => parent.label)];
      open = { text: item, line: index + 1, under };
      bullets.push(open);
    } else if (heading) {
      headings = [...headings.filter(({ level }) => level < heading.level), heading];
      parents = [];
      open = undefined;
    } else if (open && line !== "") {
      open.text += ` ${line.trim()}`;
    } else {
      if (/^\S/.test(line)) parents = [];
      open = undefined;
    }
  }
  return bullets;
}

function headingAt(line: string, next: string): { level: number; text: string } | undefined {
  const [, marks, text = ""] = /^ {0,3}(#{1,6})(?:\s+(.*))?$/.exec(line) ?? [];
  if (marks !== undefined) return { level: marks.length, text };
  if (line === "" || !/^ {0,3}(?:=+|-{2,})$/.test(next)) return undefined;
  return { level: next.includes("=") ? 1 : 2, text: line };
}

function linesOutsideFences(markdown: string): string[] {
  const starts = lineStartsOf(markdown);
  const fences = fencesOf(markdown);
  let next = 0;
  return markdown.split("\n").map((line, index) => {
    const start = starts[index] ?? 0;
    while ((fences[next]?.span.end ?? Infinity) <= start) next++;
    return (fences[next]?.span.start ?? Infinity) < start + line.length ? "" : line.trimEnd();
  });
}
