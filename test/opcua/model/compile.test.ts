import { createHash } from "node:crypto";
import { describe, expect, test } from "@jest/globals";
import MarkdownIt from "markdown-it";
import { loadFullLibrary } from "../../../src/opcua/library.js";
import { renderDocs } from "../../../src/opcua/model/output/render-docs.js";
import { renderNodeset } from "../../../src/opcua/model/output/render-nodeset.js";
import { tagsOfModel } from "../../../src/opcua/model/tags-of-model.js";
import { compileText, modelFixture, modelOf, nodesByPath } from "../../support/opcua-model.js";
import { slowTest } from "../../support/slow-test.js";

const namesIn = (node) => [...node.children.values()].map((child) => child.node.name.text).sort();
const plain = (type, text) => ({ type, isArray: false, items: [{ kind: "plain", text }] });
const targetsOf = (node) => node.references.map(({ type, target }) => [type.name.text, target]);

describe("the example models", () => {
  test("a dosing unit has its mandatory members and the optional one that it lists", async () => {
    const model = await modelOf(modelFixture("dosing-unit.model.yml"));
    const nodes = nodesByPath(model);
    expect(model.nodes).toHaveLength(37);
    expect(namesIn(nodes.get("ChlorineDoser/ParameterSet"))).toEqual([
      "LeakDetected",
      "State",
      "StrokeRate",
      "TankLevel",
    ]);
    expect(namesIn(nodes.get("ChlorineDoser")).join(" ")).toBe(
      "Chemical DeviceManual DeviceRevision Dose HardwareRevision Manufacturer Model ParameterSet RevisionCounter SerialNumber SoftwareRevision",
    );
    expect(nodes.get("ChlorineDoser/SerialNumber").value).toEqual(plain("String", "004417"));
    expect(nodes.get("ChlorineDoser/Manufacturer").value.type).toBe("LocalizedText");
    expect(nodes.get("ChlorineDoser/Dose/InputArguments").value.items.map(({ argument }) => argument.name)).toEqual([
      "Volume",
      "Strokes",
    ]);
    expect(nodes.get("DosingUnitType/ParameterSet").modellingRule).toBe("Mandatory");
  });

  test("a welding cell fills every placeholder, and a value brings an optional member in", async () => {
    const model = await modelOf(modelFixture("welding-cell.model.yml"));
    const nodes = nodesByPath(model);
    const arm = (path) => nodes.get(`Cell7/MotionDevices/Arm/${path}`);
    expect(model.nodes).toHaveLength(199);
    expect([...nodes.keys()].filter((path) => path.includes("<"))).toEqual([]);
    expect(namesIn(arm("Axes/BaseAxis/ParameterSet"))).toEqual(["ActualAcceleration", "ActualPosition", "ActualSpeed"]);
    expect(namesIn(arm("Axes/ShoulderAxis/ParameterSet"))).toEqual(["ActualPosition", "ActualSpeed"]);
    expect(namesIn(arm("Axes/ElbowAxis/ParameterSet"))).toEqual(["ActualPosition"]);
    expect(arm("FlangeLoad/Mass").value).toEqual(plain("Double", "12.5"));
    expect(arm("FlangeLoad/Mass/EngineeringUnits").value.items[0].unitId).toBe(4933453);
    expect(arm("AssetId").value).toEqual(plain("String", "WC7-ARM"));
    expect(renderNodeset(model).match(/<Reference ReferenceType="ns=\d;i=18178">/g)).toHaveLength(6);
  });

  test("an instance takes over the optionals, values and references of an arm that its type declares", async () => {
    const model = await modelOf(modelFixture("palletizer.yml"));
    const nodes = nodesByPath(model);
    for (const root of ["PalletizerType", "EndOfLine"]) {
      const gantry = (path) => nodes.get(`${root}/MotionDevices/Gantry/${path}`);
      expect(namesIn(gantry("Axes/Lift/ParameterSet"))).toEqual(["ActualPosition", "ActualSpeed"]);
      expect(gantry("AssetId").value).toEqual(plain("String", "PAL-1"));
      expect(gantry("FlangeLoad/Mass").value).toEqual(plain("Double", "40"));
      expect(gantry("PowerTrains/Winch").references.map(({ target }) => target.id)).toEqual([gantry("Axes/Lift").id]);
    }
    expect(renderNodeset(model)).toContain('Version="1.10" PublicationDate="2026-02-01T09:30:00Z"');
  });

  test("values keep every digit, and an instance inherits those that it does not set", async () => {
    const nodes = nodesByPath(await modelOf(modelFixture("oven.yml")));
    expect(nodes.get("Oven/Biscuits").value).toEqual(plain("UInt64", "18446744073709551615"));
    expect(nodes.get("Oven/Lot").value).toEqual(plain("String", "007"));
    expect(nodes.get("Oven/Serviced").value).toEqual(plain("DateTime", "2026-03-01T05:00:00.000Z"));
    expect(nodes.get("Oven/Baking/Flame").value).toEqual(plain("Int32", "11"));
    expect(nodes.get("Oven/Baking/Damper").value).toEqual(plain("Float", "50"));
    expect(nodes.get("Oven/Baking/Temperature/EURange").value.items).toEqual([{ kind: "range", low: 150, high: 300 }]);
    expect(nodes.get("Oven/Cooling/Temperature/EURange").value.items).toEqual([{ kind: "range", low: 20, high: 320 }]);
    expect(namesIn(nodes.get("Oven/Cooling"))).toEqual(["Damper", "Temperature"]);
    expect(nodes.has("Oven/Catalogue")).toBe(false);
    const [[type, target]] = targetsOf(nodes.get("Oven/Baking/Burner"));
    expect([type, target.id.identifier]).toEqual(["Heats", "s=Oven-Baking"]);
  });
});

slowTest("an instance of each type of a companion model has the members that node-opcua gives it", async () => {
  const ua = loadFullLibrary();
  const uri = "http://opcfoundation.org/UA/MachineTool/";
  const { foreignNodes, nodesets } = await modelOf("namespaces: [machineTool]");
  const types = foreignNodes.filter(
    (node) => node.nodeClass === "ObjectType" && node.id.uri === uri && !node.isAbstract,
  );
  const entries = types.map(
    ({ name }) => `{ browseName: An${name.text}, typeDefinition: machineTool:${name.text}, organizedBy: /ua:Objects }`,
  );
  const { model } = await compileText(`namespaces: [machineTool]\ninstances: [${entries.join(", ")}]`);

  const space = ua.AddressSpace.create();
  const namespace = space.registerNamespace("urn:test");
  await ua.generateAddressSpace(
    space,
    nodesets.map(({ path }) => path),
  );
  const pathsOf = (node, path) => [
    path,
    ...node.getAggregates().flatMap((child) => pathsOf(child, `${path}/${child.browseName.name}`)),
  ];
  const expected = types.flatMap(({ name }) => {
    const type = space.findObjectType(name.text, space.getNamespaceIndex(uri));
    return pathsOf(type.instantiate({ browseName: `An${name.text}`, namespace }), `An${name.text}`);
  });
  space.dispose();
  expect(expected.length).toBeGreaterThan(150);
  expect([...nodesByPath(model).keys()].sort()).toEqual(expected.sort());
});

describe("order and scope", () => {
  test("a type may hold an optional member of its own type", async () => {
    const model = await modelOf(`
objectTypes:
  - browseName: BeltType
    components:
      - { browseName: Next, typeDefinition: BeltType, modellingRule: Optional }
      - { browseName: Speed, dataType: ua:Float }
instances: [{ browseName: Belt, typeDefinition: BeltType, organizedBy: /ua:Objects, optionals: [Next.Next] }]`);
    expect([...nodesByPath(model).keys()].filter((path) => /^Belt\/.*Speed/.test(path))).toEqual([
      "Belt/Speed",
      "Belt/Next/Speed",
      "Belt/Next/Next/Speed",
    ]);
  });

  test("a parent may stand further down, and share its name with a member", async () => {
    const model = await modelOf(`
objects:
  - { browseName: Valve, componentOf: Hall/Line }
  - { browseName: Line, organizedBy: Hall }
  - { browseName: Hall, organizedBy: /ua:Objects, components: [{ browseName: Valve }] }`);
    expect([...nodesByPath(model).keys()]).toEqual(["Hall", "Hall/Valve", "Hall/Line", "Hall/Line/Valve"]);
  });

  test("an entry of `objects` gets no member of its type", async () => {
    const model = await modelOf(
      "objects: [{ browseName: Log, typeDefinition: ua:FileType, organizedBy: /ua:Objects }]",
    );
    expect([...nodesByPath(model).keys()]).toEqual(["Log"]);
  });

  test("a member that a folder also organizes is one node in an instance", async () => {
    const nodes = nodesByPath(
      await modelOf(`
objectTypes:
  - browseName: FanType
    components:
      - { browseName: Speed, dataType: ua:Float }
      - { browseName: Tuning, typeDefinition: ua:FolderType, references: [{ referenceType: ua:Organizes, target: FanType/Speed }] }
instances: [{ browseName: Fan, typeDefinition: FanType, organizedBy: /ua:Objects }]`),
    );
    expect([...nodes.get("Fan/Tuning").children.values()].map(({ node }) => node.id)).toEqual([
      nodes.get("Fan/Speed").id,
    ]);
  });

  test("a reference from a node of another namespace is written at the model's end", async () => {
    const xml = renderNodeset(
      await modelOf(`
objects: [{ browseName: Alarms, organizedBy: /ua:Objects }]
references: [{ referenceType: ua:HasNotifier, source: /ua:Objects/ua:Server, target: Alarms }]`),
    );
    expect(xml).toContain('<Reference ReferenceType="HasNotifier" IsForward="false">i=2253</Reference>');
  });
});

describe("imports", () => {
  const user = (source) => `
imports: [{ alias: base, ${source} }]
instances: [{ browseName: Spare, typeDefinition: base:DosingUnitType, organizedBy: /ua:Objects }]`;
  const base = async () => renderNodeset(await modelOf(modelFixture("dosing-unit.model.yml")));

  test("by filename and digest, or by URI in deps/, with what the file itself requires", async () => {
    const xml = await base();
    const digest = createHash("sha256").update(xml).digest("hex");
    const byName = await modelOf(user(`filename: x/base.xml, sha256: "${digest}", publicationDate: 2025-06-01`), {
      "x/base.xml": xml,
    });
    const byUri = await modelOf(user(`uri: "http://plant.example/UA/DosingUnit/"`), {
      "deps/base.xml": xml,
      "export.xml": "<Project/>",
    });
    expect(renderNodeset(byUri)).toBe(renderNodeset(byName));
    expect(nodesByPath(byUri).get("Spare/ParameterSet/TankLevel/EURange").value.items).toEqual([
      { kind: "range", low: 0, high: 100 },
    ]);
    expect(renderNodeset(byUri).match(/(?<=RequiredModel ModelUri=")[^"]+/g)).toEqual([
      "http://opcfoundation.org/UA/",
      "http://opcfoundation.org/UA/DI/",
      "http://plant.example/UA/DosingUnit/",
    ]);
  });

  test.each([
    ["filename: base.xml, sha256: abc", /another SHA-256/],
    ["filename: base.xml, publicationDate: 2026-01-01", /older: it was published on 2025-06-01/],
    ["filename: base.xml, uri: urn:other", /defines http:.*not urn:other/],
    ["filename: cut.xml", /ends before <\/UANodeSet>/],
    ["filename: unclosed.xml", /only \d+ of its \d+ nodes can be read/],
    ["filename: gone.xml", /gone\.xml/],
    ["uri: urn:other", /No NodeSet2 file beside the model/],
  ])("refuses %s, once", async (source, message) => {
    const xml = await base();
    const { diagnostics } = await compileText(user(source), {
      "base.xml": xml,
      "cut.xml": xml.slice(0, 5000),
      "unclosed.xml": xml.replace("</UAVariable>", ""),
    });
    expect(diagnostics).toMatchObject([{ line: 2, message: expect.stringMatching(message) }]);
  });
});

test.each([
  ["kg/h", "kg/h", "E93"],
  ["L/h", "l/h", "E32"],
  ["ºC", "°C", "CEL"],
  ["degC", "°C", "CEL"],
  ["m^3/h", "m³/h", "MQH"],
  ["kWh", "kW·h", "KWH"],
  ["Nm", "N·m", "NU"],
  ["nm", "nm", "C45"],
  ["um", "µm", "4H"],
  ["mW", "mW", "C31"],
  ["MW", "MW", "MAW"],
  ["Millimeter per Second", "mm/s", "C16"],
  ["{ symbol: gal, name: US gallon, code: GLL }", "gal", "GLL"],
  ["{ symbol: Nm³/h }", "Nm³/h", undefined],
])("the unit %s is %s", async (written, text, code) => {
  const model = await modelOf(
    `objectTypes: [{ browseName: A, components: [{ browseName: B, typeDefinition: ua:AnalogUnitType, engineeringUnits: ${written} }] }]`,
  );
  const unitId = code ? Buffer.from(code).readUIntBE(0, code.length) : -1;
  expect(nodesByPath(model).get("A/B/EngineeringUnits").value.items).toMatchObject([{ symbol: { text }, unitId }]);
});

describe("the Markdown", () => {
  test("shows placeholders and markup as text, in whole table rows", async () => {
    const html = new MarkdownIt({ html: true }).render(renderDocs(await modelOf(modelFixture("oven.yml"))));
    expect(html).toContain("<h1>Tunnel oven</h1>\n<p>The oven of the <strong>biscuit</strong> line.</p>");
    expect(html).toContain("<p>Zones &lt;in a row&gt; | fired by gas &amp; air.</p>");
    expect(html.replaceAll("\n", "")).toContain(
      "<td>&lt;Zone&gt;</td><td>HasComponent</td><td>i=1019</td><td>MandatoryPlaceholder</td><td>ZoneType</td>",
    );
    expect(html).toMatch(/language-mermaid">classDiagram\n[^]*ZoneType &lt;\|-- FiredZoneType\n/);
    expect(html).toContain("<strong>Flame</strong> (s=Oven-Baking-Flame, FlameEnumeration) = 11 (Full)");
  });

  test.each(["- a", "+ a", "---", "1. a", "2) a", "# a #", "~~a~~ *b*", "> a", "```", "[a](b) <img> &lt;"])(
    "keeps the description and title %s as text",
    async (text) => {
      const quoted = JSON.stringify(text);
      const model = await modelOf(
        `documentation: { title: ${quoted} }\nobjectTypes: [{ browseName: A, description: ${quoted} }]`,
      );
      const markdown = new MarkdownIt({ html: true });
      const html = markdown.render(renderDocs(model));
      expect(html).toContain(`<h1>${markdown.utils.escapeHtml(text)}</h1>`);
      expect(html).toContain(`<h3>A</h3>\n<p>${markdown.utils.escapeHtml(text)}</p>`);
    },
  );

  test("writes names with aliases, lists arguments, and can leave the diagram out", async () => {
    const markdown = renderDocs(
      await modelOf(`${modelFixture("dosing-unit.model.yml")}documentation: { options: { diagrams: false } }`),
    );
    expect(markdown).toContain("Subtype of di:DeviceType.");
    expect(markdown).toContain("| Input | Volume | ua:Double | Millilitres to deliver. |");
    expect(markdown).not.toContain("mermaid");
  });
});

test("a model's tags are its variables that a route can read, and the rest is named", async () => {
  const { tags, skipped } = tagsOfModel(await modelOf(modelFixture("oven.yml")));
  const tagAt = (path) => tags.find((tag) => tag.path.join("/") === path);
  expect(tagAt("Oven/Baking/Temperature")).toMatchObject({
    nodeId: "ns=2;s=Oven-Baking-Temperature",
    dataType: "DOUBLE",
    unit: "°C",
    range: { low: 150, high: 300 },
    canWrite: false,
  });
  expect(tagAt("Oven/Baking/Damper")).toMatchObject({ dataType: "FLOAT", canWrite: true });
  expect(tagAt("Oven/Drift")).toMatchObject({ dataType: "INT64", isArray: true });
  expect(tagAt("Oven/Baking/Damper/Side")).toBeUndefined();
  expect(skipped.map(({ path }) => path.at(-1)).sort()).toEqual(["Asset", "Key", "Note", "Recipe", "Serviced"]);
});
