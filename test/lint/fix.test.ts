import { resolve } from "node:path";
import { expect, test } from "@jest/globals";
import type { LintRule } from "../../rules/define-rule.js";
import { renamingFix, safeFix, unsafeFix } from "../../src/base/diagnostic.js";
import { insert, replace } from "../../src/base/edit.js";
import { fixProject, type FixOptions } from "../../src/lint/fix/fix-project.js";
import { notebook } from "../support/folder.js";
import { action, callable, ruleFinding } from "../support/probe-rules.js";
import { projectOfTexts } from "../support/project.js";

const replacing = (id: string, pattern: RegExp, text: string) =>
  ruleFinding(id, pattern, (span) => ({ fix: safeFix(replace(span, text)) }));
const toEight = replacing("seven", /\b7\b/g, "8");
const set = (value: string | number) => `SET "a" WITH ${value}`;

function fix(texts: Record<string, string>, rules: LintRule[], options: FixOptions = {}) {
  const result = fixProject(projectOfTexts(texts), { rules, ...options });
  return { ...result, texts: Object.fromEntries(result.changed.map(({ after }) => [after.name, after.text])) };
}

test("fixes are repeated until nothing changes", () => {
  const sum = (digit: number) => action("A", set(Array(30).fill(digit).join(" + ")));
  const result = fix({ "a.lot": sum(7) }, [toEight, replacing("eight", /\b8\b/g, "9")]);
  expect(result).toMatchObject({ texts: { "a.lot": sum(9) }, fixedCount: 60, diagnostics: [] });
});

test("two fixes that undo each other end, and leave the file as it was", () => {
  const result = fix({ "a.lot": action("A", set(7)) }, [toEight, replacing("eight", /\b8\b/g, "7")]);
  expect(result).toMatchObject({ changed: [], fixedCount: 0, diagnostics: [{ rule: "seven" }] });
});

test("an unsafe fix needs asking for", () => {
  const rule = ruleFinding("seven", /7/g, (span) => ({ fix: unsafeFix(replace(span, "8")) }));
  const texts = { "a.lot": action("A", set(7)) };
  expect(fix(texts, [rule])).toMatchObject({ changed: [], diagnostics: [{ fix: { safety: "unsafe" } }] });
  expect(fix(texts, [rule], { isUnsafeAllowed: true }).texts).toEqual({ "a.lot": action("A", set(8)) });
});

test.each([
  ["breaks syntax", replacing("bad", /5/g, "(")],
  ["loses a comment", replacing("bad", /5 -- five/g, "6")],
  ["overlaps itself", ruleFinding("bad", /5/g, (span) => ({ fix: safeFix(replace(span, "6"), replace(span, "4")) }))],
])("a fix that %s is refused, and the others are applied", (_, bad) => {
  const result = fix({ "a.lot": action("A", set(7), set("5 -- five"), set(7)) }, [bad, toEight]);
  expect(result.texts).toEqual({ "a.lot": action("A", set(8), set("5 -- five"), set(8)) });
  expect(result.diagnostics).toMatchObject([{ rule: "bad", fix: undefined }]);
});

test("a syntax error that has a certain repair is fixed, and then what it hid", () => {
  const result = fix({ "a.lot": action("A", set("“hot”"), set(7)) }, [toEight]);
  expect(result.texts).toEqual({ "a.lot": action("A", set('"hot"'), set(8)) });
});

test("a new line gets the file's line ends", () => {
  const rule = ruleFinding("more", /7$(?![^]*8)/gm, ({ end }) => ({ fix: safeFix(insert(end, `\n    ${set(8)}`)) }));
  const crlf = (text: string) => text.replaceAll("\n", "\r\n");
  expect(fix({ "a.lot": crlf(action("A", set(7))) }, [rule]).texts).toEqual({
    "a.lot": crlf(action("A", set(7), set(8))),
  });
});

test("the rest of a notebook stays byte for byte", () => {
  const text = `[ {"id":"x",  "kind":2,"language":"lot","value":${JSON.stringify(action("A", set(7)))}} ]\n`;
  expect(fix({ "a.lotnb": text }, [toEight]).texts).toEqual({ "a.lotnb": text.replace("7", "8") });
});

test("an example in Markdown is fixed in its place", () => {
  const rule = { ...toEight, check: (context) => context.cell.language === "lot" && toEight.check(context) };
  const guide = (value: number) => `Line 7\n\n\`\`\`lot\n${action("A", set(value))}\`\`\`\n`;
  expect(fix({ "guide.md": guide(7) }, [rule]).texts).toEqual({ "guide.md": guide(8) });
});

test("an equal copy in a file that was not asked for gets the same fix, and its neighbours do not", () => {
  const texts = { "a.lot": action("A", set(7)), "b.lotnb": notebook(action("A", set(7)), action("B", set(7))) };
  const result = fix(texts, [toEight], { files: new Set([resolve("a.lot")]) });
  expect(result.texts).toEqual({
    "a.lot": action("A", set(8)),
    "b.lotnb": notebook(action("A", set(8)), action("B", set(7))),
  });
  expect(result.diagnostics).toEqual([]);
});

test("of two overlapping fixes the earlier wins, with a copy as without", () => {
  const rules = [toEight, replacing("sum", /1 \+ 7/g, "2")];
  const text = action("A", set(7), set("1 + 7"));
  const fixed = action("A", set(8), set(2));
  expect(fix({ "a.lot": text }, rules).texts).toEqual({ "a.lot": fixed });
  expect(fix({ "a.lot": text, "b.lot": text }, rules).texts).toEqual({ "a.lot": fixed, "b.lot": fixed });
});

test("a fix that only one copy would get is refused", () => {
  const texts = { "a.lot": action("A", set(7)), "b.lot": action("A", set("7 -- lot-disable-line seven")) };
  expect(fix(texts, [toEight])).toMatchObject({ changed: [], diagnostics: [{ rule: "seven", fix: undefined }] });
});

test("a rename in a shared file reaches the files of every target, and of none", () => {
  const rename = ruleFinding("rename", /(?<=DEFINE ACTION )old/g, () => ({
    fix: renamingFix("safe", { kind: "action", from: "old", to: "New" }),
  }));
  const target = (file: string) => ({ url: "mqtt://127.0.0.1", include: ["common.lot", file] });
  const filesWith = (name: string) => ({
    "common.lot": callable(name),
    ...Object.fromEntries(["Depot", "Mill", "Rig"].map((site) => [`${site}.lot`, action(site, `CALL ACTION ${name}`)])),
  });
  const config = JSON.stringify({ targets: { depot: target("Depot.lot"), mill: target("Mill.lot") } });
  expect(fix({ ...filesWith("old"), "lot.config.json": config }, [rename]).texts).toEqual(filesWith("New"));
});

test("a line of Python with more markers than there are passes is fixed whole", () => {
  const script = (marker: string) => `# Script Name: Sum\ntotal = 1${` ${marker} 1`.repeat(300)}\n`;
  const { changed } = fixProject(projectOfTexts({ "sum.py": script("--") }), { isUnsafeAllowed: true });
  expect(changed.map(({ after }) => after.text)).toEqual([script("- -")]);
});
