import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { connectClient } from "../support/mqtt-client.js";
import { oven } from "../support/recording.js";
import { runLot, startLot } from "../support/run-lot.js";

test("what the real mosquitto_sub records replays", async () => {
  const sandbox = startLot(["sandbox", "--port", "0"], { cwd: makeFolder({ "a.lot": oven(90) }) });
  const [url, port] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:(\d+)(?=\D)/);
  const { client } = await connectClient(url);
  await client.publishAsync("sensors/oven1/raw", "20", { retain: true, qos: 1 });
  const args = ["-h", "127.0.0.1", "-p", port, "-t", "#", "-F", "%j", "-C", "7"];
  const recorder = spawn("mosquitto_sub", args, { env: { ...process.env, TZ: "CET-1" } });
  const ended = once(recorder, "close");
  const chunks: Buffer[] = [];
  recorder.stdout.on("data", (chunk) => chunks.push(chunk));
  await Promise.race([once(recorder.stdout, "data"), ended]);
  await client.publishAsync("notes", 'Ölstand "niedrig"\n');
  await client.publishAsync("empty", "");
  await client.publishAsync("bytes", Buffer.from([0xff, 1]));
  for (const reading of ["85", "95"]) await client.publishAsync("sensors/oven1/raw", reading);
  await ended;
  await sandbox.stop();

  const replay = async (limit: number) => {
    const cwd = makeFolder({ "a.lot": oven(limit) });
    return JSON.parse(
      (await runLot(["replay", "-", "--format", "json"], { cwd, input: Buffer.concat(chunks) })).stdout,
    );
  };
  expect((await replay(90)).summary).toEqual({ inputs: 5, compared: 1, different: 0, notCompared: 0 });
  const { differences } = await replay(80);
  expect(differences).toMatchObject([
    { before: null, after: "high", by: "action/CheckOven", cause: { payload: "85" } },
  ]);
  expect(Math.abs(Date.parse(differences[0].time) - Date.now())).toBeLessThan(600_000);
});
