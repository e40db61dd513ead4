// The commands that talk to a broker, against `lot sandbox`.
import { createHash } from "node:crypto";
import { on } from "node:events";
import { cpSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import mqtt from "mqtt";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { startLot } from "../support/run-lot.js";
import { factsOfJson } from "./support/facts.js";
import { copyOf, expectExit, readText, RELEASE, releasedInterface } from "./support/release.js";

const { expectFacts, expectJson } = releasedInterface("broker");

const SYS = "$SYS/Coreflux/";

/** An empty sandbox, and an MQTT client of it. At the end it is stopped as by Ctrl-C. */
async function withSandbox(work): Promise<void> {
  const sandbox = startLot(["sandbox", "--empty", "--quiet", "--port", "0"], { cwd: makeFolder() });
  const [url] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+/);
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  await client.subscribeAsync([`${SYS}Command/Output`, `${SYS}Actions/+/Error`]);
  async function next(wanted: string): Promise<string> {
    for await (const [topic, payload] of on(client, "message")) if (topic === wanted) return String(payload);
  }
  async function send(command: string): Promise<void> {
    client.publish(`${SYS}Command`, command);
    expect(JSON.parse(await next(`${SYS}Command/Output`))).toMatchObject({ success: true });
  }
  try {
    await work({ url, client, next, send });
  } finally {
    await client.endAsync(true);
  }
  expect((await sandbox.stop()).code).toBe(130);
}

/** The project and the broker as a deploy left them that was killed while it replaced an access rule. */
async function afterKilledDeploy({ url, send }): Promise<string> {
  for (const command of JSON.parse(readText(RELEASE, "deploys", "commands.json"))) await send(command);
  const cwd = copyOf("deploys/second");
  // The history goes by the broker's URL, and this sandbox has another port.
  const hash = createHash("sha256").update(url).digest("hex").slice(0, 12);
  for (const name of readdirSync(join(RELEASE, "deploys", "history"))) {
    const text = readText(RELEASE, "deploys", "history", name)
      .replace("mqtt://127.0.0.1:18830", url)
      // A run from before this machine started would be taken to have lost its last steps in a power cut.
      .replace(/"startedAt":"[^"]*"/, `"startedAt":"${new Date().toISOString()}"`);
    writeFiles(cwd, { [`.lot/history/${name.replace("3ffaa920473b", hash)}`]: text });
  }
  const locks = join(cwd, ".lot", "locks");
  cpSync(join(RELEASE, "deploys", "locks"), locks, { recursive: true });
  // The lock of another machine holds for as long as its file is fresh.
  for (const name of readdirSync(locks)) utimesSync(join(locks, name), 0, 0);
  return cwd;
}

const namesIn = (items) => items.map(({ kind, name }) => `${kind}/${name}`).sort();

test.concurrent("the stored history is read where it lies", async () => {
  const cwd = copyOf("deploys/second");
  cpSync(join(RELEASE, "deploys", "history"), join(cwd, ".lot", "history"), { recursive: true });
  const { stdout } = await expectExit(0, ["history", "--broker", "mqtt://127.0.0.1:18830", "--format", "json"], {
    cwd,
  });
  expect(JSON.parse(stdout).runs).toMatchObject([
    { id: 2, outcome: "unfinished" },
    { id: 1, outcome: "applied" },
  ]);
});

test.concurrent("rollback repairs the run that was killed", () =>
  withSandbox(async (broker) => {
    const cwd = await afterKilledDeploy(broker);
    const options = { cwd, env: { LOT_BROKER: broker.url, LOT_USERNAME: "deployer" } };
    const before = await expectJson("status after a killed run", 0, ["status"], options);
    expect(before.brokers[0].unfinishedRun).toBe(2);
    expect(namesIn(before.brokers[0].definitions)).toContain("rule/GuardOvenLotSwap");

    await expectJson("rollback", 0, ["rollback", "--yes"], options);
    const { runs } = await expectJson("history", 0, ["history"], options);
    expect(runs).toMatchObject([{ id: 3, undoes: 2, outcome: "applied" }, { id: 2, undone: true }, { id: 1 }]);

    cpSync(join(RELEASE, "deploys", "first"), cwd, { recursive: true });
    await expectJson("plan with nothing to do", 0, ["plan", "--check", "--prune-all"], options);
    const after = await expectJson("status", 0, ["status"], options);
    const old = ["action/CountTrays", "action/ReportDoor", "model/Batch", "python/Recipe", "rule/GuardOven"];
    expect(namesIn(after.brokers[0].definitions)).toEqual(old);
    await broker.client.subscribeAsync("oven/total");
    broker.client.publish("oven/trays", "7");
    expect(await broker.next("oven/total")).toBe("7");
  }),
);

test.concurrent("the same deploy again finishes the run that was killed, and prunes by the stored history", () =>
  withSandbox(async (broker) => {
    const options = { cwd: await afterKilledDeploy(broker), env: { LOT_BROKER: broker.url } };
    await expectExit(0, ["deploy", "--prune", "--yes"], options);
    const { stdout } = await expectExit(0, ["status", "--format", "json"], options);
    const wanted = ["action/CountTrays", "action/WatchDoor", "model/Batch", "python/Recipe", "rule/GuardOven"];
    expect(namesIn(JSON.parse(stdout).brokers[0].definitions)).toEqual(wanted);
  }),
);

test.concurrent("the stored bundle is deployed, and a target of the stored config then adds only its settings", () =>
  withSandbox(async ({ url }) => {
    const config = readText(RELEASE, "plant", "lot.config.json").replace("mqtt://127.0.0.1:1883", url);
    const cwd = copyOf("plant", { "lot.config.json": config });
    const options = { cwd, env: { KILN_PASSWORD: "login", KILN_DB_PASSWORD: "database" } };
    const target = ["--target", "kiln"];
    const words = ["deploy", "kiln.bundle.json", "--yes", "--broker", url];
    // The bundle has a route that the target skips. To send it was a fault of 0.1.0, and now takes --force.
    expect((await expectExit(1, words, options)).stdout).toContain("leaves out route Cloud.");
    const bundle = await expectJson("deploy", 0, [...words, "--force"], options);
    expect(namesIn(bundle.brokers[0].changes)).toEqual(
      namesIn(JSON.parse(readText(cwd, "kiln.bundle.json")).definitions),
    );
    const rest = await expectJson("deploy to a target", 0, ["deploy", "--yes", ...target], options);
    expect(namesIn(rest.brokers[0].changes)).toEqual(["env/SITE", "secret/DB_PASSWORD"]);
    await expectJson("history of a target", 0, ["history"], options);
    await expectJson("pull", 0, ["pull", ...target], options);
    await expectJson("remove", 0, ["remove", "action", "CalculateExcess", "--yes", ...target], options);
    await expectJson("status of a target", 0, ["status", ...target], options);
  }),
);

test.concurrent("a plan says what is drifted, unverified or refused", () =>
  withSandbox(async ({ url, send }) => {
    const cwd = copyOf("deploys/first", { ".broker": `# The oven\n${url}\nusername=deployer\npassword=login\n` });
    await expectJson("deploy without a yes", 1, ["deploy"], { cwd });
    await expectExit(0, ["deploy", "--yes"], { cwd });
    await send('-addAction DEFINE ACTION CountTrays\nON TOPIC "oven/trays" DO\n    PUBLISH TOPIC "oven/total" WITH 0');
    await expectJson("plan with drift", 1, ["plan", "--check"], { cwd });

    const elsewhere = { cwd: copyOf("deploys/second"), env: { LOT_BROKER: url } };
    await expectJson("plan without a history", 0, ["plan", "--prune-all"], elsewhere);
    await expectJson("pull into a new folder", 0, ["pull"], { ...elsewhere, cwd: makeFolder() });

    writeFiles(cwd, {
      "horn.lotnb": notebook("DEFINE ACTION SoundHorn\nON START DO\n    CALL ACTION CountTreys"),
      "store.lot": 'DEFINE ROUTE Store WITH TYPE POSTGRESQL\n    ADD SQL_CONFIG\n        WITH PASSWORD "****"',
    });
    await expectJson("deploy that is refused", 1, ["deploy", "--yes", "--skip", "SoundHorn", "--no-lint"], { cwd });
    await expectJson("deploy with a lint error", 1, ["deploy", "--yes", "--skip", "Store"], { cwd });
    await expectJson("deploy that fails", 1, ["deploy", "--yes", "--no-lint", "--force"], { cwd });
  }),
);

test.concurrent("status shows what waits and what fails", () =>
  withSandbox(async ({ url, client, next, send }) => {
    await send(
      '-addAction DEFINE ACTION ShareHeat\nON TOPIC "zones" DO\n    PUBLISH TOPIC "out" WITH 9 / (PAYLOAD AS INT)',
    );
    await send(
      '-addAction DEFINE ACTION Record\nON TOPIC "in" DO\n    PUBLISH MODEL Missing TO "out" WITH\n        a = 1',
    );
    client.publish("zones", "0");
    await next(`${SYS}Actions/ShareHeat/Error`);
    await expectJson("status with trouble", 0, ["status", "--broker", url], { cwd: makeFolder() });
  }),
);

test.concurrent("a plan gives the reason for sending an unchanged action again", () =>
  withSandbox(async ({ url, send }) => {
    const model = 'DEFINE MODEL Batch COLLAPSED\n    ADD INT "trays"';
    const action =
      'DEFINE ACTION RecordBatch\nON TOPIC "in" DO\n    PUBLISH MODEL Batch TO "out" WITH\n        trays = 1';
    await send(`-addModel ${model}`);
    await send(`-addAction ${action}`);
    const cwd = makeFolder({ "oven.lot": `${model}\n    ADD INT "racks" WITH DEFAULT 0\n\n${action}\n` });
    await expectJson("plan with a reason", 0, ["plan", "--broker", url], { cwd });
  }),
);

test.concurrent("secret and watch", () =>
  withSandbox(async ({ url, client }) => {
    const options = { cwd: makeFolder(), env: { LOT_BROKER: url } };
    await expectJson("secret set", 0, ["secret", "set", "TOKEN", "--yes"], { ...options, input: "value" });
    await expectJson("secret list", 0, ["secret", "list"], options);
    await expectJson("secret remove", 0, ["secret", "remove", "TOKEN", "--yes"], options);

    await client.publishAsync("oven/photo", Buffer.from([0xff, 0xd8]), { qos: 1, retain: true });
    const watch = startLot(["watch", "oven/#", "--format", "json"], options);
    const [line] = await watch.waitFor(/^\{.*\n/m);
    expectFacts("watch", factsOfJson(JSON.parse(line)));
    expect((await watch.stop()).code).toBe(130);
  }),
);

test.concurrent.each(["deploy --yes", "status"])("`lot %s` exits 3 if nothing listens", async (line) => {
  const args = [...line.split(" "), "--broker", "mqtt://127.0.0.1:1"];
  await expectJson(`${line} with no broker`, 3, args, { cwd: copyOf("deploys/first") });
});
