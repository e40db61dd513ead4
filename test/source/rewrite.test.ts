import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { decodeBytes, encodeText } from "../../src/source/encoding.js";
import { parseSourceFile } from "../../src/source/parse-file.js";
import { withCellTexts } from "../../src/source/rewrite.js";
import { loadSourceFile } from "../../src/workspace/workspace.js";
import { saveSourceFile, writeAtomically, writeUnlessDifferent } from "../../src/workspace/write-file.js";
import { makeFolder, notebook } from "../support/folder.js";
import { LOT } from "../support/run-lot.js";

const posixTest = process.platform === "win32" ? test.skip : test;
const edited = (name, text, index, next) => withCellTexts(parseSourceFile(name, text), new Map([[index, next]])).text;
const fileWith = (name, content) => join(makeFolder({ [name]: content }), name);
const rewrite = (path, text) => saveSourceFile(withCellTexts(loadSourceFile(path), new Map([[0, text]])));

describe("new text in a cell", () => {
  test("leaves the rest of a notebook byte for byte", () => {
    const around = (value) =>
      `{"v": 1.0,\r\n\t"cells":[ {"value" : ${value}, "id":1e3,"kind":2,"language":"lot"} ]}\r\n`;
    expect(edited("a.lotnb", around('"a"'), 0, 'é "b"\n')).toBe(around('"é \\"b\\"\\n"'));
  });

  test("is escaped in a notebook that escapes all but ASCII", () => {
    expect(edited("a.lotnb", '[{"value": "\\u00b0C"}]', 0, "°F")).toBe('[{"value": "\\u00b0F"}]');
  });

  test.each([
    ["A\r\n~~~lot x\r\na\r\n~~~\r\n", 1, "b\r\nc", "A\r\n~~~lot x\r\nb\r\nc\r\n~~~\r\n"],
    ["```lot\na\r```", 0, "b", "```lot\nb\r```"],
    ["```lot\n```", 0, "b", "```lot\nb\n```"],
    ["  ```lot\n  a\n  ```", 0, "b\n\n    c", "  ```lot\n  b\n\n      c\n  ```"],
  ])("stays in its fence in %j", (text, index, next, expected) => {
    expect(edited("a.lotnb.md", text, index, next)).toBe(expected);
  });

  test("may not turn prose into code", () => {
    expect(() => edited("a.lotnb.md", "```text\na\n```", 0, "```lot\na\n```")).toThrow("would move its cell borders");
  });
});

describe("a rewrite", () => {
  test.each([
    ["a BOM", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["Windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
  ])("keeps %s", (_name, encode) => {
    const path = fileWith("a.lotnb", encode(notebook("5 €")));
    rewrite(path, "6 € °C");
    expect(fs.readFileSync(path)).toEqual(encode(notebook("6 € °C")));
  });

  test("gives back the bytes of whatever was read", () => {
    const byte = fc.oneof(fc.integer({ min: 0x20, max: 0xff }), fc.constantFrom(0, 0xff, 0xfe, 10));
    const property = fc.property(fc.array(byte, { maxLength: 8 }), (numbers) => {
      let decoded;
      try {
        decoded = decodeBytes(Buffer.from(numbers), "a.lot");
      } catch {
        return fc.pre(false);
      }
      expect([...encodeText(decoded.text, decoded.encoding, "a.lot")]).toEqual(numbers);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test("refuses a character that the encoding cannot hold", () => {
    const path = fileWith("a.lot", Buffer.from("\xb0C", "latin1"));
    expect(() => rewrite(path, "a\n5 Ω")).toThrow("Windows-1252, cannot hold the character U+03A9 on line 2");
    expect(fs.readFileSync(path, "latin1")).toBe("\xb0C");
  });

  test("refuses a read-only file", () => {
    const path = fileWith("a.lot", "old");
    fs.chmodSync(path, 0o444);
    expect(() => rewrite(path, "new")).toThrow("a.lot: the file is read-only.");
    expect(fs.readFileSync(path, "utf8")).toBe("old");
  });

  posixTest("keeps the mode and a symbolic link, and leaves nothing else behind", () => {
    const folder = makeFolder({ "real/a.lot": "old" });
    fs.chmodSync(join(folder, "real/a.lot"), 0o766);
    fs.symlinkSync("real/a.lot", join(folder, "link.lot"));
    fs.symlinkSync("real/b.lot", join(folder, "dangling.lot"));
    rewrite(join(folder, "link.lot"), "new");
    writeAtomically(join(folder, "dangling.lot"), "b");
    expect(fs.readFileSync(join(folder, "real/a.lot"), "utf8")).toBe("new");
    expect(fs.statSync(join(folder, "real/a.lot")).mode & 0o777).toBe(0o766);
    expect(fs.readlinkSync(join(folder, "link.lot"))).toBe("real/a.lot");
    expect(fs.readdirSync(join(folder, "real"))).toEqual(["a.lot", "b.lot"]);
  });

  posixTest("leaves the old file whole when only a part of the new one fits", () => {
    const text = `DEFINE ACTION A\nON START DO\n${'  PUBLISH TOPIC "a" WITH 1\n'.repeat(200)}`;
    const cwd = makeFolder({ "a.lot": text });
    const script = 'trap "" XFSZ; ulimit -f 1; "$0" "$1" fmt 2>&1; echo "exit $?"';
    const output = execFileSync("sh", ["-c", script, process.execPath, LOT], { cwd, encoding: "utf8" });
    expect(output).toContain("Cannot write a.lot: it would be larger than the system allows.\nexit 2");
    expect(fs.readFileSync(join(cwd, "a.lot"), "utf8")).toBe(text);
    expect(fs.readdirSync(cwd)).toEqual([".git", "a.lot"]);
  });
});

test("other content is overwritten only by force, and keeps its line ends", () => {
  const path = join(makeFolder(), "new/a.txt");
  expect(writeUnlessDifferent(path, "a\r\n")).toBe("written");
  expect(writeUnlessDifferent(path, "a\n")).toBe("unchanged");
  expect(() => writeUnlessDifferent(path, "b\n")).toThrow("a.txt exists, and holds other content");
  expect(writeUnlessDifferent(path, "b\n", { force: true })).toBe("written");
  expect(fs.readFileSync(path, "utf8")).toBe("b\r\n");
  expect(() => writeUnlessDifferent(fileWith("a.bin", Buffer.from([0, 1, 2])), "b")).toThrow("holds other content");
  expect(() => writeUnlessDifferent(makeFolder(), "b", { force: true })).toThrow("it is a folder");
});
