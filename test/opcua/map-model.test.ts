import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { slowTest } from "../support/slow-test.js";

const MODEL = readFileSync(new URL("../../fixtures/models/filler.yml", import.meta.url));
const ENDPOINT = ["--endpoint", "opc.tcp://127.0.0.1:1"];

test("maps part of a model with no server running, secured as the flags say", async () => {
  const flags = ["--topic-prefix", "tank", "--filter", "Level", "--mode", "Sign", "--username", "line"];
  const { code, stdout } = await runLot(["opcua", "map", "filler.yml", "Filler/Tank", ...ENDPOINT, ...flags], {
    cwd: makeFolder({ "filler.yml": MODEL }),
  });
  expect(code).toBe(0);
  expect(stdout.match(/(?:ENDPOINT_URL|AUTH_MODE|SECURITY_POLICY|MESSAGE_SECURITY|SOURCE_TOPIC) .*/g)).toEqual([
    'ENDPOINT_URL "opc.tcp://127.0.0.1:1"',
    "AUTH_MODE 1",
    "SECURITY_POLICY 3",
    "MESSAGE_SECURITY 1",
    'SOURCE_TOPIC "tank/level"',
  ]);
});

slowTest("maps one variable of a model as its server's would be: GUID, states and topic alike", async () => {
  const model = `
namespaceUri: urn:test
dataTypes: [{ browseName: Mode, enum: [Idle, Busy] }]
objects:
  - { browseName: Cell, organizedBy: /ua:Objects }
  - browseName: State
    componentOf: Cell
    dataType: Mode
    description: What it does
    nodeId: g=72962B91-FA75-4AE6-8D28-B404DC7DAF63`;
  const cwd = makeFolder({ "m.yml": model });
  const { stdout } = await runLot(["opcua", "map", "m.yml", "Cell/State", ...ENDPOINT, "--topic-prefix", "c"], { cwd });
  expect(stdout.match(/(?:ADDRESS|SOURCE_TOPIC|DESCRIPTION) .*/g)).toEqual([
    'ADDRESS "ns=2;g=72962b91-fa75-4ae6-8d28-b404dc7daf63"',
    'SOURCE_TOPIC "c/state"',
    'DESCRIPTION "What it does (0 = Idle, 1 = Busy)"',
  ]);
});

test("asks for the endpoint, which a model does not hold", async () => {
  const outcome = await runLot(["opcua", "map", "filler.yml"], { cwd: makeFolder({ "filler.yml": MODEL }) });
  expect(outcome).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("--endpoint") });
});
