import { execFile } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { cleanEnvironment, LOT } from "../support/run-lot.js";

/** Reports, as the process ends, whether node-opcua was loaded, and whether it made a large key or asked DNS. */
const SPY = `
import { subtle } from "node:crypto";
import dns from "node:dns";
import { createRequire } from "node:module";
const seen = { keyBits: [], lookups: 0 };
const { generateKey } = subtle;
subtle.generateKey = (kind, ...rest) => (seen.keyBits.push(kind.modulusLength), generateKey.call(subtle, kind, ...rest));
dns.lookup = (_name, _options, done) => (seen.lookups++, done(new Error("no name server")));
process.on("exit", () => {
  const isLoaded = Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("node-opcua"));
  console.error(JSON.stringify({ isLoaded, ...seen }));
});`;

async function spyOn(...args: string[]) {
  const cwd = makeFolder({
    "spy.mjs": SPY,
    "line.lot":
      'DEFINE ROUTE Line WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:1"\n',
  });
  const node = ["--import", pathToFileURL(join(cwd, "spy.mjs")).href, LOT, ...args];
  const env = { ...cleanEnvironment(), XDG_CONFIG_HOME: cwd };
  const { stderr } = await promisify(execFile)(process.execPath, node, { cwd, env }).catch((error) => error);
  return JSON.parse(stderr.trim().split("\n").at(-1));
}

test("lint of an OPC UA route does not load node-opcua", async () => {
  expect(await spyOn("lint")).toMatchObject({ isLoaded: false });
});

test("a client command makes our own key alone, and asks no name server", async () => {
  expect(await spyOn("opcua", "check")).toEqual({ isLoaded: true, keyBits: [2048], lookups: 0 });
});
