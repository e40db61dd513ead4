import { once } from "node:events";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { createMessageConnection } from "vscode-languageserver/node";
import { makeFolder, notebook, writeFiles, type Files } from "../support/folder.js";
import { action } from "../support/probe-rules.js";
import { LOT, runLot } from "../support/run-lot.js";
import { startLot, startNode, windowsPath } from "./wine.js";

const DOOR = [
  "DEFINE ACTION ReportDoor",
  'ON TOPIC "sensors/+/door" DO',
  '    SET "cell" WITH TOPIC POSITION 2',
  '    PUBLISH TOPIC "alerts/{cell}/door" WITH "Tür"',
  "",
].join("\r\n");
const FIXED_DOOR = DOOR.replace('"alerts/{cell}/door"', '"alerts/" + {cell} + "/door"');

/** A project in a folder whose name has a space and an accent. */
function project(files: Files = {}) {
  const cwd = join(makeFolder(), "Línea 1");
  writeFiles(cwd, { "lot.config.json": "{}", ...files });
  const lot = (...args: string[]) => startLot(args, cwd).ended;
  const json = async (...args: string[]) => JSON.parse((await lot(...args, "--format", "json")).stdout);
  return { cwd, lot, json, read: (name: string) => readFileSync(join(cwd, name), "utf8") };
}

const succeeded = (text: string) => ({ code: 0, stdout: expect.stringContaining(text), stderr: expect.any(String) });

test("a new project passes its own checks", async () => {
  const { lot, read } = project();
  expect(await lot("init", ".\\cell 2\\")).toEqual(succeeded("created cell 2/AGENTS.md"));
  expect(read("cell 2/.pre-commit-config.yaml")).toContain('args: ["Línea 1/cell 2"]');
  expect(await lot("lint", "--max-warnings", "0")).toEqual(succeeded("No findings"));
  expect(await lot("test", 'cell 2"')).toEqual(succeeded("2 passed"));
});

test("a first lint on Node 22 saves the code cache", async () => {
  expect(await project({ "a.lot": action("SendTick") }).lot("lint")).toEqual(succeeded("No findings"));
  expect(readdirSync("dist")).toContainEqual(expect.stringMatching(/^hooks-.*-win32-.*-v22\..*\.cache$/));
});

test("lint expands wildcards, and its fixes keep the line ends", async () => {
  const { cwd, lot, read } = project({ "src/door.lot": DOOR, "src/B.LOT": action("B"), "other.lot": action("C") });
  expect(await lot("lint", "--unsafe-fixes", "src\\*.lot")).toEqual(
    succeeded("Fixed 1 finding. No findings in 2 files."),
  );
  expect(read("src/door.lot")).toBe(FIXED_DOOR);
  expect(await lot("lint", `${windowsPath(cwd)}\\**\\?.lot`, "Z:o*.lot")).toEqual(succeeded("in 2 files"));
});

describe("letter case", () => {
  test(".gitignore ignores it", async () => {
    const { lot } = project({
      ".gitignore": "backup/\r\n*.OLD.lot\r\n",
      "a.lot": DOOR,
      "Backup/b.lot": "?",
      "c.old.lot": "?",
    });
    expect(await lot("lint")).toEqual(succeeded("1 warning in 1 file"));
  });

  test("a file is one file, however its drive, folders and name are typed", async () => {
    const { cwd, json } = project({ "Lines/Door.lot": DOOR, "Lines/other.lot": action("B") });
    const { diagnostics, summary } = await json("lint", "lines\\door.LOT", `${windowsPath(cwd)}\\lines`.toLowerCase());
    expect(diagnostics.map(({ file }) => file)).toEqual(["Lines/Door.lot"]);
    expect(summary.files).toBe(2);
  });

  test("a baseline holds for a folder that was checked out in another case", async () => {
    const files = { "LINES/door.lot": { "action/ReportDoor": { "braces-in-string": 1 } } };
    const { lot, read } = project({ "lines/door.lot": DOOR });
    await lot("lint", "--update-baseline");
    const baseline = JSON.parse(read("lot.baseline.json"));
    const other = project({ "lines/door.lot": DOOR, "lot.baseline.json": JSON.stringify({ ...baseline, files }) });
    expect(await other.lot("lint", "--max-warnings", "0")).toMatchObject({ code: 0 });
  });

  test("not even --force writes over a source", async () => {
    const files = { "a.lot": DOOR, "A.lotnb": notebook(action("B")), "m.yml": "namespaceUri: urn:m\n" };
    const { lot, read } = project(files);
    for (const [args, cause] of [
      [["convert", "a.lot", "-o", "A.LOT"], "is a .lot file already"],
      [["convert", "a.lot", "A.lotnb"], "is itself being converted"],
      [["opcua", "model", "m.yml", "-o", "M.YML"], "different files"],
    ]) {
      expect(await lot(...args, "--force")).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
    }
    for (const [name, text] of Object.entries(files)) expect(read(name)).toBe(text);
  });
});

describe("a file that another program has open", () => {
  /** Opens the file, and lets go after the draft of its replacement has been there for `releaseMs`. */
  const HOLDER = `const fs = require("fs");
    const descriptor = fs.openSync("door.lot");
    const release = () => setTimeout(process.exit, Number(process.argv[1]));
    setInterval(() => fs.readdirSync(".").some((name) => name.endsWith(".tmp")) && release(), 10);
    console.log("holding");`;

  async function fixWhileHeld(releaseMs: number) {
    const { cwd, lot, read } = project({ "door.lot": DOOR });
    await startNode(["-e", HOLDER, String(releaseMs)], cwd).waitFor(/holding/);
    return { ...(await lot("lint", "--unsafe-fixes")), text: read("door.lot"), names: readdirSync(cwd) };
  }

  test("is replaced once it is free", async () => {
    expect(await fixWhileHeld(200)).toMatchObject({ code: 0, text: FIXED_DOOR });
  });

  test("stays as it is if it is not, and the error says why", async () => {
    expect(await fixWhileHeld(600_000)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("another program has it open"),
      text: DOOR,
      names: ["door.lot", "lot.config.json"],
    });
  });
});

test("a notebook with Python converts there and back, and its script runs in a test", async () => {
  const script = '# Script Name: Greeter\ndef greet(name):\n    return "Grüße, " + name\n';
  const caller = `DEFINE ACTION Greet
ON TOPIC "hello" DO
    CALL PYTHON "Greeter.greet"
        WITH (PAYLOAD)
        RETURN AS {text}
    PUBLISH TOPIC "greeting" WITH {text}`;
  const { lot, read } = project({
    "book/a.lotnb": notebook({ language: "python", value: script }, caller),
    "a.test.yml": `tests:
  - name: it greets
    steps:
      - publish: { topic: hello, payload: 工場 }
      - expect: { topic: greeting, payload: "Grüße, 工場" }`,
  });
  expect(await lot("convert", "book\\*.lotnb")).toEqual(succeeded("book/Greeter.py"));
  expect(await lot("convert", "book\\a.lot", "--check")).toEqual(succeeded("unchanged"));
  expect(await lot("test", "--format", "junit", "-o", "out\\junit.xml")).toMatchObject({ code: 0 });
  expect(read("out/junit.xml")).toContain('tests="1" failures="0"');
});

test("a deploy to the sandbox is read back, and rolled back", async () => {
  const { cwd, lot, json } = project({ "lines/door.lot": FIXED_DOOR });
  const url = await startLot(["sandbox", "--empty", "--port", "0"], cwd).waitFor(/mqtt:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const broker = ["--broker", url];
  expect(await lot("deploy", "lines\\*.lot", ...broker, "--yes")).toEqual(succeeded("1 change, read back"));
  expect(await lot("plan", ...broker, "--check")).toEqual(succeeded("is up to date"));
  expect(await lot("rollback", ...broker, "--yes")).toEqual(succeeded("Rolled back"));
  expect(JSON.stringify(await json("status", ...broker))).not.toContain("ReportDoor");
  expect(readdirSync(join(cwd, ".lot", "locks"))).toEqual([]);
});

test("a simulated PLC is mapped to a route, and its files are replaced and fetched", async () => {
  const { cwd, lot, read } = project({ "plc/recipe.csv": "a longer, older recipe\n", "recipe.csv": "rye,1\n" });
  cpSync("fixtures/models/filler.yml", join(cwd, "filler.yml"));
  const server = startLot(["opcua", "serve", "fill*.yml", "--files", "PLC", "--port", "0"], cwd);
  const url = await server.waitFor(/opc\.tcp:\/\/127\.0\.0\.1:\d+(?=\D)/);
  expect(await lot("opcua", "map", url, "Filler", "-o", "routes\\filler.lot")).toMatchObject({ code: 0 });
  // node-opcua loads slowly under wine, so the commands that write no file run without it.
  const native = (...args: string[]) => runLot(args, { cwd, env: { XDG_CONFIG_HOME: makeFolder() } });
  expect(await native("opcua", "check", "routes")).toEqual(succeeded("No findings in 1 file"));
  const remote = [url, "FileSystem/recipe.csv"];
  expect(await native("opcua", "file", "put", ...remote, "recipe.csv", "--yes")).toMatchObject({ code: 0 });
  expect(await lot("opcua", "file", "get", ...remote, "copy\\")).toMatchObject({ code: 0 });
  expect([read("plc/recipe.csv"), read("copy/recipe.csv")]).toEqual(["rye,1\n", "rye,1\n"]);
}, 600_000);

test("the language server knows a document by the URI that VS Code gives it", async () => {
  // As an editor would, this starts the server on Windows' own pipes. It hands them on to a socket.
  const RELAY = `const server = require("net").createServer((socket) => {
      const child = require("child_process").spawn(process.execPath, [process.argv[1], "lsp", "--stdio"]);
      socket.pipe(child.stdin);
      child.stdout.pipe(socket);
      child.on("exit", process.exit);
    }).listen(0, "127.0.0.1", () => console.log("port " + server.address().port + "."));`;
  const { cwd } = project({ "Lines/door.lot": FIXED_DOOR });
  const relay = startNode(["-e", RELAY, windowsPath(LOT)], cwd);
  const socket = connect(Number(await relay.waitFor(/(?<=port )\d+(?=\.)/)), "127.0.0.1");
  await once(socket, "connect");
  const editor = createMessageConnection(socket, socket);
  const root = `file:///z%3A${encodeURI(cwd)}`;
  const uri = `${root}/lines/DOOR.lot`;
  const published = new Promise((resolve) => {
    editor.onNotification("textDocument/publishDiagnostics", (params) => params.version === 1 && resolve(params));
  });
  editor.listen();
  await editor.sendRequest("initialize", { capabilities: {}, workspaceFolders: [{ uri: root, name: "plant" }] });
  await editor.sendNotification("initialized", {});
  await editor.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "lot", version: 1, text: DOOR },
  });
  // Were the unsaved text a second file, there would be a `duplicate-name` too.
  expect(await published).toMatchObject({ uri, diagnostics: [{ code: "braces-in-string" }] });
  await editor.sendRequest("shutdown");
  await editor.sendNotification("exit");
  expect((await relay.ended).code).toBe(0);
  socket.destroy();
});
