import { beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import { lookUpTerm } from "../../src/project/reference/index.js";
import { startEditor } from "../support/editor.js";
import { FILLER, PLANT, REPORT, ROUTE, UNITS } from "./plant.js";

const STORE =
  "DEFINE THING TEMPLATE Chiller\n    WITH PARAM site\n    WITH PARAM limit 4\n\nDEFINE THING store\n    WITH PARAM site 1";

let editor;

beforeAll(async () => {
  editor = await startEditor({ ...PLANT, "store.lot": STORE });
  editor.open("draft.lot", "");
  await editor.settled();
});

/** Types `marked` without its `|`, and asks there at once. */
async function complete(marked) {
  editor.edit("draft.lot", 0, editor.textOf("draft.lot").length, marked.replace("|", ""));
  return editor.ask("completion", "draft.lot", marked);
}

const ACTION = 'DEFINE ACTION Draft\nON TOPIC "alerts/+/fill" DO\n    SET "count" WITH 1\n    ';
const OPCUA = "DEFINE ROUTE Draft WITH TYPE OPCUA\n    ";
const RULE = "DEFINE RULE Draft WITH PRIORITY 100 FOR ";
const THING =
  'DEFINE THING TEMPLATE Door\n    WITH ACTION Log\n    DO\n        KEEP TOPIC "a" WITH 1\n    WITH ACTION Open\n    ON TOPIC "{{path}}/open" DO\n';

test.each([
  ["|", ["DEFINE"]],
  ["DEFINE ACTION Draft\nON EVERY 5 SECONDS |", ["DO", "ON"]],
  [`${ACTION}PUBLISH |`, ["MODEL", "TOPIC"]],
  [`${ACTION}STORE |`, ["IN"]],
  [`${ACTION}CALL ACTION Sc|`, ["CheckFill", "ReportAlert", "ScaleWeight"]],
  [`${ACTION}CALL ACTION ScaleWeight WITH |`, ["raw"]],
  [`${ACTION}CALL ACTION ScaleWeight\n        WITH |`, ["raw"]],
  [`${ACTION}CALL PYTHON "|"`, ["Spread.describe"]],
  [`${ACTION}PUBLISH MODEL |`, ["FillAlert"]],
  [`${ACTION}PUBLISH MODEL FillAlert TO "a" WITH\n        |`, ["line", "weight"]],
  [`${ACTION}TRIGGER |`, ["FillerPlc"]],
  [`${ACTION}TRIGGER FillerPlc TO 1 FOR "|"`, ["Filler"]],
  [`${ACTION}IF {|}\n    SET "later" WITH 2`, ["count"]],
  [`${ACTION}IF ({count} > (1 + {c|`, ["count"]],
  [`${ACTION}SET "a" WITH GET JSON "|" IN PAYLOAD`, ["line", "weight"]],
  [`${ACTION}SET "a" WITH GET JSON "weight.|`, ["weight.net"]],
  [`${ACTION}PUBLISH TOPIC "a" WITH "|"`, []],
  [`${ACTION}PUBLISH TOPIC "a"|`, []],
  [`${ACTION}-- PUBLISH |`, []],
  [`${ACTION}/* a\n    |\n*/`, []],
  [`${ACTION}SET "a" WITH TIMESTAMP "|"`, ["ISO", "UNIX", "UNIX-MS", "UTC"]],
  ["DEFINE THING Draft OF |", ["Chiller"]],
  ["DEFINE THING Draft OF Chiller\n    WITH PARAM site 1\n    WITH PARAM |", ["limit"]],
  ["DEFINE THING Draft\n    WITH THING rear OF Chiller\n        WITH PARAM |", ["limit", "site"]],
  ["DEFINE THING Draft\n    WITH THING rear OF Chiller\n    WITH PARAM |", []],
  ["DEFINE MODEL Draft FROM |", ["FillAlert"]],
  ["DEFINE MODEL Draft\n    |", ["ADD", "FETCH", "ON", "STORE"]],
  [`${OPCUA}ADD OPCUA_CONFIG\n        WITH AUTH_MODE |`, ["0", "1", "2", "GET"]],
  [`${OPCUA}ADD EVENT Save\n        WITH QUERY "SELECT\n        |\n        FROM a"`, []],
  [`${RULE}Publish TO TOPIC "a"\n    |`, ["ALLOW", "DENY", "IF"]],
  [`${THING}        CALL ACTION L|`, ["CheckFill", "Log", "Open", "ReportAlert", "ScaleWeight"]],
])("offers exactly what fits in %j", async (marked, labels) => {
  const { items } = await complete(marked);
  expect(
    items
      .map(({ label }) => label)
      .filter((label) => label !== "Draft")
      .sort(),
  ).toEqual(labels);
});

test.each([
  ["DEFINE |", ["ACTION", "MODEL", "ROUTE", "RULE", "THING"], ["SET", "TOPIC"]],
  ["DEFINE ACTION Draft\n|", ["ON", "INPUT", "DO"], ["SET", "ADD"]],
  ["DEFINE ACTION Draft\nON |", ["TOPIC", "CHANGE", "EVERY"], ["PUBLISH"]],
  ["DEFINE ACTION Draft\nON EVERY 5 |", ["SECONDS", "HOUR"], ["MONDAY", "SWITCH"]],
  [`${ACTION}PUB|`, ["PUBLISH", "SET", "IF"], ["DEFINE", "ADD", "ELSE", "UNTIL", "ALLOW", "count"]],
  [`${ACTION}IF {count} > 1 THEN\n        SET "a" WITH 1\n    |`, ["ELSE"], ["UNTIL"]],
  [`${ACTION}IF {count} > THEN\n        |`, ["PUBLISH"], ["ELSE"]],
  [`${ACTION}SET "🏭" WITH |`, ["PAYLOAD", "GET", "count", "true"], ["PUBLISH", "ROUTE"]],
  [`${ACTION}PUBLISH TOPIC "a" WITH {count} |`, ["RETAIN", "AS"], ["count"]],
  ["DEFINE ROUTE Draft WITH TYPE |", ["OPCUA", "POSTGRESQL"], ["TOPIC"]],
  [`${OPCUA}ADD |`, ["OPCUA_CONFIG", "MAPPING"], ["SQL_CONFIG", "TAG"]],
  [
    `${OPCUA}ADD OPCUA_CONFIG\n        WITH |\n        WITH TIMEOUT 5`,
    ["ENDPOINT_URL"],
    ["TIMEOUT", "ADDRESS", "EVERY"],
  ],
  [`${OPCUA}ADD OPCUA_CONFIG\n        WITH USE_SECURITY |`, ["true", "false"], []],
  [`${OPCUA}ADD MAPPING M\n        ADD TAG T\n            WITH AD|`, ["ADDRESS", "DATA_TYPE"], ["ENDPOINT_URL"]],
  [`${OPCUA}ADD MAPPING M\n        ADD TAG T\n            WITH DATA_TYPE "|`, ["DOUBLE"], ["GET"]],
  [`${OPCUA}ADD EVENT E\n        WITH SOURCE_TOPIC "|"`, ["alerts/+/fill", "reports/last"], []],
  [`${RULE}Connect\n    IF USER HAS |`, ["AllowedSystemConfiguration"], []],
  [RULE + "|", ["Publish", "Connect"], []],
  [`${THING}        |`, ["PUBLISH"], ["WITH"]],
  [`${THING}        SET "a" WITH 1\n    WITH |`, ["PARAM", "ACTION", "THING"], ["PUBLISH"]],
])("in %j offers %j", async (marked, wanted, unwanted) => {
  const labels = (await complete(marked)).items.map(({ label }) => label);
  expect(labels).toEqual(expect.arrayContaining(wanted));
  expect(labels.filter((label) => unwanted.includes(label))).toEqual([]);
});

test.each([
  [`${ACTION}PUBLISH TOPIC "plant/li|" WITH 1`, "plant/line1/kilos", 'PUBLISH TOPIC "plant/line1/kilos" WITH 1'],
  [`${ACTION}PUBLISH TOPIC |`, "reports/last", 'PUBLISH TOPIC "reports/last"'],
  [`${ACTION}SET "🏭" WITH co|`, "count", 'SET "🏭" WITH {count}'],
  [`${ACTION}SET "a" WITH {c|}`, "count", 'SET "a" WITH {count}'],
  [`${ACTION}SET "a" WITH {|`, "count", 'SET "a" WITH {count}'],
  [`${OPCUA}ADD MAPPING M\n        ADD TAG T\n            WITH DATA_TYPE |`, "DOUBLE", 'WITH DATA_TYPE "DOUBLE"'],
])("writes the quotes and braces that %j lacks", async (marked, label, line) => {
  const { textEdit } = (await complete(marked)).items.find((item) => item.label === label);
  const texts = editor.textsAfter({ changes: { [editor.uriOf("draft.lot")]: [textEdit] } });
  expect(texts["draft.lot"].split("\n").at(-1).trim()).toBe(line);
});

test.each([
  [`${ACTION}KEEP |`, "TOPIC", "KEEP TOPIC"],
  [`${OPCUA}ADD OPCUA_CONFIG\n        WITH |`, "AUTH_MODE", "OPCUA.AUTH_MODE"],
])("documents what it offers in %j", async (marked, label, term) => {
  const { documentation } = (await complete(marked)).items.find((item) => item.label === label);
  expect(documentation.value).toContain(lookUpTerm(term)[0].summary);
});

test.each([
  ["2.22.0", []],
  ["2.23.0", ["SWITCH", "TRY", "WHILE"]],
])("offers broker %s the newer statements %j", async (brokerVersion, newer) => {
  const own = await startEditor({ "lot.config.json": JSON.stringify({ brokerVersion }) });
  own.open("draft.lot", `${ACTION}S`);
  const labels = (await own.ask("completion", "draft.lot", `${ACTION}S|`)).items.map(({ label }) => label);
  expect(labels).toContain("SET");
  expect(labels.filter((label) => ["SWITCH", "TRY", "WHILE"].includes(label)).sort()).toEqual(newer);
});

test("does not offer the half-typed topic itself", async () => {
  await complete('DEFINE ACTION Draft\nON TOPIC "pla|" DO\n    KEEP TOPIC "a" WITH 1');
  await editor.settled();
  const { items } = await editor.ask("completion", "draft.lot", '"pla|"');
  expect(items.map(({ label }) => label)).toContain("plant/line1/kilos");
  expect(items.map(({ label }) => label)).not.toContain("pla");
});

test("answers at any place of any start of a definition", async () => {
  const place = fc.tuple(fc.constantFrom(UNITS, FILLER, ROUTE, REPORT, THING), fc.noBias(fc.nat(400)));
  for (const [text, length] of fc.sample(place, { seed: 14, numRuns: 150 })) {
    const { items } = await complete(`${text.slice(0, length).replaceAll("|", "")}|`);
    expect(new Set(items.map(({ label }) => label)).size).toBe(items.length);
  }
});

test("cuts a long list by what is typed, in a notebook's cell", async () => {
  const lines = Array.from({ length: 500 }, (_, index) => `    KEEP TOPIC "cell/${index}/state" WITH 1\n`);
  const large = await startEditor({ "a.lot": `DEFINE ACTION Fill\nON START DO\n${lines.join("")}`, "n.lotnb": "[]" });
  const [, cell] = large.openNotebook("n.lotnb", [
    { language: "markdown", value: "" },
    'DEFINE ACTION A\nON TOPIC "cell/49"',
  ]);
  const { items, isIncomplete } = await large.ask("completion", cell, 'cell/49|"');
  expect([items.length, isIncomplete]).toEqual([11, true]);
});
