import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { Ajv } from "ajv";
import { loadJsonFile } from "../../src/workspace/data-file.js";
import { parseYamlFile } from "../../src/source/data/yaml-file.js";
import { makeFolder } from "../support/folder.js";

const closed = (properties, more = {}) => ({ type: "object", additionalProperties: false, properties, ...more });
const level = { type: "string", enum: ["off", "error"] };
const validate = new Ajv({ allErrors: true, verbose: true, strict: false }).compile(
  closed({
    name: { type: "string" },
    level,
    rule: { anyOf: [level, { type: "array", items: [level] }] },
    ports: { type: "array", items: closed({ number: { type: "integer", minimum: 1 } }, { required: ["number"] }) },
    login: { type: "object", oneOf: [{ required: ["user"] }, { required: ["token"] }] },
  }),
);

const findingsOf = (text) =>
  parseYamlFile({ path: "a.yml", name: "a.yml", text }, validate).diagnostics.map(
    ({ line, column, message, help = "" }) => `${line}:${column} ${message} ${help}`.trim(),
  );

describe("YAML", () => {
  test.each([
    ["name: 5", "1:7 `name` must be text. Put it in quotes."],
    ["level: 5", "1:8 `level` must be `off` or `error`."],
    ["rule: eror", "1:7 `rule` must be `off`, `error` or a list. Did you mean `error`?"],
    ["rule: [loud]", "1:8 Item 1 of `rule` must be `off` or `error`."],
    [
      "ports:\n  - number: 1\n  - nubmer: 2",
      "3:5 `nubmer` is not a known key of item 2 of `ports`. Did you mean `number`?",
    ],
    ["ports:\n  - number: 0", "2:13 `number` must be at least 1."],
    ["login:\n  pin: 1", "1:1 `login` needs `user` or `token`."],
    ["", "1:1 The file must be a mapping of keys to values."],
    ["name: a\nname: b", "2:1 The file is not valid YAML. Map keys must be unique. Merge the two, or delete one."],
    ["name: *a", "1:7 No anchor `&a` comes before this alias. Put a value that starts with `*` in quotes."],
    ["ports: &a [*a]", "1:12 The alias `*a` lies inside its own anchor."],
    ["name: !hot", "1:7 The file is not valid YAML. Unresolved tag: !hot. Put a value that starts with `!` in quotes."],
  ])("%j gets one plain finding", (text, finding) => {
    expect(findingsOf(text)).toEqual([finding]);
  });

  test("refuses aliases that multiply, but not one that is used often", () => {
    const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
    expect(findingsOf(["a0: &a0 x", ...levels].join("\n"))).toEqual([
      "1:1 The file's aliases expand to too much data.",
    ]);
    expect(findingsOf(`ports:\n  - &a {number: 1}\n${"  - *a\n".repeat(500)}`)).toEqual([]);
  });

  test.each([
    ["lists", "- ".repeat(20_000)],
    ["keys", "? ".repeat(20_000)],
    ["brackets", "[".repeat(101) + "]".repeat(101)],
  ])("refuses %s that nest too deeply", (_name, text) => {
    expect(() => parseYamlFile({ path: "a.yml", name: "a.yml", text: `${text}\nb: 1` })).toThrow(
      "a.yml is over the limit of 100 levels of nesting.",
    );
  });

  test.each([
    ["ports:\u00a0\n  - number: 1\n", "1:7"],
    ["name:\u00a0a\nlevel: off\n", "1:6"],
  ])("names the no-break space in %j", (text, place) => {
    expect(findingsOf(text)).toEqual([expect.stringMatching(`^${place} .* a no-break space`)]);
  });

  test.each([
    ["```yaml\nname: a\n```\n", "a.yml is wrapped in a Markdown fence."],
    ["# Ours\rname: a\r", "a.yml ends its lines with a carriage return alone."],
  ])("names what is wrong with %j", (text, message) => {
    expect(() => findingsOf(text)).toThrow(message);
  });

  test("gives a scalar as it is written, through aliases and merges", () => {
    const { sourceAtPath } = parseYamlFile({ path: "a.yml", name: "a.yml", text: "a: &a {v: 1.10}\nb: [{<<: *a}]" });
    expect(sourceAtPath(["b", 0, "v"])).toBe("1.10");
    expect(sourceAtPath(["a", "v", "w"])).toBeUndefined();
  });
});

describe("JSON", () => {
  const load = (text) => loadJsonFile(join(makeFolder({ "a.json": text }), "a.json"), validate);

  test("is read as Windows saves it", () => {
    expect(load(Buffer.from('\ufeff{"name": "é"}\r\n', "utf16le"))).toEqual({ name: "é" });
  });

  test.each([
    ['{\n  "nmae": "a"}', "a.json:2:3: `nmae` is not a known key."],
    ['{"name": "a", "name": "b"}', "a.json:1:15: The key `name` is given twice."],
    ['{"name": "C:\\plant"}', "a.json:1:10: The file is not valid JSON: this string has a lone backslash"],
    ["// note\n{}", "a.json:1:1: The file is not valid JSON: JSON allows no comments."],
    ["", "a.json is empty"],
  ])("%j is refused at its place", (text, message) => {
    expect(() => load(text)).toThrow(message);
  });
});
