import { expect, test } from "@jest/globals";
import { resolveBrokers, type BrokerChoice, targetsAt } from "../../src/broker/connect/resolve-brokers.js";
import { makeFolder } from "../support/folder.js";

const targets = {
  depot: { url: "mqtts://depot.example", username: "ci", passwordEnv: "DEPOT_PASSWORD", ca: "/certs/depot.pem" },
  "line-1": { url: "mqtt://line1.example" },
  "line-2": { url: "ws://line2.example:5000/mqtt" },
};
const FILE = "# rig\r\nmqtt://rig.example\r\nuser=ana\r\npassword=in-file\r\n";

async function resolve(choice: BrokerChoice, env: Record<string, string> = {}, file: string | Buffer = FILE) {
  const warnings: string[] = [];
  const folders = [makeFolder({ ".broker": file })];
  const brokers = await resolveBrokers(choice, { targets, folders, env, warn: (text) => warnings.push(text) });
  return { brokers, warnings, logins: brokers.map(({ url, username, password }) => [url, username, password]) };
}

test("the broker comes from --broker, --target, LOT_BROKER or .broker, in that order", async () => {
  const env = { LOT_BROKER: "mqtt://env.example" };
  const urlOf = async (...args: Parameters<typeof resolve>) => (await resolve(...args)).brokers.map(({ url }) => url);
  expect(await urlOf({ broker: ["mqtts://Flag.example"], target: ["depot"] }, env)).toEqual([
    "mqtts://flag.example:8883",
  ]);
  expect(await urlOf({ target: ["line-*", "line-1"] }, env)).toEqual([
    "mqtt://line1.example:1883",
    "ws://line2.example:5000/mqtt",
  ]);
  expect(await urlOf({}, env)).toEqual(["mqtt://env.example:1883"]);
  expect(await urlOf({})).toEqual(["mqtt://rig.example:1883"]);
});

test("a stored login goes to its own broker and to no other", async () => {
  const env = { DEPOT_PASSWORD: "of-depot" };
  expect((await resolve({ target: ["depot"] }, env)).logins).toEqual([
    ["mqtts://depot.example:8883", "ci", "of-depot"],
  ]);
  expect((await resolve({ broker: ["mqtt://rig.example:1883"] })).logins).toEqual([
    ["mqtt://rig.example:1883", "ana", "in-file"],
  ]);
  for (const url of ["mqtt://other.example:1883", "mqtt://depot.example:8883", "mqtt://rig.example:1884"]) {
    expect((await resolve({ broker: [url], target: ["depot"] }, env)).logins).toEqual([[url, undefined, undefined]]);
    expect((await resolve({}, { ...env, LOT_BROKER: url })).logins).toEqual([[url, undefined, undefined]]);
  }
});

test("a stored password is not tried for another user", async () => {
  expect((await resolve({ username: "ben" })).logins).toEqual([["mqtt://rig.example:1883", "ben", undefined]]);
});

test("a password in the URL is used, and kept out of what is shown", async () => {
  const { logins } = await resolve({ broker: ["mqtt://ana:p%40ss@rig.example"] });
  expect(logins).toEqual([["mqtt://rig.example:1883", "ana", "p@ss"]]);
});

test("a .broker file is read as saved, and its password is warned of", async () => {
  const { logins, warnings } = await resolve({}, {}, Buffer.from(`\ufeff${FILE}tlsInsecure=true`, "utf16le"));
  expect(logins).toEqual([["mqtt://rig.example:1883", "ana", "in-file"]]);
  expect(warnings).toEqual([expect.stringContaining("holds a password"), expect.stringContaining("tlsInsecure")]);
});

test.each([
  '"mqtt://rig.example" \r\nuser="ana"\r\n',
  "url = mqtt://rig.example/  # the test rig\nUsername = ana # me",
  "mqtt://rig.example\nusername=ana\npassword=\nclientId=hub\nmqtt://rig.example",
])("a .broker file is read as people type it: %j", async (file) => {
  expect(await resolve({}, {}, file)).toMatchObject({
    logins: [["mqtt://rig.example:1883", "ana", undefined]],
    warnings: [],
  });
});

test.each([
  ["mqtt://rig.example\nmqtt://live.example", /\.broker:2 gives a second URL/],
  ["mqtt://rig.example\nurl=mqtt://live.example", /\.broker:2 gives a second URL/],
  ["mqtt://rig.example\npassword: hunter2", /\.broker:2 is neither a URL nor `key=value`\.$/],
  ["# nothing yet\n", /holds no URL/],
])("a .broker file that leaves a doubt is refused: %j", async (file, message) => {
  await expect(resolve({}, {}, file)).rejects.toThrow(message);
});

test("quotes around a password in a .broker file are kept, and warned of", async () => {
  const { logins, warnings } = await resolve({}, {}, 'mqtt://rig.example\nuser=ana\npassword="a #b"');
  expect(logins).toEqual([["mqtt://rig.example:1883", "ana", '"a #b"']]);
  expect(warnings).toContainEqual(expect.stringContaining("are sent as part of it"));
});

test("a key of a .broker file that has no effect is warned of", async () => {
  expect((await resolve({}, {}, "mqtt://rig.example\nport=1884")).warnings).toEqual([
    expect.stringContaining("sets `port`"),
  ]);
});

test.each<[BrokerChoice, RegExp]>([
  [
    { broker: ["mqtt://ana:12#34@rig.example"] },
    /^The login in the URL from --broker holds a #, \? or \/, which ends the host's name\.$/,
  ],
  [{ broker: ["ws://ana:12/34@rig.example"] }, /^The login in the URL/],
  [{ broker: ["mqtt://rig.example/1884"] }, /goes on after `mqtt:\/\/rig.example`/],
  [{ broker: ["http://ana:hunter2@rig.example"] }, /^`http:\/\/rig.example` \(from --broker\) is not the URL/],
  [{ broker: ["rig.example:1883"] }, /is not the URL of a broker/],
  [{ target: ["deopt"] }, /No target in lot.config.json matches `deopt`/],
  [{ target: ["depot"] }, /DEPOT_PASSWORD is not set/],
  [{ target: ["line-1"], ca: "ca.pem" }, /does not use TLS/],
  [{ broker: ["mqtts://rig.example"], cert: "me.pem" }, /both --cert and --key/],
])("a wrong choice is named: %j", async (choice, message) => {
  await expect(resolve(choice)).rejects.toThrow(message);
});

test("a target's limits hold under each name of this machine", () => {
  const targets = {
    a: { url: "mqtt://LocalHost" },
    b: { url: "mqtt://[::1]:1883" },
    c: { url: "mqtt://127.0.0.1:1884" },
  };
  for (const url of ["mqtt://127.0.0.1:1883", "mqtt://localhost:1883"])
    expect([...targetsAt(url, targets).keys()]).toEqual(["a", "b"]);
});
