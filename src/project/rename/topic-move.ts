// What becomes of the levels of a topic when its first levels are renamed.
import { replace, type Edit } from "../../base/edit.js";
import { LotError } from "../../base/errors.js";
import { mayMatch, type TopicPattern } from "../topics/pattern.js";

export interface TopicMove {
  /** Literal levels, and `+` for any one. Both have the same number of `+`. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** In order. */
  readonly changes: readonly LevelChange[];
}

/** The levels from `start` up to `end` give way to `levels`. */
export interface LevelChange {
  readonly start: number;
  readonly end: number;
  readonly levels: readonly string[];
}

export function parseTopicMove(fromText: string, toText: string): TopicMove {
  const [from = [], to = []] = [fromText, toText].map((text) => text.replace(/\/#?$/, "").split("/"));
  const runsOf = (levels: readonly string[]): string[][] =>
    levels.reduce<string[][]>(
      (runs, level) => (level === "+" ? [...runs, []] : runs.with(-1, [...(runs.at(-1) ?? []), level])),
      [[]],
    );
  const [before, after] = [runsOf(from), runsOf(to)];
  if (before.length !== after.length) {
    throw new LotError("usage", "The old topic and the new one must have the same number of `+` levels.", {
      hint: "Each `+` keeps the level that it stands for.",
    });
  }
  const changes: LevelChange[] = [];
  let offset = 0;
  for (const [index, old] of before.entries()) {
    changes.push(...changesBetween(old, after[index] ?? [], offset));
    offset += old.length + 1;
  }
  return { from, to, changes };
}

function changesBetween(old: readonly string[], next: readonly string[], offset: number): LevelChange[] {
  if (old.length === next.length) {
    return next.flatMap((level, at) =>
      level === old[at] ? [] : { start: offset + at, end: offset + at + 1, levels: [level] },
    );
  }
  let [head, tail] = [0, 0];
  const shorter = Math.min(old.length, next.length);
  while (head < shorter && old[head] === next[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  return [{ start: offset + head, end: offset + old.length - tail, levels: next.slice(head, next.length - tail) }];
}

/** Whether every topic of `pattern` starts with `levels`. */
export function startsWithLevels(pattern: TopicPattern, levels: readonly string[]): boolean {
  return levels.every((level, index) =>
    level === "+" ? pattern[index] !== undefined && pattern[index] !== "#" : pattern[index] === level,
  );
}

export function movedPattern({ changes }: TopicMove, pattern: TopicPattern): TopicPattern {
  return changes.reduceRight(
    (levels, { start, end, levels: added }) => levels.toSpliced(start, end - start, ...added),
    pattern,
  );
}

/** Where the level at `index` stands afterwards. Undefined if it is one that changes. */
export function movedIndex({ changes }: TopicMove, index: number): number | undefined {
  if (changes.some(({ start, end }) => start <= index && index < end)) return undefined;
  return changes.reduce(
    (at, { start, end, levels }) => (end <= index ? at + levels.length - (end - start) : at),
    index,
  );
}

/** Whether a filter that gets some of the old topics gets just the same ones afterwards, with no edit. */
export function isUnaffected(move: TopicMove, filter: TopicPattern): boolean {
  const rest = filter.includes("#") ? filter.indexOf("#") : Infinity;
  const isCovered = ({ start, end, levels }: LevelChange): boolean =>
    start >= rest || (levels.length === end - start && filter[start] === "+");
  return move.changes.every(isCovered) && mayMatch(filter, [...move.to, "#"]);
}

/** The edit of `text`, a topic with `/` between its levels, that makes one change. */
export function editOfChange(text: string, { start, end, levels }: LevelChange): Edit {
  const all = text.split("/");
  const offsetOf = (index: number): number => all.slice(0, index).reduce((sum, { length }) => sum + length + 1, 0);
  const [from, to, added] = [offsetOf(start), offsetOf(end), levels.join("/")];
  if (levels.length > 0 && end > start) return replace({ start: from, end: to - 1 }, added);
  // A level that comes or goes takes a slash with it: the one before it, if there is one.
  if (start === 0) return replace({ start: 0, end: Math.min(to, text.length) }, added && `${added}/`);
  return replace({ start: from - 1, end: to - 1 }, added && `/${added}`);
}
