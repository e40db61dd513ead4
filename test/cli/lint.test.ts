import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "@jest/globals";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { action, callable } from "../support/probe-rules.js";
import { runLot, startLot } from "../support/run-lot.js";

const CONFIG = { "lot.config.json": "{}" };
const CLEAN = action("SendTick");
const WARNED = action("send_tick");
const CALLER = action("FillTank", "CALL ACTION WeighTank");
const withVariable = (name: string) =>
  action("SendLevel", `SET "${name}" WITH 1 -- °C`, `PUBLISH TOPIC "system/level" WITH {${name}}`);
const read = (cwd: string, name: string) => readFileSync(join(cwd, name), "utf8");

async function lint(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await runLot(["lint", "--format", "json", ...args], { cwd });
  return { code, stderr, found: JSON.parse(stdout).diagnostics.map(({ file, rule }) => `${file} ${rule}`) };
}

test("a clean project passes, and loads no library for brokers or PLCs", async () => {
  const cwd = makeFolder({
    ...CONFIG,
    "a.lot": CLEAN,
    ".spy/hooks.mjs": `import { writeSync } from "node:fs";
      export function load(url, context, next) { writeSync(2, url + "\\n"); return next(url, context); }`,
    ".spy/start.mjs": `import { createRequire, register } from "node:module";
      register("./hooks.mjs", import.meta.url);
      process.on("exit", () => console.error(Object.keys(createRequire(import.meta.url).cache).join("\\n")));`,
  });
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(cwd, ".spy/start.mjs"))}` };
  const { code, stdout, stderr } = await runLot(["lint"], { cwd, env });
  expect([code, stdout]).toEqual([0, "No findings in 1 file.\n"]);
  expect(stderr).toMatch(/dist.launch/);
  expect(stderr).not.toMatch(/node_modules.(?:mqtt|aedes|node-opcua)/);
});

test("counts the definitions that it checked only in part, which a team may refuse", async () => {
  const cwd = makeFolder({ ...CONFIG, "a.lot": `${CLEAN}\n\nDEFINE THEME Night\n    SET PRIMARY WITH "#112233"\n` });
  const pretty = await runLot(["lint"], { cwd });
  expect(pretty.code).toBe(0);
  expect(pretty.stdout.trimEnd().split("\n").at(-1)).toMatch("1 info in 1 file. 1 definition is partly unchecked.");
  writeFiles(cwd, { "lot.config.json": '{ "rules": { "unchecked": "error" } }' });
  const json = await runLot(["lint", "--format", "json"], { cwd });
  expect([json.code, JSON.parse(json.stdout).summary]).toMatchObject([1, { errors: 1, unchecked: 1 }]);
});

test("a warning fails only past --max-warnings, even when --quiet hides it", async () => {
  const cwd = makeFolder({ "a.lot": WARNED });
  expect(await lint(cwd)).toMatchObject({ code: 0, found: ["a.lot entity-name-case"] });
  expect(await lint(cwd, "--quiet", "--max-warnings", "0")).toEqual({
    code: 1,
    found: [],
    stderr: "Found 1 warning; --max-warnings allows 0.\n",
  });
});

test("each project in a repository has its own config and its own names", async () => {
  const cwd = makeFolder({
    "depot/lot.config.json": '{ "rules": { "entity-name-case": "error" } }',
    "depot/a.lot": WARNED + callable("WeighTank"),
    "mill/lot.config.json": '{ "rules": { "entity-name-case": "off" } }',
    "mill/lines/a.lot": WARNED + CALLER,
  });
  expect(await lint(cwd)).toMatchObject({
    code: 1,
    found: ["depot/a.lot entity-name-case", "mill/lines/a.lot undefined-reference"],
  });
  expect((await lint(join(cwd, "mill/lines"))).found).toEqual(["a.lot undefined-reference"]);
});

test("an unreadable file hides no other finding, and causes none", async () => {
  const cwd = makeFolder({ ...CONFIG, "a.lot": WARNED + CALLER, "weigh.lotnb": "[{" });
  const expected = { found: ["a.lot entity-name-case"], stderr: expect.stringContaining("weigh.lotnb") };
  expect(await lint(cwd)).toEqual({ ...expected, code: 2 });
  expect(await lint(cwd, "a.lot")).toEqual({ ...expected, code: 0 });
});

test.each([
  [{ "a.lot": CLEAN }, ["nothing.lot"], "There is no file or folder nothing.lot."],
  [{ "notes.txt": "", "AGENTS.md": "" }, [], "There is no LoT in this folder."],
  [{ "a.lot": CLEAN, "lot.config.json": '{ "rules": { "topic-cas": "off" } }' }, [], "Did you mean `topic-case`?"],
])("bad input ends with 2 and its cause (%#)", async (files, args, message) => {
  const outcome = await runLot(["lint", ...args], { cwd: makeFolder(files) });
  expect(outcome).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a password in AGENTS.md is found once, and not shown", async () => {
  const cwd = makeFolder({
    "AGENTS.md": "Use mqtt://ci:hunter2@127.0.0.1\n",
    "a.lot": CLEAN,
    "b/lot.config.json": "{}",
  });
  const { code, stdout } = await runLot(["lint"], { cwd });
  expect([code, stdout.match(/--> AGENTS.md:1/g).length]).toEqual([1, 1]);
  expect(stdout).not.toContain("hunter2");
});

describe("fixing", () => {
  test("--fix keeps a file's encoding and line ends, and brings its twin along", async () => {
    const saved = (name: string) => Buffer.from(`\ufeff${withVariable(name).replaceAll("\n", "\r\n")}`, "utf16le");
    const cwd = makeFolder({ "a.lot": saved("tankLevel"), "a.lotnb": notebook(withVariable("tankLevel")) });
    const { code, stdout, stderr } = await runLot(["lint", "--fix", "a.lot"], { cwd });
    expect([code, stdout]).toEqual([0, "Fixed 1 finding. No findings in 1 file.\n"]);
    expect(stderr).toContain("Also changed a.lotnb");
    expect(readFileSync(join(cwd, "a.lot")).equals(saved("tank_level"))).toBe(true);
    expect(read(cwd, "a.lotnb")).toBe(notebook(withVariable("tank_level")));
  });

  test("only --unsafe-fixes renames a definition, and its callers with it", async () => {
    const cwd = makeFolder({
      ...CONFIG,
      "a.lot": callable("weigh_tank"),
      "b.lot": CALLER.replace("WeighTank", "weigh_tank"),
    });
    expect((await lint(cwd, "--fix")).found).toEqual(["a.lot entity-name-case"]);
    expect((await lint(cwd, "--unsafe-fixes")).found).toEqual([]);
    expect([read(cwd, "a.lot"), read(cwd, "b.lot")]).toEqual([callable("WeighTank"), CALLER]);
  });
});

describe("standard input", () => {
  test("takes the place of its file in that file's project", async () => {
    const config = { "lot.config.json": '{ "rules": { "entity-name-case": "error" } }' };
    const rulesIn = async (files, ...args) => {
      const cwd = makeFolder({ ...config, ...files });
      const { stdout } = await runLot(["lint", ...args, "--format", "json"], { cwd, input: WARNED + CALLER });
      return JSON.parse(stdout).diagnostics.map(({ file, rule }) => `${file} ${rule}`);
    };
    const named = ["--stdin-filename", "lines/new.lot"];
    const both = ["lines/new.lot entity-name-case", "lines/new.lot undefined-reference"];
    expect(await rulesIn({}, ...named)).toEqual(both);
    expect(await rulesIn({ "lines/new.lot": callable("WeighTank") }, ...named)).toEqual(both);
    expect(await rulesIn({ "other.lot": callable("WeighTank") }, ...named)).toEqual([both[0]]);
    expect(await rulesIn({}, "-")).toEqual(["stdin.lot entity-name-case"]);
  });

  test("gets no fix that needs another file to change too", async () => {
    const cwd = makeFolder({ ...CONFIG, "b.lot": CALLER.replace("WeighTank", "weigh_tank") });
    const input = callable("weigh_tank");
    const { stdout, stderr } = await runLot(["lint", "--stdin-filename", "a.lot", "--unsafe-fixes"], { cwd, input });
    expect([stdout, stderr]).toEqual([input, expect.stringContaining("entity-name-case")]);
  });

  test("comes back repaired with --fix, and no file is written", async () => {
    const cwd = makeFolder();
    const { stdout } = await runLot(["lint", "--stdin-filename", "a.lot", "--fix"], {
      cwd,
      input: withVariable("tankLevel"),
    });
    expect([stdout, existsSync(join(cwd, "a.lot"))]).toEqual([withVariable("tank_level"), false]);
  });
});

describe("the baseline", () => {
  test("follows a definition into its twin and to another file, but not to a namesake", async () => {
    const cwd = makeFolder({ ...CONFIG, "a.lotnb": notebook(WARNED) });
    await lint(cwd, "--update-baseline");
    await runLot(["convert", "a.lotnb"], { cwd });
    expect((await lint(cwd)).found).toEqual([]);
    rmSync(join(cwd, "a.lot"));
    writeFiles(cwd, { "b.lot": action("send_tick", 'PUBLISH TOPIC "system/other" WITH 2') });
    expect((await lint(cwd)).found).toEqual(["b.lot duplicate-name", "b.lot entity-name-case"]);
    rmSync(join(cwd, "a.lotnb"));
    expect((await lint(cwd)).found).toEqual([]);
  });

  test("lets old findings pass wherever they move, and stops new ones", async () => {
    const cwd = makeFolder({ ...CONFIG, "lines/a.lot": CALLER });
    expect(await lint(cwd, "--update-baseline")).toMatchObject({ code: 0, found: [] });
    expect(JSON.parse(read(cwd, "lot.baseline.json"))).toEqual({
      format: 1,
      files: { "lines/a.lot": { "action/FillTank": { "undefined-reference": 1 } } },
    });
    writeFiles(cwd, { "lines/a.lot": CLEAN + CALLER });
    const passed = await runLot(["lint"], { cwd: join(cwd, "lines") });
    expect([passed.code, passed.stdout]).toEqual([0, "No findings in 1 file, apart from 1 finding in the baseline.\n"]);
    expect((await runLot(["compile"], { cwd })).code).toBe(0);
    writeFiles(cwd, { "lines/a.lot": `${CALLER}    CALL ACTION RinseTank\n` });
    expect(await lint(cwd)).toMatchObject({ code: 1, found: Array(2).fill("lines/a.lot undefined-reference") });
  });

  test("takes no syntax error, keeps the files that were not named, and drops those that are gone", async () => {
    const cwd = makeFolder({ ...CONFIG, "a.lot": WARNED, "b.lot": CALLER, "c.lot": action("mix_tank") });
    await lint(cwd, "--update-baseline");
    rmSync(join(cwd, "c.lot"));
    writeFiles(cwd, { "b.lot": action("FillTank", "SOMEDAY") });
    expect(await lint(cwd, "--update-baseline", "b.lot")).toMatchObject({ code: 1, found: ["b.lot syntax"] });
    expect(Object.keys(JSON.parse(read(cwd, "lot.baseline.json")).files)).toEqual(["a.lot"]);
  });

  test("of a newer format is refused, and stays as it is", async () => {
    const cwd = makeFolder({ "a.lot": WARNED, "lot.baseline.json": '{ "format": 2 }' });
    const outcome = await runLot(["lint", "--update-baseline"], { cwd });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining("has format 2") });
    expect(read(cwd, "lot.baseline.json")).toBe('{ "format": 2 }');
  });
});

test("--watch lints again after a change, and outlives a bad config", async () => {
  const cwd = makeFolder({ "a.lot": CLEAN });
  const lot = startLot(["lint", "--watch"], { cwd });
  await lot.waitFor(/Watching/);
  writeFiles(cwd, { "lot.config.json": '{ "nonsense": 1 }' });
  await lot.waitFor(/nonsense/);
  rmSync(join(cwd, "lot.config.json"));
  writeFiles(cwd, { "lines/b.lot": WARNED });
  await lot.waitFor(/entity-name-case/);
  expect((await lot.stop()).code).toBe(130);
});
