import { once } from "node:events";
import { describe, expect, test } from "@jest/globals";
import { connectClient, openSandbox, SYS } from "../support/mqtt-client.js";

const action = (name: string, line = 'PUBLISH TOPIC "b" WITH 1') =>
  `DEFINE ACTION ${name}\nON TOPIC "a" DO\n    ${line}`;
const rule = (priority: number) => `DEFINE RULE Guard WITH PRIORITY ${priority} FOR Publish TO TOPIC "v"\n    DENY`;
const route = (name: string, body = "") => `DEFINE ROUTE ${name} WITH TYPE POSTGRESQL${body}`;
const seed = (name: string, more = {}) => ({ kind: "action" as const, name, source: action(name), ...more });

describe("the envelope dialect", () => {
  test("echoes the request's id, escapes apostrophes, and replaces on a second add", async () => {
    const { sandbox, say, ask } = await openSandbox({ definitions: [seed("Vat")] });
    const changed = action("Vat", 'KEEP TOPIC "b" WITH 2');
    expect(await say(`-addAction ${changed} -requestId lot-1`)).toBe(
      '{"success":true,"command":"AddAction","requestId":"lot-1","entityType":"Action","entityName":"Vat",' +
        '"message":"Action \\u0027Vat\\u0027 added successfully!","data":{}}',
    );
    expect(sandbox.broker.sources()).toEqual({ "action/Vat": changed });
    expect((await ask("--remove-action Vat")).success).toBe(true);
    expect(await ask("-removeAction Vat")).toMatchObject({ success: false, message: "Action 'Vat' not found." });
    expect((await ask("-listActions")).message).toBe("Unknown command: -listActions");
  });

  test("removes comments from the whole payload, Python and env included, and so may lose the id", async () => {
    const { sandbox, ask } = await openSandbox();
    await ask('-addPython # Script Name: S\nurl = "a//b"\nhalf = 7 // 2');
    await ask("-setEnv URL=http://host");
    expect((await ask(`-addAction ${action("A")} // note -requestId x`)).requestId).toBeUndefined();
    expect(sandbox.broker.sources()["python/S"]).toBe('# Script Name: S\nurl = "a//b"\nhalf = 7');
    expect((await ask("-listEnv")).data).toEqual({ variables: [{ name: "URL", value: "http:" }] });
  });

  test("gives a syntax error its line, and refuses what is not one definition of the verb's kind", async () => {
    const { sandbox, ask } = await openSandbox();
    expect(
      (await ask('-addAction DEFINE ACTION A\nON TOPIC vat DO\n    KEEP TOPIC "a" WITH 1')).errors[0],
    ).toMatchObject({
      code: "LOT1001",
      line: 2,
      sourceLines: { 2: "ON TOPIC vat DO" },
    });
    for (const text of [
      `-addModel ${action("A")}`,
      `-addAction ${action("A")}\n${action("B")}`,
      `-addAction // note\n${action("A")}`,
      "-addAction",
      "-addPython x = 1",
    ]) {
      expect((await ask(text)).success).toBe(false);
    }
    expect(sandbox.broker.sources()).toEqual({});
  });

  test("refuses a missing callee, and holds an action that lacks a model as pending", async () => {
    const { ask } = await openSandbox();
    expect((await ask(`-addAction ${action("A", "CALL ACTION B")}`)).message).toBe("Callable action 'B' not found");
    await ask(`-addAction ${action("A", 'PUBLISH MODEL M TO "t" WITH\n        n = 1')}`);
    expect((await ask("-getPendingStatus")).data.pending).toEqual([{ type: "action", name: "A", waitingFor: ["M"] }]);
    await ask("-addModel DEFINE MODEL M");
    expect((await ask("-getPendingStatus")).data.pending).toEqual([]);
  });

  test("refuses a rule that exists, a reserved priority, and the removal of a locked rule", async () => {
    const { ask } = await openSandbox();
    const verdicts = [];
    for (const text of [
      `-addRule ${rule(99)}`,
      `-addRule ${rule(100)}`,
      `-addRule ${rule(200)}`,
      "-removeRule LockedSystemConfiguration",
      "-removeRule AllowConnect",
    ]) {
      verdicts.push((await ask(text)).success);
    }
    expect(verdicts).toEqual([false, true, false, false, true]);
  });

  test("validates several blocks together, against what is live unless isolated, and deploys none", async () => {
    const { sandbox, ask } = await openSandbox({ definitions: [seed("B")] });
    const caller = action("A", "CALL ACTION B");
    expect((await ask(`-validateLot ${caller}`)).data.valid).toBe(true);
    expect(await ask(`-validateLot --isolated ${caller}`)).toMatchObject({
      success: true,
      data: { valid: false, errors: [{ line: 3 }] },
    });
    expect((await ask(`-validateLot --isolated ${caller}\n${action("B")}`)).data.valid).toBe(true);
    expect(Object.keys(sandbox.broker.sources())).toEqual(["action/B"]);
  });

  test("shows a source only after -updateData, and keeps it retained after a remove", async () => {
    const { sandbox, ask, send, next, heard } = await openSandbox({}, [`${SYS}Actions/+`, `${SYS}Python/#`]);
    await ask(`-addAction ${action("A")}`);
    await ask("-addPython # Script Name: S");
    expect(heard).toEqual([]);
    await send("-updateData");
    expect((await next(`${SYS}Actions/A`)).text).toBe(action("A"));
    await ask("-removeAction A");
    expect(heard).toEqual([]);
    const late = await connectClient(sandbox.url, [`${SYS}Rules/+`, `${SYS}Actions/+`]);
    expect([(await late.next(`${SYS}Actions/A`)).retain, late.heard]).toEqual([true, []]);
  });

  test("lists who owns each definition, and keeps a Thing's children", async () => {
    const { ask } = await openSandbox({ definitions: [seed("Owned", { project: "line" })] });
    await ask(
      "-addThing DEFINE THING TEMPLATE Silo\n    WITH PARAM a 1\nDEFINE THING Yard OF Silo\n    WITH PARAM a 2",
    );
    expect((await ask("-listEntities")).data.entities).toEqual(
      expect.arrayContaining([
        { type: "action", name: "Owned", origin: expect.objectContaining({ kind: "project", project: "line" }) },
        { type: "thing", name: "Yard", origin: { kind: "adhoc" } },
      ]),
    );
    expect((await ask(`-addAction ${action("Yard_Warn")}`)).message).toContain("is owned by THING Yard");
    expect((await ask("-removeThing Silo")).success).toBe(false);
  });

  test("lists secrets by name only, and writes DISABLE into a source", async () => {
    const { sandbox, say, ask } = await openSandbox({ definitions: [seed("A")] });
    expect((await ask("-setSecret KEY")).message).toBe("Invalid format. Use: NAME=value");
    await ask("-setSecret KEY=hunter2");
    expect(await say("-listSecrets")).toMatch(/^(?!.*hunter2).*"KEY"/);
    await ask("-disableAction A");
    expect(sandbox.broker.sources()["action/A"]).toBe(`${action("A")}\nDISABLE true`);
    await ask("-enableAction A");
    expect(sandbox.broker.sources()["action/A"]).toBe(action("A"));
  });
});

describe("the text dialect", () => {
  test("answers in sentences, refuses a name in use, and takes an id for LoT", async () => {
    const { say } = await openSandbox({ protocol: 1 });
    expect(await say(`-addAction ${action("Vat")}`)).toBe("Action Vat added successfully!");
    expect(await say(`-addAction ${action("Vat")}`)).toBe("Action Vat failed: 'Vat' already exists");
    expect(await say(`-addAction ${action("B")} -requestId lot-1`)).toMatch(
      /^Parsing error: .* \(3,\d+\)\nSuggestions:/,
    );
    expect(await say("-removeModel Old")).toBe("Model Old not found.");
    expect(await say("-listRoutes -requestId lot-2")).toBe("Unknown command: -listRoutes");
    expect(await say(`-addRule ${rule(1)}`)).toBe("Rule Guard added successfully!");
  });

  test("publishes scripts and rules on each cycle", async () => {
    const source = "# Script Name: S\ndef f():\n    pass";
    const { next } = await openSandbox(
      { protocol: 1, cycleMs: 20, definitions: [{ kind: "python", name: "S", source }] },
      [`${SYS}Python/Scripts`, `${SYS}Rules/+`],
    );
    expect(JSON.parse((await next(`${SYS}Python/Scripts`)).text)).toEqual([
      { ScriptName: "S", Code: source, Functions: ["f"] },
    ]);
    await next(`${SYS}Rules/AllowConnect`);
    expect((await next(`${SYS}Rules/AllowConnect`)).text).toContain("PRIORITY 1 FOR");
  });

  test("knows no env before 1.9.3", async () => {
    const { say } = await openSandbox({ protocol: 1, version: "1.8.0" });
    expect(await say("-setEnv A=1")).toBe("Unknown command: -setEnv");
  });
});

describe("connections", () => {
  test("a second client with the same id is refused, and so is a wrong password", async () => {
    const login = { username: "ci", password: "pw", clientId: "one" };
    const { sandbox, ask } = await openSandbox({ logins: { ci: "pw" } }, [], login);
    await expect(connectClient(sandbox.url, [], login)).rejects.toMatchObject({ code: 2 });
    await expect(connectClient(sandbox.url, [], { username: "ci", password: "no" })).rejects.toMatchObject({ code: 4 });
    expect((await ask("-listRoutes")).success).toBe(true);
  });

  test("a client's publish under $SYS is dropped, and the client stays", async () => {
    const { client, ask, heard } = await openSandbox({}, [`${SYS}Actions/+`]);
    await client.publishAsync(`${SYS}Actions/Fake`, "x", { qos: 1, retain: true });
    expect([(await ask("-listRoutes")).success, heard]).toEqual([true, []]);
  });

  test("a subscriber of # gets no retained $SYS topic", async () => {
    const { sandbox } = await openSandbox();
    sandbox.publish({ topic: "last", payload: "1", retain: true });
    const { next, heard } = await connectClient(sandbox.url, ["#"]);
    await next("last");
    expect(heard).toEqual([]);
  });

  test("a retained message and the plain one after it both arrive, in order", async () => {
    const { sandbox, next, heard } = await openSandbox({}, ["t/#"]);
    for (let n = 0; n < 50; n++) sandbox.publish({ topic: "t/n", payload: String(n), retain: n % 2 === 0 });
    sandbox.publish({ topic: "t/end", payload: "", retain: false });
    await next("t/end");
    expect(heard.map(({ text }) => Number(text))).toEqual([...Array(50).keys()]);
  });
});

describe("switches", () => {
  test("the Community licence refuses rules, a fourth route, and events past 24 actions", async () => {
    const { ask } = await openSandbox({
      licence: "Community",
      definitions: [...Array(24).keys()].map((n) => seed(`A${n}`)),
    });
    expect((await ask(`-addRule ${rule(100)}`)).message).toContain("require a Growth or Enterprise license");
    expect((await ask(`-addAction ${action("A0")}`)).success).toBe(true);
    expect((await ask(`-addAction ${action("B")}`)).message).toMatch(/^Tier limit exceeded: /);
    expect(
      (await ask(`-addRoute ${route("R", '\n    ADD EVENT E\n        WITH SOURCE_TOPIC "a"')}`)).data.error.code,
    ).toBe("ROUTE_ACTION_LIMIT_EXCEEDED");
    const verdicts = [];
    for (const name of "ABCD") verdicts.push((await ask(`-addRoute ${route(name)}`)).success);
    expect(verdicts).toEqual([true, true, true, false]);
  });

  test("a user without rights meets a refused subscription, silence, or a denial", async () => {
    const { sandbox, ask } = await openSandbox({ rights: { guest: "none", clerk: "user-management" } }, [], {
      username: "clerk",
    });
    await expect(connectClient(sandbox.url, [`${SYS}Version`], { username: "guest" })).rejects.toThrow(
      /Subscribe error/,
    );
    await (await connectClient(sandbox.url, [], { username: "guest" })).send(`-addAction ${action("A")}`);
    expect((await ask(`-addAction ${action("A")}`)).message).toBe(
      "Permission denied: You are not allowed to execute -addAction",
    );
    expect(sandbox.broker.sources()).toEqual({});
  });

  test("a stale reply is retained, and foreign replies come first", async () => {
    const { next, ask } = await openSandbox({ staleReply: "old", hasForeignReplies: true });
    const reply = () => next(`${SYS}Command/Output`);
    expect(await reply()).toMatchObject({ text: "old", retain: true });
    const ids = [
      (await ask("-listRoutes -requestId mine")).requestId,
      JSON.parse((await reply()).text).requestId,
      JSON.parse((await reply()).text).requestId,
    ];
    expect(ids).toEqual(["another-client", undefined, "mine"]);
  });

  test("the nth change can be refused, lost, left unanswered, or cut off", async () => {
    const faults = [
      undefined,
      { kind: "refuse", message: "No." },
      { kind: "drop-command" },
      { kind: "drop-reply" },
      { kind: "cut", when: "after" },
    ] as const;
    const { sandbox, client, ask, send } = await openSandbox({
      intercept: async ({ changeNumber = 0 }) => faults[changeNumber],
    });
    expect(await ask(`-addAction ${action("Refused")}`)).toMatchObject({
      success: false,
      entityName: "Refused",
      message: "No.",
    });
    await send(`-addAction ${action("Lost")}`);
    await send(`-addAction ${action("Unanswered")}`);
    expect((await ask("-listRoutes")).command).toBe("ListRoutes");
    const closed = once(client.stream, "close").catch(() => {});
    client.publish(`${SYS}Command`, `-addAction ${action("Cut")}`);
    await closed;
    expect(Object.keys(sandbox.broker.sources())).toEqual(["action/Unanswered", "action/Cut"]);
  });

  test("a late -updateData lets later replies overtake it", async () => {
    const { send, ask, heard } = await openSandbox({ updateDelayMs: 3_600_000 }, [`${SYS}Rules/+`]);
    await send("-updateData");
    await ask("-listRoutes");
    expect(heard).toEqual([]);
  });

  test("a route's status is published, and a red one fails its check", async () => {
    const { sandbox, ask, next } = await openSandbox(
      { definitions: [{ kind: "route", name: "R", source: route("R") }] },
      [`${SYS}Routes/+/status`],
    );
    sandbox.broker.routeStatus.set("R", { connection: "Disconnected", health: "Red" });
    sandbox.broker.publishState();
    expect(JSON.parse((await next(`${SYS}Routes/R/status`)).text)).toMatchObject({
      name: "R",
      type: "POSTGRESQL",
      health: "Red",
    });
    expect(await ask("-checkRouteConnection R")).toMatchObject({
      success: false,
      data: { runtime: { connection: "Disconnected" } },
    });
  });
});
