// The commands that need no server: the files that the release wrote, and the reports and exit codes that it gave.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { makeFolder, notebook } from "../support/folder.js";
import { factsOfJson, factsOfXml } from "./support/facts.js";
import { copyOf, expectExit, readText, RELEASE, releasedInterface } from "./support/release.js";

const { expectFacts, expectJson } = releasedInterface("project");

const action = (name: string, ...lines: string[]) =>
  [`DEFINE ACTION ${name}`, 'ON TOPIC "kiln/in" DO', ...lines.map((line) => `    ${line}`)].join("\n");

/** Findings of each severity, with a safe fix, an unsafe one and none. */
const MISTAKES = {
  "lot.config.json": '{ "rules": { "generic-name": "info" } }',
  "a.lot": action("report_heat", 'SET "rawHeat" WITH PAYLOAD', 'PUBLISH TOPIC "kiln/out" WITH {rawHeat}'),
  "b.lotnb": notebook(action("Test", "CALL ACTION SoundHorn")),
};

const CUT_SHORT = { "cut.lotnb": "[{" };

describe("stored files", () => {
  test.concurrent("a config with every key is in force, with its AGENTS.md", async () => {
    const { settings } = await expectJson("rules --settings", 0, ["rules", "--settings"], { cwd: copyOf("plant") });
    expectFacts(
      "settings",
      settings.map(({ name, value }) => `${name} = ${JSON.stringify(value)}`),
    );
  });

  test.concurrent("the baseline hides the findings that it was written for", async () => {
    const cwd = copyOf("plant");
    const lint = async (code: number) => {
      const { diagnostics } = JSON.parse((await expectExit(code, ["lint", "--format", "json"], { cwd })).stdout);
      return diagnostics.map(({ file, rule, severity }) => `${file}: ${severity} ${rule}`);
    };
    const remaining = await lint(0);
    rmSync(join(cwd, "lot.baseline.json"));
    const all = await lint(1);
    expectFacts(
      "hidden by the baseline",
      all.filter((finding) => !remaining.includes(finding)),
    );
    // A comment in the file silences this one.
    expect(all).not.toContainEqual(expect.stringContaining("topic-namespace"));
  });

  test.concurrent("scenarios with every kind of step pass", async () => {
    const cwd = copyOf("plant");
    const { summary } = await expectJson("test --coverage", 0, ["test", "--coverage"], { cwd });
    expect(summary).toMatchObject({ tests: 6, passed: 6 });
    expect(readText(cwd, "coverage", "lcov.info")).toMatch(/^SF:kiln\.lotnb$/m);
  });

  test.concurrent.each([
    ["lot", "kiln.lot"],
    ["md", "kiln.lotnb.md"],
  ])("the twin in %s is current, and gives the notebook back", async (format, twin) => {
    const cwd = copyOf("plant");
    await expectJson(`convert --to ${format} --check`, 0, ["convert", "kiln.lotnb", "--to", format, "--check"], {
      cwd,
    });
    rmSync(join(cwd, "kiln.lotnb"));
    await expectJson(`convert ${twin}`, 0, ["convert", twin], { cwd });
    expect(JSON.parse(readText(cwd, "kiln.lotnb"))).toEqual(JSON.parse(readText(RELEASE, "plant", "kiln.lotnb")));
  });

  test.concurrent("a new bundle replaces the stored one without --force, and holds the same definitions", async () => {
    const cwd = copyOf("plant", { "more.lot": action("SoundHorn", 'PUBLISH TOPIC "alerts/horn" WITH 1') });
    await expectExit(0, ["compile", "-o", "kiln.bundle.json"], { cwd });
    const [stored, written] = [join(RELEASE, "plant"), cwd].map((folder) =>
      JSON.parse(readText(folder, "kiln.bundle.json")),
    );
    const sent = [...stored.definitions, { name: "SoundHorn" }].map((each) => expect.objectContaining(each));
    expect(written.definitions).toEqual(expect.arrayContaining(sent));
  });
});

describe("reports", () => {
  test.concurrent("lint --format json", async () => {
    await expectJson("lint", 1, ["lint"], { cwd: makeFolder(MISTAKES) });
    await expectJson("lint of an unreadable file", 2, ["lint"], { cwd: makeFolder({ ...MISTAKES, ...CUT_SHORT }) });
  });

  const factsOfAnnotations = (text: string) =>
    [...text.matchAll(/^::(\w+) (.*?)::/gm)].flatMap(([, level, properties]) =>
      properties.split(",").map((property) => `${level} ${property.split("=")[0]}`),
    );

  test.concurrent.each([
    ["sarif", (text: string) => factsOfJson(JSON.parse(text))],
    // GitLab would take every finding for a new one if its fingerprint changed.
    ["gitlab", (text: string) => [...factsOfJson(JSON.parse(text)), ...text.match(/\b[\da-f]{64}\b/g)]],
    ["github", factsOfAnnotations],
    ["junit", factsOfXml],
  ])("lint --format %s", async (format, factsOf) => {
    const { stdout } = await expectExit(2, ["lint", "--format", format], {
      cwd: makeFolder({ ...MISTAKES, ...CUT_SHORT }),
    });
    expectFacts(`lint --format ${format}`, factsOf(stdout));
    expect(stdout).toContain("unreadable-file");
  });

  test.concurrent("fmt", async () => {
    const cwd = makeFolder({
      ...MISTAKES,
      "c.lot": "DEFINE MODEL Heat\n  ADD INT  x y\n",
      "d.lot": `${action("Fire", '  KEEP TOPIC "a" WITH 1')}\n`,
    });
    await expectJson("fmt --diff", 1, ["fmt", "--diff"], { cwd });
    await expectJson("fmt", 0, ["fmt"], { cwd });
    await expectExit(0, ["fmt", "--check"], { cwd });
    await expectJson("fmt of an unreadable file", 2, ["fmt"], { cwd: makeFolder(CUT_SHORT) });
  });

  test.concurrent("convert", async () => {
    const cwd = copyOf("plant", {
      "kiln.lot": MISTAKES["a.lot"],
      "b.lotnb": notebook('  KEEP TOPIC "open', "DEFINE MODEL Heat"),
    });
    await expectJson("convert --check", 1, ["convert", "kiln.lotnb", "b.lotnb", "--check"], { cwd });
    await expectJson("convert of an unreadable file", 2, ["convert", "cut.lotnb"], { cwd: makeFolder(CUT_SHORT) });
  });

  test.concurrent("graph and compile, of a notebook", async () => {
    const cwd = makeFolder({ "kiln.lotnb": readText(RELEASE, "plant", "kiln.lotnb") });
    await expectJson("graph", 0, ["graph"], { cwd });
    await expectJson("graph --topic", 0, ["graph", "--topic", "kiln/z1/heat"], { cwd });
    await expectJson("compile", 0, ["compile"], { cwd });
  });

  test.concurrent("test", async () => {
    const cwd = makeFolder({
      "kiln.lotnb": notebook(
        action(
          "ShareHeat",
          'SET "zones" WITH PAYLOAD AS INT',
          'PUBLISH TOPIC "kiln/out" WITH 90 / {zones}',
          "IF {zones} > 9 THEN",
          '    PUBLISH TOPIC "kiln/many" WITH 1',
        ),
      ),
      "kiln.test.yml": `tests:
  - { name: passes, steps: [publish: { topic: kiln/in, payload: 3 }, expectNone: { topic: kiln/uot }] }
  - { name: is wrong, steps: [publish: { topic: kiln/in, payload: 3 }, expect: { topic: kiln/uot }] }
  - { name: divides by zero, steps: [publish: { topic: kiln/in, payload: 0 }, expect: { topic: kiln/out }] }`,
    });
    await expectJson("test that fails", 1, ["test", "--coverage"], { cwd });
    expectFacts(
      "test --format junit",
      factsOfXml((await expectExit(1, ["test", "--format", "junit"], { cwd })).stdout),
    );
    await expectJson("test with a mistake", 2, ["test"], { cwd: copyOf("plant", { "kiln.test.yml": "tests: []" }) });
  });

  test.concurrent("init, and one rule", async () => {
    const cwd = makeFolder({ "AGENTS.md": "# Ours\n" });
    await expectJson("init", 0, ["init"], { cwd });
    expect(existsSync(join(cwd, "lot.config.json"))).toBe(true);
    await expectJson("rules <id>", 0, ["rules", "topic-case"], { cwd });
  });
});

describe("exit codes", () => {
  const WARNING = { "a.lot": MISTAKES["a.lot"] };

  test.concurrent.each([
    [0, "lint", "a warning", WARNING],
    [1, "lint --max-warnings 0", "a warning", WARNING],
    [1, "lint", "a syntax error", { "a.lot": action("Fire", "PUBLISH") }],
    [2, "lint", "no LoT", {}],
    [2, "lint", "an unknown key in the config", { ...WARNING, "lot.config.json": '{ "noSuchKey": 1 }' }],
    [1, "compile", "an error finding", MISTAKES],
    [0, "compile --no-lint", "an error finding", MISTAKES],
    [2, "graph", "no LoT", {}],
    [2, "test", "no scenario", WARNING],
    [2, "rules no-such-rule", "no LoT", {}],
    [2, "no-such-command", "no LoT", {}],
    [2, "deploy", "no broker named", WARNING],
    [2, "history 1", "no history", WARNING],
  ])("%i from `lot %s`, with %s", async (code, line, _what, files) => {
    await expectExit(code, line.split(" "), { cwd: makeFolder(files) });
  });
});
