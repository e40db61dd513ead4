// `lot opcua browse` beside asyncua's `uals`, as whole processes on one asyncua server, and at 100,000 tags.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { connect, createServer } from "node:net";
import { fileURLToPath } from "node:url";
import { findAsyncua } from "../scripts/asyncua.js";
import { figure, interleaved, LOT, temporaryFolder } from "./measure.js";

const SERVER = fileURLToPath(new URL("../test/interop/asyncua-client-server.py", import.meta.url));
const TAGS = 10_000;
const MANY_TAGS = 100_000;
const ROUND_TRIP_MS = 20;

/** With the delay `uals` needs over eight minutes, so it is stopped at this many times what lot took. */
const UALS_PATIENCE = 6;

const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

const python = findAsyncua();
const env = { PATH: process.env.PATH, XDG_CONFIG_HOME: temporaryFolder() };

await compareWithUals();
await browseMany();

async function compareWithUals() {
  const server = spawn(python, [SERVER, "--tags", String(TAGS)], { stdio: ["pipe", "pipe", "inherit"] });
  const url = String((await once(server.stdout, "data"))[0]).trim();
  const slow = await startRelay(new URL(url).port, ROUND_TRIP_MS / 2);
  const listWithUals = (address, timeout) =>
    run(
      python,
      ["-c", "from asyncua.tools import uals; uals()", "-u", address, "-n", "ns=2;s=Plant", "-l", "-d", "4"],
      timeout,
    );

  await timeStart(url);
  await browse(url, TAGS);
  const times = await interleaved({ lot: () => browse(url, TAGS), uals: () => listWithUals(url) }, 3);
  const { lot: delayedMs } = await interleaved({ lot: () => browse(slow.url, TAGS) }, 1);
  figure("requests to browse 10,000 tags with values, connecting included", slow.requests(), { atMost: 150 });
  figure("uals time / lot time, on loopback", times.uals / times.lot, { atLeast: 3 });

  let isStopped;
  const job = async () => ({ isStopped } = await listWithUals(slow.url, Math.ceil(UALS_PATIENCE * delayedMs)));
  const { uals } = await interleaved({ uals: job }, 1);
  figure(
    `uals time / lot time, with ${ROUND_TRIP_MS} ms delay${isStopped ? " (uals stopped unfinished)" : ""}`,
    uals / delayedMs,
    { atLeast: 3 },
  );
  figure(`lot time with ${ROUND_TRIP_MS} ms delay / on loopback`, delayedMs / times.lot);
  slow.close();
  server.stdin.end();
  await once(server, "close");
}

async function timeStart(url) {
  const jobs = {
    bare: () => run(process.execPath, ["-e", "0"]),
    help: () => run(process.execPath, [LOT, "opcua", "read", "--help"]),
    read: () => run(process.execPath, [LOT, "opcua", "read", url, "i=2259"]),
  };
  // The first connection makes the client's certificate.
  await jobs.read();
  const { bare, help, read } = await interleaved(jobs, 9);
  figure("lot opcua read --help / node -e 0", help / bare);
  figure("lot opcua read of one value, from start to end / node -e 0", read / bare);
}

/** On node-opcua's server, which builds so many nodes sooner than asyncua's. */
async function browseMany() {
  process.env.NODEOPCUA_LOG_LEVEL = "0";
  const ua = createRequire(import.meta.url)("node-opcua");
  const store = () => new ua.OPCUACertificateManager({ rootFolder: temporaryFolder(), disableFileWatchers: true });
  const server = new ua.OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port: 0,
    registerServerMethod: ua.RegisterServerMethod.HIDDEN,
    securityPolicies: [ua.SecurityPolicy.None],
    securityModes: [ua.MessageSecurityMode.None],
    serverCertificateManager: store(),
    userCertificateManager: store(),
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const namespace = space.getOwnNamespace();
  const plant = namespace.addFolder(space.rootFolder.objects, { browseName: "Plant" });
  for (let index = 0, folder; index < MANY_TAGS; index++) {
    if (index % 100 === 0) folder = namespace.addFolder(plant, { browseName: `Unit${index}` });
    namespace
      .addVariable({ componentOf: folder, browseName: `Tag${index}`, nodeId: `s=Tag${index}`, dataType: "Double" })
      .setValueFromSource({ dataType: "Double", value: index + 0.5 });
  }
  await server.start();
  const nodeFlags = ["--max-old-space-size=1024", "--import", REPORT_MEMORY];
  const { stderr } = await browse(`opc.tcp://127.0.0.1:${server.endpoints[0].port}`, MANY_TAGS, nodeFlags);
  figure("peak MB of the whole process for 100,000 tags, in a 1 GB heap", Math.round(Number(stderr) / 1024), {
    atMost: 1024,
  });
  await server.shutdown(0);
}

/** Fails unless every tag came back with its own value. */
async function browse(url, count, nodeFlags = []) {
  const outcome = await run(process.execPath, [...nodeFlags, LOT, "opcua", "browse", url, "Plant", "--format", "json"]);
  const right = JSON.parse(outcome.stdout).nodes.filter(({ path, value }) => path.endsWith(`/Tag${value - 0.5}`));
  if (right.length !== count) throw new Error(`${right.length} of ${count} tags came back right.`);
  return outcome;
}

async function run(program, args, timeout) {
  const child = spawn(program, args, { env, timeout, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const [code] = await once(child, "close");
  if (code !== 0 && !child.killed) throw new Error(`${args.join(" ")} ended with ${code}:\n${output.stderr}`);
  return { ...output, isStopped: child.killed };
}

/** Delays each direction, and counts the messages that clients send. */
async function startRelay(port, delayMs) {
  let requests = 0;
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: "127.0.0.1", port, noDelay: true });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      from.on("data", (data) => setTimeout(() => to.write(data), delayMs));
      from.on("error", () => {}).on("close", () => setTimeout(() => to.destroy(), delayMs));
    }
    // A chunk has its size at byte 4, and an F at byte 3 if it ends a message.
    let pending = Buffer.alloc(0);
    client.on("data", (data) => {
      pending = Buffer.concat([pending, data]);
      while (pending.length >= 8 && pending.length >= pending.readUInt32LE(4)) {
        if (pending.toString("latin1", 3, 4) === "F") requests++;
        pending = pending.subarray(pending.readUInt32LE(4));
      }
    });
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return { url: `opc.tcp://127.0.0.1:${relay.address().port}`, requests: () => requests, close: () => relay.close() };
}
