// A test with `cases` runs once for each row, with each `<column>` in it replaced by the row's value.
import { isRecord } from "../../source/data/json-text.js";

export type Fields = Readonly<Record<string, unknown>>;

const PLACEHOLDER = /<([\w-]+)>/g;

/** None if `test` has no table, or one that the schema will refuse. */
export function rowsOf(test: unknown): readonly Fields[] {
  return isRecord(test) && Array.isArray(test.cases) && test.cases.every(isRecord) ? test.cases : [];
}

/** The column of `row` that `value` names, if it is one placeholder and nothing else. */
export function columnNamedBy(value: unknown, row: Fields): string | undefined {
  const column = typeof value === "string" && /^<.+>$/.test(value) ? value.slice(1, -1) : undefined;
  return column !== undefined && Object.hasOwn(row, column) ? column : undefined;
}

/** Text in angle brackets that names no column stays as it is, since it may be XML. */
export function fillText(text: string, row: Fields, textOf: (column: string) => string): string {
  return text.replace(PLACEHOLDER, (whole, column: string) => (Object.hasOwn(row, column) ? textOf(column) : whole));
}

export function columnsUsedIn(test: Fields): Set<string> {
  return new Set(Array.from(JSON.stringify({ ...test, cases: [] }).matchAll(PLACEHOLDER), ([, column = ""]) => column));
}

/** The file once for each row number, with every test in its place, for the schema to check. */
export function* filledFiles(file: unknown): Generator {
  const tests: unknown[] = isRecord(file) && Array.isArray(file.tests) ? file.tests : [];
  const tables = tests.map(rowsOf);
  const longest = tables.reduce((most, { length }) => Math.max(most, length), 0);
  if (longest === 0) yield file;
  // A column that a row lacks is a mistake with a message of its own, so here another row's value stands in.
  const fallbacks = tables.map((rows) => Object.fromEntries(rows.flatMap(Object.entries<unknown>)));
  for (let number = 0; number < longest; number++) {
    const filledTests = tests.map((test, index) => filled(test, { ...fallbacks[index], ...tables[index]?.[number] }));
    yield { ...(file as Fields), tests: filledTests };
  }
}

function filled(value: unknown, row: Fields, key?: string): unknown {
  const column = key === "name" ? undefined : columnNamedBy(value, row);
  if (column !== undefined) return row[column];
  if (typeof value === "string") return fillText(value, row, (each) => String(row[each]));
  if (Array.isArray(value)) return value.map((item) => filled(item, row));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, filled(member, row, name)]));
}
