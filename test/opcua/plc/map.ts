import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { formatLot } from "../../../src/format/format.js";
import { resolveNode } from "../../../src/opcua/client/nodes/resolve.js";
import { mapServer } from "../../../src/opcua/mapping/map-server.js";
import { renderRoute } from "../../../src/opcua/mapping/route/render-route.js";
import { nodeUsesOf } from "../../../src/opcua/mapping/route/route-uses.js";
import { tagsBelow } from "../../../src/opcua/mapping/tags/tags-of-server.js";
import { loadRouteToUpdate } from "../../../src/opcua/mapping/update/update-file.js";
import { parseLot } from "../../../src/syntax/parse.js";
import { makeFolder } from "../../support/folder.js";
import { addVariable } from "../support/plant.js";
import { ua, type Plc } from "../support/plc.js";
import { KEY, startInTerminal, slowTestInTerminal } from "../support/pseudo-terminal.js";
import { slowTest } from "../../support/slow-test.js";

function usesIn(text: string) {
  return nodeUsesOf(parseLot(text).definitions[0]);
}

export function mapTests(plc: Plc) {
  const anyPort = (text: string) => text.replaceAll(plc.url, "URL");
  const below = (text: string) =>
    plc.session(async (session) => tagsBelow(session, (await resolveNode(session, text)).node, { onProgress() {} }));

  test("prints a route and nothing else, and says what remains", async () => {
    const flags = [
      "--name",
      "Oven",
      "--topic-prefix",
      "plant/oven",
      "--every",
      "500ms",
      "--writable",
      "Setpoint",
      "--writable",
      "Temp*",
    ];
    const { code, stdout, stderr } = await plc.lot("map", ["Plant/Line1", ...flags]);
    expect(code).toBe(0);
    expect(anyPort(stdout)).toMatchInlineSnapshot(`
     "DEFINE ROUTE Oven WITH TYPE OPCUA
         // ns=2 is urn:example:plant
         ADD OPCUA_CONFIG
             WITH ENDPOINT_URL "URL"
             WITH AUTH_MODE 0
             WITH USE_SECURITY false
         ADD MAPPING Line1
             WITH EVERY 500 MILLISECONDS
             ADD TAG Count
                 WITH ADDRESS "ns=2;s=Line1.Count"
                 WITH DATA_TYPE "UINT32"
                 WITH SOURCE_TOPIC "plant/oven/count"
             ADD TAG Flow
                 WITH ADDRESS "ns=2;s=Line1.Flow"
                 WITH DATA_TYPE "DOUBLE"
                 WITH SOURCE_TOPIC "plant/oven/flow"
                 WITH DECIMAL_PLACES 12
             ADD TAG Level
                 WITH ADDRESS "ns=2;s=\\"Tank\\".\\"Level\\""
                 WITH DATA_TYPE "INT16"
                 WITH SOURCE_TOPIC "plant/oven/level"
             ADD TAG Setpoint
                 // Normal range: 0 to 250
                 WITH ADDRESS "ns=2;s=Line1.Setpoint"
                 WITH DATA_TYPE "FLOAT"
                 WITH SOURCE_TOPIC "plant/oven/setpoint"
                 WITH DECIMAL_PLACES 6
                 WITH WRITABLE true
                 WITH DESTINATION_TOPIC "plant/oven/setpoint/set"
                 WITH UNIT "°C"
                 WITH DESCRIPTION "Oven setpoint"
             ADD TAG State
                 WITH ADDRESS "ns=2;s=Line1.State"
                 WITH DATA_TYPE "INT32"
                 WITH SOURCE_TOPIC "plant/oven/state"
                 WITH DESCRIPTION "0 = Stopped, 4 = Running"
             ADD TAG Temperature
                 // Normal range: 0 to 250
                 WITH ADDRESS "ns=2;s=Line1.Temperature"
                 WITH DATA_TYPE "FLOAT"
                 WITH SOURCE_TOPIC "plant/oven/temperature"
                 WITH DECIMAL_PLACES 6
                 WITH UNIT "°C"
                 WITH DESCRIPTION "Oven temperature"
     "
    `);
    expect(stderr).toMatchInlineSnapshot(`
     "Made route Oven, with 6 tags in 1 mapping.
     Passed over 6 properties: those describe their parent. A list given with --from can name one.
     A message on each of these topics writes to the PLC:
       plant/oven/setpoint/set
     Not made writable, since the server does not let this login write them:
       Plant/Line1/Temperature
     Some addresses hold a quote or a backslash, written \\" and \\\\. That the broker reads them so is unverified.
     If those tags stay silent, put the address in single quotes ('ns=3;s="Tank"."Level"'), or map with --browse-path.
     Next:
       1. Save it in a .lot file, and deploy that with \`lot deploy\`.
       2. See the values arrive: \`lot watch Oven\`.
       3. After each change to the PLC: \`lot opcua check\`.
     "
    `);
  });

  slowTest.each([[[]], [["--browse-path"]]])(
    "maps a whole odd plant to a route that passes fmt, lint and check (%j)",
    async (flags) => {
      const cwd = makeFolder();
      const { code, stderr } = await plc.lot("map", ["Plant", "-o", "plant.lot", "--writable", "*", ...flags], { cwd });
      expect(code).toBe(0);
      const text = readFileSync(join(cwd, "plant.lot"), "utf8");
      expect(formatLot(text)).toBe(text);
      expect(await plc.run(["lint", "--max-warnings", "0"], { cwd })).toMatchObject({ code: 0 });
      const checked = await plc.run(["opcua", "check", "--format", "json"], { cwd });
      expect(JSON.parse(checked.stdout).diagnostics.map(({ message }) => message)).toEqual(
        expect.not.arrayContaining([expect.not.stringMatching(/^Tag `(?:Flow|Twin\w*)` reads /)]),
      );
      expect(checked.code).toBe(0);
      const topics = usesIn(text).flatMap(({ tag }) => [tag.topic, tag.writeTopic ?? []].flat());
      expect(new Set(topics).size).toBe(topics.length);
      for (const name of ["When", "Blob", "Anything", "Grid", "Span", "Evil"])
        expect(stderr).toMatch(new RegExp(`  Plant/\\w+/${name}`));
      expect(stderr.includes("Plant/Odd/Twin (ns=2;s=Odd.Twin2): no browse path")).toBe(flags.length > 0);
      expect(text + stderr).not.toContain("\x1b");
    },
  );

  test("takes types from the attributes, and never reads a structure", async () => {
    const { tags, skipped } = await below("Plant/Types");
    expect(
      Object.fromEntries(tags.map(({ path, dataType, isArray }) => [path.at(-1), dataType + (isArray ? "[]" : "")])),
    ).toEqual({
      Bits: "UINT16",
      Delay: "DOUBLE",
      Flag: "BOOLEAN",
      High: "DOUBLE",
      Huge: "UINT64",
      Long: "INT64",
      Longs: "INT64[]",
      Low: "DOUBLE",
      NotANumber: "DOUBLE",
      Pair: "INT32[]",
      Small: "SBYTE",
      Tenths: "FLOAT[]",
      Text: "STRING",
    });
    expect(skipped.map(({ path, reason }) => `${path.at(-1)}: ${reason}`)).toMatchInlineSnapshot(`
     [
       "Anything: its type BaseDataType is abstract, so the type of its value may change; it holds a value of type Int16 now",
       "Blob: a route has no DATA_TYPE for ByteString",
       "Grid: it is a matrix, and a tag holds one value or one array",
       "Span: its type Range is a structure; only its member variables, if it has any, can be tags",
       "When: a route has no DATA_TYPE for DateTime",
     ]
    `);
    const items = plc.sent("Read").flatMap(({ nodesToRead }) => nodesToRead);
    expect(
      items.filter(({ nodeId, attributeId }) => nodeId.value === "Types.Span" && attributeId === ua.AttributeIds.Value),
    ).toEqual([]);
  });

  test("writes the same route whatever order the server answers in", async () => {
    const link = { url: plc.url, policy: "None", mode: "None", login: "anonymous" } as const;
    const first = renderRoute(await below("Plant"), { link }).text;
    plc.onResponse = ({ results }) => results?.forEach(({ references }) => references?.reverse());
    expect(renderRoute(await below("Plant"), { link }).text).toBe(first);
    expect(first).not.toContain("WRITABLE");
  });

  slowTest("maps the rows that are left in browse's own CSV, and makes none writable", async () => {
    const { stdout } = await plc.lot("browse", ["Plant/Line1", "--format", "csv"]);
    const cwd = makeFolder({ "tags.csv": stdout.replace(/.*Line1\.(?:Flow|Count).*\n/g, "") });
    const mapped = await plc.lot("map", ["--from", "tags.csv"], { cwd });
    expect(mapped.code).toBe(0);
    expect(
      usesIn(mapped.stdout)
        .map(({ tag, isWritten }) => [tag.topic, isWritten])
        .sort(),
    ).toEqual(["level", "setpoint", "state", "temperature"].map((level) => [`opcua/plant/line1/${level}`, false]));
  });

  slowTest("maps a spreadsheet's list, and fails for a row that names nothing", async () => {
    const sheet = [
      "Oven tags;;;",
      "",
      "TAG NAME;Node ID;Topic;Owner",
      'Ofen Füllstand;"ns=2;s=""Tank"".""Level""";oven/level;x',
      ";Plant/Line1/Count;;",
      'Typo;"ns=2;s=Line1.Cuont";;',
    ];
    const cwd = makeFolder({ "tags.csv": `\ufeff${sheet.join("\r\n")}` });
    const { code, stdout, stderr } = await plc.lot("map", ["--from", "tags.csv"], { cwd });
    expect(usesIn(stdout).map(({ tag, address }) => [tag.name, address, tag.topic])).toEqual([
      ["OfenFullstand", 'ns=2;s="Tank"."Level"', "oven/level"],
      ["Count", "ns=2;s=Line1.Count", "opcua/plant/line1/count"],
    ]);
    expect(stderr).toContain("are not read: `Owner`");
    expect(stderr).toContain("Line 6 of the list: The server has no node ns=2;s=Line1.Cuont");
    expect(code).toBe(1);
  });

  slowTest("--update adds new tags, reports vanished ones, and keeps every edit", async () => {
    const cwd = makeFolder();
    const path = join(cwd, "cell.lot");
    const scratch = plc.node("Scratch");
    const [kept, gone] = ["Kept", "Gone"].map((name) => addVariable(scratch, name, "Int16", 1));
    await plc.lot("map", ["Scratch", "-o", "cell.lot", "--topic-prefix", "hall/cell"], { cwd });
    const edited = readFileSync(path, "utf8")
      .replace("TAG Kept", "TAG Renamed // ours")
      .replace('/kept"', '/renamed"\n            WITH SCALING 0.1')
      .replaceAll("ns=2", "ns=3")
      .replaceAll("\n", "\r\n");
    writeFileSync(path, edited);
    gone.namespace.deleteNode(gone);
    const fresh = addVariable(scratch, "Fresh", "Boolean", true);

    const refused = await plc.lot("map", ["Scratch", "-o", "cell.lot"], { cwd });
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("--update") });
    const { code, stderr } = await plc.lot("map", ["Scratch", "-o", "cell.lot", "--update"], { cwd });
    for (const node of [kept, fresh]) node.namespace.deleteNode(node);
    expect(code).toBe(0);
    expect(stderr).toMatchInlineSnapshot(`
     "Added 1 tag to cell.lot:
       ns=2;s=Scratch.Fresh on hall/cell/fresh
     To keep a tag out of later updates, comment it out rather than delete it.
     The namespace urn:example:plant has moved: ns=3 is now written ns=2.
     Tag \`Gone\` (ns=2;s=Scratch.Gone) has vanished from the server. It stays in the route.
     "
    `);
    const added = [
      "ADD TAG Fresh",
      '    WITH ADDRESS "ns=2;s=Scratch.Fresh"',
      '    WITH DATA_TYPE "BOOLEAN"',
      '    WITH SOURCE_TOPIC "hall/cell/fresh"',
    ];
    expect(readFileSync(path, "utf8")).toBe(
      edited.replaceAll("ns=3", "ns=2") + added.map((line) => `        ${line}\r\n`).join(""),
    );
  });

  test("--update reports a changed type or address, and --accept takes it over and keeps every edit", async () => {
    const cwd = makeFolder();
    const path = join(cwd, "cell.lot");
    const deal = (rows) =>
      rows.map(([name, type, value, nodeId]) =>
        addVariable(plc.node("Scratch"), name, type, value, nodeId ? { nodeId } : {}),
      );
    const before = deal([
      ["Gone", "Int16", 1],
      ["Heads", "Int16", 1],
      ["Moved", "Int16", 1],
      ["Numbered", "Int16", 1, "i=9001"],
      ["Retopic", "Int16", 1],
      ["Speed", "Int16", 1],
    ]);
    const { text } = renderRoute(await below("Scratch"), {
      link: { url: plc.url, mode: "None", login: "anonymous" },
      topicPrefix: "hall",
    });
    const edited = text
      .replace("TAG Moved", "TAG Ours // ours")
      .replace("hall/retopic", "our/topic")
      .replaceAll("\n", "\r\n");
    writeFileSync(path, edited);
    for (const node of before) node.namespace.deleteNode(node);
    const after = deal([
      ["Heads", "Int16", [1]],
      ["Moved", "Byte", 1, 's="DB"."Moved"'],
      ["Numbered", "Int16", 1, 's="DB"."Numbered"'],
      ["Retopic", "Int16", 1, "i=9002"],
      ["Speed", "Float", 1],
    ]);
    const { update } = await plc.session((session) =>
      mapServer(session, "Scratch", { existing: loadRouteToUpdate(path, {}), onProgress() {} }),
    );
    const accepted = await plc.lot("map", ["Scratch", "-o", "cell.lot", "--update", "--accept"], { cwd });
    for (const node of after) node.namespace.deleteNode(node);

    expect(update.isChanged).toBe(false);
    expect(update.remarks.filter((remark) => remark.endsWith("unless you add --accept."))).toHaveLength(5);
    expect(accepted.stderr.split("\n")).toEqual([
      "cell.lot lacks no tag.",
      "Tag `Heads` has changed its type: INT16 is now written INT16 array.",
      'Tag `Ours` has moved: ns=2;s=Scratch.Moved is now written ns=2;s="DB"."Moved".',
      "Tag `Ours` has changed its type: INT16 is now written BYTE.",
      'Tag `Numbered` has moved: ns=2;i=9001 is now written ns=2;s="DB"."Numbered".',
      "Tag `Retopic` has moved: ns=2;s=Scratch.Retopic is now written ns=2;i=9002.",
      "Tag `Speed` has changed its type: INT16 is now written FLOAT.",
      "Tag `Gone` (ns=2;s=Scratch.Gone) has vanished from the server. It stays in the route.",
      "",
    ]);
    const next = "\r\n            ";
    expect(readFileSync(path, "utf8")).toBe(
      edited
        .replace(/Heads"\s+WITH DATA_TYPE "INT16"/, `$&${next}WITH IS_ARRAY true`)
        .replace(/Scratch.Moved("\s+WITH DATA_TYPE) "INT16"/, String.raw`\"DB\".\"Moved\"$1 "BYTE"`)
        .replace("i=9001 is", 's="DB"."Numbered" is')
        .replace("i=9001", String.raw`s=\"DB\".\"Numbered\"`)
        .replace(
          'WITH ADDRESS "ns=2;s=Scratch.Retopic"',
          `// ns=2;i=9002 is Objects/Scratch/Retopic${next}WITH ADDRESS "ns=2;i=9002"`,
        )
        .replace(/(Speed"\s+WITH DATA_TYPE) "INT16"/, `$1 "FLOAT"${next}WITH DECIMAL_PLACES 6`),
    );
  });

  slowTest("takes the spaces after a NodeId in a list for part of it only where the server does", async () => {
    const added = ["Pad", "Pad "].map((name) =>
      addVariable(plc.node("Scratch"), name, "Int16", 1, { description: name }),
    );
    const cwd = makeFolder({ "tags.csv": "NodeId,Name\nns=2;s=Scratch.Pad ,A\nns=2;s=Line1.Count  ,B\n" });
    const { stdout } = await plc.lot("map", ["--from", "tags.csv"], { cwd });
    for (const node of added) node.namespace.deleteNode(node);
    expect(usesIn(stdout).map(({ address }) => address)).toEqual(["ns=2;s=Scratch.Pad ", "ns=2;s=Line1.Count"]);
    expect(stdout).not.toContain("DESCRIPTION");
  });

  slowTestInTerminal("--update asks before it pours in far more than the route has", async () => {
    const cwd = makeFolder();
    await plc.lot("map", ["Racks/Rack1", "-o", "rack.lot"], { cwd });
    const before = readFileSync(join(cwd, "rack.lot"), "utf8");
    const lot = startInTerminal(["opcua", "map", plc.url, "Racks", "-o", "rack.lot", "--update"], {
      cwd,
      env: plc.env,
    });
    await lot.waitFor(/rack.lot has 25 tags. Add 275 tags to it\?/);
    lot.type(KEY.enter);
    expect(await lot.ended).toBe(1);
    expect(readFileSync(join(cwd, "rack.lot"), "utf8")).toBe(before);
  });

  slowTest("--update says when the route is another server's, and refuses to mix paths with NodeIds", async () => {
    const { stdout } = await plc.lot("map", ["Plant/Line1/Count"]);
    const cwd = makeFolder({ "line.lot": stdout.replace(plc.url, "opc.tcp://127.0.0.1:1") });
    const update = (...flags: string[]) =>
      plc.lot("map", ["Plant/Line1/Count", "-o", "line.lot", "--update", ...flags], { cwd });
    expect((await update()).stderr).toBe(
      `line.lot lacks no tag.\nThe route connects to opc.tcp://127.0.0.1:1, and was compared with ${plc.url}.\n`,
    );
    expect(await update("--browse-path")).toMatchObject({ code: 2, stderr: expect.stringContaining("by NodeId") });
  });

  slowTest("check sees numbers that the PLC has dealt out anew, and --update follows them", async () => {
    const cwd = makeFolder();
    const deal = (...names: string[]) =>
      names.map((name, index) => addVariable(plc.node("Scratch"), name, "Int16", 1, { nodeId: `i=${9001 + index}` }));
    const before = deal("Left", "Right", "Spare");
    await plc.lot("map", ["Scratch", "-o", "cell.lot"], { cwd });
    for (const node of before) node.namespace.deleteNode(node);
    const after = deal("Fresh", "Left", "Right");
    const check = async () =>
      JSON.parse((await plc.run(["opcua", "check", "--format", "json"], { cwd })).stdout).diagnostics.map(
        ({ rule, message }) => `${rule}: ${message}`,
      );
    const stale = await check();
    await plc.lot("map", ["Scratch", "-o", "cell.lot", "--update"], { cwd });
    const updated = await check();
    for (const node of after) node.namespace.deleteNode(node);

    const gone =
      "opcua-missing-node: Tag `Spare` is for Objects/Scratch/Spare, which the server has no more. Its address ns=2;i=9003 names another node, `Right`.";
    expect(stale).toEqual([
      "opcua-missing-node: Tag `Left` is for Objects/Scratch/Left, which is now ns=2;i=9002. Its address ns=2;i=9001 names another node, `Fresh`.",
      "opcua-missing-node: Tag `Right` is for Objects/Scratch/Right, which is now ns=2;i=9003. Its address ns=2;i=9002 names another node, `Left`.",
      gone,
    ]);
    expect(updated).toEqual([gone]);
    expect(usesIn(readFileSync(join(cwd, "cell.lot"), "utf8")).map(({ tag, address }) => [tag.name, address])).toEqual([
      ["Left", "ns=2;i=9002"],
      ["Right", "ns=2;i=9003"],
      ["Spare", "ns=2;i=9003"],
      ["Fresh", "ns=2;i=9001"],
    ]);
  });

  slowTest("writes no file where there is no tag", async () => {
    const cwd = makeFolder();
    expect(await plc.lot("map", ["Plant", "--filter", "nothing", "-o", "x.lot"], { cwd })).toMatchObject({
      code: 1,
      stdout: "",
    });
    expect(existsSync(join(cwd, "x.lot"))).toBe(false);
  });
}
