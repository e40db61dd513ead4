import { lot } from "../../src/base/dedent.js";
import { GUESSED_ENCODING, SAVE_AS_UTF8 } from "../../src/source/encoding.js";
import { defineRule } from "../define-rule.js";

const NOT_ASCII = /[^\0-\x7f]+/;

const EXAMPLE = lot`
  DEFINE ACTION AnnounceLine
  ON START DO
      PUBLISH TOPIC "system/line" WITH "${"Füller"}"`;

export default defineRule({
  id: "file-encoding",
  severity: "warning",
  summary: "A file is neither UTF-8 nor UTF-16.",
  why:
    "Its bytes do not tell which older encoding it has, and lot reads it as Windows-1252. Text that was saved in " +
    "another, such as Windows-1251 or Shift-JIS, reaches the broker garbled.",
  isAboutFile: true,
  examples: { bad: EXAMPLE, badCharset: "windows-1252", good: EXAMPLE },
  check({ cell, report }) {
    const { encoding, cells } = cell.source;
    if (encoding.charset !== "windows-1252" || cell.expanded) return;
    if ((cells.find(({ text }) => NOT_ASCII.test(text)) ?? cells[0])?.number !== cell.number) return;
    const { index: start = 0, 0: letters = "" } = NOT_ASCII.exec(cell.text) ?? {};
    report({
      span: { start, end: start + letters.length },
      message: `This file ${GUESSED_ENCODING}.`,
      help: SAVE_AS_UTF8,
    });
  },
});
