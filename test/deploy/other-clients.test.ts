// Others act at the same broker while a deploy runs, or between two deploys.
import { describe, expect, test } from "@jest/globals";
import { showsSource } from "../../src/deploy/plan/rewording.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { atChange, startRig, stateOf } from "./support/rig.js";

const [beat, pulse] = [(n = 1) => make.action("Beat", n), (n = 1) => make.action("Pulse", n)];
const brokerIn = ({ stdout }) => JSON.parse(stdout).brokers[0];
/** Calls `act` when the first command on Pulse arrives. */
const atPulse = (act) => {
  let isDone = false;
  return ({ argument, changeNumber }) => {
    if (isDone || !changeNumber || !argument.includes("Pulse")) return undefined;
    isDone = true;
    return act();
  };
};

describe.each([2, 1] as const)("protocol %i", (protocol) => {
  test.each([make.action, make.model, make.route, make.rule])(
    "a text that another client wrote over ours is named and left, and the rest undone: %#",
    async (maker) => {
      const project = [maker("Beat", 2), make.rule("Pulse")];
      const rig = await startRig({ protocol, deployed: [maker("Beat")], project });
      rig.intercept = atPulse(() => void rig.broker.store.put(maker("Beat", 7)));
      const outcome = await rig.deploy("--no-lint", "--format", "json");
      expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(/Someone else changed \w+ Beat/) });
      expect(brokerIn(outcome).outcome).toBe("partial");
      expect(rig.state()).toEqual(stateOf([maker("Beat", 7)]));
      expect((await rig.lot(["plan", "--check", "--no-lint", "--only", "Beat"])).code).toBe(1);
      expect((await rig.deploy("--no-lint", "--refuse-drift")).code).toBe(1);
      expect(rig.state()).toEqual(stateOf([maker("Beat", 7)]));
    },
  );

  test("so is one over a definition that needed no change", async () => {
    const rig = await startRig({ protocol, deployed: [beat()], project: [beat(), pulse()] });
    rig.intercept = atPulse(() => void rig.broker.store.put(beat(7)));
    const outcome = await rig.deploy("--format", "json");
    expect([outcome.code, rig.state()]).toEqual([1, stateOf([beat(7)])]);
    expect(brokerIn(outcome)).toMatchObject({ outcome: "partial", changedByOthers: ["action/Beat"] });
  });

  test("a definition that another client changes before its turn is not overwritten", async () => {
    const project = [beat(), make.action("Middle"), pulse(2)];
    const rig = await startRig({ protocol, deployed: [pulse()], project });
    rig.intercept = atChange(1, () => void rig.writeAsOther(pulse(7)));
    expect((await rig.deploy()).code).toBe(1);
    expect(rig.state()).toEqual(stateOf([pulse(7)]));
  });

  test("a lost reply is not followed by a second try over someone else's text", async () => {
    const rig = await startRig({ protocol, project: [beat()] });
    rig.intercept = atChange(1, () => (rig.broker.store.put(beat(7)), { kind: "drop-command" }));
    expect([(await rig.deploy()).code, rig.state()]).toEqual([1, stateOf([beat(7)])]);
  });

  test.each([
    ["replaced", (store) => store.put(beat(7)), [beat(7)]],
    ["removed", (store) => store.delete("action", "Beat"), []],
  ])("an undo leaves what a colleague has %s since", async (_, act, left) => {
    const rig = await startRig({ protocol, deployed: [beat()], project: [beat(2), pulse()] });
    rig.intercept = atPulse(() => (act(rig.broker.store), { kind: "refuse" }));
    const outcome = await rig.deploy("--format", "json");
    expect([outcome.code, brokerIn(outcome).outcome, rig.state()]).toEqual([1, "partial", stateOf(left)]);
    expect(outcome.stderr).toContain(
      "No change of this run remains. Changed by someone else, and left so: action Beat.",
    );
  });

  test("what a restart has lost is sent again", async () => {
    const rig = await startRig({ protocol, deployed: [beat()], project: [beat(), pulse()] });
    rig.intercept = atPulse(() => (rig.wipe(), { kind: "cut", when: "before" }));
    expect(await rig.deploy()).toMatchObject({ code: 0, stdout: expect.stringContaining("sent action Beat again") });
    expect(rig.state()).toEqual(stateOf([beat(), pulse()]));
  });

  test("what a restart has lost and --only keeps from being sent fails the deploy", async () => {
    const rig = await startRig({ protocol, deployed: [beat()], project: [beat(), pulse()] });
    rig.intercept = atPulse(() => (rig.wipe(), { kind: "cut", when: "before" }));
    const outcome = await rig.deploy("--only", "Pulse", "--format", "json");
    expect([outcome.code, rig.state()]).toEqual([1, stateOf([pulse()])]);
    expect(brokerIn(outcome)).toMatchObject({ outcome: "partial", missing: ["action/Beat"] });
  });

  test("an undo after a restart is not called restored", async () => {
    const rig = await startRig({ protocol, deployed: [beat()], project: [beat(), pulse()] });
    rig.intercept = ({ changeNumber }) =>
      changeNumber === 1
        ? (rig.wipe(), { kind: "cut", when: "before" })
        : changeNumber
          ? { kind: "refuse" }
          : undefined;
    const outcome = await rig.deploy("--format", "json");
    expect(outcome.code).toBe(1);
    expect(brokerIn(outcome)).toMatchObject({ outcome: "partial", missing: ["action/Beat"] });
  });
});

test("a restart during the read-back is found", async () => {
  const rig = await startRig({ deployed: [beat()], project: [beat(), pulse()] });
  let lists = 0;
  rig.intercept = ({ verb }) =>
    verb === "-listEntities" && rig.sent().length > 0 && ++lists === 2
      ? (rig.wipe(), { kind: "cut", when: "before" })
      : undefined;
  expect([(await rig.deploy()).code, rig.state()]).toEqual([0, stateOf([beat(), pulse()])]);
});

test("a rollback leaves a hotfix until it is forced", async () => {
  const rig = await startRig({ deployed: [beat()], project: [beat(2)] });
  await rig.deploy();
  rig.broker.store.put(beat(7));
  expect([(await rig.lot(["rollback", "--yes"])).code, rig.state()]).toEqual([1, stateOf([beat(7)])]);
  expect([(await rig.lot(["rollback", "--yes", "--force"])).code, rig.state()]).toEqual([0, stateOf([beat()])]);
});

describe("--refuse-drift", () => {
  test.each([
    ["an update", [beat(), pulse()], ["--refuse-drift"], {}],
    ["a removal", [pulse()], ["--refuse-drift", "--prune"], {}],
    ["an update, by the target's refuseDrift", [beat(), pulse()], [], { refuseDrift: true }],
  ])("keeps a hotfix from %s, until --force", async (_, project, words, more) => {
    const config = (url) => ({ targets: { line: { url, ...more } } });
    const rig = await startRig({ config, deployed: [beat()], project });
    rig.broker.store.put(beat(7));
    const flags = [...words, "--target", "line"];
    expect((await rig.lot(["plan", ...flags])).code).toBe(1);
    const outcome = await rig.deploy(...flags, "--format", "json");
    expect([outcome.code, rig.sent()]).toEqual([1, []]);
    expect(brokerIn(outcome)).toMatchObject({ outcome: "refused", refusals: [expect.stringContaining("action Beat")] });
    expect([(await rig.deploy(...flags, "--force")).code, rig.state()]).toEqual([0, stateOf(project)]);
  });

  test("lets our own change through, and a drift that the deploy leaves alone", async () => {
    const rig = await startRig({ deployed: [beat(), pulse()], project: [beat(), pulse(2)] });
    rig.broker.store.put(beat(7));
    const outcome = await rig.deploy("--refuse-drift", "--skip", "Beat", "--format", "json");
    expect([outcome.code, changesIn(outcome)]).toEqual([0, ["update action/Pulse applied"]]);
    expect(brokerIn(outcome).warnings).toBeUndefined();
  });

  test("says that it cannot tell without a history", async () => {
    const rig = await startRig({ definitions: [beat(7)], project: [beat()] });
    expect(await rig.deploy("--refuse-drift")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/cannot tell whether someone has changed action Beat.*no history/),
    });
  });
});

describe("the broker's own wording", () => {
  const store = make.route("Store").source;
  const guarded =
    'DEFINE ACTION A\nON START DO\n    IF 1 > 2 THEN\n        PUBLISH TOPIC "a" WITH "x y"\n        SET "b" WITH 1';
  const twoSecrets = `${make.route("Store", 1, '"pw"').source}\n        WITH API_KEY "one"`;
  test.each([
    [true, "action", guarded, guarded.replaceAll("    ", "\t")],
    [true, "action", guarded, guarded.replaceAll("    ", "  ").replaceAll("\n", "\r\n\r\n")],
    [true, "python", "def f():\n    return 1", "def f():\n\treturn 1"],
    [true, "route", store, store.replace('GET SECRET "DB_PASSWORD"', '"********"')],
    [true, "route", twoSecrets, twoSecrets.replace('"pw"', '"***"').replaceAll("    ", "  ")],
    [false, "action", guarded, guarded.replace("        SET", "    SET")],
    [false, "action", guarded, guarded.replace("x y", "xy")],
    [false, "python", "def f():\n    g()\n    h()", "def f():\n    g()\nh()"],
    [false, "route", store, store.replace('"plant"', '"pl ant"')],
    [false, "route", store, store.replace("DB_PASSWORD", "OTHER")],
    [false, "route", twoSecrets, twoSecrets.replace('"pw"', '"***"').replace("one", "two")],
    [false, "panel", make.panel("P").source, make.panel("P", 2).source],
  ] as const)("is %s of a %s: %#", (expected, kind, sent, shown) => {
    expect(showsSource(kind, shown, sent)).toBe(expected);
  });
});
