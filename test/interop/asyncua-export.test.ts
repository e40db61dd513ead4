// `lot opcua export` of a server that shares no code with it, and that server's own import of the result.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "@jest/globals";
import { startServing } from "../opcua/server/served.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { runPython, startPythonServer } from "./asyncua.js";

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const cwd = makeFolder();
const env = { XDG_CONFIG_HOME: makeFolder() };
let url = "";

async function lot(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await runLot(["opcua", ...args], { cwd, env });
  expect({ code, stderr: code === 0 && !stderr.includes("warning") ? "" : stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
}

beforeAll(async () => {
  url = await startPythonServer([beside("asyncua-client-server.py"), "--values", "all"]);
  await lot("export", url, "-o", "plc.xml");
});

test("a route from the export equals the one from the server, and passes check against both", async () => {
  await lot("map", "plc.xml", "--endpoint", url, "--writable", "*", "-o", "plc.lot");
  const route = readFileSync(join(cwd, "plc.lot"), "utf8");
  expect(route).toMatch(/UNIT "m³"[^]*0 = Off, 1 = Manual, 2 = Auto/);
  expect(route).toBe(await lot("map", url, "--writable", "*"));
  expect(await lot("check", "--max-warnings", "0")).toBe("No findings in 1 file.\n");
  expect(await lot("check", "--max-warnings", "0", "--nodeset", "plc.xml")).toBe("No findings in 1 file.\n");
});

test("the export, served, has the same nodes and values but for a structure's", async () => {
  const nodesOf = async (source: string) => {
    const { nodes } = JSON.parse(await lot("browse", source, "--format", "json"));
    const own = nodes
      .filter(({ nodeId }) => nodeId.startsWith("ns="))
      .map((node) => ({ ...node, timestamp: undefined }));
    return Object.fromEntries(
      own.map((node) => [node.nodeId, ["Recipe", "Job"].includes(node.dataType) ? { ...node, value: null } : node]),
    );
  };
  const live = await nodesOf(url);
  expect(live["ns=1;s=Values"]).toMatchObject({ path: "Objects/Values" });
  expect(await nodesOf("plc.xml")).toEqual(live);
  const server = await startServing(cwd, "serve", "plc.xml");
  const served = await nodesOf(server.url);
  // The simulator gives a first value to a variable that has none.
  for (const nodeId of Object.keys(live)) if (live[nodeId].value === null) served[nodeId].value = null;
  expect(served).toEqual(live);
  expect(JSON.parse(await lot("read", server.url, "Plant/Recipe", "--format", "json")).nodes[0].value).toEqual({
    Id: "0",
    Dose: 0,
    Steps: [],
  });
});

test("the export is valid against the schema, and asyncua imports it", async () => {
  const paths = ["Plant/Total", "Plant/Name", "Plant/Curve", "Plant/Level/EngineeringUnits", "Values/ListOfInt64"];
  const nodesets = beside("../../node_modules/node-opcua-nodesets/nodesets");
  const answer = await runPython([
    beside("asyncua-model.py"),
    "import",
    nodesets,
    join(cwd, "plc.xml"),
    JSON.stringify({ needs: [], paths }),
  ]);
  expect(Object.values(JSON.parse(answer).values)).toMatchObject([
    "-9007199254740993",
    "Süd",
    [1.5, -2.25],
    { DisplayName: { Text: "m³" } },
    ["-9223372036854775808", "-9223372036854775808"],
  ]);
});
