import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { loadRouteNodes } from "../../../src/opcua/server/route-nodes.js";
import { waveOf } from "../../../src/opcua/server/simulate.js";
import { makeFolder, notebook } from "../../support/folder.js";
import { connect, startServing } from "./served.js";
import { slowTest } from "../../support/slow-test.js";

const tag = (name, address, type, ...more) =>
  [
    `        ADD TAG ${name}`,
    ...[`ADDRESS ${address}`, `DATA_TYPE "${type}"`, ...more].map((setting) => `            WITH ${setting}`),
  ].join("\n");
const route = (name, config, ...lines) => `DEFINE ROUTE ${name} WITH TYPE OPCUA
    ADD OPCUA_CONFIG
        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:4840"
        ${config}
    ADD MAPPING Fast
        WITH EVERY 1 SECOND
${lines.join("\n")}
`;

slowTest("a route's tags are served at its addresses, with its types, access and namespaces", async () => {
  const text = route(
    "Press",
    "// ns=3 is urn:plant.example:press",
    tag("Level", String.raw`"ns=3;s=\"Tank\".\"Level\""`, "REAL", "SCALING 0.1", "MIN_VALUE 5", "MAX_VALUE 8"),
    tag("SameLevel", `'ns=3;s="Tank"."Level"'`, "FLOAT"),
    tag("Target", '"ns=12;i=1000"', "INT16", "WRITABLE true"),
    tag("Strokes", '"ns=1;s=Strokes"', "UINT64", "IS_ARRAY true"),
    "    ADD EVENT ReadBatch",
    `        WITH QUERY '{"operation": "READ", "node_id": "ns=4;i=31", "data_type": "STRING"}'`,
    "    ADD EVENT ReadLimit",
    `        WITH QUERY '{"operation": "READ", "node_id": "ns=4;i=32"}'`,
    "    ADD EVENT SetLimit",
    `        WITH QUERY '{"operation": "WRITE", "node_id": "ns=4;i=32", "data_type": "BYTE", "value": {value}}'`,
    "    ADD EVENT ReadAny",
    `        WITH QUERY '{"operation": "READ", "node_id": "ns=4;i=33"}'`,
  );
  const server = await startServing(makeFolder({ "press.lot": text }), "serve", "press.lot", "--simulate");
  const client = await connect(server.url);
  expect((await client.read("i=2255"))[3]).toBe("urn:plant.example:press");
  expect((await client.namesIn("Press/Fast")).sort()).toEqual(["Level", "Strokes", "Target"]);
  expect(await client.read("ns=1;s=Strokes")).toHaveLength(4);
  expect(await client.read("ns=4;i=31")).toBe("");
  expect(await client.write("ns=4;i=32", "Byte", 9)).toBe("Good");
  expect((await client.readAll("ns=4;i=33")).statusCode.name).toBe("Good");
  expect(await client.write("ns=12;i=1000", "Int16", -40)).toBe("Good");
  expect(await client.write('ns=3;s="Tank"."Level"', "Float", 60)).toBe("BadNotWritable");
  const raw = await client.changesOf('ns=3;s="Tank"."Level"', 3);
  expect(raw.filter((value) => value >= 50 && value <= 80)).toHaveLength(3);
  expect(await client.read("ns=12;i=1000")).toBe(-40);
  await client.session.close();
  expect(await server.stop()).toMatchObject({
    code: 130,
    stdout: expect.stringMatching(/^Serving press\.lot at \S+ .*\n$/),
  });
});

slowTest("the route that --route names in a notebook is served by its browse paths", async () => {
  const config = 'WITH USE_BROWSE_PATH true\n        WITH BROWSE_ROOT_PATH "Objects"';
  const byPath = route(
    "Mixer",
    config,
    tag("Speed", '"Hall/Motor 2/State/Speed"', "DOUBLE"),
    tag("State", '"Hall/Motor 2/State"', "BOOL"),
    tag("Health", '"Server/ServerStatus/State"', "INT32"),
  );
  const folder = makeFolder({ "plant.lotnb": notebook(route("Press", "", tag("A", '"ns=2;i=1"', "BYTE")), byPath) });
  const client = await connect((await startServing(folder, "serve", "plant.lotnb", "--route", "Mixer")).url);
  expect([await client.read("Hall/Motor 2/State"), await client.read("Hall/Motor 2/State/Speed")]).toEqual([false, 0]);
  expect((await client.namesIn("i=85")).sort()).toEqual(["Hall", "Server"]);
});

test.each([
  [route("A", "", tag("T", '"ns=2;i=12x"', "BYTE")), /r\.lot:7: `ns=2;i=12x` is not a NodeId/],
  [route("A", "", tag("T", '"ns=2;i=1"', "FLAOT")), /`FLAOT` is not a DATA_TYPE/],
  [route("A", "", tag("T", '"ns=2;i=1"', "BYTE"), tag("U", '"ns=2;i=1"', "FLOAT")), /r\.lot:10: .*two different types/],
  [route("A", "", tag("T", 'GET ENV "NODE"', "BYTE")), /no ADDRESS whose value is known/],
  [route("A", "", tag("T", '"ns=2;i=1', "BYTE")), /r\.lot:\d+: /],
  [route("A", ""), /has no tags/],
  [route("A", "") + route("B", ""), /more than one OPCUA route/],
  ["", /no route of the type OPCUA/],
])("refuses a route that cannot be served: %#", (text, message) => {
  expect(() => loadRouteNodes(join(makeFolder({ "r.lot": text }), "r.lot"), undefined)).toThrow(message);
});

describe("a simulated value", () => {
  const steps = (wave) => Array.from({ length: 200 }, (_, step) => wave(step));

  test("is the same for one seed, and differs for another", () => {
    expect(steps(waveOf("1 ns=2;i=5", "Double", 10))).toEqual(steps(waveOf("1 ns=2;i=5", "Double", 10)));
    expect(steps(waveOf("1 ns=2;i=5", "Double", 10))).not.toEqual(steps(waveOf("2 ns=2;i=5", "Double", 10)));
  });

  test("has the digits that a sensor of its range would give", () => {
    const digitsIn = (high) =>
      steps(waveOf("1", "Double", 0, { low: 0, high })).map((value) => `${value}`.split(".")[1]?.length ?? 0);
    expect([0.01, 6, 100, 50_000].map((high) => Math.max(...digitsIn(high)))).toEqual([5, 3, 1, 0]);
  });

  test("stays within its range and its type", () => {
    const law = fc.property(
      fc.string(),
      fc.integer({ min: -500, max: 250 }),
      fc.integer({ min: 501, max: 9000 }),
      (key, low, width) => {
        const range = { low, high: low + width };
        expect(steps(waveOf(key, "Double", 0, range)).filter((value) => value < low || value > range.high)).toEqual([]);
        const isValid = (value) =>
          Number.isInteger(value) && value >= Math.max(low, 0) && value <= Math.min(range.high, 255);
        expect(steps(waveOf(key, "Byte", 0, range)).every(isValid)).toBe(true);
      },
    );
    fc.assert(law, { seed: 7 });
  });
});
