import { relative, sep } from "node:path";

/** Both are absolute. The result has `/` on every system, as reports and stored files do. */
export function relativePath(path: string, from: string): string {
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
