import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { rerunOnChange } from "../../src/cli/watch-files.js";
import { writeAtomically } from "../../src/workspace/write-file.js";
import { makeFolder } from "../support/folder.js";

test.each(["", "a.lot"])("runs again after a file is replaced during a run, watching %j", async (watched) => {
  const folder = makeFolder({ "a.lot": "0" });
  const path = join(folder, "a.lot");
  const controller = new AbortController();
  const seen = new Set();
  await rerunOnChange([join(folder, watched)], controller.signal, async () => {
    const text = readFileSync(path, "utf8");
    seen.add(text);
    if (text === "2") controller.abort();
    else writeAtomically(path, String(Number(text) + 1));
  });
  expect([...seen]).toEqual(["0", "1", "2"]);
});

test("ends with what a run throws", async () => {
  const run = () => Promise.reject(new Error("broken"));
  await expect(rerunOnChange([makeFolder()], new AbortController().signal, run)).rejects.toThrow("broken");
});
