import { readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { renderLanguagePage } from "../../scripts/render-language-page.js";
import { KINDS_IN_ORDER } from "../../src/base/kinds.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { lookUpTerm, referenceEntries } from "../../src/project/reference/index.js";
import { KEYWORDS } from "../../src/syntax/keywords.js";
import { makeFolder } from "../support/folder.js";
import { projectOfTexts } from "../support/project.js";
import { runLot } from "../support/run-lot.js";

test("every keyword and kind has an entry", () => {
  const terms = [...KEYWORDS, ...KINDS_IN_ORDER.map((kind) => kind.replace("-", "_"))];
  expect(terms.filter((term) => !lookUpTerm(term).some(({ kind }) => kind === "keyword" || kind === "kind"))).toEqual(
    [],
  );
});

const linted = new Map();

function findingsOn(example: string) {
  if (!linted.has(example))
    linted.set(example, lintProject(projectOfTexts({ "a.lot": `${example}\n` }, {}, "undeclared")));
  return linted.get(example);
}

test("every example uses its term, and has no lint error", () => {
  const faults = referenceEntries().flatMap(({ term, example }) => {
    const errors = findingsOn(example).filter(({ severity }) => severity === "error");
    const lacks = example.includes(term.split(".").at(-1)) ? [] : [{ message: "The example lacks the term." }];
    return [...lacks, ...errors].map(({ message }) => `${term}: ${message}`);
  });
  expect(faults).toEqual([]);
});

test("no setting's example has a value that lint doubts", () => {
  const doubts = referenceEntries().flatMap(({ kind, term, example }) =>
    kind === "setting"
      ? findingsOn(example)
          .filter(({ rule }) => rule === "route-value" || rule === "invalid-tag")
          .map(({ message }) => `${term}: ${message}`)
      : [],
  );
  expect(doubts).toEqual([]);
});

test.each([
  ["SIEMENS_S7.PORT", "WITH PORT 102", "WITH PORT 1\n"],
  ["MODBUS_TCP.HOST", "WITH HOST", "WITH IP"],
  ["MQTT_BRIDGE.USE_TLS", "WITH USE_TLS true", "SELF\n        WITH USE_TLS"],
  ["MCP.SERVER_ENV", 'WITH SERVER_ENV "LOG_LEVEL" "info"', "SERVER_ENV GET"],
])("the example of %s has %j, and not %j", (term, wanted, unwanted) => {
  const [{ example }] = lookUpTerm(term);
  expect(example).toContain(wanted);
  expect(example).not.toContain(unwanted);
});

test("a key that another may replace is not called required", () => {
  expect(lookUpTerm("MODBUS_TCP.IP")[0].notes[0]).toBe("It stands under `ADD MODBUS_CONFIG`.");
});

describe("lot explain", () => {
  const termsOf = async (...words: string[]) => {
    const { stdout } = await runLot(["explain", ...words, "--format", "json"], { cwd: makeFolder({}) });
    return JSON.parse(stdout).entries.map(({ term }) => term);
  };

  test.each([
    [["keep", "topic"], ["KEEP TOPIC"]],
    [["Keep  Topic"], ["KEEP TOPIC"]],
    [["publish"], ["PUBLISH TOPIC", "PUBLISH MODEL"]],
    [["DEFINE ACTION"], ["ACTION"]],
    [["TOPIC-CASE"], ["topic-case"]],
  ])("finds %j", async (words, terms) => {
    expect(await termsOf(...words)).toEqual(terms);
  });

  test("prints what a term is, an example and its traps", async () => {
    const { stdout, code } = await runLot(["explain", "KEEP TOPIC"]);
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^KEEP TOPIC\nStores a value.*\n\n {4}DEFINE ACTION.*\n\n- No subscriber/s),
    ]);
  });

  test("exits 2 for an unknown term, and names the nearest", async () => {
    const { stdout, stderr, code } = await runLot(["explain", "KEPE TOPIC"]);
    expect([code, stdout, stderr]).toEqual([2, "", expect.stringContaining("The nearest are `KEEP TOPIC`")]);
  });

  test("docs/language.md is current; `npm run docs` rewrites it", async () => {
    const { stdout } = await runLot(["explain", "--format", "json"]);
    const page = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");
    expect(page).toBe(renderLanguagePage(JSON.parse(stdout).entries));
  });
});
