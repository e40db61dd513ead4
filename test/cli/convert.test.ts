import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const ACTION = 'DEFINE ACTION SayHello\nON START DO\n    PUBLISH TOPIC "system/up" WITH 1';
const script = (body) => ({ language: "python", value: `# Script Name: Flow\n${body}` });
const PLANT = notebook({ language: "markdown", value: "# Plant" }, script("x = 1"), ACTION);

function folderWith(files) {
  const cwd = makeFolder(files);
  const convert = (...args) => runLot(["convert", ...args], { cwd });
  return { cwd, convert, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

test("a notebook comes back byte for byte through .lot and Markdown", async () => {
  const { convert, read } = folderWith({ "plant.Lotnb": PLANT });
  expect(await convert("plant.Lotnb")).toEqual({
    code: 0,
    stdout: "written   plant.lot (from plant.Lotnb)\nwritten   Flow.py (from plant.Lotnb)\n",
    stderr: "",
  });
  await convert("plant.lot", "--to", "md", "-o", "review");
  await convert("review/plant.lotnb.md", "-o", "back.lotnb");
  expect(read("back.lotnb")).toBe(PLANT);
});

test("--check finds a missing twin and a stale script, and writes nothing", async () => {
  const { cwd, convert, read } = folderWith({ "lines/plant.lotnb": PLANT });
  expect(await convert(".", "--check")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^missing +lines\/plant.lot /),
  });
  expect(readdirSync(join(cwd, "lines"))).toEqual(["plant.lotnb"]);
  await convert(".");
  writeFiles(cwd, { "lines/plant.lot": read("lines/plant.lot").replaceAll("\n", "\r\n") });
  expect((await convert(".", "--check")).code).toBe(0);
  writeFiles(cwd, { "lines/Flow.py": "# Script Name: Flow\nx = 2\n" });
  const { code, stdout } = await convert(".", "--check", "--format", "json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout).files).toEqual([
    { file: "lines/plant.lot", source: "lines/plant.lotnb", status: "unchanged" },
    { file: "lines/Flow.py", source: "lines/plant.lotnb", status: "stale" },
  ]);
});

test("a hand-written .lot is the current twin of the notebook made from it", async () => {
  const { convert } = folderWith({ "plant.lot": `${ACTION}\n` });
  await convert("plant.lot");
  expect(await convert("plant.lotnb")).toMatchObject({ code: 0, stdout: "unchanged plant.lot (from plant.lotnb)\n" });
});

test("nothing is written while one output holds other content", async () => {
  const { cwd, convert, read } = folderWith({ "plant.lotnb": PLANT, "Flow.py": "mine" });
  expect(await convert("plant.lotnb")).toMatchObject({ code: 2, stderr: expect.stringContaining("Flow.py exists") });
  expect([existsSync(join(cwd, "plant.lot")), read("Flow.py")]).toEqual([false, "mine"]);
});

test("--force keeps a notebook's indent and the object around its cells", async () => {
  const wrapped = (value) =>
    `${JSON.stringify({ version: 3, cells: [{ kind: 2, language: "lot", value }] }, null, 1)}\n`;
  const { convert, read } = folderWith({ "plant.lotnb": wrapped("old"), "plant.lot": ACTION });
  await convert("plant.lot", "--force");
  expect(read("plant.lotnb")).toBe(wrapped(ACTION));
});

test("even --force lets no notebook overwrite the script of another, and one bad file stops no other", async () => {
  const { convert, read } = folderWith({
    "0.lotnb": PLANT.slice(0, 40),
    "a.lotnb": PLANT,
    "b.lotnb": notebook(script("y")),
  });
  const { code, stderr } = await convert(".", "--force");
  expect(code).toBe(2);
  expect(stderr).toContain("0.lotnb:4:20: The file is cut short");
  expect(stderr).toContain("b.lotnb would write Flow.py, which a.lotnb gives other content.");
  expect(read("Flow.py")).toBe("# Script Name: Flow\nx = 1\n");
});

test("standard output keeps a script in comments, and says so", async () => {
  const { cwd, convert } = folderWith({ "plant.lotnb": PLANT });
  const { stdout, stderr } = await convert("plant.lotnb", "-o", "-");
  expect(stdout).toContain("-- %% code python\n-- # Script Name: Flow\n-- x = 1\n");
  expect(stderr).toContain("plant.lotnb: Cell 2 is Python and needs a file of its own");
  expect(readdirSync(cwd)).toEqual([".git", "plant.lotnb"]);
});

(process.platform === "win32" ? test.skip : test)("no script is written beside a device", async () => {
  const { cwd, convert } = folderWith({ "plant.lotnb": PLANT });
  symlinkSync("/dev/null", join(cwd, "sink"));
  expect((await convert("plant.lotnb", "-o", "sink")).code).toBe(0);
  expect(readdirSync(cwd)).toEqual([".git", "plant.lotnb", "sink"]);
});

test.each([
  [["a.lot"], "a.lot:1 names a script. Cannot read Gone.py: there is no such file."],
  [["b.lotnb", "--to", "lotnb", "--force"], "b.lotnb is a .lotnb file already."],
  [["b.lotnb", "--to", "md", "-o", "c.lot"], "--to md writes a .lotnb.md file, but -o names c.lot."],
  [["a.lot", "b.lotnb", "-o", "c.lot"], "c.lot is one file"],
])("%j is refused", async (args, message) => {
  const { convert } = folderWith({ "a.lot": "-- %% python Gone.py\n", "b.lotnb": PLANT });
  expect(await convert(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a folder of a project keeps to the project's `exclude`, unless it is itself what that names", async () => {
  const config = JSON.stringify({ exclude: ["lines/old"] });
  const cwd = makeFolder({ "lot.config.json": config, "lines/a.lotnb": "[]", "lines/old/b.lotnb": "[]" });
  const converted = async (folder) =>
    JSON.parse((await runLot(["convert", folder, "--format", "json"], { cwd })).stdout).files.map(({ file }) => file);
  expect(await converted("lines")).toEqual(["lines/a.lot"]);
  expect(await converted("lines/old")).toEqual(["lines/old/b.lot"]);
});

test("--check warns that --force would undo an edit of the twin", async () => {
  const cwd = makeFolder({ "a.lotnb": "[]", "a.lot": "-- an edit\n" });
  expect((await runLot(["convert", ".", "--check"], { cwd })).stdout).toContain("convert that file back instead");
});

describe("a notebook for the vendor's editor", () => {
  const COMMENTED = `-- Greets\n// the plant\n${ACTION}\n\n/* Old:\nDEFINE ACTION Gone */\n${ACTION.replace("Hello", "Bye")}\n`;
  const findingsIn = async (cwd) =>
    JSON.parse((await runLot(["lint", "--format", "json"], { cwd })).stdout).diagnostics;

  test.each(["\n", "\r\n"])(
    "has the comments of a .lot as prose, and is its twin both ways, with %j",
    async (lineEnd) => {
      const { cwd, convert, read } = folderWith({ "a.lot": COMMENTED.replaceAll("\n", lineEnd) });
      expect(await convert("a.lot")).toMatchObject({ code: 0, stderr: "" });
      expect(
        JSON.parse(read("a.lotnb")).map(({ language, value }) => [language, value.replaceAll(lineEnd, "\n")]),
      ).toEqual([
        ["markdown", "Greets\nthe plant"],
        ["lot", ACTION],
        ["markdown", "```text\n/* Old:\nDEFINE ACTION Gone */\n```"],
        ["lot", ACTION.replace("Hello", "Bye")],
      ]);
      expect((await convert("a.lot", "a.lotnb", "--check")).code).toBe(0);
      expect((await findingsIn(cwd)).filter(({ file }) => file === "a.lotnb")).toEqual([]);
    },
  );

  test("that 0.1.0 wrote, with the comment in the cell, stays current and gets a warning", async () => {
    const { convert } = folderWith({ "a.lot": `-- Greets\n${ACTION}\n`, "a.lotnb": notebook(`-- Greets\n${ACTION}`) });
    expect(await convert("a.lot", "a.lotnb", "--check")).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("Cell 1 of the notebook has a comment before `DEFINE`"),
    });
  });

  test.each([
    ["a.lotnb.md", `\`\`\`lot\n-- Greets\n${ACTION}\n\`\`\`\n`, "-- Greets"],
    ["a.lot", `-- %%\n-- Greets\n${ACTION}\n`, "-- Greets"],
    ["a.lot", `-- lot-disable topic-case\n${ACTION}\n`, "-- lot-disable topic-case"],
  ])("keeps a comment that must stay in its cell, with a warning (%s, %#)", async (name, text, comment) => {
    const { convert, read } = folderWith({ [name]: text });
    expect((await convert(name)).stderr).toContain("has a comment before `DEFINE`");
    expect(read("a.lotnb")).toBe(notebook(`${comment}\n${ACTION}`));
  });

  test("is UTF-8 in the place of UTF-16, of which lint and convert warn", async () => {
    const utf16 = Buffer.from(`\ufeff${notebook(ACTION)}`, "utf16le");
    const { cwd, convert, read } = folderWith({ "a.lot": ACTION, "a.lotnb": utf16 });
    expect(await findingsIn(cwd)).toMatchObject([{ file: "a.lotnb", rule: "notebook-format", severity: "warning" }]);
    expect((await convert("a.lot", "--check")).stderr).toContain("since it is UTF-16");
    writeFiles(cwd, { "a.lot": `${ACTION}0` });
    expect(await convert("a.lot", "--force")).toMatchObject({ code: 0, stderr: "" });
    expect(read("a.lotnb")).toBe(notebook(`${ACTION}0`));
  });

  test("gets a warning from lint and convert for an object around its cells", async () => {
    const { cwd, convert } = folderWith({ "a.lot": ACTION, "a.lotnb": '{"cells": []}' });
    const { warnings } = JSON.parse((await convert("a.lot", "--force", "--format", "json")).stdout);
    expect(warnings).toEqual([{ file: "a.lot", message: expect.stringContaining("it is a JSON object") }]);
    expect(await findingsIn(cwd)).toMatchObject([{ file: "a.lotnb", rule: "notebook-format" }]);
  });
});
