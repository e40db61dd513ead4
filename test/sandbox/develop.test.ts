// Stubs, the faster clock, and the commands of the vendor's editor.
import { expect, test } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { connectClient, openSandbox } from "../support/mqtt-client.js";
import { runLot, startLot } from "../support/run-lot.js";

const ROUTE = `DEFINE ROUTE Db WITH TYPE POSTGRESQL
    ADD SQL_CONFIG
        WITH SERVER "127.0.0.1"
    ADD EVENT Stock
        WITH SOURCE_TOPIC "ask"
        WITH DESTINATION_TOPIC "answer"
        WITH QUERY "SELECT 1"`;
const ACTION = 'DEFINE ACTION Tick\nON EVERY 10 SECONDS DO\n    PUBLISH TOPIC "tick" WITH TIMESTAMP "UNIX-MS"';

async function start(cwd: string, ...flags: string[]) {
  const sandbox = startLot(["sandbox", "--port", "0", "--quiet", ...flags], { cwd });
  const [url] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+(?=\D)/);
  return { sandbox, ...(await connectClient(url, ["answer", "tick"])) };
}

test("stubs from a file answer a route, and are read again when it changes", async () => {
  const cwd = makeFolder({ "a.lot": ROUTE, "stubs.yml": "sequences: { Db.Stock: [1.0, { count: 2 }] }" });
  const { sandbox, client, next } = await start(cwd, "--stubs", "stubs.yml");
  const ask = async () => (await client.publishAsync("ask", ""), (await next("answer")).text);
  expect([await ask(), await ask()]).toEqual(["1.0", '{"count":2}']);
  writeFiles(cwd, { "stubs.yml": "stubs: { Db.Stock: none }" });
  await sandbox.waitFor(/no definition changed/);
  expect(await ask()).toBe("none");
  await sandbox.stop();
});

test.each([
  ["stubs: { Db.Stok: 1 }", "Did you mean `Db.Stock`?"],
  ["Db.Stock: 1", "stubs.yml:1"],
  ["given: { a: 1 }", "holds no stub"],
])("the file of stubs `%s` is refused", async (text, message) => {
  const cwd = makeFolder({ "a.lot": ROUTE, "stubs.yml": text });
  const outcome = await runLot(["sandbox", "--port", "0", "--for", "1s", "--stubs", "stubs.yml"], { cwd });
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("on a faster clock each turn of a timer has its own time", async () => {
  const { sandbox, next } = await start(makeFolder({ "a.lot": ACTION }), "--speed", "500");
  const times = [];
  while (times.length < 4) times.push(Number((await next("tick")).text));
  expect(times.map((time) => time - times[0])).toEqual([0, 10_000, 20_000, 30_000]);
  await sandbox.stop();
});

test("--dryRun validates and stores nothing", async () => {
  const { sandbox, ask } = await openSandbox();
  expect(await ask(`-addAction --dryRun ${ACTION}`)).toMatchObject({ command: "ValidateLot", data: { valid: true } });
  expect((await ask("-addModel --dryRun DEFINE MODEL")).data.valid).toBe(false);
  const thing = await ask(
    '-addThing --dryRun DEFINE THING Yard\n    WITH ACTION Warn\n    ON TOPIC "a" DO\n        PUBLISH TOPIC "b" WITH 1',
  );
  expect(thing.data.children).toMatchObject([
    { name: "Yard_Warn", code: expect.stringContaining("DEFINE ACTION Yard_Warn") },
  ]);
  expect(sandbox.broker.sources()).toEqual({});
});

test("it lists connectors, diagnoses, gives templates, and removes all of a kind", async () => {
  const definitions = [
    { kind: "route", name: "Db", source: ROUTE },
    { kind: "action", name: "Tick", source: ACTION },
    {
      kind: "action",
      name: "Send",
      source: 'DEFINE ACTION Send\nON TOPIC "a" DO\n    PUBLISH MODEL Gone TO "b" WITH\n        x = 1',
    },
  ] as const;
  const { sandbox, ask } = await openSandbox({ definitions });
  for (const verb of ["-listConnectors", "-connectionStatus"])
    expect((await ask(verb)).data).toMatchObject([{ name: "Db", type: "POSTGRESQL", health: "Green" }]);
  expect((await ask("-lotDiagnostic action Send")).data.waitingFor).toEqual(["Gone"]);
  expect((await ask("-lotDiagnostic model Gone")).success).toBe(false);
  expect((await ask("-routeCode OPCUA")).data).toMatch(
    /TYPE OPCUA\n[^]*WITH ENDPOINT_URL "#ENDPOINT_URL,string,[^,]*,[^,]*,true#"[^]*ADD METADATA$/,
  );
  expect((await ask("-routeCode NOTHING")).success).toBe(false);
  expect((await ask("-removeAllActions")).success).toBe(true);
  await ask("-removeAllProjectRules");
  expect(Object.keys(sandbox.broker.sources())).toEqual(["route/Db"]);
  expect(sandbox.broker.store.all("rule")).not.toEqual([]);
});
