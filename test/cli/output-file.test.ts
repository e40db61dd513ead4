import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const FAULTY = 'DEFINE ACTION Warm\nON TOPIC "oven/+" DO\n    CALL ACTION Küche\n';

function plant() {
  const cwd = makeFolder();
  cpSync("fixtures/plant", cwd, { recursive: true });
  const lot = (line: string, env = {}) => runLot(line.split(" "), { cwd, env });
  return { cwd, lot, read: (name: string) => readFileSync(join(cwd, name), "utf8") };
}

test.each(["lint", "test --format junit", "graph --format dot", "history --format json", "completion powershell"])(
  "`lot %s -o` writes what it would print, with no colour and the same exit code",
  async (line) => {
    const { cwd, lot, read } = plant();
    writeFiles(cwd, { "faulty.lot": FAULTY });
    const printed = await lot(line);
    const saved = await lot(`${line} -o new/result`, { FORCE_COLOR: "1" });
    expect(printed.stdout).not.toBe("");
    expect(read("new/result")).toBe(printed.stdout);
    expect(saved).toEqual({ code: printed.code, stdout: "", stderr: expect.stringContaining("Wrote new/result.") });
  },
);

test.each(["json", "sarif", "gitlab", "junit"])("a report in %s replaces the earlier one", async (format) => {
  const { cwd, lot, read } = plant();
  await lot(`lint --format ${format} -o report`);
  writeFiles(cwd, { "faulty.lot": FAULTY });
  expect((await lot(`lint --format ${format} -o report`)).code).toBe(1);
  expect(read("report")).toContain("faulty.lot");
});

test.each([
  ["pretty", FAULTY],
  ["gitlab", notebook(FAULTY)],
  ["sarif", '{ "$schema": "config.schema.json" }'],
  ["json", '{ "targets": {} }'],
])("a report in %s replaces other content only with --force", async (format, content) => {
  const { cwd, lot, read } = plant();
  writeFiles(cwd, { mine: content });
  const refused = await lot(`lint --format ${format} -o mine`);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("holds other content") });
  expect(read("mine")).toBe(content);
  await lot(`lint --format ${format} -o mine --force`);
  expect(read("mine")).toBe((await lot(`lint --format ${format} -o -`)).stdout);
});

test.each(["lint missing.lot", "lint --watch"])("`lot %s -o` fails, and leaves no file", async (line) => {
  const { cwd, lot } = plant();
  expect((await lot(`${line} -o report`)).code).toBe(2);
  expect(existsSync(join(cwd, "report"))).toBe(false);
});
