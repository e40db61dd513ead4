// Reads a `.lotnb`: a JSON array of cells, or an object that has one under `cells`.
import { LotError } from "../../base/errors.js";
import { unicodeEscape } from "../../base/text.js";
import { isRecord, memberOf, parseJson, placeIn } from "../data/json-text.js";
import type { DecodedText } from "../encoding.js";
import type { StoredCell } from "./stored-cell.js";

const SHAPE = 'A notebook is a JSON list of cells such as {"kind": 2, "language": "lot", "value": "DEFINE …"}.';

export function readJsonCells(name: string, text: string): StoredCell[] {
  if (text.trim() === "") return [];
  const encode = /\\u(?!00[0-7])/.test(text) && !/[\u0080-\uffff]/.test(text) ? asAsciiJson : asJson;
  const refuse = (offset: number, problem: string, hint = SHAPE): LotError =>
    new LotError("input", `${placeIn(name, text, offset)}: ${problem}`, { hint });
  if (!/^\s*[[{]/.test(text) && /^\s*DEFINE\s/m.test(text)) {
    throw refuse(0, "The file holds plain text, not a notebook.", "If it is LoT, rename it to end in .lot.");
  }
  const { value, tree } = parseJson(name, text);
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
    return { record: { ...record, value: record.value }, span, encode };
  });
}

/** Why the vendor's editor cannot open a `.lotnb`. Its version 0.4.2 takes only a JSON list in UTF-8. */
export function editorObstacleIn({ text, encoding }: DecodedText): { message: string; help: string } | undefined {
  if (encoding.charset.startsWith("utf-16")) {
    return {
      message: "The vendor's editor shows this notebook as empty, since it is UTF-16.",
      help: "Save it as UTF-8.",
    };
  }
  if (!/^\s*\{/.test(text)) return undefined;
  return {
    message: "The vendor's editor cannot open this notebook, since it is a JSON object.",
    help: "Keep only the list that is under `cells`.",
  };
}

function asJson(text: string): string {
  return JSON.stringify(text);
}

/** For a notebook from a tool that escapes all but ASCII, so that a rewrite changes no more than it must. */
function asAsciiJson(text: string): string {
  return asJson(text).replace(/[\u0080-\uffff]/g, unicodeEscape);
}
