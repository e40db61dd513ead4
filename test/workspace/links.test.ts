import { readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { relativePath } from "../../src/base/paths.js";
import { projectForTarget } from "../../src/project/target-project.js";
import { loadProject, loadProjects } from "../../src/workspace/load-project.js";
import { makeFolder, notebook } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const action = (name, body = 'PUBLISH TOPIC "system/up" WITH 1') => `DEFINE ACTION ${name}\nON START DO\n    ${body}\n`;
const link = (folder, path, target) => symlinkSync(target, join(folder, path), "junction");
const read = (...parts) => readFileSync(join(...parts), "utf8");
const namesIn = (folder, { files }) => files.map(({ path }) => relativePath(path, folder));

describe("the walk", () => {
  const names = [..."abcdefghij"];
  function meshOf(filesOf) {
    const folder = makeFolder(Object.fromEntries(names.flatMap((name) => filesOf(name).map((file) => [file, "{}"]))));
    for (const from of names) for (const to of names) if (from !== to) link(folder, `${from}/${to}`, join(folder, to));
    return folder;
  }

  test("finds each file once, by its real path, in folders that all link to one another", () => {
    const folder = meshOf((name) => [`${name}/x.lot`]);
    expect(namesIn(folder, loadProject([folder]).project)).toEqual(names.map((name) => `${name}/x.lot`));
  });

  test("finds each project once, where those link to one another", () => {
    const folder = meshOf((name) => [`${name}/lot.config.json`]);
    expect(loadProjects([folder]).map(({ project }) => relativePath(project.root, folder))).toEqual([".", ...names]);
  });

  function linesSharing(config) {
    const folder = makeFolder({
      "lot.config.json": JSON.stringify(config),
      "common/a.lot": "",
      "n/n.lot": "",
      "s/s.lot": "",
    });
    for (const line of ["n", "s"]) link(folder, `${line}/shared`, join(folder, "common"));
    link(folder, "n/top", folder);
    return folder;
  }

  test("gives a target, and a folder that is named, what they reach by a link, but not by one to a folder above", () => {
    const folder = linesSharing({});
    const { project, requested } = loadProject([join(folder, "n")]);
    expect(namesIn(folder, project)).toEqual(["common/a.lot", "n/n.lot", "s/s.lot"]);
    expect([...requested].map((path) => relativePath(path, folder))).toEqual(["common/a.lot", "n/n.lot"]);
    for (const line of ["n", "s"]) {
      expect(namesIn(folder, projectForTarget(project, { include: [line] }))).toEqual([
        "common/a.lot",
        `${line}/${line}.lot`,
      ]);
    }
  });

  test.each([[{ include: ["s"] }], [{ exclude: ["common", "n"] }], [{ exclude: ["common/a.lot", "n"] }]])(
    "takes a file by its link where %j leaves its real path out",
    (config) => {
      const folder = linesSharing(config);
      expect(namesIn(folder, loadProject([folder]).project)).toEqual(["s/s.lot", "s/shared/a.lot"]);
    },
  );
});

describe("a link that leaves the repository", () => {
  const FIXABLE = notebook(`-- Up\n${action("StartUp")}`);
  const CALLEE = 'DEFINE ACTION send_up\nDO\n    PUBLISH TOPIC "system/up"  WITH 1\n';
  const OUTSIDE = { "v.lotnb": FIXABLE, "callee.lot": CALLEE };

  function checkout(path = "vendor", outsideFiles = {}) {
    const outside = makeFolder({ ...OUTSIDE, ...outsideFiles });
    const cwd = makeFolder({
      "lot.config.json": "{}",
      "a.lotnb": notebook(`-- Go\n${action("StartLine", "CALL ACTION send_up")}`),
    });
    link(cwd, path, outside);
    const state = () => readdirSync(outside).map((name) => [name, name === ".git" || read(outside, name)]);
    const before = state();
    const run = async (...args) => {
      const outcome = await runLot(args, { cwd });
      expect(state()).toEqual(before);
      return outcome;
    };
    return { cwd, outside, run };
  }
  const NAMED = expect.stringContaining("vendor is a link that leads out of the repository");

  test("is named by --unsafe-fixes, which mends the rest, and its files still compile", async () => {
    const { cwd, run } = checkout();
    expect(await run("lint", "--unsafe-fixes")).toMatchObject({ code: 0, stderr: NAMED });
    expect(JSON.parse(read(cwd, "a.lotnb"))[0].value).toMatch(/^DEFINE[^]*CALL ACTION send_up/);
    expect(JSON.parse((await run("compile")).stdout).definitions).toHaveLength(3);
  });

  test.each([["fmt"], ["convert", "."], ["lint", "--fix"], ["lint", "--update-baseline"]].map((args) => [args]))(
    "is named by %j, also where it leads to a project of its own",
    async (args) => {
      expect((await checkout("vendor", { "lot.config.json": "{}" }).run(...args)).stderr).toEqual(NAMED);
    },
  );

  test("stops a rename that needs it, even with --force, and no other", async () => {
    const { cwd, run } = checkout();
    expect(await run("rename", "action", "send_up", "SendUp", "--force")).toMatchObject({ code: 1, stdout: NAMED });
    expect(read(cwd, "a.lotnb")).toContain("send_up");
    expect((await run("rename", "action", "StartLine", "RunLine")).code).toBe(0);
  });

  test("is not written through where there is only a config, and no .git", async () => {
    const { cwd, run } = checkout();
    rmSync(join(cwd, ".git"), { recursive: true });
    expect(await run("fmt")).toMatchObject({ code: 2, stderr: NAMED });
  });

  test("gets no job from init, but does get what -o sends there", async () => {
    const { cwd, outside, run } = checkout(".github");
    expect(await run("init")).toMatchObject({ code: 2, stderr: expect.stringContaining(".github is a link") });
    await runLot(["convert", "a.lotnb", "-o", ".github/a.lot"], { cwd });
    expect(read(outside, "a.lot")).toContain("StartLine");
  });

  (process.platform === "win32" ? test.skip : test).each(["../absent.json", ".git/absent.json"])(
    "makes no file at %s, where it dangles",
    async (target) => {
      const cwd = join(makeFolder({ "in/.git/HEAD": "", "in/a.lot": CALLEE }), "in");
      symlinkSync(target, join(cwd, "lot.baseline.json"));
      expect((await runLot(["lint", "--update-baseline"], { cwd })).stderr).toContain(
        "lot.baseline.json: it is a link",
      );
      expect(() => read(cwd, target)).toThrow("ENOENT");
    },
  );

  test("is not one that leaves only the project", async () => {
    const repository = makeFolder({ "common/v.lotnb": FIXABLE, "plant/lot.config.json": "{}" });
    link(repository, "plant/common", join(repository, "common"));
    expect((await runLot(["lint", "--fix"], { cwd: join(repository, "plant") })).stderr).toBe("");
    expect(JSON.parse(read(repository, "common/v.lotnb"))[0].value).toMatch(/^DEFINE/);
  });
});

test("`lot test` runs the scenarios of a project in a subfolder against that project", async () => {
  const scenario = (payload) =>
    `tests:\n  - name: up\n    steps:\n      - expect: { topic: system/up, payload: ${payload} }\n`;
  const cwd = makeFolder({
    "lot.config.json": "{}",
    "a.lot": action("StartUp"),
    "a.test.yml": scenario(1),
    "sites/harbour/lot.config.json": "{}",
    "sites/harbour/b.lot": action("StartUp", 'PUBLISH TOPIC "system/up" WITH 2'),
    "sites/harbour/b.test.yml": scenario(1),
  });
  const { code, stdout } = await runLot(["test", "--format", "json"], { cwd });
  expect([code, JSON.parse(stdout).summary]).toMatchObject([1, { tests: 2, passed: 1 }]);
});
