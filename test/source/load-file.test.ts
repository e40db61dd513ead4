import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { fencesOf } from "../../src/source/markdown.js";
import { fileKindOf, parseSourceFile } from "../../src/source/parse-file.js";
import { findScriptHeader } from "../../src/source/script-header.js";
import { loadSourceFile } from "../../src/workspace/workspace.js";
import { makeFolder, notebook } from "../support/folder.js";

const load = (name, content) => loadSourceFile(join(makeFolder({ [name]: content }), name));
const cellsOf = (name, text) => parseSourceFile(name, text).cells.map(({ language, text }) => [language, text]);

test.each([
  ["a.LOT", "lot"],
  ["a.Lotnb", "notebook"],
  ["a.lotnb.MD", "markdown-notebook"],
  ["a.mdc", "markdown"],
  ["a.py", "python"],
  ["a.lotnb.json", undefined],
])("%s is of kind %s", (name, kind) => {
  expect(fileKindOf(name)).toBe(kind);
});

describe("encodings", () => {
  const text = "-- 20 °C, 5 € “groß“\r\n";
  test.each([
    ["utf-8", false, Buffer.from(text)],
    ["utf-8", true, Buffer.from(`\ufeff${text}`)],
    ["utf-16le", true, Buffer.from(`\ufeff${text}`, "utf16le")],
    ["utf-16le", false, Buffer.from(text, "utf16le")],
    ["utf-16be", true, Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["utf-16be", false, Buffer.from(text, "utf16le").swap16()],
    ["windows-1252", false, Buffer.from("-- 20 \xb0C, 5 \x80 \x93gro\xdf\x93\r\n", "latin1")],
  ])("reads %s, BOM %s", (charset, hasBom, bytes) => {
    expect(load("a.lot", bytes)).toMatchObject({ text, encoding: { charset, hasBom } });
  });

  test.each([
    ["is a binary file", Buffer.from([0x50, 0x4b, 3, 4, 0, 0])],
    ["is a binary file", Buffer.from([0x89, 0x50, 0x4e, 0x47, 1])],
    ["is UTF-16 text that is cut short", Buffer.from("\ufeffab", "utf16le").subarray(0, 5)],
    ["ends its lines with a carriage return alone", "-- note\rDEFINE ACTION A\r\n"],
    ["a.lot:2 is not valid UTF-8", Buffer.from("-- \xc2\xb0C\n-- \xb0C\n", "latin1")],
    ["a.lot:2 holds an unresolved merge conflict", "x\r\n<<<<<<< HEAD\r\na\r\n=======\r\nb\r\n>>>>>>> fix\r\n"],
  ])("says that a file %s", (message, bytes) => {
    expect(() => load("a.lot", bytes)).toThrow(message);
  });

  test("names a missing file, a folder and a file over the limit", () => {
    const folder = makeFolder({ "big.lot": "", "folder.lot/x": "" });
    truncateSync(join(folder, "big.lot"), 64 * 1024 * 1024 + 1);
    expect(() => loadSourceFile(join(folder, "gone.lot"))).toThrow("gone.lot: there is no such file.");
    expect(() => loadSourceFile(join(folder, "folder.lot"))).toThrow("folder.lot: it is a folder.");
    expect(() => loadSourceFile(join(folder, "big.lot"))).toThrow("larger than the limit of 64 MB");
  });
});

describe("a .lotnb", () => {
  test("numbers every cell, and gives the line that holds its value", () => {
    const { cells } = parseSourceFile("a.lotnb", notebook({ language: "markdown", value: "# A" }, "x\ny"));
    expect(cells).toMatchObject([
      { number: 1, language: "markdown", text: "# A", fileLine: 5, isOnOneLine: true },
      { number: 2, language: "lot", text: "x\ny", fileLine: 10 },
    ]);
  });

  test("takes as code only lot and python cells of kind 2", () => {
    const cells = [
      { kind: 1, language: "lot", value: "" },
      { kind: 2, language: "LoT", value: "" },
      { language: "lot", value: "" },
      { kind: 2, value: "" },
      { kind: 2, language: "python", value: "", scriptName: "Flow" },
    ];
    const read = parseSourceFile("a.lotnb", JSON.stringify({ version: 1, cells })).cells;
    expect(read.map(({ language }) => language)).toEqual(["markdown", "other", "other", "other", "python"]);
    expect(read[4].scriptName).toBe("Flow");
  });

  test("has no cells when it is empty", () => {
    expect(cellsOf("a.lotnb", " \n")).toEqual([]);
    expect(cellsOf("a.lotnb", "[]")).toEqual([]);
  });

  test("is called cut short wherever the cut falls", () => {
    const whole = JSON.stringify(
      [{ kind: 2, language: "lot", value: 'a "b"\n\u0001', done: false, at: -1.5 }],
      null,
      1,
    );
    for (let length = 1; length < whole.length; length++) {
      expect(() => parseSourceFile("a.lotnb", whole.slice(0, length))).toThrow("The file is cut short");
    }
  });

  test.each([
    ['[{"value": "a"},]', "a.lotnb:1:16: The file is not valid JSON: no `,` may follow the last item."],
    ['[{"value": "a"}\n{"value": "b"}]', "a.lotnb:2:1: The file is not valid JSON: a `,` is missing"],
    ['[{"value": "a\nb"}]', "this string is not closed on its line"],
    ['[{"value": "a"}, {"source": ["b"]}]', "a.lotnb:1:18: Cell 2 has no text in `value`."],
    ['{"value": "a"}', "The file is JSON, but not a notebook."],
    ["DEFINE ACTION A", "The file holds plain text, not a notebook."],
    ["[".repeat(100_000), "is over the limit of 100 levels of nesting"],
    ["[".repeat(101) + "]".repeat(101), "is over the limit of 100 levels of nesting"],
    ["<!DOCTYPE html>\n<html></html>", "is a web page"],
    ["version https://git-lfs.github.com/spec/v1\noid sha256:ab\n", "is a Git LFS pointer"],
    ['{"cells": [], "nbformat": 4}', "The file is a Jupyter notebook."],
    ["```json\n[]\n```", "is wrapped in a Markdown fence"],
  ])("is refused with its cause (%#)", (text, message) => {
    expect(() => parseSourceFile("a.lotnb", text)).toThrow(message);
  });
});

describe("a .lotnb.md", () => {
  test("has a code cell for each top-level lot or python fence", () => {
    const text = "# A\r\n\r\n```lot title\r\nx\r\ny\r\n```\r\n~~~Python\r\n~~~\r\n\r\nEnd";
    expect(parseSourceFile("a.lotnb.md", text).cells).toMatchObject([
      { language: "markdown", text: "# A", fileLine: 1 },
      { language: "lot", text: "x\r\ny", fileLine: 4, isOnOneLine: false },
      { language: "python", text: "" },
      { language: "markdown", text: "End", fileLine: 10 },
    ]);
  });

  test.each([
    "```text\nDEFINE ACTION A\n```",
    "- item\n  ```lot\n  x\n  ```",
    "> ```lot\n> x\n> ```",
    "<!--\n```lot\nx\n```\n-->",
    "````md\n<!-- %% code -->\n```lot\nx\n```\n<!-- %% end -->\n````",
  ])("keeps %j as prose", (text) => {
    expect(cellsOf("a.lotnb.md", text)).toEqual([["markdown", text]]);
  });

  test("takes a fence's indent off its code", () => {
    expect(cellsOf("a.lotnb.md", "  ```python\n  if a:\n      b\n  ```")).toEqual([["python", "if a:\n    b"]]);
  });

  test("reads marked cells, straight after a list too", () => {
    const text =
      "- a\n<!-- %% markdown -->\n```lot\n<!-- %% end -->\n<!-- %% code -->\n```text\nx\n```\n<!-- %% end -->";
    expect(cellsOf("a.lotnb.md", text)).toEqual([
      ["markdown", "- a"],
      ["markdown", "```lot"],
      ["other", "x"],
    ]);
  });

  test.each([
    ["A\n\n```lot\nDEFINE ACTION A\n", "a.lotnb.md:3:1: This code fence is never closed."],
    ["<!-- %% markdown -->\nA\n```lot\nx\n```", "This marked cell is never ended."],
    ["<!-- %% markdown -->\nA\n<!-- %% markdown -->\nB\n<!-- %% end -->", "1:1: This marked cell is never ended."],
    ["```lot\nx\n```\n<!-- %% end -->", "4:1: This marker ends no cell."],
    ["<!-- %% code {oops -->\n<!-- %% end -->", "This cell marker cannot be read."],
    ["<!-- %% code -->\n```lot\nx\n```\nA\n<!-- %% end -->", "must hold one code fence and nothing else"],
  ])("refuses %j", (text, message) => {
    expect(() => parseSourceFile("a.lotnb.md", text)).toThrow(message);
  });
});

test("a fence knows its tag and its content", () => {
  const text = "- a\n  ``` lot \n  x\n  ```\n\n```\nopen";
  const parts = fencesOf(text).map(({ infoSpan, content, isClosed, isTopLevel }) => [
    text.slice(infoSpan.start, infoSpan.end),
    text.slice(content.start, content.end),
    isClosed,
    isTopLevel,
  ]);
  expect(parts).toEqual([
    ["lot", "  x\n", true, false],
    ["", "open", false, true],
  ]);
});

test("a script's header counts within its first ten lines", () => {
  expect(findScriptHeader("\r\n#script name:  Flow \r\n")).toEqual({
    name: "Flow",
    line: 2,
    span: { start: 17, end: 21 },
  });
  expect(findScriptHeader(`${"\n".repeat(9)}# Script Name: a-b`)?.name).toBe("a-b");
  expect(findScriptHeader(`${"\n".repeat(10)}# Script Name: Flow`)).toBeUndefined();
});
