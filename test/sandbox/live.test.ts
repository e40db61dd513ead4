import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { connectClient, openSandbox, SYS } from "../support/mqtt-client.js";
import { runLot, startLot } from "../support/run-lot.js";

const on = (name: string, trigger: string, value: string) =>
  `DEFINE ACTION ${name}\nON ${trigger} DO\n    PUBLISH TOPIC "out" WITH ${value}\n`;

describe("a sandbox that runs", () => {
  test("runs what a client deploys, until it is removed", async () => {
    const { client, ask, next, heard } = await openSandbox({ runs: true }, ["in", "out"]);
    await ask(`-addAction ${on("Echo", 'TOPIC "in"', "PAYLOAD AS BYTES")}`);
    client.publish("in", Buffer.from([0xff, 0, 1]));
    expect([...(await next("out")).bytes]).toEqual([0xff, 0, 1]);
    await ask("-removeAction Echo");
    client.publish("in", "again");
    await ask("-listRoutes");
    expect(heard.map(({ topic }) => topic)).toEqual(["in", "in"]);
  });

  test("fires timers on the real clock, and reads the broker's env", async () => {
    const { ask, next } = await openSandbox({ runs: true }, ["out"]);
    await ask("-setEnv SITE=depot");
    await ask(`-addAction ${on("Tick", "EVERY 10 MILLISECONDS", 'GET ENV "SITE"')}`);
    expect([(await next("out")).text, (await next("out")).text]).toEqual(["depot", "depot"]);
  });

  test("tells actions of clients that come, subscribe and go", async () => {
    const { sandbox, ask, next } = await openSandbox({ runs: true }, ["out"]);
    await ask(`-addAction ${on("In", "CONNECT", 'CLIENTID + " " + USER')}`);
    await ask(`-addAction ${on("Sub", "SUBSCRIBE", "SUBSCRIBETOPIC")}`);
    await ask(`-addAction ${on("Out", "DISCONNECT", "DISCONNECTREASON")}`);
    await (await connectClient(sandbox.url, ["hr/#"], { clientId: "hmi", username: "ana" })).client.endAsync();
    const texts = [await next("out"), await next("out"), await next("out")].map(({ text }) => text);
    expect(texts).toEqual(["hmi ana", "hr/#", "Clean (NormalDisconnection)"]);
  });

  test("publishes an action's error, retained, and shows a route as not connected", async () => {
    const { sandbox, client, ask } = await openSandbox({ runs: true }, [], { clientId: "hmi" });
    await ask(`-addAction ${on("Bad", 'TOPIC "in"', "1 / 0")}`);
    await ask("-addRoute DEFINE ROUTE Db WITH TYPE MYSQL");
    client.publish("in", "");
    expect((await ask("-listRoutes")).data).toMatchObject([
      { name: "Db", connection: "Disconnected", health: "Yellow" },
    ]);
    const late = await connectClient(sandbox.url, [`${SYS}Actions/+/Error`]);
    expect(JSON.parse((await late.next(`${SYS}Actions/Bad/Error`)).text)).toMatchObject({
      action: "Bad",
      error: "An INT was divided by zero.",
      trigger: { topic: "in", clientId: "hmi" },
    });
  });

  test("a route's last error goes when the route is replaced", async () => {
    const { ask } = await openSandbox({ runs: true });
    const route = '-addRoute DEFINE ROUTE Db WITH TYPE MYSQL\n    ADD EVENT E\n        WITH QUERY "q"\n        WITH ';
    const lastError = async () => (await ask("-listRoutes")).data[0].lastErrorMessage;
    await ask(`${route}SOURCE_TOPIC GET ENV "NONE"`);
    expect(await lastError()).toBe("The variable `NONE` is not set.");
    await ask(`${route}SOURCE_TOPIC "in"`);
    expect(await lastError()).toBeUndefined();
  });

  test("-runAction binds a callable's inputs, or plays a message", async () => {
    const { ask } = await openSandbox({ runs: true });
    await ask('-addAction DEFINE ACTION Twice\nINPUT n AS INT\nDO\n    SET "m" WITH {n} * 2\nRETURN\n    OUTPUT m');
    await ask(`-addAction ${on("Vat", 'TOPIC "vat/+"', "TOPIC POSITION 2 + PAYLOAD")}`);
    expect((await ask('-runAction Twice {"n":4}')).data.m).toBe(8);
    expect((await ask('-runAction Vat {"topic":"vat/3","payload":61}')).data.published).toEqual([
      { topic: "out", payload: "361" },
    ]);
    expect((await ask('-runAction Vat {"topic":"tank/3"}')).message).toBe(
      "`tank/3` does not match the action's trigger.",
    );
  });

  test("-runAction plays a message to the block whose trigger it matches", async () => {
    const { ask } = await openSandbox({ runs: true });
    await ask(`-addAction ${on("Two", 'TOPIC "a"', "1")}ON TOPIC "b" DO\n    PUBLISH TOPIC "out" WITH 2`);
    expect((await ask('-runAction Two {"topic":"b"}')).data.published).toEqual([{ topic: "out", payload: "2" }]);
  });
});

describe("lot sandbox", () => {
  async function run(cwd: string, ...flags: string[]) {
    const sandbox = startLot(["sandbox", "--port", "0", ...flags], { cwd });
    const [url] = await sandbox.waitFor(/mqtt:\/\/127\.0\.0\.1:\d+/);
    return { sandbox, ...(await connectClient(url, ["out", `${SYS}Command/Output`])) };
  }

  test("traces a message in, the action, the messages out and an error at its line, with no secret", async () => {
    const action = lot`
      // A comment shifts the lines.
      DEFINE ACTION Share
      ON TOPIC "in" DO
          PUBLISH TOPIC "out" WITH GET ENV "SITE" + " " + GET SECRET "KEY"
          PUBLISH TOPIC "out" WITH 1 / 0`;
    const { sandbox, client, ask } = await run(makeFolder({ "a.lotnb": notebook("", action) }), "--env", "SITE=depot");
    await ask("-setSecret KEY=hunter2");
    client.publish("in", "\u001b[2J");
    await sandbox.waitFor(/out {5}out/);
    await sandbox.waitFor(/error/);
    const { code, stdout } = await sandbox.stop();
    expect(
      stdout
        .replace(/^[\d:]{8} /gm, "")
        .split("\n")
        .slice(1),
    ).toEqual([
      "in      in  \u241b[2J",
      "run     action Share",
      "out     out  depot ********",
      "error   a.lotnb, cell 2, line 5: An INT was divided by zero.",
      "",
    ]);
    expect(code).toBe(130);
  });

  test("reloads what changed, keeps the topics, and keeps running through a syntax error", async () => {
    const folder = makeFolder({ "a.lot": on("A", 'TOPIC "in"', "1"), "b.lot": on("B", 'TOPIC "other"', "1") });
    const { sandbox, client, next } = await run(folder);
    client.publish("in", "");
    expect((await next("out")).text).toBe("1");
    writeFiles(folder, { "a.lot": on("A", 'TOPIC "in"', 'GET TOPIC "out" + 1') });
    await sandbox.waitFor(/(?:replaced|added) action\/A/);
    rmSync(join(folder, "b.lot"));
    await sandbox.waitFor(/removed action\/B/);
    writeFiles(folder, { "a.lot": "DEFINE ACTION A\nON TOPIC in DO" });
    await sandbox.waitFor(/syntax errors?\. What was loaded before still runs\./);
    client.publish("other", "");
    client.publish("in", "");
    expect((await next("out")).text).toBe("2");
    expect((await sandbox.stop()).stderr).toContain("a.lot:2");
  });

  test("runs ON START and ON STOP, and ends by itself after --for", async () => {
    const cwd = makeFolder({ "a.lot": on("Up", "START", '"up"') + on("Down", "STOP", '"down"') });
    const { code, stdout } = await runLot(["sandbox", "--port", "0", "--for", "10ms"], { cwd });
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^The sandbox listens on mqtt:.* with 2 definitions[^]*out {2}up[^]*out {2}down/),
    ]);
  });

  test("--empty loads nothing, and --protocol 1 answers in sentences", async () => {
    const { sandbox, say } = await run(makeFolder({ "a.lot": on("A", "START", "1") }), "--empty", "--protocol", "1");
    expect(await say("-removeAction A")).toBe("Action A not found.");
    await sandbox.stop();
  });

  test("names a port in use, a syntax error, and a route that it cannot connect", async () => {
    const { sandbox } = await openSandbox();
    const cwd = makeFolder({
      "a.lot": "DEFINE ROUTE History WITH TYPE MYSQL",
      "bad/lot.config.json": "{}",
      "bad/b.lot": "DEFINE ACTON X",
    });
    const outcomes = await Promise.all(
      [["--port", String(sandbox.port)], ["bad"], ["--connect", "Histroy"], ["--connect", "History"]].map((flags) =>
        runLot(["sandbox", "--port", "0", ...flags], { cwd }),
      ),
    );
    expect(outcomes.map(({ code, stderr }) => [code, stderr])).toEqual([
      [2, expect.stringContaining("the port is in use")],
      [1, expect.stringContaining("The project has 1 syntax error.")],
      [2, expect.stringContaining("Did you mean `History`?")],
      [2, expect.stringContaining("--connect takes only OPCUA routes")],
    ]);
  });
});
