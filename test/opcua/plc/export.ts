import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../../support/folder.js";
import { startServing } from "../server/served.js";
import { ua, type Plc } from "../support/plc.js";

export function exportTests(plc: Plc) {
  const nodesOf = ({ stdout }) => JSON.parse(stdout).nodes;
  const byId = (nodes) => Object.fromEntries(nodes.map((node) => [node.nodeId, node]));

  test("the file, and the server that is made of it, give the nodes and the route of the PLC", async () => {
    const cwd = makeFolder();
    const choice = ["Plant", "--exclude", "Evil*"];
    const exported = await plc.lot("export", [...choice, "-o", "plc.xml"], { cwd });
    expect(exported.code).toBe(0);
    expect(exported.stderr).toContain("that XML cannot hold is left out of: ns=2;s=Types.Text.");
    const [server, live, route] = await Promise.all([
      startServing(cwd, "serve", "plc.xml"),
      plc.lot("browse", [...choice, "--format", "json"]),
      plc.lot("map", [...choice, "--writable", "*"]),
    ]);
    const [filed, served, mapped] = await Promise.all([
      plc.run(["opcua", "browse", "plc.xml", "Plant", "--format", "json"], { cwd }),
      plc.run(["opcua", "browse", server.url, "Plant", "--format", "json"]),
      plc.run(["opcua", "map", "plc.xml", "Plant", "--writable", "*", "--endpoint", plc.url], { cwd }),
    ]);
    const hasNoValue = ({ nodeId, status }) => nodeId === "ns=2;s=Types.Text" || (status ?? "Good") !== "Good";
    const expected = nodesOf(live).map((node) => (hasNoValue(node) ? { ...node, value: null, status: "Good" } : node));
    expect(nodesOf(filed)).toEqual(expected);
    const withValues = (nodes) =>
      byId(
        nodes.map((node) =>
          expected.some((each) => each.nodeId === node.nodeId && each.value === null) ? { ...node, value: null } : node,
        ),
      );
    expect(withValues(nodesOf(served))).toEqual(byId(expected));
    expect(mapped).toMatchObject({ code: 0, stdout: route.stdout, stderr: expect.not.stringContaining("warning") });
    await server.stop();
  });

  test("holds the way to the start and the types in use, and leaves out an attribute that the server lacks", async () => {
    plc.onResponse = ({ results }, { nodesToRead }) => {
      for (const [index, { attributeId }] of (nodesToRead ?? []).entries())
        if (attributeId === ua.AttributeIds.Description)
          results[index] = new ua.DataValue({ statusCode: ua.StatusCodes.BadAttributeIdInvalid });
    };
    const { code, stdout } = await plc.lot("export", ["ns=2;s=Line1.State", "-o", "-"]);
    expect(code).toBe(0);
    expect(stdout.match(/(?<=BrowseName=")[^"]+/g)).toEqual([
      "2:LineState",
      "2:Plant",
      "2:Line1",
      "2:State",
      "EnumValues",
    ]);
    expect(stdout).toContain("<Uri>urn:example:other</Uri>");
  });

  test("writes the rest and exits 1 where a branch cannot be read, or a name cannot be written", async () => {
    const cwd = makeFolder();
    const isTypes = ({ nodeId }) => nodeId.value === "Types";
    plc.onRequest = ({ nodesToBrowse }) => (nodesToBrowse?.some(isTypes) ? "BadUserAccessDenied" : undefined);
    const { code, stderr } = await plc.lot("export", ["Plant", "-o", "plc.xml"], { cwd });
    expect(code).toBe(1);
    expect(stderr).toMatch(/Objects\/Plant\/Types: BadUserAccessDenied[^]*Evil.*XML cannot hold its name/);
    expect(readFileSync(join(cwd, "plc.xml"), "utf8")).toContain("Line1.Temperature");
  });

  test("does not browse what is excluded", async () => {
    await plc.lot("export", ["Racks", "--exclude", "Rack?", "--exclude", "Slot*", "-o", "-"]);
    const browsed = plc
      .sent("Browse")
      .flatMap(({ nodesToBrowse }) => nodesToBrowse.map(({ nodeId }) => String(nodeId.value)));
    expect(browsed.filter((name) => /^Rack\d/.test(name))).toEqual(["Rack10", "Rack11", "Rack12"]);
  });
}
