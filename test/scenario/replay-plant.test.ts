// End to end: traffic is recorded from the sandbox running the example plant, and replayed through changed copies of it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { connectClient } from "../support/mqtt-client.js";
import { runLot, startLot } from "../support/run-lot.js";

const PLANT = "fixtures/plant";
const recording = join(makeFolder(), "shift.jsonl");

beforeAll(async () => {
  const sandbox = startLot(["sandbox", "--port", "0", "--no-rules", "--quiet"], { cwd: PLANT });
  const [url] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const { client, next } = await connectClient(url, ["records/#"]);
  const retained = {
    "config/line1/batch": "B-1042",
    "config/line2/batch": "B-2007",
    "config/line2/target_grams": "750",
  };
  for (const [topic, payload] of Object.entries(retained))
    await client.publishAsync(topic, payload, { retain: true, qos: 1 });
  const recorder = startLot(["record", "--broker", url, "-o", recording], { cwd: PLANT });
  await recorder.waitFor(/Recording/);
  for (const [line, grams] of [
    [1, 500],
    [1, 486.5],
    [2, 750],
    [1, 503],
    [2, 735],
    [1, 507.5],
    [1, 496],
    [2, 790],
  ]) {
    await client.publishAsync(`plant/line${line}/filler/grams`, String(grams));
    await next(`records/line${line}/fill`);
  }
  await recorder.stop();
  await sandbox.stop();
});

async function replay(from: string, to: string, ...flags: string[]) {
  const cells = JSON.parse(readFileSync(`${PLANT}/bottling.lotnb`, "utf8"));
  const cell = cells.find(({ kind, value }) => kind === 2 && value.includes(from));
  cell.value = cell.value.replace(from, to);
  const cwd = makeFolder({
    "bottling.lotnb": JSON.stringify(cells),
    "lot.config.json": readFileSync(`${PLANT}/lot.config.json`),
  });
  const { code, stdout } = await runLot(["replay", recording, "--format", "json", ...flags], { cwd });
  return { code, ...JSON.parse(stdout) };
}

const against = ["--against", join(process.cwd(), PLANT)];

test("the plant as it was recorded has no difference", async () => {
  expect(await replay("DEFINE", "DEFINE")).toMatchObject({
    code: 0,
    summary: { inputs: 8, compared: 12, different: 0, notCompared: 0 },
  });
  expect(await replay("DEFINE", "DEFINE", ...against)).toMatchObject({
    code: 0,
    summary: { compared: 20, different: 0 },
    untried: [],
  });
});

test.each([
  ["{percent} < -1 OR", "{percent} < -0.5 OR", "action/CheckFillWeight", "action/CheckFillWeight", 1],
  ["{percent} > 1 THEN", "{percent} > 2 THEN", "action/CheckFillWeight", "action/CheckFillWeight", 1],
  ['"target" WITH 500.0', '"target" WITH 501.0', "action/CheckFillWeight", "action/CheckFillWeight", 2],
  ["grams = {grams}", "grams = {target}", "action/CheckFillWeight", "action/CheckFillWeight", 4],
  ['{line} + "/fill"', '{line} + "/weight"', "action/CheckFillWeight", "action/CheckFillWeight", 4],
  ["TOPIC POSITION 2", "TOPIC POSITION 3", "action/CheckFillWeight", "action/CheckFillWeight", 8],
  ["* 100.0", "* 10.0", "action/CheckFillWeight", "action/CalculateDeviation", 4],
  ['ADD DOUBLE "percent_off"', 'ADD INT "percent_off"', "action/CheckFillWeight", "model/FillAlert", 3],
  ['ADD DOUBLE "grams" WITH TOPIC', 'ADD INT "grams" WITH TOPIC', "model/FillRecord", "model/FillRecord", 2],
  ['"config/+/batch"', '"config/line1/batch"', "model/FillRecord", "model/FillRecord", 3],
])("`%s` changed to `%s` is found in %s", async (from, to, by, changed, count) => {
  const [recorded, versions] = await Promise.all([replay(from, to), replay(from, to, ...against)]);
  expect([recorded.code, versions.code]).toEqual([1, 1]);
  expect(recorded.differences.map((each) => each.by)).toEqual(Array(count).fill(by));
  expect(versions.groups[0]).toMatchObject({ first: { by }, changedDefinitions: [changed] });
});

test("a change to a query shows between two versions", async () => {
  const { groups } = await replay("INTO fills", "INTO bottles", ...against);
  expect(groups).toMatchObject([
    { topic: "FillHistory.SaveFill", changed: 8, first: { by: "route/FillHistory", kind: "query" } },
  ]);
});
