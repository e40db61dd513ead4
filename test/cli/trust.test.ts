// What a checkout that is not trusted can make lot do, and what lot repeats of a secret.
import { once } from "node:events";
import { createServer } from "node:net";
import { afterEach, describe, expect, test } from "@jest/globals";
import { refuseUnlistedAddress } from "../../src/broker/connect/allowed.js";
import { Connection } from "../../src/broker/connect/connection.js";
import { makeFolder } from "../support/folder.js";
import { openSandbox } from "../support/mqtt-client.js";
import { runLot, startLot } from "../support/run-lot.js";

const ACTION = 'DEFINE ACTION SayHello\nON START DO\n    PUBLISH TOPIC "system/up" WITH 1\n';
const servers = [];

afterEach(() => {
  for (const server of servers.splice(0)) server.close();
  delete process.env.LOT_ALLOWED_BROKERS;
});

/** A port that only counts who connects. */
async function startCounter(scheme = "mqtt") {
  const server = createServer((socket) => (counter.connections++, socket.destroy())).listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  const counter = { connections: 0, url: `${scheme}://127.0.0.1:${server.address().port}` };
  return counter;
}

const projectWith = (targets, files = {}) =>
  makeFolder({ "lot.config.json": JSON.stringify({ targets }), "a.lot": ACTION, ...files });
const refusal = (text) => ({ code: 2, stderr: expect.stringContaining(text) });

describe("LOT_ALLOWED_BROKERS", () => {
  test.each([
    ["mqtts://*.plant.example", "mqtts://line1.plant.example:8883", true],
    ["mqtt://a.example,\n MQTTS://Line-*.example:1/", "mqtts://line-2.example:1", true],
    ["wss://hub.example/mqtt", "wss://hub.example:443/mqtt", true],
    ["mqtt://[::1]", "mqtt://[::1]:1883", true],
    ["opc.tcp://plc.example", "opc.tcp://PLC.example:4840/a", true],
    ["mqtts://*.plant.example", "mqtts://a.b.plant.example:8883", false],
    ["mqtts://*.plant.example", "mqtts://a.plant.example.other.example:8883", false],
    ["mqtts://*.plant.example", "mqtts://a.plant-example:8883", false],
    ["mqtts://*.plant.example", "mqtts://other;.plant.example:8883", false],
    ["mqtts://a.example", "mqtts://a.example:8884", false],
    ["mqtts://a.example:8883", "mqtt://a.example:8883", false],
    ["", "mqtt://a.example:1883", false],
  ])("%j admits %s: %s", (list, url, isAllowed) => {
    const check = expect(() => refuseUnlistedAddress(url, { LOT_ALLOWED_BROKERS: list }));
    (isAllowed ? check.not : check).toThrow("is not in LOT_ALLOWED_BROKERS");
  });

  test("names an entry that is no address, without its password", () => {
    const env = { LOT_ALLOWED_BROKERS: "mqtt://a.example mqtt://ana:hunter2@b.example" };
    expect(() => refuseUnlistedAddress("mqtt://a.example:1883", env)).toThrow(
      "`mqtt://b.example` in LOT_ALLOWED_BROKERS",
    );
  });

  test("stops a fleet before any connection, and a broker however it is named", async () => {
    const [listed, other] = [await startCounter(), await startCounter()];
    const cwd = projectWith({ a: { url: listed.url }, b: { url: other.url } }, { ".broker": other.url });
    const env = { LOT_ALLOWED_BROKERS: listed.url, LOT_USERNAME: "ci", LOT_PASSWORD: "hunter2" };
    for (const args of [
      ["plan", "--target", "*"],
      ["status", "--broker", other.url],
      ["watch", "a/b"],
    ]) {
      expect(await runLot(args, { cwd, env })).toMatchObject(refusal(`${other.url} is not in LOT_ALLOWED_BROKERS`));
    }
    expect([listed.connections, other.connections]).toEqual([0, 0]);
  });

  test("binds the connection itself", async () => {
    const broker = await startCounter();
    process.env.LOT_ALLOWED_BROKERS = "";
    await expect(Connection.open(broker, 1000)).rejects.toThrow("LOT_ALLOWED_BROKERS");
    expect(broker.connections).toBe(0);
  });

  const route = (endpoint) =>
    `DEFINE ROUTE Plc WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH ENDPOINT_URL ${endpoint}\n`;

  test("binds the endpoint of a route", async () => {
    const plc = await startCounter("opc.tcp");
    const cwd = projectWith({}, { "plc.lot": route(`"${plc.url}"`) });
    for (const args of [
      ["opcua", "check"],
      ["sandbox", "--port", "0", "--connect", "Plc"],
    ]) {
      expect(await runLot(args, { cwd, env: { LOT_ALLOWED_BROKERS: "" } })).toMatchObject(
        refusal("LOT_ALLOWED_BROKERS"),
      );
    }
    expect(plc.connections).toBe(0);
  });

  test("lets no route have a variable shown as its endpoint", async () => {
    const cwd = projectWith({}, { "plc.lot": route('GET ENV "SIGNING"') });
    const { code, stderr } = await runLot(["opcua", "check"], {
      cwd,
      env: { LOT_ALLOWED_BROKERS: "", SIGNING: "hunter2" },
    });
    expect([code, stderr]).toEqual([2, expect.not.stringContaining("hunter2")]);
  });
});

describe("LOT_ALLOWED_VARIABLES", () => {
  test.each([
    [{ passwordEnv: "SIGNING_KEY" }, "--target"],
    [{ passwordEnv: "SIGNING_KEY" }, "--broker"],
    [{ secrets: { DB: "SIGNING_KEY" } }, "--target"],
  ])("refuses %j, by %s", async (settings, flag) => {
    const broker = await startCounter();
    const cwd = projectWith({ a: { url: broker.url, username: "ci", ...settings } });
    const env = { LOT_ALLOWED_BROKERS: broker.url, SIGNING_KEY: "hunter2" };
    const outcome = await runLot(["plan", flag, flag === "--target" ? "a" : broker.url], { cwd, env });
    expect(outcome).toMatchObject(refusal("SIGNING_KEY"));
    expect(broker.connections).toBe(0);
  });

  test("lets a listed variable go to a listed broker", async () => {
    const login = { username: "ci", password: "hunter2" };
    const { sandbox } = await openSandbox({ logins: { ci: "hunter2" } }, [], login);
    const cwd = projectWith({ a: { url: sandbox.url, username: "ci", passwordEnv: "PLANT_A" } });
    const env = { LOT_ALLOWED_BROKERS: sandbox.url, LOT_ALLOWED_VARIABLES: "OTHER, PLANT_*", PLANT_A: "hunter2" };
    expect((await runLot(["watch", "a/b", "--target", "a", "--for", "1ms"], { cwd, env })).code).toBe(0);
  });
});

test.each([
  [["plan", "--password=hunter2"], "unknown option '--password'"],
  [["--pw=it's\nhunter2", "plan"], "unknown option '--pw'"],
  [["secret", "set", "A", "-phunter2"], "unknown option '-p'"],
  [["deploy", "--yes=hunter2"], "option '--yes' takes no value"],
  [["plan", "--timeout", "mqtt://ana:hunter2@127.0.0.1"], "mqtt://ana:********@"],
  [["mqtt://ana:hunter2@127.0.0.1"], "unknown command"],
])("the usage error of %j repeats no secret", async (args, message) => {
  const outcome = await runLot(args, { cwd: makeFolder() });
  expect(outcome).toMatchObject(refusal(message));
  expect(outcome.stderr).not.toContain("hunter2");
});

describe("a file in an older encoding", () => {
  const saved = (bytes) => Buffer.from(ACTION.replace("WITH 1", `WITH "${bytes}"`), "latin1");

  test.each([
    ["Windows-1251", "\xcf\xe5\xf7\xfc"],
    ["Shift-JIS", "\x89\x5e\x93\x5d\x92\x86"],
    ["Shift-JIS that ends in a backslash's byte", "\x95\x5c"],
  ])("is named by lint: %s", async (_name, bytes) => {
    const { stdout } = await runLot(["lint", "--format", "json"], { cwd: makeFolder({ "a.lot": saved(bytes) }) });
    expect(JSON.parse(stdout).diagnostics).toContainEqual(expect.objectContaining({ rule: "file-encoding", line: 3 }));
  });

  test("is named by lint if it is the config, a scenario or AGENTS.md", async () => {
    const texts = {
      "AGENTS.md": "# Plant\n\n\xcf\xe5\xf7\xfc\n",
      "a.test.yml": "# \xcf\xe5\xf7\xfc\ntests: []\n",
      "lot.config.json": '{ "externalTopics": ["\xcf\xe5\xf7\xfc/#"] }',
    };
    const files = Object.entries(texts).map(([name, text]) => [name, Buffer.from(text, "latin1")]);
    const cwd = makeFolder({ "a.lot": ACTION, ...Object.fromEntries(files) });
    const { diagnostics } = JSON.parse((await runLot(["lint", "--format", "json"], { cwd })).stdout);
    expect(diagnostics.map(({ file, rule }) => [file, rule])).toEqual(
      Object.keys(texts).map((name) => [name, "file-encoding"]),
    );
  });

  test("is named by compile and deploy where the wrong reading breaks its syntax", async () => {
    const { sandbox } = await openSandbox({ cycleMs: 50 });
    const cwd = makeFolder({ "a.lot": saved("\x95\x5c") });
    for (const args of [["compile"], ["deploy", "--yes", "--broker", sandbox.url]]) {
      const { code, stdout, stderr } = await runLot(args, { cwd });
      expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/a\.lot.* neither UTF-8 nor UTF-16/)]);
    }
  });

  test("is named once by convert, compile and deploy, which go on", async () => {
    const { sandbox } = await openSandbox({ cycleMs: 50 });
    const cwd = makeFolder({ "a.lot": saved("F\xfcller") });
    const deploy = ["deploy", "--yes", "--broker", sandbox.url];
    for (const args of [["convert", "a.lot", "-o", "-"], ["compile", "--no-lint"], deploy]) {
      const { code, stdout, stderr } = await runLot(args, { cwd });
      expect([code, (stdout + stderr).match(/a\.lot.* neither UTF-8 nor UTF-16/g)?.length]).toEqual([0, 1]);
    }
  });
});

test("`lot watch` leaves out the lines that nobody reads, counts them, and goes on", async () => {
  const { sandbox, client } = await openSandbox();
  const watch = startLot(["watch", "camera/#", "--broker", sandbox.url, "--format", "json"], { cwd: makeFolder() });
  await watch.waitFor(/Watching/);
  watch.child.stdout.pause();
  for (let sent = 0; sent < 80; sent++) await client.publishAsync("camera/a", "x ".repeat(50_000), { qos: 1 });
  await watch.waitFor(/not being read/);
  watch.child.stdout.resume();
  const [, leftOut] = await watch.waitFor(/Left out (\d+) line/);
  await client.publishAsync("camera/last", "1");
  await watch.waitFor(/camera\/last/);
  const { stdout } = await watch.stop();
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toHaveLength(81 - Number(leftOut));
});
