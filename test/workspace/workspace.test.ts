import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { lintProject } from "../../src/lint/lint-project.js";
import { PLAIN_UTF8 } from "../../src/source/encoding.js";
import { loadProject } from "../../src/workspace/load-project.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { CASES } from "../support/cases.js";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";

test("unsaved text stands in for a file until it is dropped, and the other files are not parsed again", () => {
  const folder = makeFolder({ "lot.config.json": "{}", "a.lot": "DEFINE MODEL A", "b.lot": "DEFINE MODEL B" });
  const workspace = new Workspace();
  const entries = () => loadProject([folder], workspace).project.entries;
  const [, before] = entries();
  workspace.setUnsaved(join(folder, "a.lot"), { text: "DEFINE MODEL Draft", encoding: PLAIN_UTF8 });
  expect(entries().map(({ name }) => name)).toEqual(["Draft", "B"]);
  expect(entries()[1]).toBe(before);
  workspace.setUnsaved(join(folder, "a.lot"), undefined);
  expect(entries().map(({ name }) => name)).toEqual(["A", "B"]);
});

test("an unsaved config counts", () => {
  const folder = makeFolder({ "lot.config.json": "{}" });
  const workspace = new Workspace();
  workspace.setUnsaved(join(folder, "lot.config.json"), { text: '{ "brokerVersion": "2.14" }', encoding: PLAIN_UTF8 });
  expect(loadProject([folder], workspace).project.settings.brokerVersion).toBe("2.14");
});

test("a project that is updated edit by edit has the findings of one that is loaded afresh", () => {
  // Definitions that refer to one another, dealt out over the files.
  const definitions = CASES.filter(({ source }) => source.split("DEFINE").length > 2).map(({ source }) =>
    source.split(/^(?=DEFINE)/m),
  );
  const edit = fc.record({
    file: fc.constantFrom("a.lot", "b.lot", "c.lotnb"),
    picks: fc.array(fc.nat(), { maxLength: 2 }),
    dropsWord: fc.option(fc.nat(), { nil: undefined, freq: 2 }),
    action: fc.constantFrom("type", "save", "delete"),
  });
  const property = fc.property(
    fc.constantFrom(...definitions),
    fc.array(edit, { minLength: 4, maxLength: 8 }),
    (pool, edits) => {
      const files = { "lot.config.json": "{}", "a.lot": "", "b.lot": "", "c.lotnb": "" };
      const [edited, fresh, workspace] = [makeFolder(files), makeFolder(files), new Workspace()];
      const findingsIn = (folder: string, used?: Workspace) =>
        JSON.stringify(lintProject(loadProject([folder], used).project)).replaceAll(basename(folder), "");
      for (const { file, picks, dropsWord, action } of edits) {
        const words = picks
          .map((pick) => pool[pick % pool.length])
          .join("")
          .split(" ");
        const lot = words.filter((_, index) => index !== dropsWord % words.length).join(" ");
        const text = file.endsWith("nb") ? notebook(lot) : lot;
        workspace.setUnsaved(join(edited, file), action === "type" ? { text, encoding: PLAIN_UTF8 } : undefined);
        writeFiles(edited, { [file]: action === "save" ? text : "" });
        writeFiles(fresh, { [file]: text });
        if (action === "delete") for (const folder of [edited, fresh]) rmSync(join(folder, file));
        expect(findingsIn(edited, workspace)).toBe(findingsIn(fresh));
      }
    },
  );
  fc.assert(property, { seed: 20261225, numRuns: 60 });
});
