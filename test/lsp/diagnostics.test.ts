import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { startEditor } from "../support/editor.js";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { caller, PLANT } from "./plant.js";

const MISSING = ["undefined-reference Missing"];

describe("the life of the server", () => {
  test("ends with 0 on shutdown and exit, and has written no file", async () => {
    const editor = await startEditor({ "a.lot": caller() });
    await editor.until(() => editor.published.has("a.lot"));
    expect(editor.capabilities.diagnosticProvider).toBeUndefined();
    await editor.request("shutdown");
    editor.notify("exit");
    expect(await editor.ended).toBe(0);
    expect(readdirSync(editor.folder)).toEqual([".git", "a.lot"]);
  });

  test("ends when its input does, and prints nothing but the protocol", async () => {
    expect(await runLot(["lsp"])).toEqual({ code: 0, stdout: "", stderr: "" });
  });
});

test("reads its arguments on Electron's Node, as in a desktop VS Code", async () => {
  const cwd = makeFolder({ "electron.cjs": 'process.versions.electron = "37.0.0";' });
  const { stdout } = await runLot(["lsp", "--help"], { cwd, env: { NODE_OPTIONS: "--require ./electron.cjs" } });
  expect(stdout).toContain("--stdio");
});

describe("files", () => {
  test("reports on unsaved text, in other files too, and on the disk's again after a close", async () => {
    const editor = await startEditor(PLANT);
    editor.open("units.lot");
    editor.replace("units.lot", "ACTION ScaleWeight", "ACTION ScaleWeigh");
    await editor.settled();
    expect(editor.diagnosticsOf("lines/filler.lot")).toContainEqual({
      range: { start: { line: 3, character: 16 }, end: { line: 3, character: 27 } },
      severity: 1,
      source: "lot",
      code: "undefined-reference",
      message: expect.stringMatching(/`ScaleWeight`\. Did you mean `ScaleWeigh` \(units\.lot:2\)\?$/),
    });
    editor.close("units.lot");
    await editor.until(() => editor.errorsIn("lines/filler.lot").length === 0);
    expect(editor.published.get("lines/filler.lot").version).toBeUndefined();
  });

  test("counts characters outside the BMP as two, with CRLF line ends", async () => {
    const text = 'DEFINE ACTION Greet\r\nON EVERY 5 SECONDS DO\r\n    PUBLISH TOPIC "a/b" WITH "🏭🏭" + {who}\r\n';
    const editor = await startEditor({ "a.lot": text });
    editor.open("a.lot");
    editor.replace("a.lot", '" + {who}', '𝒳" + {whom}');
    await editor.settled();
    expect(
      editor.diagnosticsOf("a.lot").map(({ range }) => editor.shown({ uri: editor.uriOf("a.lot"), range })),
    ).toContainEqual(expect.stringMatching(/^a\.lot:3 \{?whom\}?$/));
  });

  test("takes two spellings of a URI for one file, and answers in the editor's", async () => {
    const editor = await startEditor({ "lot.config.json": "{}", "line (1).lot": caller() });
    await editor.until(() => editor.published.has("line (1).lot"));
    const uri = editor.uriOf("line (1).lot").replace("(", "%28").replace(")", "%29");
    editor.open(uri);
    await editor.settled();
    expect(editor.published.get("line (1).lot").uri).toBe(uri);
    expect(editor.errorsIn("line (1).lot")).toEqual(MISSING);
  });

  test("follows the disk: a change, a deleted folder, and without a watcher a save", async () => {
    const editor = await startEditor({ "lot.config.json": "{}", "a.lot": caller(), "lib/b.lot": "" });
    await editor.until(() => editor.errorsIn("a.lot").length === 1);
    expect(editor.registrations.map(({ method }) => method)).toContain("workspace/didChangeWatchedFiles");
    const defining = { "lib/b.lot": 'DEFINE ACTION Missing\nDO\n    PUBLISH TOPIC "a/b" WITH 1\n' };
    writeFiles(editor.folder, defining);
    editor.changedOnDisk("lib/b.lot");
    await editor.until(() => editor.errorsIn("a.lot").length === 0);
    rmSync(join(editor.folder, "lib"), { recursive: true });
    editor.changedOnDisk("lib");
    await editor.until(() => editor.errorsIn("a.lot").length === 1);
    writeFiles(editor.folder, defining);
    editor.notify("textDocument/didSave", { textDocument: { uri: editor.uriOf("a.lot") } });
    await editor.until(() => editor.errorsIn("a.lot").length === 0);
  });

  test("lints a file that is not saved yet with its project, an untitled one alone, and an excluded one not at all", async () => {
    const editor = await startEditor({
      ...PLANT,
      "lot.config.json": '{"exclude":["old"]}',
      "old/a.lot": caller("CheckFill"),
    });
    editor.open("new/b.lot", caller());
    editor.open("untitled:Untitled-1", `${caller()}    PUBLSH TOPIC "a" WITH 1\n`);
    editor.open("old/a.lot");
    await editor.settled();
    expect(editor.errorsIn("new/b.lot")).toEqual(MISSING);
    expect(editor.errorsIn("untitled:Untitled-1")).toEqual(["syntax PUBLSH"]);
    expect(editor.diagnosticsOf("old/a.lot")).toEqual([]);
    expect(editor.errorsIn("lines/filler.lot")).toEqual([]);
  });

  test("finds the project of an open file when the editor has no folder, and follows added and removed folders", async () => {
    const editor = await startEditor({ ...PLANT, "b.lot": caller() }, { workspaceFolders: null });
    editor.open("lines/filler.lot");
    await editor.settled();
    expect([editor.errorsIn("lines/filler.lot"), editor.errorsIn("b.lot")]).toEqual([[], MISSING]);

    const other = makeFolder({ "lot.config.json": "{}", "c.lot": caller() });
    const [folders, name] = [[{ uri: `file://${other}`, name: "other" }], editor.nameOf(`file://${other}/c.lot`)];
    editor.notify("workspace/didChangeWorkspaceFolders", { event: { added: folders, removed: [] } });
    await editor.until(() => editor.errorsIn(name).length === 1);
    editor.notify("workspace/didChangeWorkspaceFolders", { event: { added: [], removed: folders } });
    await editor.until(() => editor.diagnosticsOf(name).length === 0);
  });

  test("keeps the finding on a file's encoding while it is open, until it is saved as UTF-8", async () => {
    const text = `-- Température\n${caller()}`;
    const editor = await startEditor({ "a.lot": Buffer.from(text, "latin1") });
    const isFlagged = () => editor.diagnosticsOf("a.lot").some(({ code }) => code === "file-encoding");
    editor.open("a.lot", text);
    await editor.settled();
    expect(isFlagged()).toBe(true);
    writeFiles(editor.folder, { "a.lot": text });
    editor.notify("textDocument/didSave", { textDocument: { uri: editor.uriOf("a.lot") } });
    await editor.until(() => !isFlagged());
  });

  test("leaves out what the baseline accepts", async () => {
    const editor = await startEditor({ "lot.config.json": "{}", "a.lot": caller() });
    await runLot(["lint", "--update-baseline"], { cwd: editor.folder });
    editor.open("a.lot", `${caller()}\n${caller("Newer", "Absent")}`);
    await editor.settled();
    expect(editor.errorsIn("a.lot")).toEqual(["undefined-reference Absent"]);
  });
});

describe("what cannot be read", () => {
  test.each([
    ["bad JSON", '{\n  "rules": {,}\n}', 1, /JSON|property|key/i],
    ["an unknown key", '{\n\n  "rulez": {}\n}', 2, /rulez/],
    ["an unknown rule", '{\n  "rules": { "no-such": "off" }\n}', 1, /No rule is named `no-such`/],
    ["a glob past the limit", JSON.stringify({ exclude: ["a".repeat(2000)] }), 0, /limit/],
  ])("a config with %s is an error there, and lint goes on with the defaults", async (_, config, line, cause) => {
    const editor = await startEditor({ "lot.config.json": config, "a.lot": caller() });
    await editor.until(() => editor.published.has("lot.config.json"));
    expect(editor.diagnosticsOf("lot.config.json")).toMatchObject([
      { code: "invalid-config", severity: 1, range: { start: { line } }, message: expect.stringMatching(cause) },
    ]);
    expect(editor.errorsIn("a.lot")).toEqual(MISSING);
    editor.open("lot.config.json", '{"rules":{"undefined-reference":"off"}}', "json");
    await editor.settled();
    expect([editor.diagnosticsOf("lot.config.json"), editor.errorsIn("a.lot")]).toEqual([[], []]);
  });

  test("a broken notebook, a binary file, a bad baseline and an unsaved merge conflict each show their cause", async () => {
    const files = { "lot.config.json": "{}", "lot.baseline.json": "{", "a.lotnb": '[\n{"kind":', "b.lot": "DEF\0INE" };
    const editor = await startEditor({ ...files, "c.lot": "DEFINE ACTON X\n" });
    editor.open("d.lot", "\n<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs\n");
    await editor.settled();
    for (const name of ["a.lotnb", "b.lot", "d.lot", "lot.baseline.json"])
      expect(editor.diagnosticsOf(name).map(({ code }) => code)).toEqual(["unreadable-file"]);
    expect(editor.diagnosticsOf("d.lot")[0]).toMatchObject({
      range: { start: { line: 1 } },
      message: /merge conflict/,
    });
    expect(editor.errorsIn("c.lot")).toEqual(["syntax ACTON"]);
    expect(await editor.ask("completion", "d.lot", "a|\n=")).toBeNull();
    expect(await editor.ask("formatting", "d.lot", "|a")).toEqual([]);
  });
});

describe("notebooks", () => {
  const files = {
    "lot.config.json": "{}",
    "n.lotnb": notebook({ language: "markdown", value: "# 🏭" }, `-- "🏭"\n${caller()}`),
  };

  test("places a finding in the JSON text while it is closed, and in its cell while it is open", async () => {
    const editor = await startEditor(files);
    await editor.until(() => editor.published.has("n.lotnb"));
    expect(editor.errorsIn("n.lotnb")).toEqual(MISSING);
    const [, cell] = editor.openNotebook("n.lotnb");
    await editor.settled();
    expect([editor.diagnosticsOf("n.lotnb"), editor.errorsIn(cell)]).toEqual([[], MISSING]);
    editor.closeNotebook("n.lotnb");
    await editor.until(() => editor.errorsIn("n.lotnb").length === 1);
    expect(editor.diagnosticsOf(cell)).toEqual([]);
  });

  test("follows cells that are edited, added, moved and deleted", async () => {
    const editor = await startEditor(files);
    const [, first] = editor.openNotebook("n.lotnb");
    editor.replace(first, "Missing", "Absent");
    const second = editor.insertCell("n.lotnb", 0, caller("Other", "Absnt"));
    const callee = editor.insertCell("n.lotnb", 3, 'DEFINE ACTION Absent\nDO\n    PUBLISH TOPIC "a/b" WITH 1');
    await editor.settled();
    const message = () => editor.diagnosticsOf(second).find(({ code }) => code === "undefined-reference").message;
    expect(editor.errorsIn(first)).toEqual([]);
    expect(message()).toContain("n.lotnb, cell 4");
    editor.moveCell("n.lotnb", 3, 0);
    await editor.until(() => message().includes("n.lotnb, cell 1"));
    editor.deleteCell("n.lotnb", 1);
    await editor.until(() => editor.diagnosticsOf(second).length === 0);
    expect(editor.cellsOf("n.lotnb")[0]).toBe(callee);
    editor.deleteCell("n.lotnb", 0);
    await editor.until(() => editor.errorsIn(first).length === 1);
    expect(editor.errorsIn(first)).toEqual(["undefined-reference Absent"]);
  });

  test("places a finding in an indented fence of a Markdown notebook", async () => {
    const fence = `\`\`\`lot\n${caller()}\`\`\`\n`.replace(/^(?=.)/gm, "  ");
    const editor = await startEditor({ "lot.config.json": "{}", "n.lotnb.md": `# Plant\n\n${fence}` });
    await editor.until(() => editor.published.has("n.lotnb.md"));
    expect(editor.errorsIn("n.lotnb.md")).toEqual(MISSING);
  });
});
