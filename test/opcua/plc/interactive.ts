import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../../support/folder.js";
import type { Plc } from "../support/plc.js";
import { KEY, startInTerminal, slowTestInTerminal, testInTerminal } from "../support/pseudo-terminal.js";

export function interactiveTests(plc: Plc) {
  const open = (node: string, cwd?: string) =>
    startInTerminal(["opcua", "browse", plc.url, node, "--interactive"], { cwd, env: plc.env });
  const browsed = () =>
    plc.sent("Browse").flatMap(({ nodesToBrowse }) => nodesToBrowse.map(({ nodeId }) => nodeId.value));

  slowTestInTerminal("opens on demand, shows live values, searches, marks, and writes a route", async () => {
    const cwd = makeFolder({ "taken.lot": "// mine" });
    const lot = open("Plant", cwd);
    await lot.waitFor(/▸ Odd/);
    expect(lot.isFullScreen()).toBe(true);
    expect(browsed()).not.toContain("Line1");

    lot.type(KEY.down, KEY.right);
    await lot.waitFor(/Count +1200/);
    plc.node("Line1.Count").setValueFromSource({ dataType: "UInt32", value: 1234 });
    await lot.waitFor(/Count +1234/);
    plc.node("Line1.Count").setValueFromSource({ dataType: "UInt32", value: 1200 });
    lot.type(KEY.down, " ");
    const screen = await lot.waitFor(/1 tag marked[^]*Count +1200[^]*q quit$/);
    expect(screen.replace(plc.url, "URL")).toMatchInlineSnapshot(`
     "URL   1 tag marked
      ▾ Plant
        ▾ Line1
     >      [x] Temperature                       180.1 °C                              r  Float
            [ ] Setpoint                          180 °C                                rw Float
            [ ] State                             4 (Running)                           rw LineState
            [ ] Count                             1200                                  rw UInt32
            [ ] Flow                              BadSensorFailure                      rw Double
            [ ] Level                             12                                    rw Int16
            StartBatch()
        ▸ Types
        ▸ Odd

     ns=2;s=Line1.Temperature   Objects/Plant/Line1/Temperature

     ↑↓ move  → open  ← close  space mark  / search  w write route  q quit"
    `);

    lot.type("/when", KEY.enter, " ");
    await lot.waitFor(/> +\[ \] When[^]*It cannot be a tag: a route has no DATA_TYPE for DateTime/);
    lot.type("/span", KEY.enter, " ");
    await lot.waitFor(/3 tags marked/);
    lot.type("q");
    await lot.waitFor(/The marks are not saved/);
    lot.type("wtaken", KEY.enter);
    await lot.waitFor(/taken.lot exists/);
    lot.type("wpicked", KEY.enter);

    expect(await lot.ended).toBe(0);
    expect(lot.isFullScreen()).toBe(false);
    expect(lot.screen()).toContain("Wrote picked.lot: route PlantOpcua, with 3 tags in 2 mappings.");
    const addresses = readFileSync(join(cwd, "picked.lot"), "utf8").match(/(?<=ADDRESS ").*(?=")/g);
    expect(addresses).toEqual(["ns=2;s=Line1.Temperature", "ns=2;s=Types.Span.High", "ns=2;s=Types.Span.Low"]);
    expect(readFileSync(join(cwd, "taken.lot"), "utf8")).toBe("// mine");
    expect(plc.mostInFlight).toBe(1);
  });

  testInTerminal("scrolls, marks a branch that cannot be read, and closes its session on Ctrl-C", async () => {
    plc.onRequest = ({ nodesToBrowse }) =>
      nodesToBrowse?.[0].nodeId.value === "Rack12" ? "BadUserAccessDenied" : undefined;
    const lot = open("Racks");
    await lot.waitFor(/Rack11/);
    lot.type("\x1b[F", KEY.right);
    expect(await lot.waitFor(/Rack12 +! not read: BadUserAccessDenied/)).not.toContain("▾ Racks");
    lot.type(KEY.ctrlC);
    expect(await lot.ended).toBe(130);
    expect(lot.isFullScreen()).toBe(false);
  });

  slowTestInTerminal(
    "counts the marks in a closed folder, and scrolls to show what is opened on the last row",
    async () => {
      const lot = open("Racks");
      await lot.waitFor(/Rack11/);
      lot.type("\x1b[F", " ");
      await lot.waitFor(/> +▸ Rack12 \(25 marked\)/);
      lot.type(KEY.right);
      await lot.waitFor(/> +▾ Rack12\n +\[x\] Slot1 +1201/);
      lot.type("qq");
      expect(await lot.ended).toBe(0);
    },
  );

  slowTestInTerminal(
    "leaves the screen rather than show old values when the link drops, and keeps the marks",
    async () => {
      const lot = open("Plant/Line1");
      await lot.waitFor(/180.1/);
      lot.type(KEY.down, " ");
      await lot.waitFor(/1 tag marked/);
      plc.cut();
      expect(await lot.ended).toBe(3);
      expect(lot.screen()).toMatch(/"NodeId"\n"ns=2;s=Line1.Temperature"\nerror: .* dropped the connection/);
    },
  );

  test("is refused without a terminal, before connecting", async () => {
    expect(await plc.lot("browse", ["--interactive"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("needs a terminal"),
    });
    expect(plc.requests).toEqual([]);
  });
}
