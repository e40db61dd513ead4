// Each command of a first deploy, an update and a rollback of a broker project meets each fault.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { archiveOf } from "../../src/compile/archive.js";
import type { InjectedFault } from "../../src/sandbox/protocol/options.js";
import { sampleOf } from "../support/sample.js";
import * as make from "./support/definitions.js";
import { atChange, startRig, stateOf, type Rig } from "./support/rig.js";

const OLD = [make.action("Beat"), make.action("Gone"), make.python("Maths"), make.rule("Guard")];
const NEW = [make.action("Beat", 2), make.action("Pulse"), make.python("Maths", 2), make.rule("Guard", 2)];
const AD_HOC = make.action("Pulse", 7);
const BYSTANDER = make.action("Bystander");
const DEPLOY = ["deploy", "--yes", "--no-lint", "--target", "line"];

/** `steps` counts the commands that change something: the env value, the ad hoc action, and the project's own. */
const RUNS = {
  "first deploy": { old: [], steps: 4, isRollback: false },
  update: { old: OLD, steps: 8, isRollback: false },
  rollback: { old: OLD, steps: 8, isRollback: true },
};

const FAULTS: Record<string, { fault: InjectedFault; times?: number; kills?: boolean; before?: (rig: Rig) => void }> = {
  refusal: { fault: { kind: "refuse" } },
  "refusal that took effect": { fault: { kind: "refuse", leaves: "new" } },
  "lost reply": { fault: { kind: "drop-reply" } },
  "lost command": { fault: { kind: "drop-command" } },
  "command lost twice": { fault: { kind: "drop-command" }, times: 2 },
  "connection lost before it": { fault: { kind: "cut", when: "before" } },
  "connection lost after it": { fault: { kind: "cut", when: "after" } },
  "restart of the broker": { fault: { kind: "cut", when: "before" }, before: (rig) => rig.broker.restart() },
  "process killed before it": { fault: { kind: "drop-command" }, kills: true },
  "process killed after it": { fault: { kind: "drop-reply" }, kills: true },
};

const STEPS = Object.entries(RUNS).flatMap(([run, { steps }]) =>
  Array.from({ length: steps }, (_, index) => [run, index + 1] as const),
);
const CASES = Object.keys(FAULTS).flatMap((fault) => STEPS.map(([run, step]) => [run, fault, step] as const));

/** A broker just before `run`. `sides` are its states before and after the deploy, and `start` and `goal` those of the run. */
async function prepare(run: string, step: number) {
  const { old, isRollback } = RUNS[run];
  const rig = await startRig({
    definitions: [...old.map((seed) => ({ ...seed, project: "line" })), AD_HOC, BYSTANDER],
    env: { SITE: "old" },
    project: NEW,
    config: (url) => ({ targets: { line: { url, project: "line", env: { SITE: "new" } } } }),
  });
  const sides = [
    {
      state: { ...stateOf([...old, AD_HOC, BYSTANDER]), "env/SITE": "old" },
      active: old.length > 0 ? "line" : undefined,
    },
    { state: { ...stateOf([...NEW, BYSTANDER]), "env/SITE": "new" }, active: "line" },
  ];
  if (isRollback) await rig.lot(DEPLOY);
  const [start, goal] = isRollback ? sides.toReversed() : sides;
  const words = isRollback ? ["rollback", "--yes"] : DEPLOY;
  return { rig, store: rig.broker.store, sides, start, goal, words, first: rig.sent().length + step };
}

test.each(sampleOf(CASES, 9))("%s, with a %s at step %i, ends wholly old or wholly new", async (run, name, step) => {
  const [{ old, steps }, { fault, times = 1, kills, before }] = [RUNS[run], FAULTS[name]];
  const { rig, store, sides, start, goal, words, first } = await prepare(run, step);
  const [history, frozen] = [join(rig.folder, ".lot", "history"), join(rig.folder, ".frozen")];
  const idle: string[] = [];
  rig.intercept = ({ changeNumber = 0, verb }) => {
    if (old.length > 0 && store.activeProject === undefined) idle.push(verb);
    if (changeNumber < first || changeNumber >= first + times) return undefined;
    before?.(rig);
    if (kills) {
      cpSync(history, frozen, { recursive: true });
      rig.gate.isShut = true;
      rig.gate.cut();
    }
    return fault;
  };
  const { code, all } = await rig.lot(words);
  const context = `${rig.sent().join(", ")}\n${all}`;
  let side = code === 0 ? goal : start;
  if (kills) {
    rmSync(history, { recursive: true });
    cpSync(frozen, history, { recursive: true });
    rig.gate.isShut = false;
    const repair = await rig.lot(["rollback", "--yes"]);
    expect([context, repair.all, code, repair.code]).toEqual([context, repair.all, 3, 0]);
    side = sides[0];
  } else if (code !== 0) expect(context).toContain("holds what it held before");
  else expect([context, rig.sent().length >= first - step + steps]).toEqual([context, true]);

  const stored = [...store.projects.keys()].filter((each) => !all.includes(`The copy ${each} is still stored`));
  const expected = { context, ...side, stored: side.active ? ["line"] : [], idle: [] };
  expect({ context, state: rig.state(), active: store.activeProject, stored, idle }).toEqual(expected);
  rig.broker.restart();
  expect({ context, state: rig.state() }).toEqual({ context, state: side.state });
});

test.each(sampleOf(STEPS, 3))(
  "%s, where the broker restarts with nothing at step %i, names what is lost",
  async (run, step) => {
    const { rig, store, goal, words, first } = await prepare(run, step);
    rig.intercept = atChange(first, () => {
      rig.wipe();
      return { kind: "cut", when: "before" };
    });
    const { code, stdout } = await rig.lot([...words, "--format", "json"]);
    expect([code, JSON.parse(stdout).brokers[0]]).toMatchObject([
      1,
      { outcome: "partial", missing: expect.arrayContaining(["action/Bystander"]) },
    ]);

    rig.broker.store.put(BYSTANDER);
    const again = await rig.lot(words);
    expect([again.all, again.code, rig.state(), store.activeProject]).toEqual([again.all, 0, goal.state, goal.active]);
  },
);

test.each(sampleOf(STEPS, 3))(
  "%s, where another client loads another project at step %i, says so",
  async (run, step) => {
    const { rig, store, sides, words, first } = await prepare(run, step);
    store.projects.set("theirs", archiveOf("theirs", [make.action("Theirs")]));
    // It runs just after our command.
    rig.intercept = atChange(first, () => void rig.sendAsOther("-loadProject theirs"));
    const { code, all } = await rig.lot(words);
    expect(all).toMatch(/Someone else (has loaded the broker project theirs|loaded or unloaded a broker project)/);
    expect([all, code, store.activeProject]).toEqual([all, 1, "theirs"]);
    expect(all).not.toContain("holds what it held before");

    const refused = await rig.lot(["rollback", "--yes"]);
    expect([refused.code, refused.all]).toEqual([1, expect.stringContaining("theirs is active by now")]);
    const forced = await rig.lot(["rollback", "--yes", "--force"]);
    expect([forced.all, forced.code, rig.state(), store.activeProject]).toEqual([
      forced.all,
      0,
      sides[0].state,
      sides[0].active,
    ]);
  },
);
