import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { parse } from "yaml";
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
  expect(created).toEqual(["lot.config.json", "AGENTS.md", ".pre-commit-config.yaml", ".github/workflows/lot.yml"]);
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
  expect(created).toEqual(["lot.config.json", "lot.gitlab-ci.yml"]);
  for (const [name, text] of Object.entries(mine)) expect(read(cwd, name)).toBe(text);
  expect(next).toMatch(/Add a line to AGENTS.md[^]*id: lot-lint[^]*include: lot.gitlab-ci.yml/);
  expect(parse(read(cwd, "lot.gitlab-ci.yml")).lot).toMatchObject({
    script: expect.arrayContaining(["lot fmt --check"]),
    variables: { LOT_ALLOWED_BROKERS: "", LOT_ALLOWED_VARIABLES: "" },
  });
});

test("a folder of a project stays in that project", async () => {
  const cwd = makeFolder({ "lot.config.json": "{}", "kiln/kiln.lot": OLD_PLANT });
  expect((await init(cwd, "kiln", "--ci", "none")).created).toEqual(["kiln/AGENTS.md", "kiln/.pre-commit-config.yaml"]);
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
