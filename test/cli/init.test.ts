import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { parse } from "yaml";
import { KEY, startInTerminal, testInTerminal } from "../opcua/support/pseudo-terminal.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const OLD_PLANT = 'DEFINE ACTION old_name\nON START DO\n    PUBLISH TOPIC "kiln/up" WITH 1\n';
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

async function init(cwd, ...args) {
  const { files, next } = JSON.parse((await runLot(["init", "--format", "json", ...args], { cwd })).stdout);
  return { created: files.filter(({ status }) => status === "created").map(({ file }) => file), next: next.join("\n") };
}

test("a new project passes each step of its own CI job", async () => {
  const cwd = makeFolder();
  expect((await init(cwd)).next).toContain("LOT_PACKAGE");
  const { steps, env } = parse(read(cwd, ".github/workflows/lot.yml")).jobs.lot;
  expect(env).toEqual({ LOT_ALLOWED_BROKERS: "", LOT_ALLOWED_VARIABLES: "" });
  const commands = steps.flatMap(({ run }) => (run?.startsWith("lot ") ? [run.slice(4)] : []));
  expect(commands).toEqual(["lint --format github", "fmt --check", "test"]);
  for (const command of [...commands, "lint --max-warnings 0"]) {
    expect(await runLot(command.split(" "), { cwd, env })).toMatchObject({ code: 0, stderr: "" });
  }
  expect(await init(cwd)).toEqual({ created: [], next: "" });
});

test("a plant gets no example and no list of topics, and is offered a baseline", async () => {
  const cwd = makeFolder({ "kiln.lot": OLD_PLANT });
  const { created, next } = await init(cwd);
  expect(created).toEqual([
    "lot.config.json",
    "AGENTS.md",
    ".pre-commit-config.yaml",
    ".github/workflows/lot.yml",
    ".gitattributes",
  ]);
  expect(read(cwd, "AGENTS.md")).toContain("lot lint");
  expect(read(cwd, "AGENTS.md")).not.toContain("Topic Hierarchy");
  expect(next).toMatch(/has 0 errors and 1 warning today.*lot lint --update-baseline/);
  expect(next).not.toContain("lot fmt");
});

test("a plant that would fail the new job's layout check is told so", async () => {
  const cwd = makeFolder({ "kiln.lot": OLD_PLANT.replace("    ", "\t") });
  expect((await init(cwd)).next).toContain("`lot fmt` would change 1 file.");
});

test("what exists is kept, and the user is told what to add to it", async () => {
  const mine = { "AGENTS.md": "# Ours", ".pre-commit-config.yaml": "repos: []", ".gitlab-ci.yml": "stages: [test]" };
  const cwd = makeFolder(mine);
  const { created, next } = await init(cwd);
  expect(created).toEqual(["lot.config.json", "lot.gitlab-ci.yml", ".gitattributes"]);
  for (const [name, text] of Object.entries(mine)) expect(read(cwd, name)).toBe(text);
  expect(next).toMatch(/Add a line to AGENTS.md[^]*id: lot-lint[^]*include: lot.gitlab-ci.yml/);
  expect(parse(read(cwd, "lot.gitlab-ci.yml")).lot).toMatchObject({
    script: expect.arrayContaining(["lot fmt --check"]),
    variables: { LOT_ALLOWED_BROKERS: "", LOT_ALLOWED_VARIABLES: "" },
  });
});

test.each([
  ["stages: [build, test]", "test"],
  ["stages: [.pre, check, ship]", "check"],
  ["stages:\r\n  - check\r\nbuild:\r\n  script: !reference [.setup, script]\r\n", "check"],
  ["build:\n  script: make", "test"],
  ["", "test"],
  ["include: stages.yml", ".pre"],
  ["stages: [cut", ".pre"],
  [undefined, "test"],
])("beside the pipeline %j, the GitLab job is in the stage %s", async (pipeline, stage) => {
  const cwd = makeFolder(pipeline === undefined ? {} : { ".gitlab-ci.yml": pipeline });
  const { created } = await init(cwd, "--ci", "gitlab");
  const job = created.find((name) => name.endsWith("gitlab-ci.yml"));
  expect(parse(read(cwd, job)).lot.stage).toBe(stage);
});

test("a folder of a project stays in that project", async () => {
  const cwd = makeFolder({ "lot.config.json": "{}", "kiln/kiln.lot": OLD_PLANT });
  expect((await init(cwd, "kiln", "--ci", "none")).created).toEqual([
    "kiln/AGENTS.md",
    "kiln/.pre-commit-config.yaml",
    "kiln/.gitattributes",
  ]);
});

test("in a subfolder, hooks and job name it, and nothing is written outside it", async () => {
  const cwd = makeFolder();
  const { next } = await init(cwd, "line #2");
  expect(readdirSync(cwd)).toEqual([".git", "line #2"]);
  expect(next).toContain("Move line #2/.pre-commit-config.yaml to .pre-commit-config.yaml");
  expect(parse(read(cwd, "line #2/.pre-commit-config.yaml")).repos[0].hooks[1].args).toEqual(["line #2"]);
  expect(parse(read(cwd, "line #2/.github/workflows/lot.yml")).jobs.lot.steps.at(-1).run).toBe("lot test 'line #2'");
});

test("the published hooks run on the files that each command reads", () => {
  const hooks = parse(readFileSync(new URL("../../.pre-commit-hooks.yaml", import.meta.url), "utf8"));
  const names = [
    "a.lot",
    "b/A.Lotnb",
    "a.lotnb.md",
    "Flow.py",
    "b/lot.config.json",
    "AGENTS.md",
    "README.md",
    "a.lots",
  ];
  const matched = ({ id, files }) => [
    id,
    names.filter((name) => new RegExp(files.replace("(?i)", ""), "i").test(name)),
  ];
  expect(Object.fromEntries(hooks.map(matched))).toEqual({
    "lot-lint": names.slice(0, 6),
    "lot-lint-system": names.slice(0, 6),
    "lot-fmt": names.slice(0, 3),
    "lot-fmt-system": names.slice(0, 3),
  });
});

describe("on existing LoT", () => {
  const relay = (name, from, to = "out/all") =>
    `DEFINE ACTION ${name}\nON TOPIC "${from}" DO\n    PUBLISH TOPIC "${to}" WITH PAYLOAD\n\n`;
  const timer = (name, topic, value) =>
    `DEFINE ACTION ${name}\nON EVERY 1 SECOND DO\n    PUBLISH TOPIC "${topic}" WITH ${value}\n\n`;
  const PLANT = {
    "kiln.lot": [
      relay("CopyHeat", "Kiln/+/Heat"),
      ...["a", "b", "c"].map((level) => relay(`CopyErp${level.toUpperCase()}`, `erp/orders/${level}`)),
      ...["a", "b", "c"].map((level) => relay(`CopyLine${level.toUpperCase()}`, `line/${level}`, "line/recipe")),
      relay("CopyTypo", "line/recipie"),
      relay("CopyState", "state/unset"),
      relay("CopySystem", "$SYS/load"),
      relay("CopyScale", "scale/grams"),
      timer("SendSimilarBeat", "out/beat", 1),
      timer("FakeScale", "scale/grams", 500),
    ].join(""),
    "Simulators/heat.lot": timer("SendHeat", "Kiln/k1/Heat", 900),
    "noise.lot": timer("SendNoise", "out/noise", "RANDOM BETWEEN 1 AND 9"),
  };
  const TOPICS = ["Kiln/+/Heat", "erp/orders/#", "line/a", "line/b", "line/c", "scale/grams"];
  const URL = "mqtt://127.0.0.1:1883";
  const LIVE = { url: URL, include: ["!Simulators", "!noise.lot"], skip: ["action/FakeScale"] };
  const configIn = (cwd) => JSON.parse(read(cwd, "lot.config.json"));

  test("with no terminal it lists its questions, and a second run takes the answers as flags", async () => {
    const cwd = makeFolder(PLANT);
    const { next } = await init(cwd);
    expect(next).toContain(TOPICS.map((topic) => `\`${topic}\``).join(", "));
    expect(next).toMatch(/--broker-version[^]*--external-topic[^]*Simulators, noise.lot, action\/FakeScale.*--target/);
    expect(configIn(cwd)).toEqual({ exclude: [], rules: {}, targets: {} });

    const second = await init(cwd, "--yes", "--broker-version", "2.14.3", "--target", `live=${URL}`, "--baseline");
    expect(second.next).toContain("Check `include` of the target live");
    expect(configIn(cwd)).toMatchObject({ brokerVersion: "2.14.3", externalTopics: TOPICS, targets: { live: LIVE } });
    expect((await runLot(["lint", "--max-warnings", "0"], { cwd })).code).toBe(0);
    const { stdout } = await runLot(["compile", "--target", "live", "--no-lint"], { cwd });
    expect(new Set(JSON.parse(stdout).definitions.map(({ origin }) => origin.file))).toEqual(new Set(["kiln.lot"]));
  });

  test("flags replace the proposals, and leave the rest of a config as it is", async () => {
    const old = `{\r\n\t"externalTopics": ["a/#"],\r\n\t"rules": { "topic-case": "off" },\r\n\t"targets": {\r\n\t\t"old": { "url": "${URL}", "skip": ["Fake*"] }\r\n\t}\r\n}\r\n`;
    const cwd = makeFolder({ ...PLANT, "lot.config.json": old });
    const lab = [
      "--target",
      `lab=${URL}1`,
      "--include",
      "lab=Simulators",
      "--include",
      "lab=kiln.lot",
      "--skip",
      "lab=",
    ];
    await init(cwd, "--external-topic", "erp/#", ...lab, "--include", "old=");
    expect(configIn(cwd).externalTopics).toEqual(["a/#", "erp/#"]);
    expect(configIn(cwd).targets).toEqual({
      old: { url: URL, skip: ["Fake*"] },
      lab: { url: `${URL}1`, include: ["Simulators", "kiln.lot"] },
    });
    expect(read(cwd, "lot.config.json")).toContain('\r\n\t"rules": { "topic-case": "off" },\r\n');
  });

  test.each([
    [["--broker-version", "two"], "at least two of its numbers"],
    [["--external-topic", "a/#/b"], "is not a topic filter"],
    [["--target", "live=127.0.0.1"], "not the URL of a broker"],
    [["--target", "live=mqtt://ana:hunter2@127.0.0.1"], "Leave the login out"],
    [["--target", `live=${URL}`, "--include", "live=!Simluators"], "No file matches"],
    [["--skip", "live=Fake*"], "The target live has no URL"],
    [["--hooks", "claude,emacs"], "Give claude, cursor or copilot"],
  ])("%j is refused before anything is written", async (flags, message) => {
    const cwd = makeFolder({ "kiln.lot": OLD_PLANT });
    const { code, stderr } = await runLot(["init", ...flags], { cwd });
    expect([code, stderr, readdirSync(cwd)]).toEqual([2, expect.stringContaining(message), [".git", "kiln.lot"]]);
    expect(stderr).not.toContain("hunter2");
  });

  testInTerminal("in a terminal it asks, and Enter takes each proposal", async () => {
    const cwd = makeFolder(PLANT);
    const terminal = startInTerminal(["init"], { cwd, env: {} }, 200, 60);
    for (const [question, answer] of [
      [/Which version/, "2.22"],
      [/own these topics/, ""],
      [/URL of a broker/, URL],
      [/its name/, ""],
      [/another broker/, ""],
      [/Which files go to live/, ""],
      [/Which definitions stay off live/, "Fake*, CopyTypo"],
      [/in a baseline/, "n"],
    ]) {
      await terminal.waitFor(question);
      terminal.type(answer, KEY.enter);
    }
    expect(await terminal.ended).toBe(0);
    const live = { ...LIVE, skip: ["Fake*", "CopyTypo"] };
    expect(configIn(cwd)).toMatchObject({ brokerVersion: "2.22", externalTopics: TOPICS, targets: { live } });
    expect(terminal.screen()).not.toContain("questions are open");
  });
});

describe("--hooks", () => {
  const command = "lot hook";
  const CLAUDE = { matcher: "Edit|Write", hooks: [{ type: "command", command }] };

  test("gives each assistant its entry, once, and AGENTS.md leaves deploys to a person", async () => {
    const cwd = makeFolder();
    await init(cwd, "--hooks", "claude,cursor,copilot");
    expect(await init(cwd, "--hooks", "claude,cursor,copilot")).toEqual({ created: [], next: "" });
    const files = [".claude/settings.json", ".cursor/hooks.json", ".github/hooks/lot.json"];
    expect(files.map((file) => JSON.parse(read(cwd, file)))).toEqual([
      { hooks: { PostToolUse: [CLAUDE] } },
      { version: 1, hooks: { postToolUse: [{ matcher: "Write", command }] } },
      { hooks: { PostToolUse: [{ type: "command", command }] } },
    ]);
    expect(read(cwd, "AGENTS.md")).toMatch(/lot explain[^]*## Leave to a person[^]*lot deploy[^]*lot_deploy/);
  });

  test("adds it after those that are there, and keeps the rest of the file", async () => {
    const start = '\ufeff{\n    // ours\n    "permissions": { "allow": ["Bash(lot lint)"] },\n    "hooks": {\n';
    const cwd = makeFolder({
      ".claude/settings.json": `${start}        "PostToolUse": [{ "matcher": "Bash" }]\n    }\n}\n`,
    });
    await init(cwd, "--hooks", "claude");
    const text = read(cwd, ".claude/settings.json");
    expect(text.slice(0, start.length)).toBe(start);
    expect(JSON.parse(text.slice(1).replace("// ours", "")).hooks.PostToolUse).toEqual([{ matcher: "Bash" }, CLAUDE]);
  });

  test.each(['{"hooks": ', '{"hooks": []}', '{"hooks": {"postToolUse": {}}}', "[]"])(
    "leaves %s alone",
    async (text) => {
      const cwd = makeFolder({ ".cursor/hooks.json": text });
      const outcome = await runLot(["init", "--hooks", "cursor"], { cwd });
      expect(outcome).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("Cannot add a hook to .cursor/hooks.json"),
      });
      expect([read(cwd, ".cursor/hooks.json"), readdirSync(cwd)]).toEqual([text, [".cursor", ".git"]]);
    },
  );
});
