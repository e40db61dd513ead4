// Reads a `.lotnb`: a JSON array of cells, or an object that has one under `cells`.
import { LotError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import type { Span } from "../../base/span.js";
import { unicodeEscape } from "../../base/text.js";
import { isDeeperThan, isRecord, jsonOrNothing, memberOf, parseJson, placeIn } from "../data/json-text.js";
import type { CellRecord, StoredCell } from "./stored-cell.js";

const SHAPE = 'A notebook is a JSON list of cells such as {"kind": 2, "language": "lot", "value": "DEFINE …"}.';

export function readJsonCells(path: string, text: string): StoredCell[] {
  if (text.trim() === "") return [];
  const encode = /\\u(?!00[0-7])/.test(text) && !/[\u0080-\uffff]/.test(text) ? asAsciiJson : asJson;
  return (plainCellsOf(text) ?? anyCellsOf(path, text)).map(({ record, span }) => ({ record, span, encode }));
}

type PlacedCell = Omit<StoredCell, "encode">;

/** As editors save it: a flat list in which each cell, and nothing else, has a key spelled `"value"`. That needs no tree. */
function plainCellsOf(text: string): PlacedCell[] | undefined {
  const records = /\\u00[67]/.test(text) ? undefined : jsonOrNothing(text);
  if (!Array.isArray(records) || !records.every(isPlainCell)) return undefined;
  const starts = [...text.matchAll(/"value"\s*:\s*/g)].map(({ 0: key, index }) => index + key.length);
  if (starts.length !== records.length) return undefined;
  return records.map((record, index) => ({ record, span: stringAt(text, starts[index] ?? 0) }));
}

function isPlainCell(record: unknown): record is CellRecord {
  return isRecord(record) && typeof record.value === "string" && !isDeeperThan(LIMITS.nesting - 1, record);
}

function stringAt(json: string, start: number): Span {
  let at = start + 1;
  while (json[at] !== '"') at += json[at] === "\\" ? 2 : 1;
  return { start, end: at + 1 };
}

function anyCellsOf(path: string, text: string): PlacedCell[] {
  const refuse = (offset: number, problem: string, hint = SHAPE): LotError =>
    new LotError("input", `${placeIn(path, text, offset)}: ${problem}`, { hint });
  if (!/^\s*[[{]/.test(text) && /^\s*DEFINE\s/m.test(text)) {
    throw refuse(0, "The file holds plain text, not a notebook.", "If it is LoT, rename it to end in .lot.");
  }
  const { value, tree } = parseJson(path, text);
  if (isRecord(value) && "nbformat" in value) throw refuse(tree.offset, "The file is a Jupyter notebook.");
  const records: unknown = isRecord(value) ? value.cells : value;
  const nodes = (memberOf(tree, "cells") ?? tree).children;
  if (!Array.isArray(records) || !nodes) throw refuse(tree.offset, "The file is JSON, but not a notebook.");
  return nodes.map((node, index) => {
    const record: unknown = records[index];
    const literal = memberOf(node, "value");
    if (!isRecord(record) || typeof record.value !== "string" || !literal) {
      throw refuse((literal ?? node).offset, `Cell ${index + 1} has no text in \`value\`.`);
    }
    const span = { start: literal.offset, end: literal.offset + literal.length };
    return { record: { ...record, value: record.value }, span };
  });
}

function asJson(text: string): string {
  return JSON.stringify(text);
}

/** For a notebook from a tool that escapes all but ASCII, so that a rewrite changes no more than it must. */
function asAsciiJson(text: string): string {
  return asJson(text).replace(/[\u0080-\uffff]/g, unicodeEscape);
}
