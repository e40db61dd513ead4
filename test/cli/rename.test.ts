import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { lintProject } from "../../src/lint/lint-project.js";
import { makeFolder, notebook } from "../support/folder.js";
import { projectOfTexts } from "../support/project.js";
import { runLot } from "../support/run-lot.js";
import { definition, together } from "../support/snippets.js";
import { on, sender } from "../support/test-rename.js";

const read = (folder: string, name: string) => readFileSync(join(folder, name), "utf8");

const SENDER = sender("SendRun", 'PUBLISH TOPIC "line/Pump/run" WITH 1');
const FILES = {
  "lot.config.json": "{}",
  "a.lot": `${SENDER}\r\n`,
  "sub/b.lotnb": notebook(on("HearRun", "line/Pump/run")),
};
const unchanged = (cwd: string) =>
  expect(read(cwd, "a.lot") + read(cwd, "sub/b.lotnb")).toBe(FILES["a.lot"] + FILES["sub/b.lotnb"]);
const RENAME = ["rename", "topic", "line/Pump", "line/pump"];

describe("lot rename", () => {
  test("changes the whole project from any folder of it, and lists the places", async () => {
    const root = makeFolder(FILES);
    const { code, stdout } = await runLot([...RENAME, "--format", "json"], { cwd: join(root, "sub") });
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      {
        edits: [
          { file: "../a.lot", line: 3, column: 25 },
          { file: "b.lotnb", cell: 1, line: 2, column: 16 },
        ],
        unfollowed: [],
      },
    ]);
    for (const name of ["a.lot", "sub/b.lotnb"]) expect(read(root, name)).toBe(FILES[name].replace("Pump", "pump"));
  });

  test("with --diff shows the change and writes nothing", async () => {
    const cwd = makeFolder(FILES);
    const { code, stdout } = await runLot([...RENAME, "--diff"], { cwd });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^\+ON TOPIC "line\/pump\/run" DO$/m)]);
    unchanged(cwd);
  });

  test("with --diff fails too where a file's encoding cannot hold the new name", async () => {
    const cwd = makeFolder({ "a.lot": Buffer.from(`-- F\xfcller\n${SENDER}`, "latin1") });
    const { code, stderr } = await runLot(["rename", "topic", "line/Pump", "line/насос", "--diff"], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining("Windows-1252")]);
  });

  test("and a fix change nothing while a link of the project leads nowhere", async () => {
    const cwd = makeFolder(FILES);
    symlinkSync("gone", join(cwd, "common"));
    expect(await runLot(RENAME, { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("link common") });
    expect((await runLot(["lint", "--unsafe-fixes"], { cwd })).stderr).toContain("cannot follow them into common.");
    unchanged(cwd);
  });

  test("names a use that it cannot follow, and goes on only with --force", async () => {
    const cwd = makeFolder({ ...FILES, "c.lot": on("Pass", "x", "PUBLISH TOPIC PAYLOAD WITH 1") });
    const { code, stdout } = await runLot(RENAME, { cwd });
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^c\.lot:3:19: This topic is computed/)]);
    unchanged(cwd);
    expect((await runLot([...RENAME, "--force"], { cwd })).code).toBe(0);
    expect(read(cwd, "a.lot")).toContain("line/pump/run");
  });

  test.each([
    [1, ["rename", "action", "SendRun", "HearRun", "--force"], {}],
    [2, ["rename", "action", "SendRn", "Other"], {}],
    [2, ["rename", "action", "SendRun", "two words"], {}],
    [2, ["rename", "gadget", "SendRun", "Other"], {}],
    [2, [...RENAME, "--force"], { "cut.lotnb": "[{" }],
  ])("exits %d and writes nothing: %j", async (code, args, more) => {
    const cwd = makeFolder({ ...FILES, ...more });
    expect((await runLot(args, { cwd })).code).toBe(code);
    unchanged(cwd);
  });

  test("takes the baseline along", async () => {
    const cwd = makeFolder(FILES);
    await runLot(["lint", "--update-baseline"], { cwd });
    await runLot(["rename", "action", "SendRun", "StartPump"], { cwd });
    expect((await runLot(["lint", "--max-warnings", "0"], { cwd })).code).toBe(0);
  });
});

describe("a fix that renames", () => {
  test("reaches the files that were not named", async () => {
    const cwd = makeFolder(FILES);
    await runLot(["lint", "--unsafe-fixes", "a.lot"], { cwd });
    expect(read(cwd, "sub/b.lotnb")).toContain("line/pump/run");
  });

  test.each(["a.lot", "sub"])("with no config, is not made in `%s` alone", async (path) => {
    const files = {
      "a.lot": SENDER,
      "sub/b.lot": together(on("HearRun", "line/Pump/run"), SENDER.replace("Send", "Set")),
    };
    const cwd = makeFolder(files);
    const { stderr } = await runLot(["lint", "--unsafe-fixes", path], { cwd });
    expect([read(cwd, "a.lot"), read(cwd, "sub/b.lot")]).toEqual(Object.values(files));
    expect(stderr).toContain("Some renames were left out");
  });

  test("keeps a simulator out of its target", async () => {
    const config = '{ "targets": { "live": { "url": "mqtt://127.0.0.1", "skip": ["fake_scale"] } } }';
    const cwd = makeFolder({
      "lot.config.json": config,
      "a.lot": sender("fake_scale", 'PUBLISH TOPIC "scale" WITH 1'),
    });
    await runLot(["lint", "--unsafe-fixes"], { cwd });
    expect([read(cwd, "a.lot"), read(cwd, "lot.config.json")]).toEqual([
      expect.stringContaining("FakeScale"),
      config.replace("fake_scale", "FakeScale"),
    ]);
  });

  const plc = (...lines: string[]) =>
    definition("DEFINE ROUTE Plc WITH TYPE MODBUS_TCP", "ADD MAPPING All", ...lines.map((line) => `    ${line}`));
  test.each([
    [
      "a device takes",
      together(SENDER, plc("ADD TAG Run", "    WITH WRITABLE true", '    WITH DESTINATION_TOPIC "line/Pump/run"')),
    ],
    ["a device gives", together(plc('WITH SOURCE_TOPIC "silo/east"', "ADD TAG Level"), on("Hear", "silo/east/Level"))],
    ["the project only reads", on("Hear", "line/Pump/run")],
  ])("is not offered for a topic that %s", (_, text) => {
    const found = lintProject(projectOfTexts({ "a.lot": text })).filter(({ rule }) => rule === "topic-case");
    expect(new Set(found.map(({ fix }) => fix))).toEqual(new Set([undefined]));
  });
});

describe("what only others know", () => {
  const fixesOf = (rule: string, texts: Record<string, string>) =>
    lintProject(projectOfTexts(texts), { only: [rule] }).map(({ fix }) => fix !== undefined);

  test.each([
    ['BODY "{payload}"', false],
    [`BODY '{"kg": {payload.json.netWeight}}'`, true],
  ])("a field that goes out with %s has a fix: %s", (body, hasFix) => {
    const text = together(
      definition("DEFINE MODEL Sack COLLAPSED", 'ADD DOUBLE "netWeight"'),
      sender("Send", 'PUBLISH MODEL Sack TO "sacks" WITH', "    netWeight = 1"),
      definition(
        "DEFINE ROUTE Erp WITH TYPE REST_API",
        "ADD EVENT Post",
        '    WITH SOURCE_TOPIC "sacks"',
        `    WITH ${body}`,
      ),
    );
    expect(fixesOf("field-name-case", { "a.lot": text })).toEqual([hasFix]);
  });

  test("no fix moves a topic out of a listed namespace", () => {
    const text = sender("Send", 'PUBLISH TOPIC "Hall/run" WITH 1', 'PUBLISH TOPIC "hall/Stop" WITH 1');
    const config = '{ "namespaces": ["Hall/", "hall/"] }';
    expect(fixesOf("topic-case", { "a.lot": text, "lot.config.json": config })).toEqual([false, true]);
  });

  test("a name in `externalNames` is taken", async () => {
    const cwd = makeFolder({ ...FILES, "lot.config.json": '{ "externalNames": ["Legacy*"] }' });
    const { code, stdout } = await runLot(["rename", "action", "SendRun", "LegacyRun", "--force"], { cwd });
    expect([code, stdout]).toEqual([1, expect.stringContaining("`externalNames`")]);
    unchanged(cwd);
  });
});

describe("a file that two projects share by a link", () => {
  const COMMON = together(SENDER, on("HearRun", "line/Pump/run", 'PUBLISH TOPIC "line/Seen" WITH 1'));
  function makeSites() {
    const root = makeFolder({
      ".git/HEAD": "",
      "common/a.lot": COMMON,
      "north/lot.config.json": "{}",
      "south/lot.config.json": "{}",
      "south/s.lot": on("HearToo", "line/Pump/run"),
    });
    for (const site of ["north", "south"]) symlinkSync("../common", join(root, site, "common"));
    return root;
  }

  test("is not renamed in one while the other has uses of its own", async () => {
    const root = makeSites();
    const { code, stdout } = await runLot(RENAME, { cwd: join(root, "north") });
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^\.\.\/south\/s\.lot:2:16: The project in /)]);
    const { stderr } = await runLot(["lint", "--unsafe-fixes"], { cwd: join(root, "north") });
    expect(stderr).toContain("cannot follow them into ../south/s.lot.");
    expect(read(root, "common/a.lot")).toBe(COMMON.replace("line/Seen", "line/seen"));
  });

  test("is linted from standard input under the link's name too", async () => {
    const cwd = makeFolder({ "lot.config.json": "{}", "a.lot": COMMON });
    symlinkSync("a.lot", join(cwd, "link.lot"));
    const input = COMMON.replace("WITH 1", "WITH 2");
    const { stdout } = await runLot(["lint", "--quiet", "--stdin-filename", "link.lot"], { cwd, input });
    expect(stdout).toBe("No errors in 1 file.\n");
  });

  test("is renamed from the project that has all the uses, also in a run over both", async () => {
    const root = makeSites();
    expect((await runLot(["lint", "--unsafe-fixes", "north", "south"], { cwd: root })).code).toBe(0);
    expect((read(root, "common/a.lot") + read(root, "south/s.lot")).match(/line\/\w+/g)).toEqual([
      "line/pump",
      "line/pump",
      "line/seen",
      "line/pump",
    ]);
  });
});

describe("lot lint", () => {
  const TEXT = on("hear_it", "line/run", 'SET "topLevel" WITH 1', 'PUBLISH TOPIC "line/Pump" WITH {topLevel}');

  test("--rule reports and fixes only that rule, also one that is off, and always reports syntax", async () => {
    const cwd = makeFolder({
      "lot.config.json": '{ "rules": { "topic-case": "off" } }',
      "a.lot": TEXT,
      "b.lot": "DEFINE MODEL “M”",
    });
    const rules = async (...args) =>
      JSON.parse((await runLot(["lint", "--format", "json", ...args], { cwd })).stdout).diagnostics.map(
        ({ rule }) => rule,
      );
    expect(await rules("--rule", "topic-case", "--rule", "action-verb-first")).toEqual([
      "action-verb-first",
      "topic-case",
      "syntax",
    ]);
    expect(await rules("--rule", "topic-case", "--unsafe-fixes")).toEqual(["syntax"]);
    expect(read(cwd, "a.lot")).toBe(TEXT.replace("Pump", "pump"));
    expect(await runLot(["lint", "--rule", "topic-cse"], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("`topic-case`"),
    });
  });

  test("--diff shows the fixes, writes nothing, and exits 1 if there are any", async () => {
    const cwd = makeFolder({ "a.lot": TEXT });
    const added = async (...args) => {
      const { code, stdout } = await runLot(["lint", "--diff", ...args], { cwd });
      return [code, stdout.match(/^\+[^+].*/gm)?.length];
    };
    expect([await added(), await added("--unsafe-fixes"), await added("--rule", "topic-case")]).toEqual([
      [1, 2],
      [1, 3],
      [0, undefined],
    ]);
    expect(read(cwd, "a.lot")).toBe(TEXT);
  });
});
