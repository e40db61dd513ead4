import { expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { browse } from "../../../src/opcua/client/services/browse.js";
import { listNodes, nodeRecordOf } from "../../../src/opcua/client/nodes/listing.js";
import { resolveNode } from "../../../src/opcua/client/nodes/resolve.js";
import { RACKS, SLOTS } from "../support/plant.js";
import { ua, type Plc } from "../support/plc.js";
import { slowTest } from "../../support/slow-test.js";

const EVERY_SLOT = Object.fromEntries(
  Array.from({ length: RACKS * SLOTS }, (_, index) => {
    const [rack, slot] = [Math.floor(index / SLOTS) + 1, (index % SLOTS) + 1];
    return [`Objects/Racks/Rack${rack}/Slot${slot}`, rack * 100 + slot];
  }),
);

function valuesOf(records) {
  return Object.fromEntries(
    records.filter(({ nodeClass }) => nodeClass === "Variable").map(({ path, value }) => [path, value]),
  );
}

export function browseTests(plc: Plc) {
  const list = (text: string, options = {}) =>
    plc.session(async (session) => {
      const listing = await listNodes(session, (await resolveNode(session, text)).node, {
        onProgress() {},
        ...options,
      });
      return listing.nodes.map((node) => nodeRecordOf(node, listing.variables.get(node)));
    });
  const pageBySeven = (request) => void (request.nodesToBrowse && (request.requestedMaxReferencesPerNode = 7));
  const asksFor = (request, name: string) => request.nodesToBrowse?.some(({ nodeId }) => nodeId.value === name);
  const hideLimits = (response, request) =>
    request.nodesToRead?.forEach(({ nodeId }, index) => {
      if ([11705, 11710, 2735].includes(nodeId.value))
        response.results[index] = new ua.DataValue({ statusCode: ua.StatusCodes.BadNodeIdUnknown });
    });

  test("prints a tree with values, units, types and access", async () => {
    const { code, stdout, stderr } = await plc.lot("browse", ["Plant/Line1", "--depth", "1"]);
    expect(code).toBe(0);
    expect(stdout).toMatchInlineSnapshot(`
     "Objects/Plant/Line1                                   ns=2;s=Line1
     ├─ Temperature       180.1 °C          Float      r   ns=2;s=Line1.Temperature
     ├─ Setpoint          180 °C            Float      rw  ns=2;s=Line1.Setpoint
     ├─ State             4 (Running)       LineState  rw  ns=2;s=Line1.State
     ├─ Count             1200              UInt32     rw  ns=2;s=Line1.Count
     ├─ Flow              BadSensorFailure  Double     rw  ns=2;s=Line1.Flow
     ├─ Level             12                Int16      rw  ns=2;s="Tank"."Level"
     └─ StartBatch()                                       ns=2;s=Line1.StartBatch
     "
    `);
    expect(stderr).toBe("8 nodes, of which 6 variables. Nothing below depth 1 was read.\n");
  });

  slowTest(
    "finds every child through small limits, pages and two continuation points, one request at a time",
    async () => {
      plc.onRequest = pageBySeven;
      const statuses = new Set();
      plc.onResponse = ({ results }) => results?.forEach(({ statusCode }) => statuses.add(statusCode?.name));
      const { code, stdout, stderr } = await plc.lot("browse", ["--format", "json"]);
      expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
      const { nodes, complete } = JSON.parse(stdout);
      expect(valuesOf(nodes.filter(({ path }) => path.includes("Racks")))).toEqual(EVERY_SLOT);
      expect(complete).toBe(true);
      expect(statuses).toContain("BadNoContinuationPoints");
      expect(plc.mostInFlight).toBe(1);
      expect(Math.max(...plc.sent("Read").map(({ nodesToRead }) => nodesToRead.length))).toBe(100);

      const paths = (nodeId: string) => nodes.filter((node) => node.nodeId === nodeId).map(({ path }) => path);
      expect(paths("ns=2;s=Plant")).toEqual(["Objects/Plant"]);
      expect(paths("ns=2;s=Line1.Count")).toEqual(["Objects/Plant/Line1/Count"]);
      expect(paths("ns=2;s=Types.Span.Low")).toEqual(["Objects/Plant/Types/Span/Low"]);
      expect(paths("i=2253")).toEqual([]);
    },
  );

  test("needs a request for each full batch, not for each node", async () => {
    await list("Racks");
    expect(plc.sent("Browse")).toHaveLength(3 + Math.ceil((RACKS * SLOTS) / 40));
    expect(plc.sent("Read")).toHaveLength(1 + (3 * RACKS * SLOTS) / 100);
  });

  test("halves its batches where the limits are not stated, and keeps the smaller size", async () => {
    plc.onRequest = pageBySeven;
    plc.onResponse = hideLimits;
    expect(valuesOf(await list("Racks"))).toEqual(EVERY_SLOT);
    const sizes = plc.sent("Read").map(({ nodesToRead }) => nodesToRead.length);
    expect(sizes.filter((size) => size > 100)).toEqual([600, 300, 150]);
  });

  test.each(["BadRequestTooLarge", "BadResponseTooLarge", "BadEncodingLimitsExceeded"])(
    "halves a batch on %s",
    async (status) => {
      plc.onRequest = ({ nodesToRead, nodesToBrowse }) =>
        (nodesToRead ?? nodesToBrowse)?.length > 20 ? status : undefined;
      expect(Object.values(valuesOf(await list("Racks/Rack3")))).toEqual(
        Array.from({ length: SLOTS }, (_, slot) => 301 + slot),
      );
    },
  );

  test("asks for smaller pages where one folder's reply is too large", async () => {
    plc.onRequest = (request) =>
      asksFor(request, "Rack3") && request.requestedMaxReferencesPerNode > 10 ? "BadResponseTooLarge" : undefined;
    expect(valuesOf(await list("Racks"))).toEqual(EVERY_SLOT);
  });

  test("takes an empty continuation point for the last page", async () => {
    plc.onResponse = ({ results }) =>
      results?.forEach((result) => "references" in result && (result.continuationPoint = Buffer.alloc(0)));
    expect(await list("Racks/Rack1")).toHaveLength(SLOTS + 1);
    expect(plc.sent("BrowseNext")).toEqual([]);
  });

  test("releases its points when a page fails, and starts those nodes again", async () => {
    let hasFailed = false;
    plc.onRequest = (request, service) => {
      if (asksFor(request, "Rack1")) pageBySeven(request);
      if (service === "BrowseNext" && !hasFailed) return ((hasFailed = true), "BadResponseTooLarge");
    };
    expect(valuesOf(await list("Racks"))).toEqual(EVERY_SLOT);
    expect(plc.sent("BrowseNext")[1].releaseContinuationPoints).toBe(true);
  });

  slowTest("marks a branch that is refused, goes on, and says that the result is incomplete", async () => {
    plc.onRequest = (request) => (asksFor(request, "Rack2") ? "BadInternalError" : undefined);
    plc.onResponse = ({ results }, { nodesToBrowse }) =>
      nodesToBrowse?.forEach(({ nodeId }, index) => {
        if (results && nodeId.value === "Rack5")
          results[index] = new ua.BrowseResult({ statusCode: ua.StatusCodes.BadUserAccessDenied });
      });
    const { code, stdout, stderr } = await plc.lot("browse", ["Racks", "--filter", "rack12/slot25"]);
    expect(code).toBe(1);
    expect(stdout).toMatchInlineSnapshot(`
     "Objects/Racks                                     ns=2;s=Racks
     ├─ Rack2                                          ns=2;s=Rack2
     │  └─ ! not read  BadInternalError
     ├─ Rack5                                          ns=2;s=Rack5
     │  └─ ! not read  BadUserAccessDenied
     └─ Rack12                                         ns=2;s=Rack12
        └─ Slot25      1225                 Int32  rw  ns=2;s=Rack12.Slot25
     "
    `);
    expect(stderr).toContain(
      "The result is incomplete: 2 branches could not be read.\n  Objects/Racks/Rack2: BadInternalError\n",
    );
  });

  test("marks a branch that times out while the server still answers", async () => {
    plc.onRequest = (request) => (asksFor(request, "Rack2") ? "ignore" : undefined);
    const results = await plc.session(async (session) => {
      // Only the wait for the reply that never comes is short.
      const waits = [50];
      Object.defineProperty(session, "timeoutMs", { get: () => waits.shift() ?? 60_000 });
      const [late] = await browse(session, ["ns=2;s=Rack2"]);
      return [late, ...(await browse(session, ["ns=2;s=Rack3"]))];
    });
    expect(results.map(({ problem, references }) => [problem, references.length])).toEqual([
      ["BadTimeout", 0],
      [undefined, SLOTS],
    ]);
  });

  test("never matches results to nodes when their count is wrong", async () => {
    plc.onResponse = ({ results }, { nodesToRead }) => nodesToRead?.length > 10 && results.shift();
    expect(Object.values(valuesOf(await list("Racks/Rack1")))).toEqual(
      Array.from({ length: SLOTS }, (_, slot) => 101 + slot),
    );
  });

  test("skips a target on another server", async () => {
    plc.onResponse = ({ results }, request) => {
      if (!asksFor(request, "Rack1")) return;
      const [reference] = results[0].references;
      const nodeId = new ua.ExpandedNodeId(ua.NodeId.NodeIdType.STRING, "Line1.Count", 2, null, 1);
      results[0].references = [...results[0].references, new ua.ReferenceDescription({ ...reference, nodeId })];
    };
    expect(await list("Racks/Rack1")).toHaveLength(SLOTS + 1);
  });

  test("fetches nothing below the depth", async () => {
    expect(await list("Racks", { depth: 1 })).toHaveLength(RACKS + 1);
    expect(plc.requests.filter((request) => asksFor(request, "Rack1"))).toEqual([]);
  });

  slowTest("prints nothing, and exits 3, when the server dies in the middle", async () => {
    plc.onRequest = (request) => (asksFor(request, "Rack1.Slot1") ? (plc.cut(), "ignore") : undefined);
    const { code, stdout, stderr } = await plc.lot("browse");
    expect({ code, stdout }).toEqual({ code: 3, stdout: "" });
    expect(stderr).toContain(`error: ${plc.url} dropped the connection.`);
  });

  slowTest("writes CSV that no spreadsheet runs and no terminal obeys", async () => {
    const { stdout } = await plc.lot("browse", ["Plant", "--format", "csv"]);
    const rows = Object.fromEntries(parse(stdout, { columns: true }).map((row) => [row.nodeId, row]));
    expect(rows["ns=2;s=Types.Text"].value).toBe("'=1+1 ␛[2J");
    expect(rows["ns=2;s=Types.Small"].value).toBe("-8");
    expect(rows['ns=2;s="Tank"."Level"']).toMatchObject({
      path: "Objects/Plant/Line1/Level",
      dataType: "Int16",
      value: "12",
    });
    expect(stdout).not.toContain("\x1b");
  });
}
