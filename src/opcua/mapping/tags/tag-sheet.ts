// Reads a list of tags as a spreadsheet saves it. Pure.
import { CsvError, parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { LotError } from "../../../base/errors.js";
import { asCode, listed } from "../../../base/text.js";
import { looksLikeNodeId, parseNodeId } from "../../../language/literals/node-id.js";
import type { Worksheet } from "../../../source/data/workbook.js";
import { topicProblem } from "../route/plan-route.js";
import { writeTopicOf } from "../route/topics.js";
import { normalizedWord, type SheetRow } from "./sheet-row.js";
import { vendorOf, type Vendor } from "./vendor-lists.js";

export interface TagSheet {
  readonly rows: readonly SheetRow[];
  /** The titles of the columns that are not read. */
  readonly ignoredColumns: readonly string[];
  /** Whether `browse` wrote it, so that it also lists folders and properties. */
  readonly isFromBrowse: boolean;
  readonly vendor?: Vendor;
}

type Column = keyof typeof TITLES;

interface Line {
  readonly line: number;
  readonly cells: readonly string[];
}

/** The titles that each column may have, in order of preference, in lower case and with only letters and digits. */
const TITLES = {
  node: ["nodeid", "opcuanodeid", "nodeidentifier", "node", "address", "opcuaaddress"],
  path: ["path", "browsepath"],
  name: ["name", "tagname", "tag"],
  topic: ["topic", "sourcetopic", "mqtttopic"],
  unit: ["unit", "units", "engineeringunit", "engineeringunits"],
  description: ["description", "comment"],
};

/** The other columns that `browse` writes. Its `writable` describes the server, and does not ask for a writable tag. */
const BROWSE_TITLES = ["nodeclass", "datatype", "value", "status", "writable", "browsestatus"];

/** The separators to try. A header of one column has none, and then the first is used, since no NodeId holds a tab. */
const DELIMITERS = ["\t", ",", ";", "|"];
const LINES_SEARCHED = 50;
const MAX_SHEETS = 100;

/** The sheet `PLC Tags` of a TIA Portal table, or else the one sheet that has the titles of a list. */
export function parseTagWorkbook(sheets: readonly Worksheet[], fileName: string, device?: string): TagSheet {
  const named = sheets.filter(({ name }) => normalizedWord(name) === "plctags");
  const candidates = named.length > 0 ? named : sheets.filter(({ name }) => normalizedWord(name) !== "constants");
  if (candidates.length > MAX_SHEETS) throw new LotError("input", `${fileName} has more than ${MAX_SHEETS} sheets.`);
  const lists = candidates.flatMap(({ name, readRows }) => {
    // Without line breaks in cells, a line's number is its row's.
    const rows = readRows().map((cells) => cells.map((cell) => cell.replace(/[\r\n]+/g, " ")));
    const text = stringify(rows, { delimiter: "\t" });
    return headerOf(text) ? [{ name, text }] : [];
  });
  if (lists.length <= 1) return parseTagSheet(lists[0]?.text ?? "", fileName, device);
  throw new LotError(
    "input",
    `${fileName} has tags on several sheets: ${listed(asCode(lists.map(({ name }) => name)))}.`,
    {
      hint: "Save the one that you mean as CSV.",
    },
  );
}

/** `device` is the node that the user named, for a vendor's list. */
export function parseTagSheet(text: string, fileName: string, device?: string): TagSheet {
  const { delimiter, headerLine } = headerOf(text) ?? {};
  if (delimiter === undefined || headerLine === undefined) {
    throw new LotError("input", `${fileName} has no column titled NodeId, Address or Path.`, {
      hint: "Put a row of titles above the tags. Name, Topic, Unit and Description are read too.",
    });
  }
  const [header, ...lines] = readLines(
    headerLine === 0 ? ["NodeId", ...linesOf(text)] : linesOf(text).slice(headerLine - 1),
    delimiter,
    headerLine,
    fileName,
  );
  const keys = header?.cells.map(normalizedWord) ?? [];
  const columns = new Map(
    (Object.keys(TITLES) as Column[]).map((column) => {
      const title = TITLES[column].find((each) => keys.includes(each));
      if (title !== undefined && keys.indexOf(title) !== keys.lastIndexOf(title)) {
        throw new LotError(
          "input",
          `${fileName}:${headerLine}: two columns are titled \`${header?.cells[keys.indexOf(title)] ?? ""}\`.`,
        );
      }
      return [column, keys.indexOf(title ?? "\n")];
    }),
  );
  const isFromBrowse = keys.includes("nodeclass");
  // A vendor's list to which someone has added NodeIds is read by those.
  const hasNodeIds = lines.some(({ cells }) => looksLikeNodeId(cells[columns.get("node") ?? -1] ?? ""));
  const vendor = hasNodeIds ? undefined : vendorOf(keys, device, fileName);
  if (!vendor && device !== undefined) throw new LotError("usage", "Give either a node to start at, or --from.");
  const rows = lines.flatMap((each): SheetRow[] => {
    const { line } = each;
    const cells = delimiter === ";" ? rejoined(each.cells) : each.cells;
    if (cells.every((cell) => cell.trim() === "") || cells.every((cell, index) => normalizedWord(cell) === keys[index]))
      return [];
    // Kepware's comments.
    if (vendor && cells[0]?.startsWith(";")) return [];
    if (cells.slice(keys.length).some((cell) => cell.trim() !== "")) {
      throw new LotError("input", `${fileName}:${line}: the row has more cells than the header has titles.`, {
        hint: `Put double quotes round a cell that holds ${delimiter === "\t" ? "a tab" : `\`${delimiter}\``}.`,
      });
    }
    const textAt = (index: number): string | undefined =>
      index === -1 ? undefined : (cells[index] ?? "").trim().replace(/^'(?=[=+@-])/, "");
    const cell = (column: Column): string | undefined => textAt(columns.get(column) ?? -1) || undefined;
    if (vendor)
      return [checked({ line, topic: cell("topic"), ...vendor.rowOf((key) => textAt(keys.indexOf(key))) }, fileName)];
    if (isFromBrowse && !/^(?:variable)?$/.test(normalizedWord(cells[keys.indexOf("nodeclass")] ?? ""))) return [];
    const nodeColumn = cell("node") === undefined ? "path" : "node";
    const node = cell(nodeColumn) ?? "";
    const padding = /(?<=\S)\s+$/.exec(cells[columns.get(nodeColumn) ?? -1] ?? "")?.[0];
    const canBePadded = !looksLikeNodeId(node) || parseNodeId(node)?.identifier.startsWith("s=");
    const row = {
      line,
      node,
      paddedNode: padding !== undefined && canBePadded ? node + padding : undefined,
      path: cell("path"),
      name: cell("name"),
      topic: cell("topic"),
      unit: cell("unit"),
      description: cell("description"),
    };
    return [checked(row, fileName)];
  });
  const used = new Set(columns.values());
  const isIgnored = (title: string, index: number): boolean =>
    title.trim() !== "" && !used.has(index) && !(isFromBrowse && BROWSE_TITLES.includes(normalizedWord(title)));
  checkTopicsDiffer(rows, fileName);
  return { rows, isFromBrowse, vendor, ignoredColumns: vendor ? [] : (header?.cells.filter(isIgnored) ?? []) };
}

/** The first line with a column for the node, and the separator that gives it the most known titles. */
function headerOf(text: string): { delimiter: string; headerLine: number } | undefined {
  // NodeIds alone, one a line, need no title.
  const isBare = (line: string): boolean => /^(?:(?:nsu?=[^;]+;)?[isgb]=[^\t]+)?$/.test(line.trim());
  if (text.trim() !== "" && linesOf(text).every(isBare)) return { delimiter: "\t", headerLine: 0 };
  const placing = [...TITLES.node, ...TITLES.path, "logicaladdress"];
  const known = Object.values(TITLES).flat();
  for (const [index, line] of linesOf(text).slice(0, LINES_SEARCHED).entries()) {
    const [best] = DELIMITERS.map((delimiter) => ({ delimiter, keys: line.split(delimiter).map(normalizedWord) }))
      .filter(({ keys }) => keys.some((key) => placing.includes(key)))
      .map(({ delimiter, keys }) => ({
        delimiter,
        score: keys.filter((key) => known.includes(key)).length * 1000 + keys.length,
      }))
      .sort((a, b) => b.score - a.score);
    if (best) return { delimiter: best.delimiter, headerLine: index + 1 };
  }
  return undefined;
}

function linesOf(text: string): string[] {
  return text.split(/\r\n|\n|\r/);
}

function readLines(texts: readonly string[], delimiter: string, firstLine: number, fileName: string): Line[] {
  const lines: Line[] = [];

  try {
    parse(texts.join("\n"), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      // A Siemens NodeId has quotes inside, which a list typed by hand does not double.
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record(cells, { lines: line }) {
        lines.push({ cells, line: line + firstLine - 1 });
        return null;
      },
    });
  } catch (cause) {
    if (!(cause instanceof CsvError)) throw cause;
    const line = (lines.at(-1)?.line ?? firstLine - 1) + 1;
    throw new LotError("input", `${fileName}:${line}: a quote opens and does not close.`, { cause });
  }
  return lines;
}

/** Joins a NodeId that was split at its `;`, as happens in a hand-typed list with `;` between the cells and no quotes. */
function rejoined(cells: readonly string[]): readonly string[] {
  const at = cells.findIndex((cell, index) => /^\s*nsu?=[^;]+$/.test(cell) && /^[isgb]=/.test(cells[index + 1] ?? ""));
  return at === -1 ? cells : cells.toSpliced(at, 2, cells.slice(at, at + 2).join(";"));
}

function checked(row: SheetRow, fileName: string): SheetRow {
  const { line, node, topic } = row;
  if (looksLikeNodeId(node) && !parseNodeId(node)) {
    throw new LotError("input", `${fileName}:${line}: \`${node}\` is not a NodeId.`, {
      hint: "Write it as ns=2;s=Name or ns=2;i=1234.",
    });
  }
  const problem = topic === undefined ? undefined : topicProblem(topic);
  if (problem !== undefined)
    throw new LotError("input", `${fileName}:${line}: the topic \`${topic ?? ""}\` ${problem}.`);
  return row;
}

function checkTopicsDiffer(rows: readonly SheetRow[], fileName: string): void {
  const byTopic = new Map(rows.toReversed().map((row) => [row.topic, row]));
  for (const { topic, line, node } of rows) {
    if (topic === undefined) continue;
    const first = byTopic.get(topic);
    if (first && first.node !== node) {
      throw new LotError("input", `${fileName}:${line}: the topic \`${topic}\` is also that of line ${first.line}.`);
    }
    const written = byTopic.get(writeTopicOf(topic));
    if (written) {
      throw new LotError(
        "input",
        `${fileName}:${written.line}: the topic \`${written.topic ?? ""}\` is the one that would write the tag of line ${line}.`,
      );
    }
  }
}
