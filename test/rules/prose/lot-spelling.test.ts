import { expect, test } from "@jest/globals";
import { lintProject } from "../../../src/lint/lint-project.js";
import lotSpelling from "../../../rules/prose/lot-spelling.js";
import { prose } from "../../support/snippets.js";
import { projectOfCase, testRule } from "../../support/test-rule.js";

testRule(lotSpelling, {
  "respells the name before a term": {
    ...prose("Two «LOT» Actions and one\n**«lot»** notebook."),
    fixed: "Two LoT Actions and one\n**LoT** notebook.",
  },
  "respells the name in brackets": { ...prose("# Language of Things («Lot»)"), fixed: "# Language of Things (LoT)" },
  "reads the text of a link": prose("See [«LOT» syntax](https://docs.example/a)."),
  "reads a Markdown file": { ...prose("«LOT» rules"), isCell: false },
  "takes a factory's lots": prose(
    "The lot number (LOT) of a pilot model, a lot of rules, a sub-lot route, lot modelling.",
  ),
  "skips code, URLs and paths": prose(
    "`lot rules` and ``a ` lot code``, plant.lot code, docs/lot syntax\n\n~~~\nlot rules\n~~~",
  ),
  "leaves a guide for assistants alone": { text: "", files: { "CLAUDE.md": "Never write LOT code." } },
});

test("does not take it for safe to respell what may be a batch's code", () => {
  const found = lintProject(projectOfCase(lotSpelling, prose("Scan the lot code.\nReview the LOT code.")), {
    rules: [lotSpelling],
  });
  expect(found.map(({ fix }) => fix?.safety)).toEqual(["unsafe", "safe"]);
});
