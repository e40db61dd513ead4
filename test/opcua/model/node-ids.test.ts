import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { renderNodeset } from "../../../src/opcua/model/output/render-nodeset.js";
import { renderSymbols } from "../../../src/opcua/model/symbols-file.js";
import { compileText, modelFixture, modelOf, nodesByPath } from "../../support/opcua-model.js";
import { RUNS_ALL } from "../../support/sample.js";

const idsOf = (model) => Object.fromEntries([...nodesByPath(model)].map(([path, { id }]) => [path, id.identifier]));
const after = (model) => ({ "m.symbols.csv": renderSymbols(model.symbols) });

test("numbers count from 1000, depth first, and a type comes after those that it needs", async () => {
  const model = await modelOf(`
objects:
  - browseName: Scale
    organizedBy: /ua:Objects
    methods: [{ browseName: Tare, inputArguments: [{ name: A, dataType: ua:Byte }], outputArguments: [{ name: B, dataType: ua:Byte }] }]
objectTypes:
  - { browseName: FastType, subtypeOf: BaseType, components: [{ browseName: <Port>, modellingRule: OptionalPlaceholder }] }
  - browseName: BaseType
dataTypes: [{ browseName: PairType, fields: [{ name: A, dataType: ua:Byte }] }]`);
  expect(renderSymbols(model.symbols).split("\n")).toEqual([
    "PairType,1000,DataType",
    "PairType_Encoding_DefaultBinary,1001,Object",
    "BaseType,1002,ObjectType",
    "FastType,1003,ObjectType",
    "FastType_Port,1004,Object",
    "Scale,1005,Object",
    "Scale_Tare,1006,Method",
    "Scale_Tare_InputArguments,1007,Variable",
    "Scale_Tare_OutputArguments,1008,Variable",
    "",
  ]);
});

test("the same model gives the same bytes, with its symbols file or without", async () => {
  const first = await modelOf(modelFixture("welding-cell.model.yml"));
  const second = await modelOf(modelFixture("welding-cell.model.yml"), after(first));
  expect(renderNodeset(second)).toBe(renderNodeset(first));
  expect([first.hasNewSymbols, second.hasNewSymbols]).toEqual([true, false]);
});

test("the filler's committed symbols file is complete", async () => {
  const model = await modelOf(modelFixture("filler.yml"), { "m.symbols.csv": modelFixture("filler.symbols.csv") });
  expect(model.hasNewSymbols).toBe(false);
});

test("names with `_` keep their ids through any series of edits, though `a_b` and `a/b` share a symbol", async () => {
  const paths = fc.shuffledSubarray(["a", "a/b", "a_b", "a_b/c", "a/b_c", "a_b_c", "a_/b", "a/_b"], { minLength: 1 });
  const objectsOf = (all) =>
    [...new Set(all.map(([name]) => name))].map((browseName) => ({
      browseName,
      components: all.flatMap(([name, member]) => (name === browseName && member ? { browseName: member } : [])),
      organizedBy: "/ua:Objects",
    }));
  const examples = [
    [["a/b"], ["a_b", "a/b"]],
    [["a_b"], ["a", "a_b"], ["a/b", "a_b"], ["a/b"]],
  ].map((each) => [each]);
  await fc.assert(
    fc.asyncProperty(fc.array(paths, { minLength: 2, maxLength: 4 }), async (editions) => {
      const ids = {};
      let files = {};
      for (const edition of editions) {
        const objects = objectsOf(edition.map((path) => path.split("/")));
        // A node that has left the model is told from a new one of its symbol only while its sibling stays.
        const kept = objectsOf(Object.keys(ids).map((path) => path.split("/").slice(0, 1)));
        const all = [...objects, ...kept.filter((old) => !objects.some((each) => each.browseName === old.browseName))];
        const model = await modelOf(`objects: ${JSON.stringify(all)}`, files);
        for (const [path, id] of Object.entries(idsOf(model))) expect([path, id]).toEqual([path, (ids[path] ??= id)]);
        files = after(model);
      }
      expect(new Set(Object.values(ids)).size).toBe(Object.keys(ids).length);
    }),
    { seed: 3, numRuns: RUNS_ALL ? 60 : 5, examples },
  );
});

test("through any series of edits a path keeps its id, and an id its path", async () => {
  const some = (names) => fc.shuffledSubarray(names);
  const edition = fc.tuple(
    some(["Level", "Flow", "Speed", "Pump"]),
    some(["North/Pump", "South/Pump", "North/Fan", "South/Level"]),
  );
  const textOf = ([members, instances]) => `
objectTypes: [{ browseName: UnitType, components: [${members.map((name) => `{ browseName: ${name}, dataType: ua:Float }`)}] }]
objects: [{ browseName: North, organizedBy: /ua:Objects }, { browseName: South, organizedBy: /ua:Objects }]
instances: [${instances.map((path) => path.replace(/(.*)\/(.*)/, "{ browseName: $2, typeDefinition: UnitType, organizedBy: $1 }"))}]`;
  await fc.assert(
    fc.asyncProperty(fc.array(edition, { minLength: 4, maxLength: 4 }), async (editions) => {
      const everGiven = {};
      let files = {};
      for (const each of editions) {
        const model = await modelOf(textOf(each), files);
        for (const [path, id] of Object.entries(idsOf(model))) expect(id).toBe((everGiven[path] ??= id));
        files = after(model);
      }
      expect(new Set(Object.values(everGiven)).size).toBe(Object.keys(everGiven).length);
    }),
    { seed: 7, numRuns: 5 },
  );
});

const pumps = (...folders) =>
  `namespaces: [di]\nobjects: [${folders.map((folder) => `{ browseName: Pump, organizedBy: /ua:Objects${folder} }`)}]`;
const pumpIds = (model) => Object.fromEntries(model.nodes.map(({ parent, id }) => [parent.name.text, id.identifier]));

test("namesakes in two standard folders keep their ids when they swap places, or one goes", async () => {
  const first = await modelOf(pumps("", "/di:DeviceSet"));
  expect(pumpIds(first)).toEqual({ Objects: "i=1000", DeviceSet: "i=1001" });
  expect(pumpIds(await modelOf(pumps("/di:DeviceSet", ""), after(first)))).toEqual(pumpIds(first));
  expect(pumpIds(await modelOf(pumps("/di:DeviceSet"), after(first)))).toEqual({ DeviceSet: "i=1001" });
});

test("a new namesake never takes an id by guess, and the line that the error gives settles it", async () => {
  const { "m.symbols.csv": symbols } = after(await modelOf(pumps("")));
  const { diagnostics } = await compileText(pumps("/di:DeviceSet", ""), { "m.symbols.csv": symbols });
  expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining("cannot tell which") }]);
  const [line] = /Pump__Objects_DeviceSet[^`]+/.exec(diagnostics[0].help);
  const settled = await modelOf(pumps("/di:DeviceSet", ""), { "m.symbols.csv": `${symbols}${line}\n` });
  expect(pumpIds(settled)).toEqual({ Objects: "i=1000", DeviceSet: "i=1001" });
});

test("reads a symbols file that a spreadsheet saved, with a number that the user chose", async () => {
  const model = await modelOf(pumps(""), { "m.symbols.csv": '\ufeff"Pump";7;Object\r\n\r\nGone;1000;Variable' });
  expect(renderSymbols(model.symbols)).toBe("Pump,7,Object\nGone,1000,Variable\n");
});

test.each([
  ["A,1000,Object\nB,1000,Object\n", /m\.symbols\.csv:2: `A` and `B` both have the id 1000/],
  ["A,1000,Object\nA,1001,Object\n", /m\.symbols\.csv:2: `A` has two ids/],
  ["A,1000,Object\nB,10x,Object\n", /m\.symbols\.csv:2: a line holds/],
  ["", /the file is empty/],
  ["A,1000,Object\nB,10", /m\.symbols\.csv:2: a line holds/],
  ["<<<<<<< HEAD\nA,1000,Object\n=======\nB,1000,Object\n>>>>>>> other\n", /conflict/],
])("refuses the damaged symbols file %j", async (symbols, message) => {
  await expect(compileText(pumps(""), { "m.symbols.csv": symbols })).rejects.toThrow(message);
});
