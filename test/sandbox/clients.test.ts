import { describe, expect, test } from "@jest/globals";
import { connectClient, openSandbox } from "../support/mqtt-client.js";

describe("an MQTT 5 client", () => {
  test("publishes, subscribes and unsubscribes beside a client of 3.1.1", async () => {
    const old = await openSandbox({ runs: true }, ["a"]);
    const { client, next } = await connectClient(old.sandbox.url, [], { protocolVersion: 5, clientId: "" });
    const large = "x".repeat(300_000);
    await client.publishAsync("a", large, { qos: 2, retain: true, properties: { userProperties: { k: "v" } } });
    expect((await old.next("a")).text).toBe(large);
    expect(await client.subscribeAsync({ a: { qos: 1 }, b: { qos: 2 } })).toMatchObject([{ qos: 1 }, { qos: 2 }]);
    expect(await next("a")).toMatchObject({ text: large, retain: true });
    expect(await client.unsubscribeAsync(["a", "b"])).toMatchObject({ granted: [0, 0] });
  });

  test("leaves its will when it is cut off, and is told of a wrong password", async () => {
    const login = { username: "ana", password: "right" };
    const { sandbox, next } = await openSandbox({ logins: { ana: "right" } }, ["will"], login);
    const will = { topic: "will", payload: Buffer.from("gone") };
    (await connectClient(sandbox.url, [], { ...login, protocolVersion: 5, will })).client.stream.destroy();
    expect((await next("will")).text).toBe("gone");
    await expect(
      connectClient(sandbox.url, [], { ...login, password: "no", protocolVersion: 5 }),
    ).rejects.toMatchObject({ code: 0x86 });
  });
});

test("a message comes at no higher a QoS than a wildcard subscription asked for", async () => {
  const { client } = await openSandbox();
  await client.subscribeAsync("w/+", { qos: 1 });
  const qos = new Promise((resolve) => client.once("message", (_topic, _payload, packet) => resolve(packet.qos)));
  await client.publishAsync("w/a", "1", { qos: 2 });
  expect(await qos).toBe(1);
});

describe("access rules", () => {
  const definitions = Object.entries({
    Write: 'Publish TO TOPIC "config/#"\n    IF USER IN GROUP "leads" THEN\n        ALLOW',
    Read: 'Subscribe TO TOPIC "hr/#"\n    DENY',
    Enter: 'Connect\n    IF USER IS "eve" THEN\n        DENY',
  }).map(([name, rest]) => ({
    kind: "rule" as const,
    name,
    source: `DEFINE RULE ${name} WITH PRIORITY 100 FOR ${rest}`,
  }));

  test("stop a subscription and a message, by the user's groups", async () => {
    const { sandbox, client, next } = await openSandbox({ runs: true, definitions, users: { ana: ["leads"] } }, [
      "config/a",
    ]);
    await expect(client.subscribeAsync("hr/pay")).rejects.toThrow("Subscribe error");
    await client.publishAsync("config/a", "nobody", { qos: 1 });
    (await connectClient(sandbox.url, [], { username: "ana" })).client.publish("config/a", "ana");
    expect((await next("config/a")).text).toBe("ana");
  });

  test("let in a client that a broker would refuse, and say so", async () => {
    const trace = [];
    const { sandbox } = await openSandbox({ runs: true, definitions, onTrace: (happening) => trace.push(happening) });
    const { client, next } = await connectClient(sandbox.url, ["a"], { username: "eve" });
    client.publish("a", "in");
    expect((await next("a")).text).toBe("in");
    expect(trace.filter(({ kind }) => kind === "note").map(({ text }) => text)).toEqual([
      "A broker would refuse `eve`, by the rule `Enter`. The sandbox lets it in.",
    ]);
  });

  test("can be switched off", async () => {
    const { client, next } = await openSandbox({ runs: true, definitions, enforcesRules: false }, ["config/a"]);
    client.publish("config/a", "nobody");
    expect((await next("config/a")).text).toBe("nobody");
  });
});

test("a deployed Thing runs until it is removed, and reads a route's status", async () => {
  const { client, ask, next, heard } = await openSandbox({ runs: true }, ["out"]);
  await ask(
    '-addRoute DEFINE ROUTE Log WITH TYPE FILE_STORAGE\n    ADD FILE_STORAGE_CONFIG\n        WITH STORAGE_DIR "d"',
  );
  const action =
    'WITH ACTION Say\n    ON TOPIC "{{path}}" DO\n        PUBLISH TOPIC "out" WITH Log.HEALTH + Log.CONNECTED';
  await ask(`-addThing DEFINE THING Yard OF Silo\nDEFINE THING TEMPLATE Silo\n    ${action}`);
  client.publish("Yard", "");
  expect((await next("out")).text).toBe("YellowFalse");
  await ask("-removeThing Yard");
  client.publish("Yard", "");
  await ask("-listRoutes");
  expect(heard).toEqual([]);
});

test.each([4, 5])(
  "a subscriber of version %i that stops reading delays nobody, and is dropped in the end",
  async (protocolVersion) => {
    const { sandbox, client, next, heard } = await openSandbox({}, ["camera/#", "other"]);
    const stalled = await connectClient(sandbox.url, ["camera/#"], { protocolVersion });
    stalled.client.stream.unpipe().pause();
    const frame = Buffer.alloc(1024 * 1024);
    const send = async (count) => {
      for (let sent = 0; sent < count; sent++) {
        await client.publishAsync("camera/a", frame, { qos: 1 });
        await next("camera/a");
      }
    };
    const connected = () => connectClient(sandbox.url, [], { clientId: stalled.client.options.clientId });

    await send(30);
    await client.publishAsync("other", "on time");
    expect([(await next("other")).text, heard]).toEqual(["on time", []]);
    // Its id is still taken, so the others did not wait for it to be dropped.
    await expect(connected()).rejects.toThrow("Identifier rejected");
    await send(60);
    expect((await connected()).client.connected).toBe(true);
  },
);
