// Long flat lists must neither overflow the stack nor lose a finding at their far end.
import { expect, test } from "@jest/globals";
import { conventions } from "../../../rules/conventions/index.js";
import { correctness } from "../../../rules/correctness/index.js";
import modelNeverPublishes from "../../../rules/correctness/model-never-publishes.js";
import { lintProject } from "../../../src/lint/lint-project.js";
import { projectOfTexts } from "../../support/project.js";
import { action, publishing } from "../../support/snippets.js";

function findingsIn(text, rules = [...conventions.rules, ...correctness.rules]) {
  const found = lintProject(projectOfTexts({ "main.lot": text }), { rules });
  return found.map(({ line, rule }) => `${line} ${rule}`);
}

const times = (count, line) => Array.from({ length: count }, (_, n) => line(n));

test("finds the uncast read after a sum of 5,000 terms", () => {
  expect(findingsIn(publishing(`${times(5000, (n) => n).join(" + ")} + PAYLOAD`))).toEqual(["3 missing-cast"]);
});

test("follows a raw value through 20,000 copies", () => {
  const copies = times(20_000, (n) => `    SET "v${n + 1}" WITH {v${n}}`);
  const text = [action('SET "v0" WITH PAYLOAD'), ...copies, '    KEEP TOPIC "t" WITH {v20000} * 2'].join("\n");
  expect(findingsIn(text)).toEqual(["20004 missing-cast"]);
});

test("follows the paths through 5,000 conditions", () => {
  const conditions = times(5000, (n) => `    IF PAYLOAD == ${n} THEN\n        SET "v" WITH ${n}`);
  const text = [action(), ...conditions, '    KEEP TOPIC "t" WITH {v}'].join("\n");
  expect(findingsIn(text)).toEqual(["1 monolithic-action", "10003 variable-before-set"]);
});

test("finds the silent model at the end of 10,000 parents", () => {
  const heirs = times(10_000, (n) => `DEFINE MODEL Oven${n + 1} FROM Oven${n}\n    ADD "f${n}" WITH TOPIC "t"`);
  expect(findingsIn(["DEFINE MODEL Oven0", ...heirs].join("\n"), [modelNeverPublishes])).toEqual([
    "20000 model-never-publishes",
  ]);
});

test("reports 200,000 no-break spaces once", () => {
  const lines = times(50_000, () => `${"\u00a0".repeat(4)}BREAK`);
  expect(findingsIn(["DEFINE ACTION Run", "DO", ...lines].join("\n"))).toEqual(["3 syntax"]);
});
