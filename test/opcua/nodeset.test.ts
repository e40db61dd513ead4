// `browse`, `map`, `check` and `serve` on NodeSets as engineering tools export them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { listNodes, nodeRecordOf } from "../../src/opcua/client/nodes/listing.js";
import { resolveNode } from "../../src/opcua/client/nodes/resolve.js";
import { spaceOfNodeset } from "../../src/opcua/nodeset/file-space.js";
import { linkNodes } from "../../src/opcua/nodeset/link-nodes.js";
import { loadNodeset } from "../../src/opcua/nodeset/load-nodeset.js";
import { makeFolder, writeFiles } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { sampleOf } from "../support/sample.js";
import { slowTest } from "../support/slow-test.js";
import { startServing } from "./server/served.js";
import { ENDPOINT, fixture, leftOutOf, node, nodeset, tagsIn, up } from "./support/desk.js";
import { KEY, startInTerminal, testInTerminal } from "./support/pseudo-terminal.js";

const TIA = fixture("Bottling.OPCUA.xml").toString();
const BELOW_OBJECTS = up("Organizes", "i=85");
const env = { XDG_CONFIG_HOME: makeFolder() };
const lotIn =
  (cwd: string) =>
  (...args: string[]) =>
    runLot(["opcua", ...args], { cwd, env });

/** What `browse` finds in `plc.xml`, by path below Objects, without starting the binary. */
async function browseFile(text: string, others = {}) {
  const loaded = await loadNodeset(join(makeFolder({ "plc.xml": text, ...others }), "plc.xml"));
  const space = spaceOfNodeset(loaded);
  const { nodes, variables } = await listNodes(space, (await resolveNode(space, "Objects")).node, { onProgress() {} });
  const records = nodes.slice(1).map((each) => [each.path.slice(1).join("/"), nodeRecordOf(each, variables.get(each))]);
  return { nodes: Object.fromEntries(records), warnings: linkNodes(loaded).warnings, namespaces: space.namespaces };
}

describe("a TIA Portal export", () => {
  const cwd = makeFolder({ "PLC_1.export": TIA });
  const lot = lotIn(cwd);
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");

  slowTest("maps under the PLC's own NodeIds, and runs unchanged against the simulator", async () => {
    const { url } = await startServing(cwd, "serve", "PLC_1.export");
    const [fromFile, live, probe] = await Promise.all([
      lot("map", "PLC_1.export", "--endpoint", url, "--writable", "*", "-o", "plc.lot"),
      lot("map", url, "--writable", "*"),
      lot("probe", url, "--format", "json"),
    ]);
    expect(fromFile).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/guess|warning/) });
    expect(tagsIn(read("plc.lot")).sort()).toEqual([
      'ns=3;s="Cap sensor" BOOLEAN',
      'ns=3;s="Capper_DB"."Enable" BOOLEAN*',
      'ns=3;s="Filler"."Flow" FLOAT*',
      'ns=3;s="Filler"."Heads" INT16[]*',
      'ns=3;s="Filler"."Heads"[0] INT16*',
      'ns=3;s="Filler"."Heads"[1] INT16*',
      'ns=3;s="Filler"."Recipe"."Label" STRING*',
      'ns=3;s="Filler"."Recipe"."Volume" FLOAT*',
      'ns=3;s="Line-Status" UINT16*',
    ]);
    expect(read("plc.lot")).toContain("/capper_db/inputs/enable");
    expect(leftOutOf(read("plc.lot"))).toEqual([expect.stringMatching(/Filler\/Recipe .* is a structure/)]);
    expect(live.stdout).toBe(read("plc.lot"));
    expect(JSON.parse(probe.stdout).namespaces.slice(1)).toEqual(TIA.match(/(?<=<Uri>)[^<]+/g));

    const [served, filed, recipe] = await Promise.all([
      lot("check", "--max-warnings", "0"),
      lot("check", "--max-warnings", "0", "--nodeset", "PLC_1.export"),
      lot("read", url, 'ns=3;s="Filler"."Recipe"', "--format", "json"),
    ]);
    for (const outcome of [served, filed])
      expect(outcome).toMatchObject({ code: 0, stdout: "No findings in 1 file.\n" });
    expect(JSON.parse(recipe.stdout).nodes[0]).toMatchObject({ status: "Good", value: { Volume: 0 } });
  });

  test("check finds what the next export has changed, and needs no address or login", async () => {
    const route = (await lot("map", "PLC_1.export", ...ENDPOINT, "--writable", "*")).stdout
      .replace(/ENDPOINT_URL .*/, 'ENDPOINT_URL GET ENV "PLC"')
      .replace("AUTH_MODE 0", "AUTH_MODE 1");
    const next = TIA.replace('DataType="WORD" AccessLevel="3"', 'DataType="REAL"').replaceAll(
      "Cap sensor",
      "Lid sensor",
    );
    const { code, stdout } = await lotIn(makeFolder({ "plc.lot": route, "next.xml": next }))(
      "check",
      "--nodeset",
      "next.xml",
    );
    expect(code).toBe(1);
    expect(stdout.match(/(?<=error\[opcua-)[\w-]+/g).sort()).toEqual(["missing-node", "not-writable", "wrong-type"]);
  });

  test("browse opens no port, gives null for a missing value, and -o writes UTF-8 over UTF-16", async () => {
    writeFiles(cwd, {
      "tags.csv": Buffer.from("\ufeffold", "utf16le"),
      "no-ports.cjs": `const net = require("net"); net.Server.prototype.listen = net.Socket.prototype.connect = () => process.exit(9);`,
    });
    const args = [
      "opcua",
      "browse",
      "PLC_1.export",
      "Bottling",
      "--exclude",
      "Data*",
      "--format",
      "csv",
      "-o",
      "tags.csv",
    ];
    const options = { cwd, env: { NODE_OPTIONS: "--require ./no-ports.cjs" } };
    expect(await runLot(args, options)).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
    expect(await runLot([...args, "--force"], options)).toMatchObject({ code: 0, stdout: "" });
    expect(read("tags.csv")).toMatch(/^nodeId,/);
    expect(read("tags.csv").split("\n").slice(-2)).toEqual([
      '"ns=3;s=""Line-Status""",Objects/Bottling/Memory/Line-Status,Variable,WORD,,Good,true,,',
      "",
    ]);
  });

  testInTerminal("the full-screen tree marks tags and writes a route", async () => {
    const screen = startInTerminal(["opcua", "browse", "PLC_1.export", "Bottling/Memory", "-i", ...ENDPOINT], {
      cwd,
      env,
    });
    await screen.waitFor(/PLC_1\.export[^]*Line-Status.*WORD/);
    screen.type(KEY.down, " ");
    await screen.waitFor(/1 tag marked/);
    screen.type("w", KEY.enter);
    expect(await screen.ended).toBe(0);
    expect(tagsIn(read("opcua.lot"))).toEqual(['ns=3;s="Line-Status" UINT16']);
    expect(read("opcua.lot")).toContain(ENDPOINT[1]);
  });

  test("takes nothing from the export of another PLC beside it", async () => {
    const { nodes } = await browseFile(TIA, { "other.xml": TIA.replaceAll("Cap sensor", "Other sensor") });
    expect(Object.keys(nodes).filter((path) => path.endsWith("sensor"))).toEqual(["Bottling/Inputs/Cap sensor"]);
  });
});

describe("a model's file", () => {
  const variable = (name: string) => node("Variable", `ns=2;s=${name}`, BELOW_OBJECTS, 'DataType="Float"');
  const model = (...names: string[]) =>
    nodeset(["http://opcfoundation.org/UA/DI/", "urn:oven"], names.map(variable).join(""));

  test("is mapped as ns=2 by a guess, and later checked and updated at the index that the route records", async () => {
    const cwd = makeFolder({ "oven.uanodeset": model("Heat"), "next.xml": model("Heat", "Fan") });
    const lot = lotIn(cwd);
    const { stdout, stderr } = await lot("map", "oven.uanodeset", ...ENDPOINT);
    expect(tagsIn(stdout)).toEqual(["ns=2;s=Heat FLOAT"]);
    expect(stderr).toContain("are a guess");

    writeFiles(cwd, { "oven.lot": stdout.replaceAll("ns=2", "ns=7") });
    expect(await lot("check", "--nodeset", "oven.uanodeset")).toMatchObject({
      code: 0,
      stdout: "No findings in 1 file.\n",
    });
    expect((await lot("map", "next.xml", "-o", "oven.lot", "--update")).code).toBe(0);
    expect(tagsIn(readFileSync(join(cwd, "oven.lot"), "utf8"))).toEqual(["ns=7;s=Heat FLOAT", "ns=7;s=Fan FLOAT"]);
  });

  const NEEDY = nodeset(
    ["urn:oven", "urn:vendor:types"],
    node(
      "Object",
      "ns=1;s=Oven",
      `${up("Organizes", "ns=2;i=1")}<Reference ReferenceType="HasTypeDefinition">ns=2;i=2</Reference>`,
    ) +
      node("Variable", "ns=1;s=Heat", up("ns=2;i=3", "ns=1;s=Oven"), 'DataType="i=10" ParentNodeId="ns=1;s=Oven"') +
      node("Variable", "ns=1;s=Mode", up("HasComponent", "ns=1;s=Oven"), 'DataType="ns=2;i=4"') +
      // As TwinCAT writes it.
      node(
        "ObjectType",
        "ns=1;s=Odd",
        `${up("HasSubtype", "ns=2;i=2")}<Reference ReferenceType="i=40">ns=1;s=Oven</Reference>`,
      ),
  );

  test("names the URI of a missing file, keeps the tags that it can, and guesses no type", async () => {
    const cwd = makeFolder({ "oven.xml": NEEDY });
    const lot = lotIn(cwd);
    const [{ code, stdout, stderr }, server] = await Promise.all([
      lot("map", "oven.xml", ...ENDPOINT),
      startServing(cwd, "serve", "oven.xml"),
    ]);
    expect({ code, tags: tagsIn(stdout) }).toEqual({ code: 0, tags: ["ns=2;s=Heat FLOAT"] });
    expect(leftOutOf(stdout)).toEqual([expect.stringMatching(/Mode.*its type nsu=urn:vendor:types;i=4/)]);
    for (const text of [stderr, server.output.stderr]) expect(text).toContain("needs the namespace urn:vendor:types");

    writeFiles(cwd, { "oven.lot": stdout.replace("s=Heat", "s=Mode") });
    const [check, live] = await Promise.all([lot("check", "--nodeset", "oven.xml"), lot("map", server.url)]);
    expect(check.stderr).toContain("not checked, of: Tag `Heat`");
    expect(tagsIn(live.stdout)).toEqual(["ns=2;s=Heat FLOAT"]);
  });

  test("finds the types in a file beside it", async () => {
    const types = nodeset(
      ["urn:vendor:types"],
      node("Object", "ns=1;i=1", BELOW_OBJECTS) +
        node("ObjectType", "ns=1;i=2", up("HasSubtype", "i=58")) +
        node("ReferenceType", "ns=1;i=3", up("HasSubtype", "i=47")) +
        node(
          "DataType",
          "ns=1;i=4",
          up("HasSubtype", "i=29"),
          "",
          '<Definition><Field Name="Off" Value="3"/></Definition>',
        ),
    );
    const withValue = NEEDY.replace(/(s=Mode.*)(<\/UAVariable>)/, "$1<Value><Int32>3</Int32></Value>$2");
    const { nodes, warnings } = await browseFile(withValue, { "deps/types.uanodeset": types });
    expect(warnings).toEqual([]);
    expect(nodes["1/Oven/Mode"]).toMatchObject({ value: 3, valueName: "Off" });
  });

  test("warns of a value that cannot be read, a repeated node and a variable that nothing leads to", async () => {
    const bad = node("Variable", "ns=1;s=A", BELOW_OBJECTS, 'DataType="i=3"', "<Value><Byte>256</Byte></Value>");
    const { nodes, warnings } = await browseFile(
      nodeset(["urn:a"], bad + node("Variable", "ns=1;s=A", "") + node("Variable", "ns=1;s=B", "")),
    );
    expect(nodes).toEqual({ A: expect.objectContaining({ dataType: "Byte", value: null }) });
    expect(warnings).toEqual(
      [/1 value that cannot be read, on line 3/, /twice.*ns=2;s=A/, /No reference leads.*ns=2;s=B/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });

  test("is served with each array at its length, and each number within its range, where it has no values", async () => {
    const range =
      "<Value><ExtensionObject><Body><Range><Low>4</Low><High>20</High></Range></Body></ExtensionObject></Value>";
    const nodes =
      node("Variable", "ns=1;s=Heads", BELOW_OBJECTS, 'DataType="i=4" ValueRank="1" ArrayDimensions="2"') +
      node("Variable", "ns=1;s=Loop", BELOW_OBJECTS, 'DataType="i=10"') +
      node("Variable", "ns=1;s=EURange", up("HasProperty", "ns=1;s=Loop"), 'DataType="i=884"', range).replace(
        "1:EURange",
        "EURange",
      );
    const cwd = makeFolder({ "plc.xml": nodeset(["urn:a"], nodes) });
    const { url } = await startServing(cwd, "serve", "plc.xml");
    const { stdout } = await lotIn(cwd)("read", url, "Heads", "Loop", "--format", "json");
    expect(JSON.parse(stdout).nodes.map(({ value }) => value)).toEqual([[0, 0], 4]);
  });

  test("gives the values that its server gives, under the server's indexes", async () => {
    const cwd = makeFolder({ "values.xml": fixture("Values.xml") });
    for (const source of ["values.xml", (await startServing(cwd, "serve", "values.xml")).url]) {
      const { nodes } = JSON.parse((await lotIn(cwd)("browse", source, "--format", "json")).stdout);
      expect(
        Object.fromEntries(nodes.slice(1).map(({ nodeId, value }) => [nodeId.replace("ns=2;s=", ""), value])),
      ).toEqual({
        Huge: ["18446744073709551615"],
        Endless: "-Infinity",
        Spaced: " a & <b> ",
        Id: "ns=2;i=5",
        Since: "2026-01-05T06:00:00.123Z",
        Grid: [[1], [2]],
        Span: { Low: 1, High: 2 },
        Dose: { Grams: 0.1, Steps: ["5"], Mode: 3 },
      });
    }
  });
});

describe("a file that cannot be used", () => {
  const chain = (count: number, nodeClass: string, type: string, first: string) =>
    Array.from({ length: count }, (_, at) =>
      node(nodeClass, `ns=1;i=${at + 1}`, up(type, at ? `ns=1;i=${at}` : first)),
    ).join("");

  test.each([
    ["is something else", "<Project/>", "it has no <UANodeSet> element"],
    ["is cut short", TIA.slice(0, 5000), "it ends before </UANodeSet>"],
    ["has a tag that is not closed", TIA.replace("</UADataType>", ""), "<UADataType> of line 28 is not closed"],
    [
      "has entities",
      `<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>${nodeset(["&b;"], "")}`,
      "a DOCTYPE is not read",
    ],
    ["nests its elements", nodeset([], "<a>".repeat(100_000)), "nested more than 100 deep"],
    ["nests its nodes", nodeset(["urn:a"], chain(200, "Object", "Organizes", "i=85")), "more than 100 deep"],
    [
      "repeats a long name in many paths",
      nodeset(["urn:a"], chain(99, "Object", "Organizes", "i=85").replace('"1:1"', `"${"a".repeat(1e6)}"`)),
      "longer in all",
    ],
    ["lists endless namespaces", nodeset(Array.from({ length: 1001 }, String), ""), "1,000 namespaces"],
    ["has a cycle of types", nodeset(["urn:a"], chain(2, "DataType", "HasSubtype", "ns=1;i=2")), "its own supertype"],
    [
      "uses an alias that it lacks",
      TIA.replace(/<Alias Alias="REAL".*/, ""),
      "`REAL` is neither a NodeId nor an alias",
    ],
    ["uses a namespace that it lacks", nodeset(["urn:a"], node("Object", "ns=2;i=1", "")), "uses ns=2"],
    [
      "is a later export",
      nodeset([], '<Extensions><Extension><LotServerExport Format="2"/></Extension></Extensions>'),
      "format 2",
    ],
  ])("is refused by name if it %s", async (_, text, reason) => {
    await expect(browseFile(text)).rejects.toMatchObject({ kind: "input", message: expect.stringMatching(/plc\.xml/) });
    await expect(browseFile(text)).rejects.toThrow(reason);
  });

  test.each(
    sampleOf(
      [
        [
          "elements in one value",
          () => node("Variable", "ns=1;i=1", "", "", `<Value>${"<a/>".repeat(15e6)}</Value>`),
          "too large",
        ],
        [
          "nodes",
          () => Array.from({ length: 15e5 }, (_, at) => `<UAObject NodeId="ns=1;i=${at}"/>`).join(""),
          "300,000 nodes",
        ],
        ["line ends in one text", () => `<a>${"a\r".repeat(3e7)}</a>`, "too long"],
        [
          "values",
          () =>
            node(
              "Variable",
              "ns=1;i=1",
              "",
              "",
              `<Value><ListOfVariant>${"<a/>".repeat(9e5)}</ListOfVariant></Value>`,
            ).repeat(16),
          "2,000,000 elements",
        ],
        [
          "attributes",
          () => `<a ${Array.from({ length: 4e6 }, (_, at) => `a${at}=""`).join(" ")}/>`,
          "tag is too long",
        ],
      ] as const,
      5,
    ),
  )("is refused in a 512 MB heap if it has millions of %s", async (_, body, reason) => {
    const cwd = makeFolder({ "plc.xml": nodeset(["urn:a"], body()) });
    const outcome = await runLot(["opcua", "browse", "plc.xml"], {
      cwd,
      env: { NODE_OPTIONS: "--max-old-space-size=512" },
    });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringMatching(`plc.xml.*${reason}`) });
  });

  test.each([
    ["browse gone.xml", "Cannot read gone.xml: there is no such file"],
    ["map ./gone --endpoint 127.0.0.1:1", "Cannot read gone: there is no such file"],
    ["export gone.uanodeset -o a.xml", "names a file, not a server"],
    ["map plc.xml", "Add --endpoint"],
    ["browse tags.xlsx", "it is a workbook or another zip archive"],
    ["map tags.sdf --endpoint 127.0.0.1:1", "Export the tag table as .xlsx"],
  ])("`%s` is exit 2, and dials nothing", async (command, reason) => {
    const files = { "plc.xml": TIA, "tags.xlsx": fixture("Bottling.PLCTags.xlsx"), "tags.sdf": '"Start","%I0.0"' };
    const outcome = await lotIn(makeFolder(files))(...command.split(" "));
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
  });
});
