import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { unzipSync, zipSync } from "fflate";
import { makeFolder } from "../support/folder.js";
import { connectClient } from "../support/mqtt-client.js";
import { runLot } from "../support/run-lot.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { startRig, stateOf, type Rig, type RigOptions } from "./support/rig.js";

const OLD = [make.action("Beat"), make.action("Gone"), make.python("Maths"), make.rule("Guard")];
const NEW = [make.action("Beat", 2), make.action("Pulse"), make.python("Maths", 2), make.rule("Guard")];
const AS_PROJECT = ["--project", "line", "--no-lint"];
const JSON_FLAGS = ["--format", "json"];

const ownedBy = (project: string, seeds = OLD) => seeds.map((seed) => ({ ...seed, project }));
const startUpdate = (options?: RigOptions) => startRig({ definitions: ownedBy("line"), project: NEW, ...options });
const projectsOf = ({ broker: { store } }: Rig) => [store.activeProject, [...store.projects.keys()]];

describe("lot deploy --project", () => {
  test("adds and loads a first version, and then has nothing to send, with or without a history", async () => {
    const rig = await startRig({ project: NEW });
    const { code, stdout } = await rig.deploy(...AS_PROJECT);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/every ON START fires, .*4 changes, read back/s)]);
    expect([rig.sent(), rig.state()]).toEqual([["-addProject line", "-loadProject line"], stateOf(NEW)]);
    expect((await rig.deploy(...AS_PROJECT)).stdout).toContain("up to date (4 definitions)");
    const other = await startRig({ definitions: ownedBy("line", NEW), project: NEW });
    expect([(await other.deploy(...AS_PROJECT)).code, rig.sent().length, other.sent()]).toEqual([0, 2, []]);
  });

  test("updates through a second name, lists the changes by definition, and says the price", async () => {
    const rig = await startUpdate();
    const result = await rig.deploy(...AS_PROJECT, ...JSON_FLAGS);
    expect(changesIn(result)).toEqual([
      "update python/Maths applied",
      "update action/Beat applied",
      "create action/Pulse applied",
      "remove action/Gone applied",
    ]);
    expect(JSON.parse(result.stdout).brokers[0].warnings[0]).toMatch(/ON START fires twice.*access rule too/);
    expect(rig.sent()).toEqual([
      "-addProject line-lotswap",
      "-loadProject line-lotswap",
      "-removeProject line",
      "-addProject line",
      "-loadProject line",
      "-removeProject line-lotswap",
    ]);
    rig.broker.restart();
    expect([rig.state(), projectsOf(rig)]).toEqual([stateOf(NEW), ["line", ["line"]]]);
  });

  test("a definition that fails to load fails the deploy, though the load succeeds", async () => {
    const rig = await startUpdate({ failsToLoad: ({ name }) => name === "Pulse" });
    const result = await rig.deploy(...AS_PROJECT, ...JSON_FLAGS);
    const { outcome, changes } = JSON.parse(result.stdout).brokers[0];
    expect([result.code, outcome, rig.state(), projectsOf(rig)]).toEqual([
      1,
      "restored",
      stateOf(OLD),
      ["line", ["line"]],
    ]);
    expect(changes.filter(({ status }) => status === "failed")).toMatchObject([
      { name: "Pulse", error: expect.stringContaining("told to fail it") },
    ]);
  });

  test("the broker's validation stops it before anything that runs is touched", async () => {
    const broken = { ...make.action("Beat"), source: 'DEFINE ACTION Beat\nON TOPIC "a" DO\n    SET SET' };
    const rig = await startUpdate({ project: [broken], unknownVerbs: ["-validateLot"] });
    const { code, all } = await rig.deploy(...AS_PROJECT);
    expect([code, all]).toEqual([1, expect.stringContaining("validation refused the project: action Beat (src/")]);
    expect(rig.sent()).toEqual(["-addProject line-lotswap", "-removeProject line-lotswap"]);
  });

  test("a rollback brings back every file of the old archive, which was on disk before the first change", async () => {
    const rig = await startUpdate();
    const files = { ...unzipSync(rig.broker.store.projects.get("line")), "README.md": new Uint8Array([35]) };
    rig.broker.store.projects.set("line", zipSync(files));
    const saved: string[][] = [];
    rig.intercept = ({ changeNumber }) =>
      void (changeNumber === 1 && saved.push(readdirSync(join(rig.folder, ".lot/history"))));
    expect((await rig.deploy(...AS_PROJECT)).stdout).toContain("give way to one notebook: README.md");
    expect(saved[0].filter((name) => name.endsWith(".zip"))).toHaveLength(1);
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect([rig.state(), unzipSync(rig.broker.store.projects.get("line"))]).toEqual([stateOf(OLD), files]);
  });

  test("names an ad hoc definition that would shadow ours, leaves the others, and a rollback puts it back", async () => {
    const adHoc = [make.action("Beat", 7), make.rule("Guard", 7), make.action("Theirs")];
    const rig = await startRig({ definitions: adHoc, project: NEW });
    const { code, stdout } = await rig.deploy(...AS_PROJECT);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/update action Beat.*\n.*ad hoc, and would shadow/)]);
    expect(rig.state()).toEqual(stateOf([...NEW, make.action("Theirs")]));
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect([rig.state(), projectsOf(rig)]).toEqual([stateOf(adHoc), [undefined, []]]);
  });

  test("with --prune, moving to a project also removes what single commands left", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    expect([(await rig.deploy(...AS_PROJECT, "--prune")).code, rig.state()]).toEqual([0, stateOf(NEW)]);
    expect([(await rig.lot(["rollback", "--yes"])).code, rig.state()]).toEqual([0, stateOf(OLD)]);
  });

  test("a hotfix is drift, survives a failed deploy, and once in the files goes into the archive", async () => {
    const rig = await startUpdate({ failsToLoad: ({ name }) => name === "Pulse" });
    const hotfix = make.action("Beat", 7);
    rig.broker.store.put({ ...hotfix, project: "line" });
    expect([(await rig.deploy(...AS_PROJECT, "--refuse-drift")).code, rig.sent()]).toEqual([1, []]);
    expect([(await rig.deploy(...AS_PROJECT)).code, rig.state()]).toEqual([1, stateOf([...OLD, hotfix])]);
    rig.write([...OLD, hotfix]);
    expect((await rig.deploy(...AS_PROJECT)).stdout).toContain("which a restart would bring back");
    rig.broker.restart();
    expect(rig.state()).toEqual(stateOf([...OLD, hotfix]));
  });

  test("refuses to stop another project; with --force a rollback loads that again", async () => {
    const rig = await startRig({ definitions: ownedBy("theirs"), project: NEW });
    const { code, all } = await rig.deploy(...AS_PROJECT);
    expect([code, all, rig.sent()]).toEqual([1, expect.stringContaining("project theirs is active"), []]);
    expect([(await rig.deploy(...AS_PROJECT, "--force")).code, rig.state()]).toEqual([0, stateOf(NEW)]);
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect([rig.state(), projectsOf(rig)]).toEqual([stateOf(OLD), ["theirs", ["theirs"]]]);
  });

  test("clears away a copy that an earlier run left, and loads nothing for that", async () => {
    const rig = await startUpdate({ project: OLD });
    rig.broker.store.projects.set("line-lotswap", zipSync({}));
    expect([(await rig.deploy(...AS_PROJECT)).code, rig.sent()]).toEqual([0, ["-removeProject line-lotswap"]]);
  });

  test("a target names the project, its filters shape the archive, and a change of env alone loads nothing", async () => {
    const config = (site: string) => (url: string) => ({
      targets: { line: { url, project: "line", skip: ["Pulse"], env: { SITE: site } } },
    });
    const rig = await startRig({ project: NEW, config: config("north") });
    await rig.deploy("--target", "line", "--no-lint");
    writeFileSync(join(rig.folder, "lot.config.json"), JSON.stringify(config("south")(rig.url)));
    await rig.deploy("--target", "line", "--no-lint");
    expect(rig.sent()).toEqual(["-setEnv SITE", "-addProject line", "-loadProject line", "-setEnv SITE"]);
    expect(Object.keys(rig.state())).not.toContain("action/Pulse");
  });

  test.each<[string[], number, string, RigOptions]>([
    [["--only", "Beat"], 2, "--only would remove all the rest", {}],
    [["--skip", "Beat"], 2, "--skip would remove all the rest", {}],
    [["--project", "a/b"], 2, "cannot name a broker project", {}],
    [[], 1, "has no broker projects", { protocol: 1, definitions: [] }],
  ])("%j is exit %i, and nothing is sent", async (flags, exit, words, options) => {
    const rig = await startUpdate(options);
    const { code, all } = await rig.deploy(...AS_PROJECT, ...flags);
    expect([code, all, rig.sent()]).toEqual([exit, expect.stringContaining(words), []]);
  });

  test("a path to a part is exit 2", async () => {
    const rig = await startUpdate();
    const { code, all } = await rig.deploy(...AS_PROJECT, join(rig.folder, "src/action-Beat.lot"));
    expect([code, all]).toEqual([2, expect.stringContaining("a path to a part, would remove")]);
  });

  test("an archive above the size limit is refused before anything is sent", async () => {
    const table = Array.from({ length: 820 }, () => `ROWS.append("${randomBytes(10_000).toString("base64url")}")`);
    const script = make.python("Table");
    const rig = await startRig({ project: [{ ...script, source: [script.source, "ROWS = []", ...table].join("\n") }] });
    const { code, all } = await rig.deploy(...AS_PROJECT);
    expect([code, all, rig.sent()]).toEqual([1, expect.stringContaining("none above 8,000,000 bytes"), []]);
  });

  test("a plain deploy over a project's definition points at --project", async () => {
    const { code, all } = await (await startUpdate()).deploy("--no-lint");
    expect([code, all]).toEqual([1, expect.stringContaining("give --project line")]);
  });

  test("in a sandbox that runs, ON START fires at each load, after its listeners are there", async () => {
    const starter = {
      kind: "action",
      name: "Announce",
      source: 'DEFINE ACTION Announce\nON START DO\n    PUBLISH TOPIC "line/pulse/in" WITH 1',
    };
    const rig = await startUpdate({ runs: true, project: [starter, ...NEW] });
    const { next } = await connectClient(rig.url, ["line/pulse/out"]);
    expect((await rig.deploy(...AS_PROJECT)).code).toBe(0);
    expect([(await next("line/pulse/out")).text, (await next("line/pulse/out")).text]).toEqual(["1", "1"]);
  });
});

test("status says whether the project is active", async () => {
  const rig = await startUpdate();
  const projectIn = async (name: string) =>
    JSON.parse((await rig.lot(["status", "--project", name, ...JSON_FLAGS])).stdout).brokers[0].project;
  expect(await projectIn("line")).toEqual({ name: "line", state: "active", active: "line" });
  expect(await projectIn("other")).toEqual({ name: "other", state: "absent", active: "line" });
});

test("pull takes the project's definitions, Python too, and no ad hoc one", async () => {
  const rig = await startRig({ definitions: [...ownedBy("line"), make.action("Theirs")] });
  const { stdout } = await rig.lot(["pull", "--project", "line", ...JSON_FLAGS]);
  expect(JSON.parse(stdout).brokers[0].definitions.map(({ name }) => name)).toEqual(["Maths", "Beat", "Gone", "Guard"]);
  expect((await rig.deploy(...AS_PROJECT)).stdout).toContain("up to date");
});

test("compile --project writes one notebook and nothing else, with the same bytes in any time zone", async () => {
  const files = {
    "a.lot": `// A note\n${NEW[0].source}\n`,
    "maths.py": `${NEW[2].source}\n`,
    ".broker": "mqtt://127.0.0.1",
    ".env": "A=1",
  };
  const cwd = makeFolder(files);
  const compile = async (TZ: string) => {
    await runLot(["compile", "--project", "line", "-o", "line.zip"], { cwd, env: { TZ } });
    return readFileSync(join(cwd, "line.zip"));
  };
  const archive = await compile("Asia/Tokyo");
  expect(await compile("America/Lima")).toEqual(archive);
  expect(
    Object.entries(unzipSync(archive)).map(([name, bytes]) => [name, JSON.parse(Buffer.from(bytes).toString())]),
  ).toEqual([
    [
      "line.lotnb",
      [
        { kind: 2, language: "python", value: NEW[2].source },
        { kind: 2, language: "lot", value: NEW[0].source },
      ],
    ],
  ]);
  expect((await runLot(["compile", "--project", "line", "-o", "a.lot"], { cwd })).code).toBe(2);
});
