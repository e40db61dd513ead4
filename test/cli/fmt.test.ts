import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const action = (indent) => `DEFINE ACTION A\nON START DO\n${indent}SET "x" WITH 1`;
const filesWith = (indent) => ({
  "a.lot": `\ufeff${action(indent)}\n`.replaceAll("\n", "\r\n"),
  "b.lotnb": notebook({ language: "markdown", value: action("\t") }, action(indent)),
  "c.lotnb.md": `Text  \n\n\n\`\`\`lot\n${action(indent)}\n\`\`\`\n`,
  "inner/lot.config.json": "{}",
  "inner/d.lot": `${action(indent)}\n`,
});
const read = (cwd, files) =>
  Object.fromEntries(Object.keys(files).map((name) => [name, readFileSync(join(cwd, name), "utf8")]));

test("formats files and LoT cells, in inner projects too, and nothing around them", async () => {
  const cwd = makeFolder(filesWith("\t"));
  const check = await runLot(["fmt", "--check"], { cwd });
  expect(check).toMatchObject({ code: 1, stdout: expect.stringContaining("would change 4 files") });
  expect(read(cwd, filesWith(""))).toEqual(filesWith("\t"));
  expect((await runLot(["fmt"], { cwd })).code).toBe(0);
  expect(read(cwd, filesWith(""))).toEqual(filesWith("    "));
  expect(await runLot(["fmt", "--check"], { cwd })).toMatchObject({
    code: 0,
    stdout: "Nothing to change in 4 files.\n",
  });
});

test("a diff names the cell, and shows no password", async () => {
  const cwd = makeFolder({
    "a.lotnb": notebook('DEFINE ROUTE R WITH TYPE X\n    ADD C\n      WITH PASSWORD "hunter2"'),
  });
  const { code, stdout } = await runLot(["fmt", "--diff"], { cwd });
  expect(code).toBe(1);
  expect(stdout).toBe(
    "--- a.lotnb, cell 1\n+++ a.lotnb, cell 1\n@@ -1,3 +1,3 @@\n DEFINE ROUTE R WITH TYPE X\n     ADD C\n" +
      '-      WITH PASSWORD "********"\n+        WITH PASSWORD "********"\n',
  );
});

test("an unreadable file stops no other, and counts only if it was asked for", async () => {
  const cwd = makeFolder({ "a.lotnb": "[{", "b.lot": action("\t"), "c.lot": "DEFINE  oops" });
  const { code, stdout } = await runLot(["fmt", "--format", "json"], { cwd });
  expect(code).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({
    files: [
      { file: "b.lot", status: "formatted", syntaxErrors: 0 },
      { file: "c.lot", status: "unchanged", syntaxErrors: 1 },
    ],
    errors: [{ message: expect.stringContaining("cut short") }],
  });
  expect(await runLot(["fmt", "c.lot"], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("c.lot has 1 syntax error"),
  });
});

test("a check of a folder with no LoT does not pass", async () => {
  const outcome = await runLot(["fmt", "--check"], { cwd: makeFolder() });
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining("There is no LoT in this folder.") });
});

test("--force-exclude spares what the config excludes, though a hook names it", async () => {
  const files = { "a.lot": action("\t"), "archive/b.lot": action("\t"), "archive/c.lotnb": "[" };
  const cwd = makeFolder({ ...files, "lot.config.json": '{ "exclude": ["archive"] }' });
  expect(await runLot(["fmt", "--force-exclude", ...Object.keys(files)], { cwd })).toMatchObject({
    code: 0,
    stderr: "",
  });
  expect(read(cwd, files)).toEqual({ ...files, "a.lot": `${action("    ")}\n` });
});
