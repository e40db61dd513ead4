// `<model>.symbols.csv`, which keeps each node's number across edits: `symbol,id,class`, as OPC UA tools write it.
import { existsSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { errorMessage, LotError } from "../../base/errors.js";
import { displayPath } from "../../workspace/display-path.js";
import { loadText } from "../../workspace/text-file.js";

export interface SymbolRow {
  readonly id: number;
  readonly nodeClass: string;
}

export type Symbols = ReadonlyMap<string, SymbolRow>;

export function symbolsPathOf(modelPath: string): string {
  return `${modelPath.replace(/\.ya?ml$/i, "")}.symbols.csv`;
}

/** A damaged file is refused: to start afresh would renumber the model. */
export function loadSymbols(path: string): Symbols {
  const symbols = new Map<string, SymbolRow>();
  if (!existsSync(path)) return symbols;
  const refuse = (line: number | undefined, reason: string): LotError =>
    new LotError("input", `${displayPath(path)}${line === undefined ? "" : `:${line}`}: ${reason}`, {
      hint: "Correct the file, or restore it from version control. Without it every NodeId may change.",
    });
  const { text } = loadText(path);
  if (text.trim() === "") throw refuse(undefined, "the file is empty. Delete it if the model may be numbered afresh.");
  let rows: string[][];
  try {
    rows = parse(text, {
      delimiter: [",", ";"],
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      trim: true,
    });
  } catch (error) {
    throw refuse(undefined, errorMessage(error));
  }
  const symbolById = new Map<number, string>();
  for (const [index, [symbol = "", digits = "", nodeClass = ""]] of rows.entries()) {
    if (symbol === "" && digits === "") continue;
    const id = Number(digits);
    if (symbol === "" || nodeClass === "" || !/^\d+$/.test(digits) || id < 1 || id >= 2 ** 32) {
      throw refuse(index + 1, "a line holds a symbol, a number and a class, as in `PumpType,1000,ObjectType`.");
    }
    const holder = symbolById.get(id) ?? symbol;
    if (holder !== symbol) throw refuse(index + 1, `\`${holder}\` and \`${symbol}\` both have the id ${id}.`);
    if ((symbols.get(symbol)?.id ?? id) !== id) throw refuse(index + 1, `\`${symbol}\` has two ids.`);
    symbolById.set(id, symbol);
    symbols.set(symbol, { id, nodeClass });
  }
  return symbols;
}

export function renderSymbols(symbols: Symbols): string {
  const rows = [...symbols].sort(([, a], [, b]) => a.id - b.id);
  return stringify(rows.map(([symbol, { id, nodeClass }]) => [symbol, id, nodeClass]));
}
