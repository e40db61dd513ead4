import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { renderNodeset } from "../../../src/opcua/model/output/render-nodeset.js";
import { makeFolder, writeFiles } from "../../support/folder.js";
import { modelFixture, modelOf } from "../../support/opcua-model.js";
import { runLot, startLot } from "../../support/run-lot.js";
import { connect, startServing } from "../server/served.js";
import { slowTest } from "../../support/slow-test.js";

const FILLER = modelFixture("filler.yml");
const model = (cwd, ...args) => runLot(["opcua", "model", ...args], { cwd });

test("prints only XML, replaces its own output after an edit with the ids kept, and spares other files", async () => {
  const cwd = makeFolder({ "filler.yml": FILLER, "notes.md": "mine" });
  const first = await model(cwd, "filler.yml");
  expect(first).toMatchObject({ code: 0, stdout: expect.stringMatching(/^<\?xml[^]*<\/UANodeSet>\n$/) });
  const symbols = readFileSync(join(cwd, "filler.symbols.csv"), "utf8");

  const edited = FILLER.replace(
    "    components:\n",
    "    components:\n      - { browseName: Foam, dataType: ua:Boolean }\n",
  );
  writeFiles(cwd, { "filler.yml": edited, "out.xml": first.stdout });
  const second = await model(cwd, "filler.yml", "-o", "out.xml", "--docs", "notes.md");
  expect(second).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("notes.md exists, and holds other content"),
  });
  expect(readFileSync(join(cwd, "notes.md"), "utf8")).toBe("mine");
  const nodesIn = (xml) => xml.match(/NodeId="[^"]+" BrowseName="[^"]+"/g);
  expect(nodesIn(readFileSync(join(cwd, "out.xml"), "utf8"))).toEqual(
    expect.arrayContaining([...nodesIn(first.stdout), 'NodeId="ns=1;i=1056" BrowseName="1:Foam"']),
  );
  expect(readFileSync(join(cwd, "filler.symbols.csv"), "utf8").startsWith(symbols)).toBe(true);
});

slowTest("without the symbols file, an earlier output is replaced only if its NodeIds stay, or by force", async () => {
  const xml = renderNodeset(await modelOf(FILLER));
  const edited = FILLER.replace("components:\n", "components:\n      - { browseName: Foam, dataType: ua:Boolean }\n");
  const run = async (text, ...flags) => {
    const cwd = makeFolder({ "filler.yml": text, "out.xml": xml });
    const { code, stderr } = await model(cwd, "filler.yml", "-o", "out.xml", ...flags);
    const isReplaced = readFileSync(join(cwd, "out.xml"), "utf8") !== xml;
    return { code, stderr, isReplaced, hasSymbols: readdirSync(cwd).includes("filler.symbols.csv") };
  };
  expect(await Promise.all([run(edited), run(edited, "--force"), run(FILLER.replace("240", "250"))])).toMatchObject([
    { code: 2, stderr: expect.stringContaining("filler.symbols.csv is missing"), isReplaced: false, hasSymbols: false },
    { code: 0, isReplaced: true, hasSymbols: true },
    { code: 0, isReplaced: true, hasSymbols: true },
  ]);
});

slowTest("shows mistakes at their line, or as JSON, and then writes nothing", async () => {
  const cwd = makeFolder({ "filler.yml": FILLER.replace("ua:Float", "ua:Flaot") });
  const [pretty, json] = await Promise.all([
    model(cwd, "filler.yml", "-o", "out.xml"),
    model(cwd, "filler.yml", "--format", "json"),
  ]);
  expect(pretty).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/filler\.yml:26:19[^]*\^{8}[^]*Did you mean `ua:Float`/),
  });
  expect(JSON.parse(json.stdout)).toMatchObject({
    diagnostics: [{ file: "filler.yml", line: 26, column: 19 }],
    summary: { errors: 1 },
  });
  expect(readdirSync(cwd).sort()).toEqual([".git", "filler.yml"]);
});

test("never writes over the model, even with --force", async () => {
  const cwd = makeFolder({ "filler.yml": FILLER });
  expect((await model(cwd, "filler.yml", "-o", "filler.yml", "--force")).code).toBe(2);
  expect(readFileSync(join(cwd, "filler.yml"), "utf8")).toBe(FILLER);
});

test("points to serve when it is given XML", async () => {
  const outcome = await model(makeFolder({ "a.xml": "<UANodeSet/>" }), "a.xml");
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining("lot opcua serve") });
});

slowTest(
  "--watch --serve keeps the last good model through a mistake, and serves the next on the same port",
  async () => {
    const cwd = makeFolder({ "filler.yml": FILLER });
    const server = await startServing(cwd, "model", "filler.yml", "--watch", "--serve", "--docs", "filler.md");
    writeFiles(cwd, { "filler.yml": FILLER.replace("Speed: 240", "Speed: fast") });
    await server.waitFor(/`fast` does not fit/);
    const before = await connect(server.url);
    expect(await before.read("Filler/Speed")).toBe(240);
    await before.session.close();
    writeFiles(cwd, { "filler.yml": FILLER.replace("Speed: 240", "Speed: 310") });
    await server.waitFor(/Serving[^]*Serving/);
    expect(await (await connect(server.url)).read("Filler/Speed")).toBe(310);
    expect(readFileSync(join(cwd, "filler.md"), "utf8")).toContain("= 310");
  },
);

slowTest("--watch also follows the symbols file, but not its own changes to it", async () => {
  const cwd = makeFolder({ "filler.yml": FILLER });
  const watcher = startLot(["opcua", "model", "filler.yml", "--watch", "-o", "out.xml"], { cwd });
  await watcher.waitFor(/Watching/);
  const symbols = readFileSync(join(cwd, "filler.symbols.csv"), "utf8");
  writeFiles(cwd, { "filler.symbols.csv": symbols.replace(/^Filler,\d+/m, "Filler,7") });
  const [between] = await watcher.waitFor(/Wrote[^]*?Wrote/);
  expect(readFileSync(join(cwd, "out.xml"), "utf8")).toContain('NodeId="ns=1;i=7" BrowseName="1:Filler"');
  expect(between.match(/Compiled/g)).toHaveLength(1);
  expect((await watcher.stop()).code).toBe(130);
});

slowTest("--watch follows an imported file, from before it exists", async () => {
  const base = async (member) =>
    renderNodeset(
      await modelOf(
        `objectTypes: [{ browseName: PumpType, components: [{ browseName: ${member}, dataType: ua:Float }] }]`,
      ),
    );
  const cwd = makeFolder({
    "m.yml": `
namespaceUri: urn:user
imports: [{ alias: base, filename: base.xml }]
instances: [{ browseName: Pump, typeDefinition: base:PumpType, organizedBy: /ua:Objects }]`,
  });
  const watcher = startLot(["opcua", "model", "m.yml", "--watch", "-o", "out.xml"], { cwd });
  await watcher.waitFor(/no such file[^]*Watching/);
  writeFiles(cwd, { "base.xml": await base("Flow") });
  await watcher.waitFor(/Wrote/);
  writeFiles(cwd, { "base.xml": await base("Head") });
  await watcher.waitFor(/Wrote[^]*Wrote/);
  expect(readFileSync(join(cwd, "out.xml"), "utf8").match(/BrowseName="[^"]+"/g)).toEqual([
    'BrowseName="1:Pump"',
    'BrowseName="2:Head"',
  ]);
  expect((await watcher.stop()).code).toBe(130);
});

slowTest("the XML of a robot loads in a server, which finds the companion models itself", async () => {
  const counters = `
dataTypes: [{ browseName: Export, fields: [{ name: Schema, dataType: ua:String }] }]
objects:
  - { browseName: Cycles, organizedBy: /ua:Objects, dataType: ua:Int64, valueRank: 1, value: [1] }
  - { browseName: LastExport, organizedBy: /ua:Objects, dataType: Export }`;
  const cwd = makeFolder({ "cell.yml": modelFixture("welding-cell.model.yml") + counters });
  expect((await model(cwd, "cell.yml", "-o", "Cell.NodeSet2.xml")).code).toBe(0);
  const server = await startServing(cwd, "serve", "Cell.NodeSet2.xml");
  await server.waitFor(/cannot encode the data type Export/);
  const client = await connect(server.url);
  const arm = "DeviceSet/Cell7/MotionDevices/Arm";
  expect((await client.read("i=2255"))[2]).toBe("http://plant.example/UA/WeldingCell/");
  // node-opcua gives an Int64 as its two halves.
  expect(await client.read("Cycles")).toEqual([[0, 1]]);
  expect(await client.read(`${arm}/FlangeLoad/Mass`)).toBe(12.5);
  expect(await client.read(`${arm}/Manufacturer`)).toMatchObject({ text: "Example Motion" });
  expect((await client.readAll(`${arm}/Axes/BaseAxis/ParameterSet/ActualSpeed`)).statusCode.name).toBe("Good");
});
