import { beforeEach, expect, test } from "@jest/globals";
import { applyCall, planCall } from "../../../src/opcua/client/services/call.js";
import { applyWrite, planWrite } from "../../../src/opcua/client/write/write.js";
import { addVariable, calls } from "../support/plant.js";
import { failureOf, ua, type Plc } from "../support/plc.js";
import { KEY, startInTerminal, slowTestInTerminal } from "../support/pseudo-terminal.js";

export function writeTests(plc: Plc) {
  const write = (node: string, value: string) =>
    plc.session(async (session) => applyWrite(session, await planWrite(session, node, value)));
  const call = (...args: string[]) =>
    plc.session(async (session) => applyCall(session, await planCall(session, "ns=2;s=Line1.StartBatch", args)));
  const setpoint = () => plc.node("Line1.Setpoint").readValue().value.value;

  beforeEach(() => {
    calls.length = 0;
    plc.node("Line1.Setpoint").setValueFromSource({ dataType: "Float", value: 180 });
  });

  test("sends nothing without a terminal or --yes", async () => {
    const { code, stdout, stderr } = await plc.lot("write", ["Plant/Line1/Setpoint", "-5"]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatchInlineSnapshot(`
     "Objects/Plant/Line1/Setpoint (ns=2;s=Line1.Setpoint, Float)
       old  180 °C
       new  -5 °C
     warning: The new value lies outside the node's normal range, 0 to 250.
     error: Nothing was sent.
      hint: There is no terminal to ask in. Add --yes to go ahead.
     "
    `);
    expect(plc.sent("Write")).toEqual([]);
  });

  slowTestInTerminal("shows the old and the new value, and writes after a yes", async () => {
    const lot = startInTerminal(["opcua", "write", plc.url, "Plant/Line1/Setpoint", "72.5"], plc);
    expect(await lot.waitFor(/Write it to .*\(y\/N\)/)).toContain("  old  180 °C\n  new  72.5 °C");
    expect(plc.sent("Write")).toEqual([]);
    lot.type("y", KEY.enter);
    expect(await lot.ended).toBe(0);
    expect(lot.screen()).toContain("Written. It now reads 72.5 °C.");
    expect(setpoint()).toBe(72.5);
  });

  test("sends the value alone, once, in the node's own type", async () => {
    let sent;
    plc.onRequest = ({ nodesToWrite }) => void (sent ??= nodesToWrite?.[0].value.clone());
    expect(await write("Plant/Line1/Setpoint", "0.1")).toMatchObject({ value: 0.1, status: "Good" });
    expect(plc.sent("Write")).toHaveLength(1);
    expect(sent).toMatchObject({
      sourceTimestamp: null,
      serverTimestamp: null,
      value: { dataType: ua.DataType.Float },
    });
  });

  test("writes each type and reads the same value back", async () => {
    const cases = [
      ["Int64", [0, 0], "-9007199254740993", "-9007199254740993"],
      ["UInt64", [0, 0], "18446744073709551615", "18446744073709551615"],
      ["Boolean", false, "TRUE", true],
      ["String", "", "[not an array]", "[not an array]"],
      ["Int16", [0], "[1, -2]", [1, -2]],
      ["Int64", [[0, 0]], "[9007199254740993, -1]", ["9007199254740993", "-1"]],
      ["DateTime", new Date(), "2026-01-05T07:00+01:00", "2026-01-05T06:00:00.000Z"],
      ["ByteString", Buffer.alloc(1), "0x01ff", "0x01ff"],
    ] as const;
    await plc.session(async (session) => {
      for (const [index, [type, before, text, after]] of cases.entries()) {
        const isScalar = !text.match(/^\[\d/);
        const node = addVariable(plc.node("Scratch"), `Written${index}`, type, before, { isScalar });
        expect((await applyWrite(session, await planWrite(session, node.nodeId.toString(), text))).value).toEqual(
          after,
        );
        node.namespace.deleteNode(node);
      }
      expect((await planWrite(session, "Plant/Line1/State", "stopped")).wanted).toMatchObject({
        value: 0,
        wireType: "Int32",
      });
      expect((await planWrite(session, "Plant/Types/Bits", "0xff00")).wanted).toMatchObject({
        value: 65280,
        wireType: "UInt16",
      });
      expect((await planWrite(session, "Plant/Types/Anything", "4")).wanted).toMatchObject({
        value: 4,
        wireType: "Int16",
      });
    });
  });

  test("refuses before sending what does not fit, or may not be written", async () => {
    await plc.session(async (session) => {
      const refusal = (node: string, value: string) => failureOf(planWrite(session, node, value));
      expect(await refusal("Plant/Line1/Count", "1.7")).toMatchObject({
        kind: "usage",
        hint: "It takes a whole number from 0 to 4294967295.",
      });
      expect((await refusal("Plant/Line1/State", "2")).hint).toBe("It takes 0 (Stopped) or 4 (Running).");
      expect(await refusal("Plant/Line1/Temperature", "1")).toMatchObject({
        kind: "refused",
        message: expect.stringContaining("not writable"),
      });
      expect((await refusal("Plant/Types/Span", "{}")).hint).toContain("its members");
      expect((await refusal("Plant/Types/Grid", "[1]")).message).toContain("matrix");
    });
    expect(plc.sent("Write")).toEqual([]);
  });

  test("reports the server's refusal", async () => {
    plc.onResponse = (response, { nodesToWrite }) =>
      nodesToWrite && (response.results = [ua.StatusCodes.BadUserAccessDenied]);
    expect(await failureOf(write("Plant/Line1/Setpoint", "1"))).toMatchObject({
      kind: "refused",
      message: expect.stringContaining("BadUserAccessDenied"),
    });
  });

  test("says that the outcome is unknown when the link drops, and does not try again", async () => {
    plc.onRequest = (_, service) => (service === "Write" ? (plc.cut(), "ignore") : undefined);
    expect(await failureOf(write("Plant/Line1/Setpoint", "1"))).toMatchObject({
      kind: "unreachable",
      hint: expect.stringContaining("may or may not"),
    });
    expect(plc.sent("Write")).toHaveLength(1);
  });

  test("calls a method with typed arguments, only with --yes", async () => {
    const args = ["Plant/Line1/StartBatch", "0042", "500", "--format", "json"];
    expect(await plc.lot("call", args)).toMatchObject({ code: 1, stdout: "" });
    expect(calls).toEqual([]);
    const { code, stdout } = await plc.lot("call", [...args, "--yes"]);
    expect(code).toBe(0);
    expect(JSON.parse(stdout).outputs).toEqual([{ name: "Ticket", dataType: "Int64", value: "-5", status: "Good" }]);
    expect(calls).toEqual([
      [
        ["String", "0042"],
        ["UInt16", 500],
      ],
    ]);
  });

  test("names the arguments when their count is wrong, and the status when the call fails", async () => {
    expect((await failureOf(call("B-1"))).hint).toBe("Give Batch (String) and Size (UInt16).");
    expect((await failureOf(call("B-1", "70000"))).message).toContain("does not fit the argument Size");
    expect(calls).toEqual([]);
    expect((await failureOf(call("B-1", "0"))).message).toBe(
      "The call of Objects/Plant/Line1/StartBatch failed: BadInvalidState.",
    );
  });
}
