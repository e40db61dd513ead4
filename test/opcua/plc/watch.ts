import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { pollRoute } from "../../../src/opcua/client/poll-route.js";
import { watchNodes } from "../../../src/opcua/client/watch/watch.js";
import { parseLot } from "../../../src/syntax/parse.js";
import { makeFolder } from "../../support/folder.js";
import { addVariable, SLOTS } from "../support/plant.js";
import { failureOf, ua, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

export function watchTests(plc: Plc) {
  const setCount = (value: number) => plc.node("Line1.Count").setValueFromSource({ dataType: "UInt32", value });

  /** Watches until `isDone` holds for the events so far. */
  async function watch(texts: string[], isDone, more = {}) {
    const stop = new AbortController();
    const events = [];
    const onEvent = (event) => (events.push(event), isDone(events) && stop.abort(new Error("done")));
    await watchNodes(texts, { ...plc.options({ signal: stop.signal }), intervalMs: 50, onEvent, ...more });
    return events;
  }
  const values = (events) => events.filter(({ kind }) => kind === "value");

  afterEach(() => void setCount(1200));

  slowTest("prints changes, marks the gap of a restart, and closes its session on Ctrl-C", async () => {
    const lot = plc.startLot("watch", ["Plant/Line1/Count", "--every", "50ms", "--format", "json"]);
    await lot.waitFor(/"value":1200/);
    setCount(1201);
    await lot.waitFor(/"value":1201/);
    plc.isUnplugged = true;
    plc.cut();
    await lot.waitFor(/dropped the connection. Reconnecting/);
    setCount(1300);
    plc.isUnplugged = false;
    await lot.waitFor(/"value":1300/);
    const { code, stdout } = await lot.stop();
    expect(code).toBe(130);
    const lines = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines.map(({ value, gap }) => value ?? Object.keys(gap))).toEqual([1200, 1201, ["from", "to"], 1300]);
  });

  slowTest("closes its session when the reader of its output goes", async () => {
    const lot = plc.startLot("watch", ["Plant/Line1/Count", "--every", "50ms"]);
    await lot.waitFor(/\d\d:\d\d:\d\d\.\d{3} {2}Objects\/Plant\/Line1\/Count {2}1200\n/);
    lot.child.stdout.destroy();
    setCount(1201);
    expect((await lot.ended).code).toBe(0);
  });

  slowTest("ends after --for, and tells the interval that the server chose", async () => {
    plc.onResponse = ({ results }, { itemsToCreate }) => itemsToCreate && (results[0].revisedSamplingInterval = 500);
    const { code, stdout, stderr } = await plc.lot("watch", ["Plant/Line1/Flow", "--every", "100ms", "--for", "1ms"]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/Flow {2}BadSensorFailure\n$/);
    expect(stderr).toBe("The server samples every 500ms, not every 100ms as asked. Faster changes are missed.\n");
  });

  slowTest("escapes in JSON what would steer a terminal", async () => {
    const node = addVariable(plc.node("Scratch"), "Text", "String", "\x9b2J\u202e");
    const { stdout } = await plc.lot("watch", ["Scratch/Text", "--for", "1ms", "--format", "json"]);
    node.namespace.deleteNode(node);
    expect(stdout).toContain(String.raw`"value":"\u009b2J\u202e"`);
  });

  test("writes each variable under a folder once, but no property, to a CSV file that it overwrites only by force", async () => {
    const cwd = makeFolder({ "log.csv": "mine" });
    const args = [
      "Plant/Line1",
      "ns=2;s=Line1.Count",
      "Plant/Types/Text",
      "--poll",
      "--for",
      "1ms",
      "--format",
      "csv",
      "-o",
      "log.csv",
    ];
    expect(await plc.lot("watch", args, { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--force"),
    });
    expect(await plc.lot("watch", [...args, "--force"], { cwd })).toMatchObject({ code: 0, stdout: "" });
    const rows = parse(readFileSync(join(cwd, "log.csv")), { columns: true });
    expect(rows.map(({ nodeId, value, status, unit }) => [nodeId, value, status, unit].join("|"))).toEqual([
      "ns=2;s=Line1.Temperature|180.1|Good|°C",
      "ns=2;s=Line1.Setpoint|180|Good|°C",
      "ns=2;s=Line1.State|4|Good|",
      "ns=2;s=Line1.Count|1200|Good|",
      "ns=2;s=Line1.Flow||BadSensorFailure|",
      'ns=2;s="Tank"."Level"|12|Good|',
      "ns=2;s=Types.Text|'=1+1 ␛[2J|Good|",
    ]);
    expect(rows[0].time).toMatch(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
    expect(plc.sent("CreateSubscription")).toEqual([]);
  });

  test("refuses a folder with no variable", async () => {
    expect((await failureOf(watch(["Scratch"], () => true))).message).toBe(
      "There is no variable under Objects/Scratch.",
    );
  });

  test.each([
    ["CreateSubscription", "BadTooManySubscriptions", 0],
    ["CreateMonitoredItems", "BadTooManyMonitoredItems", 1],
    ["Publish", "BadResponseTooLarge", 1],
  ])(
    "polls where %s is refused, says so once, and reports first values and changes only",
    async (refused, status, deletions) => {
      let polls = 0;
      plc.onRequest = ({ timestampsToReturn }, service) => {
        if (service === "Read" && timestampsToReturn === ua.TimestampsToReturn.Both && ++polls === 3) setCount(1201);
        return service === refused ? status : undefined;
      };
      const events = await watch(["Plant/Line1/Count", "Plant/Line1/State"], (all) => values(all).length === 3);
      expect(values(events).map(({ reading }) => reading.value)).toEqual([1200, 4, 1201]);
      expect(events.filter(({ text }) => text?.includes(`(${status}), so lot polls them every 50ms`))).toHaveLength(1);
      expect(plc.sent("DeleteSubscriptions")).toHaveLength(deletions);
    },
  );

  test("marks the gap of a restart while it polls", async () => {
    const events = await watch(
      ["Plant/Line1/Count"],
      (all) => (all.length === 2 && plc.cut(), values(all).length === 2),
      { polls: true },
    );
    expect(events.map(({ kind }) => kind)).toEqual(["remark", "value", "remark", "gap", "value"]);
  });

  test("creates items in batches, and names one that the server refuses", async () => {
    plc.onRequest = ({ itemsToCreate }) =>
      itemsToCreate?.forEach(
        ({ itemToMonitor }) =>
          itemToMonitor.nodeId.value === "Rack1.Slot13" && (itemToMonitor.nodeId = ua.coerceNodeId("ns=2;s=Gone")),
      );
    const texts = Array.from({ length: SLOTS }, (_, slot) => `Racks/Rack1/Slot${slot + 1}`);
    const events = await watch(texts, (all) => values(all).length === SLOTS - 1);
    expect(plc.sent("CreateMonitoredItems").map(({ itemsToCreate }) => itemsToCreate.length)).toEqual([10, 10, 5]);
    expect(events[0].text).toMatch(/^The server does not let Objects\/Racks\/Rack1\/Slot13 be watched: Bad/);
    for (const { variable, reading } of values(events)) expect(`Slot${reading.value - 100}`).toBe(variable.node.name);
  });

  test("follows its namespace to a new index after a restart", async () => {
    const other = plc.server.engine.addressSpace.getNamespace(3);
    const moved = other.addVariable({
      browseName: "Count",
      nodeId: "s=Line1.Count",
      dataType: "UInt32",
      value: { dataType: "UInt32", value: 77 },
    });
    const events = await watch(["ns=2;s=Line1.Count"], (all) => {
      if (all.at(-1).reading?.value === 1200 && values(all).length === 1) {
        plc.onResponse = swapNamespaces;
        plc.cut();
      }
      return values(all).length === 2;
    });
    other.deleteNode(moved);
    expect(values(events).map(({ variable, reading }) => [variable.node.nodeId, reading.value])).toEqual([
      ["ns=2;s=Line1.Count", 1200],
      ["ns=3;s=Line1.Count", 77],
    ]);
  });

  test("polls a route's tags for the sandbox, reports a bad one once, and never writes", async () => {
    const tag = (name: string) => `        ADD TAG ${name}\n            WITH ADDRESS "ns=2;s=Line1.${name}"\n`;
    const [route] = parseLot(
      `DEFINE ROUTE Line WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH ENDPOINT_URL GET ENV "PLC"\n` +
        `    ADD MAPPING All\n        WITH EVERY 50 MILLISECONDS\n${["Gone", "Flow", "Count"].map(tag).join("")}`,
    ).definitions;
    const stop = new AbortController();
    const [heard, problems] = [[], []];
    await pollRoute(route, {
      signal: stop.signal,
      lookup: (_, name) => (name === "PLC" ? plc.url : undefined),
      onProblem: (text) => problems.push(text),
      onValue({ name }, value) {
        if (heard.push([name, value]) === 2) stop.abort();
        setCount(1201);
      },
    });
    expect(heard).toEqual([
      ["Count", 1200],
      ["Count", 1201],
    ]);
    expect(problems).toEqual([
      "Tag `Gone`: The server has no node ns=2;s=Line1.Gone (BadNodeIdUnknown).",
      "Tag `Flow` reads BadSensorFailure.",
    ]);
    expect(plc.sent("Write")).toEqual([]);
  });
}

/** Has the server say that its namespaces 2 and 3 have changed places. */
function swapNamespaces({ results }, { nodesToRead }) {
  if (nodesToRead?.[0].nodeId.value !== 2255) return;
  const [ours, own, plant, other] = results[0].value.value;
  results[0] = new ua.DataValue({
    value: { dataType: "String", arrayType: "Array", value: [ours, own, other, plant] },
  });
}
