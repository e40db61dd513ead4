import { expect, test } from "@jest/globals";
import { readNodes, recordOfResult } from "../../../src/opcua/client/nodes/listing.js";
import { decodeReadings } from "../../../src/opcua/client/nodes/values.js";
import { loadPackage } from "../../../src/opcua/library.js";
import { failureOf, ua, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

const { OpaqueStructure } = loadPackage("node-opcua-extension-object");
const { ConstantStatusCode } = loadPackage("node-opcua-status-code");

export function readTests(plc: Plc) {
  const read = (...texts: string[]) => plc.session((session) => readNodes(session, texts));

  test("gives every type its true value in JSON", async () => {
    const expected = {
      Flag: true,
      Small: -8,
      Long: "-5",
      Huge: "18446744073709551615",
      Longs: ["1", "9007199254740993"],
      Pair: [1, 2],
      Tenths: [0.1, 0.2],
      NotANumber: "NaN",
      Bits: 255,
      When: "2026-01-05T06:00:00.000Z",
      Blob: "0x01ff",
      Anything: 3,
      Grid: [
        [1, 2, 3],
        [4, 5, 6],
      ],
      Span: { Low: 1, High: 2 },
    };
    const { code, stdout } = await plc.lot("read", [
      ...Object.keys(expected).map((name) => `ns=2;s=Types.${name}`),
      "--format",
      "json",
    ]);
    expect(code).toBe(0);
    const values = JSON.parse(stdout).nodes.map(({ path, value }) => [path.replace("Objects/Plant/Types/", ""), value]);
    expect(Object.fromEntries(values)).toEqual(expected);
  });

  slowTest("shows a status in place of a bad value, and reads the other nodes all the same", async () => {
    const nodes = [
      "Plant/Line1/Flow",
      "nsu=urn:example:plant;s=Line1.State",
      "ns=2;s=Tank.Level",
      "Plant/Line1/Temprature",
      "Plant/Types/Text",
      "Plant",
    ];
    const { code, stdout, stderr } = await plc.lot("read", nodes);
    expect(code).toBe(1);
    expect(stdout).toMatchInlineSnapshot(`
     "Objects/Plant/Line1/Flow   BadSensorFailure       Double     rw  ns=2;s=Line1.Flow
     Objects/Plant/Line1/State  4 (Running)            LineState  rw  ns=2;s=Line1.State
     ns=2;s=Tank.Level          BadNodeIdUnknown
     Plant/Line1/Temprature     BadNoMatch
     Objects/Plant/Types/Text   "=1+1 \\u001b[2J"       String     rw  ns=2;s=Types.Text
     Plant                      BadAttributeIdInvalid
     "
    `);
    expect(stderr).toMatchInlineSnapshot(`
     "error: The server has no node ns=2;s=Tank.Level (BadNodeIdUnknown).
      hint: If the NodeId holds quotes, as on a Siemens PLC, the shell may have eaten them. Write 'ns=2;s="Tank"."Level"'.
     error: Objects/Plant/Line1 has no child named \`Temprature\`.
      hint: Did you mean \`Temperature\`?
     error: Objects/Plant is an Object, which has no value.
      hint: \`lot opcua browse\` lists the variables below a node.
     "
    `);
  });

  slowTest("gives each node once, and with every key, whatever it is", async () => {
    const nodes = ["Plant/Line1/Temperature", "ns=2;s=Line1.Temperature", "Plant/Line1/Count", "Plant/Nothing"];
    const variable = { nodeClass: "Variable", status: "Good", timestamp: expect.any(String) };
    const blank = {
      nodeId: null,
      nodeClass: null,
      dataType: null,
      value: null,
      status: null,
      writable: false,
      unit: null,
    };
    const json = async (command: string, args: string[]) =>
      JSON.parse((await plc.lot(command, [...args, "--format", "json"])).stdout).nodes;
    expect(await json("read", nodes)).toEqual([
      {
        ...variable,
        nodeId: "ns=2;s=Line1.Temperature",
        path: "Objects/Plant/Line1/Temperature",
        dataType: "Float",
        value: 180.1,
        writable: false,
        unit: "°C",
      },
      {
        ...variable,
        nodeId: "ns=2;s=Line1.Count",
        path: "Objects/Plant/Line1/Count",
        dataType: "UInt32",
        value: 1200,
        writable: true,
        unit: null,
      },
      { ...blank, path: "Plant/Nothing", status: "BadNoMatch" },
    ]);
    expect(await json("browse", ["Plant", "--depth", "0"])).toEqual([
      { ...blank, nodeId: "ns=2;s=Plant", path: "Objects/Plant", nodeClass: "Object" },
    ]);
  });

  slowTest("keeps the number and the severity of a vendor's own status", async () => {
    const codes = { "Rack1.Slot1": 0x0ff10000, "Rack1.Slot2": 0x4ff10400, "Rack1.Slot3": 0x8ff10000 };
    plc.onResponse = ({ results }, { nodesToRead }) =>
      nodesToRead?.forEach(({ nodeId, attributeId }, index) => {
        if (attributeId !== ua.AttributeIds.Value || !codes[nodeId.value]) return;
        results[index] = results[index].clone();
        results[index].statusCode = new ConstantStatusCode({ name: "Own", value: codes[nodeId.value] });
      });
    const nodes = Object.keys(codes).map((name) => `ns=2;s=${name}`);
    const { stdout, stderr } = await plc.lot("read", [...nodes, "--format", "json"]);
    expect(JSON.parse(stdout).nodes).toMatchObject([
      { value: 101, status: "Good_0x0FF10000" },
      { value: 102, status: "Uncertain_0x4FF10000" },
      { value: null, status: "Bad_0x8FF10000" },
    ]);
    expect(stderr).toBe("");
  });

  test("drops a value that comes with a bad status, and keeps an uncertain one", async () => {
    plc.onResponse = ({ results }, { nodesToRead }) =>
      nodesToRead?.forEach(({ nodeId, attributeId }, index) => {
        const status = { "Rack1.Slot1": "BadDeviceFailure", "Rack1.Slot2": "UncertainLastUsableValue" }[nodeId.value];
        if (status && attributeId === ua.AttributeIds.Value) {
          results[index] = new ua.DataValue({
            value: { dataType: "Int32", value: 0 },
            statusCode: ua.StatusCodes[status],
          });
        }
      });
    expect((await read("Racks/Rack1/Slot1", "Racks/Rack1/Slot2")).map(recordOfResult)).toMatchObject([
      { value: null, status: "BadDeviceFailure" },
      { value: 0, status: "UncertainLastUsableValue" },
    ]);
  });

  test("reads a structure apart, and fails only that node if it cannot be decoded", async () => {
    plc.onResponse = ({ results }, { nodesToRead }) =>
      nodesToRead?.forEach(({ nodeId, attributeId }, index) => {
        if (nodeId.value !== "Types.Span" || attributeId !== ua.AttributeIds.Value) return;
        expect(nodesToRead).toHaveLength(1);
        const value = new OpaqueStructure(ua.coerceNodeId("ns=2;i=999999"), Buffer.from([1, 2, 3]));
        results[index] = new ua.DataValue({ value: { dataType: "ExtensionObject", value } });
      });
    expect((await read("Plant/Types/Span", "Plant/Line1/Count")).map(recordOfResult)).toMatchObject([
      { value: null, status: "BadDecodingError" },
      { value: 1200, status: "Good" },
    ]);
    expect(plc.mostInFlight).toBe(1);
  });

  test("does not take a link that drops while a structure is decoded for a fault of the structure", async () => {
    const value = new OpaqueStructure(ua.coerceNodeId("ns=2;i=999999"), Buffer.from([1, 2, 3]));
    const decoding = plc.session((session) => {
      plc.onRequest = () => (plc.cut(), "ignore");
      return decodeReadings(session, [new ua.DataValue({ value: { dataType: "ExtensionObject", value } })]);
    });
    expect(await failureOf(decoding)).toMatchObject({
      kind: "unreachable",
      message: expect.stringContaining("dropped the connection"),
    });
  });

  test("lists both nodes where a path names two", async () => {
    expect(await failureOf(read("Plant/Odd/Twin"))).toMatchObject({
      kind: "usage",
      message: "Objects/Plant/Odd has 2 children named `Twin`: ns=2;s=Odd.Twin and ns=2;s=Odd.Twin2.",
    });
  });

  test("points to the NodeId of a name that holds a slash, and names the namespaces for a wrong URI", async () => {
    const [slashed, foreign] = await read("Plant/Odd/Füllstand/2", "nsu=urn:example:nowhere;i=1");
    expect(slashed.failure.hint).toContain("ns=2;s=Odd.Füllstand/2");
    expect(foreign.failure.hint).toContain("urn:example:plant");
  });
}
