import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { changesTo } from "../../src/project/cells.js";
import { withCellTexts } from "../../src/source/rewrite.js";
import { loadProject } from "../../src/workspace/load-project.js";
import { saveChangedFiles } from "../../src/workspace/save-changed-files.js";
import { makeFolder, writeFiles } from "../support/folder.js";

function setUp(newText: string) {
  const folder = makeFolder({ "a.lot": "-- a", "b.lot": Buffer.from("-- 20 °C", "latin1") });
  const { project } = loadProject([folder]);
  const changed = project.files.map((file) => withCellTexts(file, new Map([[0, newText]])));
  const texts = () => ["a.lot", "b.lot"].map((name) => readFileSync(join(folder, name), "latin1"));
  return { folder, save: () => saveChangedFiles(changesTo(project, changed)), texts };
}

test("if one file cannot be saved, the others are put back", () => {
  const { save, texts } = setUp("-- 溫度");
  expect(save).toThrow(/b\.lot.*No change was saved/);
  expect(texts()).toEqual(["-- a", "-- 20 °C"]);
});

test("an edit that someone saved in the meantime is not overwritten", () => {
  const { folder, save, texts } = setUp("-- fixed");
  writeFiles(folder, { "b.lot": "-- edited" });
  expect(save).toThrow("changed while lot was working on it");
  expect(texts()).toEqual(["-- a", "-- edited"]);
});
