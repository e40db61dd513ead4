// What a deploy adds to the commands that it has to send, and how it scales over a fleet. The brokers are sandboxes in
// this process, whose server sets noDelay; the clients are processes of their own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { bundleModule } from "../scripts/bundle-module.js";
import { figure, LOT, median, temporaryFolder } from "./measure.js";

const { startSandbox } = await import(pathToFileURL(await bundleModule("src/sandbox/sandbox.ts")).href);
const BARE_LOOP = fileURLToPath(new URL("bare-command-loop.js", import.meta.url));
const NO_CYCLE = { cycleMs: 3_600_000 };

function actions(count) {
  const action = (index) =>
    `DEFINE ACTION Scale${index}\nON TOPIC "line/cell${index}/raw" DO\n` +
    `    PUBLISH TOPIC "line/cell${index}/scaled" WITH ((PAYLOAD AS DOUBLE) * ${index + 2})\n`;
  return Array.from({ length: count }, (_, index) => action(index)).join("\n");
}

async function run(args, cwd) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH } });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`node ${args.join(" ")} ended with ${code}:\n${output}`);
}

/** The commands that changed a fresh broker, and the time at the broker from the first to the last of them. */
async function changesOf(client) {
  const [commands, times] = [[], []];
  const intercept = ({ text, changeNumber }) => {
    if (changeNumber === undefined) return;
    commands.push(text);
    times.push(performance.now());
  };
  const sandbox = await startSandbox({ ...NO_CYCLE, intercept });
  await client(sandbox.url);
  await sandbox.close();
  return { commands, ms: times.at(-1) - times[0] };
}

async function oneBroker() {
  const folder = temporaryFolder({ "plant.lot": actions(1000) });
  const ratios = [];
  for (let round = 0; round < 25; round++) {
    rmSync(join(folder, ".lot"), { recursive: true, force: true });
    const deploy = await changesOf((url) => run([LOT, "deploy", "--yes", "--broker", url], folder));
    writeFileSync(join(folder, "commands.json"), JSON.stringify(deploy.commands));
    const loop = await changesOf((url) => run([BARE_LOOP, url, "commands.json"], folder));
    if (loop.commands.length !== 1000) throw new Error(`${loop.commands.length} commands were sent, not 1,000.`);
    ratios.push(deploy.ms / loop.ms);
  }
  figure("1,000 definitions: deploy / a bare loop of the same commands", median(ratios), { atMost: 1.5 });
}

/** The whole command, from start to exit, with 50 ms before every reply. */
async function fleetMs(size) {
  const sandboxes = await Promise.all(Array.from({ length: size }, () => startSandbox({ ...NO_CYCLE, delayMs: 50 })));
  const targets = Object.fromEntries(sandboxes.map(({ url }, index) => [`line-${index}`, { url }]));
  const folder = temporaryFolder({ "plant.lot": actions(10), "lot.config.json": JSON.stringify({ targets }) });
  const start = performance.now();
  await run([LOT, "deploy", "--yes", "--target", "*"], folder);
  const ms = performance.now() - start;
  if (!sandboxes.every(({ broker }) => Object.keys(broker.sources()).length === 10))
    throw new Error("A broker was missed.");
  await Promise.all(sandboxes.map((sandbox) => sandbox.close()));
  return ms;
}

await oneBroker();
const single = median([await fleetMs(1), await fleetMs(1), await fleetMs(1)]);
figure("10 definitions, 50 ms a reply: 100 brokers / one", (await fleetMs(100)) / single, { atMost: 20 });
