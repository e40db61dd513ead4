import { relative, sep } from "node:path";

/** A path as reports and stored files show it: relative to `from`, with `/` on every system. */
export function displayPath(path: string, from = process.cwd()): string {
  return relative(from, path).split(sep).join("/") || ".";
}

/** `lines/filler.lot:31:5`, or `plant.lotnb, cell 3, line 2`. */
export function renderPlace({
  file,
  cell,
  line,
  column,
}: {
  file: string;
  cell?: number;
  line: number;
  column?: number;
}): string {
  const position = column === undefined ? line : `${line}:${column}`;
  return cell === undefined ? `${file}:${position}` : `${file}, cell ${cell}, line ${position}`;
}
