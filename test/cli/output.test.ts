// What happens at the edges of standard output, and what may never reach it.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { action } from "../support/probe-rules.js";
import { LOT, runLot, startLot } from "../support/run-lot.js";

const testWithFullDisk = existsSync("/dev/full") ? test : test.skip;
const posixTest = process.platform === "win32" ? test.skip : test;

const FORMATS = ["pretty", "json", "sarif", "github", "gitlab", "junit"];
const READERS = [
  ...FORMATS.map((format) => ["lint", "--format", format]),
  ...["text", "mermaid", "dot", "json"].map((format) => ["graph", "--format", format]),
  ["fmt", "--diff"],
  ["fmt", "--diff", "--format", "json"],
];

test.each(READERS.map((args) => [args.join(" ")]))(
  "`lot %s` shows no control character and no password",
  async (line) => {
    const cwd = makeFolder({
      "a.lot": [
        "DEFINE ACTION Broken",
        "ON START DO",
        '  SET "dbPassword" WITH',
        '\t  "hunter2" \u00a0',
        "DEFINE ACTION Send",
        "ON START DO",
        '  SET "dbPassword" WITH "hunter2"',
        '  PUBLISH TOPIC "Oven/\u001b[2J\u009b\u202e" WITH "Authorization: Bearer hunter2"',
        '  PUBLISH TOPIC "Oven/https://cloud.example?api_key=hunter2" WITH {dbPassword}',
      ].join("\n"),
    });
    const { stdout, stderr } = await runLot(line.split(" "), { cwd });
    expect(stdout).toContain("Oven");
    for (const text of ["\u001b", "\u009b", "\u202e", "hunter2"]) expect(stdout + stderr).not.toContain(text);
  },
);

posixTest.each(["fmt --check", "fmt --diff", "convert . --to md"])(
  "in `lot %s` a file's name starts no line",
  async (line) => {
    const cwd = makeFolder({ "a\n::error::b.lot": `${action("Send")}  ` });
    expect((await runLot(line.split(" "), { cwd })).stdout).toMatch(/^(?![^]*\n::)[^]*a␊::error::b/);
  },
);

test.each(FORMATS)("the %s report does not pass for clean when a file cannot be read", async (format) => {
  const cwd = makeFolder({ "a.lot": action("Send"), "b.lotnb": '[{"kind": 2' });
  const { code, stdout } = await runLot(["lint", "--format", format], { cwd });
  expect(code).toBe(2);
  expect(stdout).toContain(format === "pretty" ? "1 file could not be read." : "b.lotnb:1:12: The file is cut short");
});

test("a reader that leaves early changes neither the exit code nor standard error", async () => {
  const sets = Array.from({ length: 2000 }, (_each, index) => `SET "badName${index}" WITH {missing}`);
  const run = startLot(["lint", "--all"], { cwd: makeFolder({ "a.lot": action("Send", ...sets) }) });
  run.child.stdout.once("data", () => run.child.stdout.destroy());
  expect(await run.ended).toMatchObject({ code: 1, stderr: "" });
});

testWithFullDisk("a full disk under standard output is named once, and the work is still done", () => {
  const cwd = makeFolder({ "a.lot": `${action("Send")}  ` });
  const script = '"$0" "$1" fmt 2>&1 >/dev/full; echo "exit $?"';
  expect(execFileSync("sh", ["-c", script, process.execPath, LOT], { cwd, encoding: "utf8" })).toBe(
    "error: Cannot write to standard output: the disk is full.\nexit 2\n",
  );
  expect(readFileSync(join(cwd, "a.lot"), "utf8")).toBe(`${action("Send").trimEnd()}\n`);
});

/** Has the process send itself `signal` just before its first rename. */
function signalledAtRename(cwd: string, signal: string, ...args: string[]) {
  const hook = `const fs = require("node:fs"), rename = fs.renameSync; let isSent = false;
    fs.renameSync = (...paths) => { if (!isSent) process.kill(process.pid, "${signal}"); isSent = true; rename(...paths); };`;
  const folder = makeFolder({ "hook.cjs": hook });
  return runLot(args, { cwd, env: { NODE_OPTIONS: `--require ${join(folder, "hook.cjs")}` } });
}

posixTest("a kill in the middle of a rewrite leaves the old file whole", async () => {
  const text = `${action("Send")}  `;
  const cwd = makeFolder({ "a.lot": text });
  expect((await signalledAtRename(cwd, "SIGKILL", "fmt")).code).toBe(null);
  expect(readFileSync(join(cwd, "a.lot"), "utf8")).toBe(text);
  expect((await runLot(["fmt"], { cwd })).stdout).toContain("Formatted 1 file, and left 0 files unchanged.");
});

posixTest.each(["SIGINT", "SIGHUP"])("%s cannot leave half a rename", async (signal) => {
  const cwd = makeFolder({
    "lot.config.json": "{}",
    "a.lot": 'DEFINE ACTION weigh_tank\nINPUT level AS INT\nDO\n    PUBLISH TOPIC "tank/level" WITH {level}\n',
    "b.lot": action("FillTank", "CALL ACTION weigh_tank WITH level = 1"),
  });
  await signalledAtRename(cwd, signal, "lint", "--unsafe-fixes");
  for (const name of ["a.lot", "b.lot"]) expect(readFileSync(join(cwd, name), "utf8")).toContain("WeighTank");
});

posixTest("a pipe among the files is named, not waited for", async () => {
  const cwd = makeFolder();
  execFileSync("mkfifo", [join(cwd, "a.lot")]);
  expect((await runLot(["lint"], { cwd })).stderr).toContain(
    "Cannot read a.lot: it is a pipe or a device, not a file.",
  );
});

test.each(["lint", "fmt", "graph", "compile"])(
  "`lot %s` fails on a folder with no LoT, since that is the wrong one",
  async (name) => {
    const cwd = makeFolder({ "lot.config.json": "{}", "a.lot": action("Send"), "docs/a.txt": "" });
    expect(await runLot([name, "docs"], { cwd })).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("There is no LoT in docs."),
    });
  },
);
