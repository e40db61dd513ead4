// A broker project where others act too, where input is missing, and on brokers that differ from the sandbox.
import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { unzipSync, zipSync } from "fflate";
import { TOPICS } from "../../src/broker/protocol/topics.js";
import { archiveOf } from "../../src/compile/archive.js";
import { runLot } from "../support/run-lot.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { rewriteMessages, rewriteReplies } from "./support/rewrite.js";
import { atChange, startRig, stateOf, type Rig, type RigOptions } from "./support/rig.js";

const OLD = [make.action("Beat"), make.action("Steady"), make.python("Maths")];
const NEW = [make.action("Beat", 2), make.action("Steady"), make.python("Maths")];
const AS_PROJECT = ["--project", "line", "--no-lint"];
const ROLLBACK = ["rollback", "--yes"];

const owned = (seeds = OLD) => seeds.map((seed) => ({ ...seed, project: "line" }));
const startUpdate = (options?: RigOptions) => startRig({ definitions: owned(), project: NEW, ...options });

function replaceAsOther({ broker }: Rig, seeds: typeof OLD): void {
  broker.store.projects.set("line", archiveOf("line", seeds));
  broker.restart();
}

describe("someone else", () => {
  const THEIRS = {
    adds: [...NEW, make.action("Theirs")],
    "changes an action of": [NEW[0], make.action("Steady", 7), NEW[2]],
    "changes a script of": [NEW[0], NEW[1], make.python("Maths", 7)],
    "takes from": [NEW[0], NEW[2]],
  };

  test.each(Object.entries(THEIRS))("%s the project after a deploy, so its rollback is refused", async (_, theirs) => {
    const rig = await startUpdate();
    await rig.deploy(...AS_PROJECT);
    replaceAsOther(rig, theirs);
    const { code, all } = await rig.lot(ROLLBACK);
    expect([code, all, rig.state()]).toEqual([1, expect.stringContaining("Someone has changed"), stateOf(theirs)]);
    expect([(await rig.lot([...ROLLBACK, "--force"])).code, rig.state()]).toEqual([0, stateOf(OLD)]);
  });

  test.each([[[...OLD, make.action("Theirs")]], [[OLD[0], OLD[1], make.python("Maths", 7)]]])(
    "replaces the project between the plan and the yes, so nothing is sent",
    async (theirs) => {
      const rig = await startUpdate();
      const confirm = () => (replaceAsOther(rig, theirs), true);
      const { code, all } = await rig.lot(["deploy", ...AS_PROJECT], { confirm });
      expect([code, all, rig.sent()]).toEqual([1, expect.stringContaining("files of the broker project line"), []]);
    },
  );

  test("deploys the same project at the same time, and their version stays", async () => {
    const rig = await startUpdate();
    const theirs = [make.action("Beat", 7), OLD[1], OLD[2]];
    const archive = Buffer.from(archiveOf("line", theirs)).toString("base64");
    rig.intercept = atChange(2, () => {
      for (const text of ["-removeProject line", `-addProject zip64:${archive} line`, "-loadProject line"])
        rig.sendAsOther(text);
      return undefined;
    });
    const { code, all } = await rig.deploy(...AS_PROJECT);
    expect([code, all, rig.state()]).toEqual([
      1,
      expect.stringContaining("Someone else is replacing"),
      stateOf(theirs),
    ]);
  });

  test("changes a definition between the two loads, and is named", async () => {
    const rig = await startUpdate();
    rig.intercept = atChange(3, () => void rig.writeAsOther(make.action("Steady", 7)));
    expect((await rig.deploy(...AS_PROJECT)).all).toContain("Someone else changed action Steady during this run");
  });
});

test("a rollback of a move to a project lists what goes back to single commands, and can be rolled back", async () => {
  const rig = await startRig({ deployed: OLD, project: OLD });
  await rig.deploy(...AS_PROJECT);
  const back = await rig.lot([...ROLLBACK, "--format", "json"]);
  expect(changesIn(back)).toHaveLength(3);
  expect(JSON.parse(back.stdout).brokers[0].warnings).toEqual([expect.stringContaining("line is unloaded")]);
  expect([rig.state(), rig.broker.store.activeProject]).toEqual([stateOf(OLD), undefined]);
  expect((await rig.lot([...ROLLBACK, "3"])).code).toBe(0);
  expect(rig.broker.store.all().filter(({ project }) => project === "line")).toHaveLength(3);
});

test("a definition that never loaded does not stop the rollback of a rollback", async () => {
  const definitions = owned([...OLD, make.action("Bad")]);
  const rig = await startUpdate({ definitions, failsToLoad: ({ name }) => name === "Bad" });
  rig.broker.restart();
  await rig.deploy(...AS_PROJECT);
  expect([(await rig.lot(ROLLBACK)).code, rig.state()]).toEqual([0, stateOf(OLD)]);
  expect([(await rig.lot([...ROLLBACK, "2"])).code, rig.state()]).toEqual([0, stateOf(NEW)]);
});

test("a rollback takes a hotfix out of the archive again, and leaves it running", async () => {
  const rig = await startUpdate();
  rig.broker.store.put({ ...NEW[0], project: "line" });
  await rig.deploy(...AS_PROJECT);
  expect([(await rig.lot(ROLLBACK)).code, rig.state()]).toEqual([0, stateOf(NEW)]);
  rig.broker.restart();
  expect(rig.state()).toEqual(stateOf(OLD));
});

describe("missing input", () => {
  const steady = (rig: Rig) => join(rig.folder, "src/action-Steady.lot");
  const GAPS: Record<string, (rig: Rig) => void> = {
    "leads to nothing": (rig) => {
      rmSync(steady(rig));
      symlinkSync("nowhere", join(rig.folder, "src/shared"));
    },
    "matches no file": (rig) => {
      rmSync(steady(rig));
      writeFileSync(join(rig.folder, "lot.config.json"), JSON.stringify({ include: ["src/**", "shared/**"] }));
    },
    "is empty": (rig) => writeFileSync(steady(rig), ""),
  };

  test.each(Object.keys(GAPS).flatMap((words) => [true, false].map((hasHistory) => [words, hasHistory] as const)))(
    "that %s stops a removal (history: %s)",
    async (words, hasHistory) => {
      const rig = await startUpdate();
      if (hasHistory) await rig.deploy(...AS_PROJECT);
      const before = rig.state();
      GAPS[words](rig);
      const { code, all } = await rig.deploy(...AS_PROJECT);
      expect([code, all, rig.state()]).toEqual([1, expect.stringContaining(words), before]);
    },
  );

  test("stops the writing of an archive", async () => {
    const rig = await startUpdate();
    GAPS["matches no file"](rig);
    const { code, stderr } = await runLot(["compile", "--project", "line", "-o", "line.zip"], { cwd: rig.folder });
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining("`shared/**` in the config's `include` matches no file"),
    ]);
  });
});

test("pull takes what runs from a plain file of the archive, and names a notebook that it cannot read", async () => {
  const rig = await startRig({ definitions: owned() });
  const { store } = rig.broker;
  const plain = make.action("Plain");
  const more = { "plain.lot": Buffer.from(plain.source), "cut.lotnb": Buffer.from('[{"kind"') };
  store.projects.set("line", zipSync({ ...unzipSync(store.projects.get("line")), ...more }));
  store.put({ ...plain, project: "line" });
  const { stdout, stderr } = await rig.lot(["pull", "--project", "line", "--format", "json"]);
  const { file } = JSON.parse(stdout).brokers[0].definitions.find(({ name }) => name === "Plain");
  expect([readFileSync(join(rig.folder, file), "utf8"), stderr]).toEqual([
    `${plain.source}\n`,
    expect.stringContaining("cut.lotnb"),
  ]);
});

test("pull names a definition that failed to load, and the next plan blames nobody for its absence", async () => {
  const rig = await startRig({ definitions: owned(), failsToLoad: ({ name }) => name === "Beat" });
  rig.broker.restart();
  expect((await rig.lot(["pull", "--project", "line"])).stderr).toContain("action Beat, which the broker does not run");
  const { code, stdout } = await rig.lot(["plan", ...AS_PROJECT, "--refuse-drift"]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("create action Beat")]);
});

test("a lint error does not point at --skip, which a broker project refuses", async () => {
  const script = { ...make.python("Maths"), source: "# Script Name: Maths\ndef value():\n    return 7 // 2" };
  const { code, all } = await (await startUpdate({ project: [script] })).deploy("--project", "line");
  expect([code, all]).toEqual([1, expect.stringContaining("Correct them. --no-lint")]);
});

describe("a broker that differs from the sandbox", () => {
  const READINGS: Record<string, (rig: Rig) => void> = {
    "has other keys in its list of projects": (rig) =>
      rewriteReplies(rig, /\{"name":("[^"]*"),"status":"(\w+)"\}/g, '{"projectName":$1,"state":"is-$2"}'),
    "gives failed definitions as errors": (rig) => rewriteReplies(rig, /"warnings":\["Failed/, '"errors":["Failed'),
    "lists a Thing's children as the project's": (rig) =>
      rewriteMessages(rig, (payload, topic) => {
        const root = /\{"type":"thing","name":"Tank",("origin":\{[^}]*\})\}/.exec(payload);
        const child = `{"type":"action","name":"Tank_Fill",${root?.[1]}}`;
        return [topic === TOPICS.output && root ? payload.replace(root[0], `${root[0]},${child}`) : payload];
      }),
  };
  const [old, next] = [
    [...OLD, make.thing("Tank")],
    [...NEW, make.thing("Tank", 2)],
  ];

  test.each(Object.keys(READINGS))("and %s takes a failed update, an update and a rollback", async (reading) => {
    let isFailing = true;
    const failsToLoad = ({ source }) => isFailing && source === NEW[0].source;
    const rig = await startRig({ definitions: owned(old), project: next, failsToLoad });
    READINGS[reading](rig);
    const failed = await rig.deploy(...AS_PROJECT);
    expect([failed.code, failed.all, rig.state()]).toEqual([
      1,
      expect.stringMatching(/told to fail it.*holds what it held before/s),
      stateOf(old),
    ]);
    isFailing = false;
    expect(changesIn(await rig.deploy(...AS_PROJECT, "--format", "json"))).toEqual([
      "update action/Beat applied",
      "update thing/Tank applied",
    ]);
    expect((await rig.deploy(...AS_PROJECT)).stdout).toContain("up to date");
    expect([(await rig.lot(ROLLBACK)).code, rig.state()]).toEqual([0, stateOf(old)]);
  });

  test("and runs a project that it does not list is refused, since nothing could put that back", async () => {
    const rig = await startUpdate();
    rig.broker.store.projects.delete("line");
    const { code, all } = await rig.deploy(...AS_PROJECT);
    expect([code, all, rig.sent()]).toEqual([1, expect.stringContaining("which the broker does not list"), []]);
  });
});
