// The memory of `lot watch` and of the sandbox while nobody reads what they print. It needs `ps`.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import mqtt from "mqtt";
import { figure, LOT, temporaryFolder } from "./measure.js";

const cwd = temporaryFolder();
const start = (...args) => spawn(process.execPath, [LOT, ...args], { cwd, env: { PATH: process.env.PATH } });
const memoryOf = ({ pid }) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" }));

const sandbox = start("sandbox", "--empty", "--port", "0");
const [url] = /mqtt:\/\/[\d.:]+/.exec(String(await once(sandbox.stdout, "data")));
sandbox.stdout.pause();
const watch = start("watch", "camera/#", "--broker", url, "--format", "json");
for (let said = ""; !said.includes("Watching");) said += await once(watch.stderr, "data");

const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
client.stream.setNoDelay(true);
const payload = "1 ".repeat(1000);
async function memoryAfter(messages) {
  for (let sent = 0; sent < messages; sent += 100) {
    await Promise.all(Array.from({ length: 100 }, () => client.publishAsync("camera/a", payload, { qos: 1 })));
  }
  return [watch, sandbox].map(memoryOf);
}

try {
  const [before, after] = [await memoryAfter(50_000), await memoryAfter(100_000)];
  figure("lot watch, unread: memory after 150,000 messages over that after 50,000", after[0] / before[0], {
    atMost: 1.3,
  });
  figure("lot sandbox, unread: the same", after[1] / before[1], { atMost: 1.3 });
} finally {
  client.end(true);
  for (const child of [watch, sandbox]) child.kill("SIGKILL");
}
