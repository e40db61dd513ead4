// A replay against parsing its lines, `lot record` under load, and the start-up of `lot run`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mqtt from "mqtt";
import { generateProject } from "./generate-project.js";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const MESSAGES = 1_000_000;
const [RATE, SECONDS] = [5000, 10];

const convert = (limit) => `DEFINE ACTION Convert
ON TOPIC "sensors/+/raw" DO
    SET "fahrenheit" WITH (GET JSON "value" IN PAYLOAD AS DOUBLE) * 9 / 5 + 32
    PUBLISH TOPIC "processed/+/fahrenheit" WITH {fahrenheit}
    IF {fahrenheit} > ${limit} THEN
        PUBLISH TOPIC "alerts/+" WITH "high"
`;

const PLAIN = `const lines = require("node:readline").createInterface({ input: require("node:fs").createReadStream("r.jsonl") });
lines.on("line", (line) => JSON.parse(line));`;

/** Readings of 200 sensors at 100 a second, and with `hasOutputs` what `convert(200)` publishes for them. */
function folderWithRecording(hasOutputs) {
  const cwd = temporaryFolder({ "a.lot": convert(200) });
  let lines = [];
  for (let n = 0, written = 0; written < MESSAGES; n++) {
    const [time, sensor, value] = [new Date(1772344800000 + 10 * n).toISOString(), `s${n % 200}`, (n % 997) / 10];
    const fahrenheit = (value * 9) / 5 + 32;
    const messages = [[`sensors/${sensor}/raw`, JSON.stringify({ value, unit: "C", quality: "good" })]];
    if (hasOutputs) messages.push([`processed/${sensor}/fahrenheit`, String(fahrenheit)]);
    if (hasOutputs && fahrenheit > 200) messages.push([`alerts/${sensor}`, "high"]);
    for (const [topic, payload] of messages)
      lines.push(`${JSON.stringify({ time, topic, payload, retained: false })}\n`);
    written += messages.length;
    if (lines.length < 10_000 && written < MESSAGES) continue;
    appendFileSync(join(cwd, "r.jsonl"), lines.join(""));
    lines = [];
  }
  return cwd;
}

async function replays() {
  const [whole, inputs, other] = [
    folderWithRecording(true),
    folderWithRecording(false),
    temporaryFolder({ "a.lot": convert(150) }),
  ];
  const replay =
    (cwd, exitCode, ...flags) =>
    () =>
      node(["--max-old-space-size=200", LOT, "replay", "r.jsonl", ...flags], { cwd, exitCodes: [exitCode] });
  const ms = await interleaved(
    {
      plain: () => node(["-e", PLAIN], { cwd: whole }),
      recording: replay(whole, 0),
      versions: replay(whole, 1, "--against", other),
      plainInputs: () => node(["-e", PLAIN], { cwd: inputs }),
      inputs: replay(inputs, 1, "--against", other),
      different: replay(inputs, 1),
    },
    3,
  );
  figure("a million messages in a 200 MB heap, over parsing them", ms.recording / ms.plain, { atMost: 12 });
  figure("the same through two versions", ms.versions / ms.plain, { atMost: 12 });
  figure("two versions, and every message is an input", ms.inputs / ms.plainInputs, { atMost: 12 });
  figure("against the recording, and every output is a difference", ms.different / ms.plainInputs, { atMost: 12 });
}

/** Starts lot, and waits until it prints a match. */
async function started(args, cwd, stream, pattern) {
  const child = spawn(process.execPath, [LOT, ...args], { cwd, env: { PATH: process.env.PATH } });
  const ended = once(child, "close");
  for (let text = ""; ; text += (await once(child[stream], "data"))[0]) {
    const [match] = pattern.exec(text) ?? [];
    if (match) return { match, stop: () => (child.kill("SIGINT"), ended) };
  }
}

async function recording() {
  const cwd = temporaryFolder();
  const sandbox = await started(["sandbox", "--empty", "--quiet", "--port", "0"], cwd, "stdout", /mqtt:\S+(?= )/);
  const recorder = await started(
    ["record", "load/#", "-o", "r.jsonl", "--broker", sandbox.match],
    cwd,
    "stderr",
    /Recording/,
  );
  const client = await mqtt.connectAsync(sandbox.match, { protocolVersion: 4, reconnectPeriod: 0 });
  const start = performance.now();
  for (let sent = 0; sent < RATE * SECONDS; await sleep(2)) {
    const due = Math.min(RATE * SECONDS, ((performance.now() - start) * RATE) / 1000);
    for (; sent < due; sent++)
      client.publish(`load/${sent % 100}`, JSON.stringify({ sent, unit: "C", quality: "good" }));
  }
  await client.publishAsync("end", "", { qos: 1 });
  const seconds = (performance.now() - start) / 1000;
  await client.endAsync();
  await recorder.stop();
  await sandbox.stop();
  const lines = readFileSync(join(cwd, "r.jsonl"), "utf8").trimEnd().split("\n");
  const recorded = new Set(lines.flatMap((line) => JSON.parse(line).payload ?? []));
  figure("`lot record`: messages a second that the broker took", Math.round((RATE * SECONDS) / seconds), {
    atLeast: 0.98 * RATE,
  });
  figure("`lot record`: messages lost", RATE * SECONDS - recorded.size, { atMost: 0 });
}

async function startUp() {
  const cwd = temporaryFolder({ ...generateProject(500), "convert.lot": convert(200) });
  const run = () => node([LOT, "run", "sensors/oven1/raw", '{"value":95}'], { cwd });
  const ms = await interleaved({ node: () => node(["-e", "0"]), run }, 21);
  figure("`lot run` on 500 lines, over `node -e 0`", ms.run / ms.node, { atMost: 10 });
}

await startUp();
await recording();
await replays();
