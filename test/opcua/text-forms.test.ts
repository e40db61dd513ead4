// NodeIds, paths, globs and values, as people type them.
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { parseNodeId } from "../../src/language/literals/node-id.js";
import { nodeFilter } from "../../src/opcua/client/nodes/node-filter.js";
import { spellNodeId, textOfNodeId, toNodeId, withNamespaceUri } from "../../src/opcua/client/nodes/node-id.js";
import { parseValue } from "../../src/opcua/client/nodes/parse-value.js";
import { parseBrowsePath } from "../../src/opcua/client/nodes/resolve.js";
import { readingOfVariant, shortestFloat } from "../../src/opcua/client/nodes/values.js";
import { localNameOf } from "../../src/opcua/files/download.js";
import { renderReading } from "../../src/opcua/render/value.js";

const SEEDED = { seed: 4840, numRuns: 200 };
const NAMESPACES = ["http://opcfoundation.org/UA/", "urn:a;b%3B"];

describe("a NodeId", () => {
  test.each([
    ["ns=0;i=085", "i=85"],
    ['ns=12;s="DB 1"."a;b"::#[0] ', 'ns=12;s="DB 1"."a;b"::#[0] '],
    ["ns=2;s=s=ns=3;i=1", "ns=2;s=s=ns=3;i=1"],
    ["ns=2;g=72962B91-FA75-4AE6-8D28-B404DC7DAF63", "ns=2;g=72962b91-fa75-4ae6-8d28-b404dc7daf63"],
    ["ns=2;b=AQI", "ns=2;b=AQI="],
    ["nsu=urn:a%3bb%253B;i=4294967295", "ns=1;i=4294967295"],
  ])("%s is %s, for node-opcua too", (typed, spelled) => {
    expect(spellNodeId(parseNodeId(typed), NAMESPACES)).toBe(spelled);
    expect(textOfNodeId(toNodeId(spelled))).toBe(spelled);
    expect(spellNodeId(parseNodeId(withNamespaceUri(spelled, NAMESPACES)), NAMESPACES)).toBe(spelled);
  });

  test.each([
    "ns=2;i=12x",
    "ns=2;i=-1",
    "i=4294967296",
    "ns=65536;i=1",
    "ns=2;s=",
    "ns=2;g=12",
    "ns=2;b=A",
    "ns=2; i=1",
    "NS=2;I=1",
  ])("%s is refused", (typed) => expect(parseNodeId(typed)).toBeUndefined());
});

test.each([
  ["Plant/Line 1/", ["Objects", "Plant", "Line 1"]],
  ["/Objects/Plant", ["Objects", "Plant"]],
  ["Root/Objects/Plant", ["Objects", "Plant"]],
  ["Root/Pump", ["Objects", "Root", "Pump"]],
  ["Types/DataTypes", ["Types", "DataTypes"]],
  ["Root", []],
])("the path %s is %j", (typed, names) => expect(parseBrowsePath(typed)).toEqual(names));

test.each([
  ["temp*", "Plant/Line1/Temperature", true],
  ["Set*", "Plant/Settings/Speed", false],
  ["Line1/*", "Plant/Line1/Motor/Speed", false],
  ["Line1/**", "Plant/Line1/Motor/Speed", true],
  ["Objects/Plant/*", "Plant/Speed", true],
  ["Items[1]", "Plant/Items[1]", true],
  ["Items[1]", "Plant/Items1", false],
  ["Level (m)", "Plant/Level (m)", true],
  ["a|b", "Plant/a", false],
  ["{Speed,Load}", "Plant/Load", true],
  ["ns=2;i=7", "Plant/Speed", true],
])("the glob %s on %s is %s", (glob, path, isMatch) => {
  expect(nodeFilter([glob])({ nodeId: "ns=2;i=7", path: path.split("/") })).toBe(isMatch);
});

describe("a typed value", () => {
  const parsed = (base: string, text: string, isArray = false) =>
    readingOfVariant(parseValue(text, { label: "it", dataType: { name: base, base }, isArray }, NAMESPACES)).value;

  test.each([
    ["Int32", "1.7"],
    ["Int32", "1e3"],
    ["Int32", ""],
    ["Int16", "32768"],
    ["Byte", "-1"],
    ["UInt64", "18446744073709551616"],
    ["Float", "abc"],
    ["Float", "1,5"],
    ["Float", "1e39"],
    ["Float", "1e-50"],
    ["Float", "16777217"],
    ["Double", " "],
    ["Double", "0x10"],
    ["Boolean", "yes"],
    ["Boolean", "2"],
    ["ByteString", "0x1"],
    ["Guid", "12"],
    ["DateTime", "2026-02-30T00:00:00Z"],
    ["DateTime", "2026-01-05T06:00:00"],
    ["DateTime", "2026-13-01T00:00:00Z"],
  ])("%s does not take %j", (base, text) => expect(() => parsed(base, text)).toThrow("does not fit"));

  test.each(["5", "[1,", "[[1]]", "[1.5]", "[null]"])("an Int32 array does not take %s", (text) => {
    expect(() => parsed("Int32", text, true)).toThrow("does not fit");
  });

  test("an abstract type needs the type spelled out", () => {
    expect(() => parsed("Number", "5")).toThrow("does not say how to send");
    expect(parsed("Number", "Int64:5")).toBe("5");
  });

  test("keeps every digit of a 64-bit integer", () => {
    const integers = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    fc.assert(
      fc.property(integers, (value) => parsed("Int64", String(value)) === String(value)),
      SEEDED,
    );
  });

  test("a Float is shown by a decimal that is the same Float", () => {
    fc.assert(
      fc.property(
        fc.float({ noNaN: true, noDefaultInfinity: true }),
        (value) => Math.fround(shortestFloat(value)) === value,
      ),
      SEEDED,
    );
    expect(shortestFloat(Math.fround(0.1))).toBe(0.1);
  });
});

test("a long array is cut between two items", () => {
  const reading = { status: "Good", value: Array.from({ length: 50 }, () => 123456), wireType: "Int32" } as const;
  expect(renderReading(reading, {}, 30)).toBe("[123456, 123456, … 50 items]");
});

test("a server's file name is never a path", () => {
  expect(["../../etc/x", "C:\\logs\\a:b.txt"].map(localNameOf)).toEqual(["x", "a_b.txt"]);
  for (const name of ["..", "logs/", "NUL.txt"]) expect(() => localNameOf(name)).toThrow("cannot name a local one");
});
