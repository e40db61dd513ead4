import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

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

test("asks for the endpoint, which a model does not hold", async () => {
  const outcome = await runLot(["opcua", "map", "filler.yml"], { cwd: makeFolder({ "filler.yml": MODEL }) });
  expect(outcome).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("--endpoint") });
});
