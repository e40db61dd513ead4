// The client commands against a server that shares no code with them.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "@jest/globals";
import { factsOfCertificate } from "../../src/opcua/client/security/certificate.js";
import { createIdentity } from "../../src/opcua/client/security/identity.js";
import { makeFolder, writeFiles } from "../support/folder.js";
import { runLot, startLot } from "../support/run-lot.js";
import { runPython, startPythonServer } from "./asyncua.js";

const SERVER = fileURLToPath(new URL("asyncua-client-server.py", import.meta.url));

const cwd = makeFolder();
const env = { XDG_CONFIG_HOME: makeFolder(), LOT_OPCUA_PASSWORD: "s3cret" };
let url = "";

async function lot(command: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await runLot(["opcua", ...command.split(" "), url, ...args], { cwd, env });
  expect({ code, stderr: code === 0 ? "" : stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
}

const json = async (command: string, ...args: string[]) => JSON.parse(await lot(command, ...args, "--format", "json"));

beforeAll(async () => {
  const folder = join(makeFolder(), "server");
  await createIdentity(folder, "urn:freeopcua:python:server");
  url = await startPythonServer([SERVER, join(folder, "certificate.der"), join(folder, "key.pem")]);
  await lot("probe", "--trust", factsOfCertificate(readFileSync(join(folder, "certificate.der"))).sha256);
});

test("probe picks the strongest endpoint", async () => {
  expect(await json("probe")).toMatchObject({
    link: { url, policy: "Aes256_Sha256_RsaPss", mode: "SignAndEncrypt" },
    state: "Running",
    namespaces: expect.arrayContaining(["urn:example:asyncua"]),
  });
});

test("browse gives each value as Python holds it, the members of a custom structure too", async () => {
  const { nodes } = await json("browse", "Plant", "--depth", "1");
  expect(nodes.filter(({ nodeClass }) => nodeClass === "Variable")).toMatchObject([
    { nodeId: 'ns=2;s="Plant"."Level"', dataType: "Float", value: 0.1, unit: "m³", writable: true },
    { value: "-9007199254740993" },
    { nodeId: "ns=2;b=AQI=", value: "18446744073709551615" },
    { nodeId: "ns=2;g=72962b91-fa75-4ae6-8d28-b404dc7daf63", value: "Süd" },
    { value: [1.5, -2.25], isArray: true },
    { value: "2026-01-05T06:00:00.000Z" },
    { dataType: "Mode", value: 2, valueName: "Auto" },
    { dataType: "Recipe", value: { Id: "-5", Dose: 0.1, Steps: [1, 2] }, status: "Good" },
  ]);
});

test.each([
  ["None", "None"],
  ["Basic256Sha256", "Sign"],
  ["Basic256Sha256", "SignAndEncrypt"],
  ["Aes128_Sha256_RsaOaep", "SignAndEncrypt"],
  ["Aes256_Sha256_RsaPss", "SignAndEncrypt"],
])("logs in by name with %s and %s", async (policy, mode) => {
  const { nodes } = await json(
    "read",
    "nsu=urn:example:asyncua;b=AQI=",
    "--policy",
    policy,
    "--mode",
    mode,
    "--username",
    "operator",
  );
  expect(nodes).toMatchObject([{ path: "Objects/Plant/Counter", value: "18446744073709551615" }]);
});

test("a wrong user is a refused login", async () => {
  const outcome = await runLot(["opcua", "read", url, "Plant/Level", "--username", "nobody"], { env });
  expect(outcome).toMatchObject({ code: 3, stderr: expect.stringContaining("refused the login for user `nobody`") });
});

test("what is written is what asyncua's own client reads, and what watch reports", async () => {
  const watch = startLot(["opcua", "watch", url, "Plant/Total", "--every", "50ms"], { env });
  await watch.waitFor(/Total +-9007199254740993\n/);
  await lot("write", "Plant/Total", "-9223372036854775807", "--yes");
  await watch.waitFor(/Total +-9223372036854775807\n/);
  expect((await watch.stop()).code).toBe(130);
  const read = await runPython([
    "-c",
    "from asyncua.tools import uaread; uaread()",
    "-u",
    url,
    "-n",
    'ns=2;s="Plant"."Total"',
  ]);
  expect(read.trim()).toBe("-9223372036854775807");
});

test("one member of a structure is written, and the others stay", async () => {
  const { nodes } = await json("write", "Plant/Recipe", '{"Dose": 2.5, "Steps": [3]}', "--yes");
  expect(nodes[0].value).toEqual({ Id: "-5", Dose: 2.5, Steps: [3] });
  const read = await runPython([
    "-c",
    `from asyncua.sync import Client\nwith Client("${url}") as c: c.load_data_type_definitions(); print(c.get_node('ns=2;s="Plant"."Recipe"').read_value())`,
  ]);
  expect(read.trim()).toBe("Recipe(Id=-5, Dose=2.5, Steps=[3])");
});

test("a union, an optional member and a nested structure are written as asyncua encodes them", async () => {
  const write = async (text: string) => (await json("write", "Job", text, "--yes")).nodes[0].value;
  expect(await write('{"Recipe": {"Id": 7}, "Mode": "Manual"}')).toEqual({
    Recipe: { Id: "7", Dose: 0.5, Steps: [] },
    Mode: 1,
    Target: { SwitchField: 1, Count: 3 },
  });
  expect(await write('{"Target": {"Name": "B"}, "Note": "ü"}')).toMatchObject({
    Mode: 1,
    Target: { SwitchField: 2, Name: "B" },
    Note: "ü",
  });
});

test("one element is written, though asyncua ignores an IndexRange", async () => {
  const { stdout, stderr } = await runLot(
    ["opcua", "write", url, "Plant/Curve", "4", "--index", "1", "--yes", "--format", "json"],
    { env },
  );
  expect(stderr).toContain("the whole array is read again");
  expect(JSON.parse(stdout).nodes[0]).toMatchObject({ value: [1.5, 4], before: [1.5, -2.25], written: 4, index: 1 });
});

test("calls a method", async () => {
  expect((await json("call", "ns=2;s=Scale", "1.5", "-3", "--yes")).outputs).toMatchObject([
    { dataType: "Double", value: -4.5 },
  ]);
});

test("a mapped route passes lint and check", async () => {
  await lot("map", "Plant", "-o", "plant.lot", "--writable", "Level");
  const types = readFileSync(join(cwd, "plant.lot"), "utf8").match(/(?<=DATA_TYPE ")\w+/g);
  expect(types).toEqual(["UINT64", "DOUBLE", "FLOAT", "INT32", "STRING", "INT64"]);
  expect(await runLot(["lint", "--max-warnings", "0"], { cwd })).toMatchObject({ code: 0 });
  const checked = await runLot(["opcua", "check", "--max-warnings", "0"], { cwd, env });
  expect(checked).toMatchObject({ code: 0, stderr: expect.stringContaining("Checked 6 nodes") });
});

test("a file goes up and comes down unchanged", async () => {
  const content = createHash("shake256", { outputLength: 300_000 }).update("log").digest();
  writeFiles(cwd, { "up.bin": content });
  await lot("file put", "Log", "up.bin", "--yes");
  await lot("file get", "Log", "down.bin");
  expect(readFileSync(join(cwd, "down.bin")).equals(content)).toBe(true);
});
