import { expect } from "@jest/globals";
import { CACHED_RULES } from "../../src/lint/cached-rules.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { buildProject, withSettings } from "../../src/project/build-project.js";
import { DEFAULT_SETTINGS } from "../../src/project/settings.js";
import { parseSourceFile } from "../../src/source/parse-file.js";
import { CASES } from "../support/cases.js";
import { slowTest } from "../support/slow-test.js";

const projectOf = (files) => buildProject(files, { root: "/plant", extent: "declared", settings: DEFAULT_SETTINGS });

slowTest("finds what the plain rules find, while definitions come and go around each cell", () => {
  const rulesSeen = new Set();
  for (const { id, source } of CASES) {
    const files = source.split(/^(?=DEFINE )/m).map((text, index) => parseSourceFile(`/plant/${index}.lot`, text));
    const whole = projectOf(files);
    for (const project of [
      projectOf(files.slice(1)),
      whole,
      projectOf(files.slice(0, -1)),
      withSettings(whole, { brokerVersion: "2.14.2" }),
    ]) {
      const wanted = lintProject(project);
      expect([id, lintProject(project, { rules: CACHED_RULES })]).toEqual([id, wanted]);
      for (const { rule } of wanted) rulesSeen.add(rule);
    }
  }
  expect(rulesSeen.size).toBeGreaterThan(40);
});
