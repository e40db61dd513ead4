// The main job, on a copy of the example plant: every step is the real binary, and the deploy goes over real MQTT.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import mqtt from "mqtt";
import { root } from "./root.js";

const LOT = join(root, "bin", "lot.js");
const WEIGHTS = { topic: "plant/line1/filler/grams", payloads: ["500.2", "496.5", "501", "497", "486.5"] };
const ALERT_TIMEOUT_MS = 30_000;

/** Without the user's own broker and login, which have no place in a demonstration. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("LOT_")));

export async function tour() {
  const cwd = mkdtempSync(join(tmpdir(), "lot-tour-"));
  process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(130));
  cpSync(join(root, "fixtures", "plant"), cwd, { recursive: true });
  const lot = (args, input) => run(cwd, args, input);

  console.log("A tour of lot, on a copy of fixtures/plant.");
  await lot(["lint"]);
  await lot(["convert", "bottling.lotnb"]);
  await lot(["test"]);

  const sandbox = start(cwd, ["sandbox", "--empty", "--quiet", "--port", "0"], ["ignore", "pipe", "inherit"]);
  const stopped = once(sandbox, "close");
  try {
    const url = await printedBy(sandbox.stdout, /mqtt:\/\/127\.0\.0\.1:\d+/);
    for (const secret of ["FILLER_PASSWORD", "HISTORY_PASSWORD"]) {
      await lot(["secret", "set", secret, "--broker", url, "--yes"], "only-for-the-tour");
    }
    await lot(["deploy", "--broker", url, "--yes"]);
    await lot(["plan", "--broker", url, "--check"]);
    await recordWhile(cwd, url, () => weighBottles(url));
    tightenTolerance(cwd);
    await run(cwd, ["replay", "shift.jsonl", "--broker", url], "", 1);
  } finally {
    sandbox.kill();
    await stopped;
  }
  console.log("\nNext: npm start -- lint <your folder>, or npm start -- --help");
}

function start(cwd, args, stdio) {
  console.log(`\n$ lot ${args.join(" ")}`);
  return spawn(process.execPath, [LOT, ...args], { cwd, env, stdio });
}

async function run(cwd, args, input = "", exitCode = 0) {
  const child = start(cwd, args, ["pipe", "inherit", "inherit"]);
  child.stdin.end(input);
  const [code] = await once(child, "close");
  if (code !== exitCode) throw new Error(`lot ${args[0]} ended with ${code}.`);
}

/** Waits for a line that matches, shows it, and returns the match. */
async function printedBy(stream, pattern) {
  for await (const line of createInterface({ input: stream })) {
    const match = pattern.exec(line)?.[0];
    if (match === undefined) continue;
    console.log(line);
    stream.resume();
    return match;
  }
  throw new Error("lot ended before it was ready.");
}

async function recordWhile(cwd, url, work) {
  const recorder = start(cwd, ["record", "--broker", url, "-o", "shift.jsonl"], ["ignore", "inherit", "pipe"]);
  const stopped = once(recorder, "close");
  try {
    await printedBy(recorder.stderr, /^Recording/);
    await work();
  } finally {
    recorder.kill();
    await stopped;
  }
}

function tightenTolerance(cwd) {
  console.log(
    "\nWhat if a bottle may be only 0.5 % light, and not 1 %? The files are edited, and the broker stays as it is.",
  );
  for (const path of ["bottling.lotnb", "bottling.lot"].map((name) => join(cwd, name))) {
    writeFileSync(path, readFileSync(path, "utf8").replace("{percent} < -1 ", "{percent} < -0.5 "));
  }
}

async function weighBottles(url) {
  console.log("\nAn MQTT client now plays the filler, and listens for alerts.");
  const client = await mqtt.connectAsync(url, { protocolVersion: 4, reconnectPeriod: 0 });
  try {
    await client.subscribeAsync("alerts/#");
    const alert = once(client, "message", { signal: AbortSignal.timeout(ALERT_TIMEOUT_MS) });
    for (const payload of WEIGHTS.payloads) {
      await client.publishAsync(WEIGHTS.topic, payload);
      console.log(`  reading in  ${WEIGHTS.topic}  ${payload}`);
    }
    const [topic, payload] = await alert;
    console.log(`  alert out   ${topic}  ${payload}`);
  } finally {
    await client.endAsync();
  }
}
