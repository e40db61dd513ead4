import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { lookUpTerm } from "../../src/project/reference/index.js";
import { startEditor } from "../support/editor.js";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { FILLER, PLANT, UNITS } from "./plant.js";

const DOORS = `DEFINE THING TEMPLATE Door
    WITH ACTION Log
    DO
        PUBLISH TOPIC "{{path}}/log" WITH 1
    WITH ACTION Open
    ON TOPIC "{{path}}/open" DO
        CALL ACTION Log

DEFINE THING depot
    WITH THING dock OF Door
    WITH THING gate OF Door

DEFINE ACTION Audit
ON TOPIC "depot/gate/log" DO
    CALL ACTION depot_dock_Log
`;

const SCENARIO = `tests:
  - name: a weight raises an alert
    steps:
      - publish: { topic: plant/line1/kilos, payload: 1 }
      - call: { action: ScaleWeight, with: { raw: 1 } }
`;

const FILES = { ...PLANT, "doors.lot": DOORS, "fill.test.yml": SCENARIO };
const FILL = "lines/filler.lot";

let editor;

beforeAll(async () => {
  editor = await startEditor(FILES);
  editor.open(FILL);
});

describe("definition and references", () => {
  test.each([
    [FILL, "ACTION Scale|Weight", ["units.lot:2 ScaleWeight"]],
    [FILL, "MODEL |FillAlert", ["units.lot:9 FillAlert"]],
    [FILL, "{sca|led}", [`${FILL}:4 scaled`]],
    [FILL, "WITH r|aw", ["units.lot:3 raw"]],
    [FILL, "weight.n|et", ["units.lot:12 net"]],
    [FILL, '"plant/+|/kilos"', ['plant.lotnb:10 \\"plant/line1/kilos\\"']],
    [FILL, "POSI|TION", []],
    ["units.lot", "-- Scale|Weight", []],
    ["plant.lotnb", 'JSON \\"li|ne', ["units.lot:10 line"]],
    ["plant.lotnb", "alerts/+|/fill", [`${FILL}:5 "alerts/" + {line} + "/fill"`]],
    ["doors.lot", "CALL ACTION L|og", ["doors.lot:2 Log"]],
    ["doors.lot", "depot_dock|_Log", ["doors.lot:2 Log"]],
    ["doors.lot", "OF Do|or", ["doors.lot:1 Door"]],
    ["doors.lot", "depot/gate|/log", ['doors.lot:4 "{{path}}/log"']],
  ])("goes from %s %s to its definition", async (name, marked, places) => {
    expect((await editor.ask("definition", name, marked)).map(editor.shown)).toEqual(places);
  });

  test.each([
    ["units.lot", "ACTION Scale|Weight", false, [`${FILL}:4 ScaleWeight`]],
    ["units.lot", "{r|aw}", true, ["units.lot:3 raw", "units.lot:5 raw", `${FILL}:4 raw`]],
    [
      "plant.lotnb",
      "plant/line1|/kilos",
      true,
      ['plant.lotnb:10 \\"plant/line1/kilos\\"', `${FILL}:2 "plant/+/kilos"`],
    ],
    ["doors.lot", "{{path}}/l|og", false, ['doors.lot:14 "depot/gate/log"']],
    ["doors.lot", "WITH ACTION L|og", false, ["doors.lot:15 depot_dock_Log", "doors.lot:7 Log"]],
  ])("lists the references of %s %s", async (name, marked, includeDeclaration, places) => {
    const found = await editor.ask("references", name, marked, { context: { includeDeclaration } });
    expect(found.map(editor.shown)).toEqual(places);
  });

  test("leads into the cells of an open notebook, and from an equal copy", async () => {
    const own = await startEditor({ "units.lot": UNITS, "filler.lot": FILLER, "n.lotnb": notebook(UNITS) });
    const [cell] = own.openNotebook("n.lotnb");
    const found = await own.ask("definition", "filler.lot", "Scale|Weight");
    expect(found.map(own.shown)).toEqual([`${cell}:2 ScaleWeight`, "units.lot:2 ScaleWeight"]);
    const uses = await own.ask("references", "units.lot", '"n|et"', { context: { includeDeclaration: false } });
    expect(uses.map(own.shown)).toEqual(["filler.lot:7 net"]);
  });
});

describe("hover", () => {
  const hover = async (name, marked) => (await editor.ask("hover", name, marked))?.contents.value;

  test("tells what an action takes and gives, and the fields of a model", async () => {
    expect(await hover(FILL, "Scale|Weight")).toBe(
      "```lot\nDEFINE ACTION ScaleWeight\nINPUT raw AS DOUBLE\nRETURN\n    OUTPUT grams\n```\n`units.lot:2`",
    );
    expect(await hover(FILL, "Fill|Alert")).toContain('    ADD OBJECT "weight"\n        ADD DOUBLE "net"');
  });

  test("tells who publishes and who reads a topic, and where it sees nobody", async () => {
    expect(await hover(FILL, "plant/|+")).toMatch(
      /Published by:\n\n- route `FillerPlc` as `plant\/line1\/kilos` \(`plant.lotnb, cell 2`\)\n\nRead by:\n\n- action `CheckFill`/,
    );
    expect(await hover("plant.lotnb", "reports|/last")).toContain("nothing in the project that reads it");
  });

  test.each([
    [FILL, "|PUBLISH MODEL", "PUBLISH MODEL"],
    [FILL, "ON TO|PIC", "ON TOPIC"],
    [FILL, "TOPIC| POSITION", "TOPIC POSITION"],
    ["plant.lotnb", "G|ET JSON", "GET JSON"],
    ["plant.lotnb", "TYPE OPC|UA", "OPCUA"],
    ["plant.lotnb", "ENDPOINT|_URL", "OPCUA.ENDPOINT_URL"],
    ["doors.lot", "    C|ALL ACTION Log", "CALL ACTION"],
  ])("explains %s %s as lot explain does", async (name, marked, term) => {
    const [{ summary, example }] = lookUpTerm(term);
    const text = await hover(name, marked);
    expect(text).toContain(summary);
    expect(text).toContain(example.trimEnd());
  });

  test("has nothing to say in a comment", async () => {
    expect(await hover("units.lot", "-- Scale|Weight")).toBeUndefined();
  });
});

describe("rename", () => {
  test.each([
    [FILL, "Scale|Weight", "ToGrams", ["action", "ScaleWeight", "ToGrams"]],
    [FILL, "plant/+|/kilos", "plant/+/kg", ["topic", "plant/+/kilos", "plant/+/kg"]],
    [FILL, '"/fi|ll"', "/weight", ["topic", "alerts/+/fill", "alerts/+/weight"]],
    [FILL, '"aler|ts/"', "alarms/", ["topic", "alerts", "alarms"]],
    [FILL, "        li|ne =", "station", ["field", "FillAlert.line", "station"]],
    ["doors.lot", "CALL ACTION L|og", "Record", ["action", "Door.Log", "Record"]],
  ])("at %s %s makes the edits of lot rename", async (name, marked, newName, args) => {
    const cwd = makeFolder(FILES);
    expect((await runLot(["rename", ...args], { cwd })).code).toBe(0);
    const after = { ...FILES, ...editor.textsAfter(await editor.ask("rename", name, marked, { newName })) };
    expect(after).not.toEqual(FILES);
    expect(after).toEqual(
      Object.fromEntries(Object.keys(FILES).map((each) => [each, readFileSync(join(cwd, each), "utf8")])),
    );
  });

  test("renames an input at its calls and in scenarios", async () => {
    const after = editor.textsAfter(await editor.ask("rename", "units.lot", "{r|aw}", { newName: "kilos" }));
    expect(after).toEqual({
      "units.lot": UNITS.replaceAll("raw", "kilos"),
      [FILL]: FILLER.replace("raw", "kilos"),
      "fill.test.yml": SCENARIO.replace("raw", "kilos"),
    });
  });

  test("offers all that is inside a topic's quotes, and nothing on a keyword", async () => {
    const { range, placeholder } = await editor.ask("prepareRename", FILL, "plant/+/ki|los");
    expect([editor.shown({ uri: editor.uriOf(FILL), range }), placeholder]).toEqual([
      `${FILL}:2 plant/+/kilos`,
      "plant/+/kilos",
    ]);
    expect(await editor.ask("prepareRename", FILL, "PUB|LISH")).toBeNull();
  });

  test.each([
    [FILL, "Scale|Weight", "Audit", /the new name is taken.\ndoors\.lot:13/],
    [FILL, "Scale|Weight", "two words", /two words/],
    [
      "plant.lotnb",
      "plant/line1|/kilos",
      "plant/line1/kg",
      /cannot follow 1 place.\nlines\/filler\.lot:2: This filter/,
    ],
    ["doors.lot", "{{path}}/l|og", "a/b", /parameter of a Thing/],
  ])("at %s %s to %s fails with the cause", async (name, marked, newName, cause) => {
    await expect(editor.ask("rename", name, marked, { newName })).rejects.toThrow(cause);
  });

  test.each([
    [{ "bad.lotnb": "[" }, /a file that may use the old name is missing/],
    [{ "lot.config.json": "{" }, /the config cannot be read/],
  ])("renames nothing beside %j", async (broken, cause) => {
    const own = await startEditor({ ...PLANT, ...broken });
    await expect(own.ask("rename", FILL, "Scale|Weight", { newName: "ToGrams" })).rejects.toThrow(cause);
  });

  test("names a link that leads out of the repository, and does not offer --force", async () => {
    const own = await startEditor({ "lot.config.json": "{}", [FILL]: FILLER });
    symlinkSync(makeFolder({ "units.lot": UNITS }), join(own.folder, "vendor"), "junction");
    await expect(own.ask("rename", FILL, "Scale|Weight", { newName: "ToGrams" })).rejects.toThrow(
      /lot writes no file outside the repository.\n.*: vendor is a link that leads out of the repository\.$/,
    );
  });
});

describe("symbols", () => {
  test("lists the definitions of a document under their bare names", async () => {
    const symbols = await editor.ask("documentSymbol", "units.lot", "|");
    const uri = editor.uriOf("units.lot");
    expect(
      symbols.map(({ name, range, selectionRange }) => [
        name,
        range.end.line,
        editor.shown({ uri, range: selectionRange }),
      ]),
    ).toEqual([
      ["ScaleWeight", 6, "units.lot:2 ScaleWeight"],
      ["FillAlert", 11, "units.lot:9 FillAlert"],
    ]);
  });

  test("finds those of the workspace by some of their letters, children of Things and scripts too", async () => {
    const found = async (query) =>
      (await editor.request("workspace/symbol", { query })).map(
        ({ name, location }) => `${name} ${editor.shown(location)}`,
      );
    expect(await found("gatelog")).toEqual(["depot_gate_Log doors.lot:2 Log"]);
    expect(await found("SPREAD")).toEqual(["Spread plant.lotnb:20 Spread"]);
  });

  test("lists the tests of each scenario", async () => {
    expect(await editor.request("lot/scenarios")).toEqual([
      {
        uri: editor.uriOf("fill.test.yml"),
        root: editor.folder,
        tests: [{ name: "a weight raises an alert", line: 1 }],
      },
    ]);
  });
});
