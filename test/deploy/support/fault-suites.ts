// The same suites run on the embedded MQTT server and, as interop tests, on one that is not ours.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { mapConcurrently } from "../../../src/broker/concurrency.js";
import type { InitialDefinition } from "../../../src/sandbox/protocol/options.js";
import { RUNS_ALL, sampleOf } from "../../support/sample.js";
import * as make from "./definitions.js";
import { checkFault, FAULTS, FLAGS, type Ending, type FaultName } from "./faults.js";
import { changesIn } from "./in-process.js";
import { startRig, stateOf, type Rig, type RigOptions, type Server } from "./rig.js";

const ON_EVERY_BROKER = [make.python, make.route, make.model, make.action, make.rule];
/** Every kind that each dialect can remove again. */
const MAKERS = {
  1: [...ON_EVERY_BROKER, make.visu],
  2: [...ON_EVERY_BROKER, make.agent, make.thing, make.theme, make.panel],
};

/** Of every kind, one that is updated and one that only this side has. */
function everyKind(protocol: 1 | 2, side: "Old" | "New"): InitialDefinition[] {
  const own = MAKERS[protocol].flatMap((maker) => {
    const kind = maker("X").kind.replace(/^./, (letter) => letter.toUpperCase());
    return [maker(`Edited${kind}`, side === "Old" ? 1 : 2), maker(`${side}${kind}`)];
  });
  return [make.LLM, ...own, make.action("Recorder", 1, make.publishing("EditedModel"))];
}

const SECRET_ENV = { MATRIX_SECRET: "s3cret-value" };
Object.assign(process.env, SECRET_ENV);

function everyKindRig(protocol: 1 | 2, server?: Server): RigOptions {
  const settings = { env: { SITE: "new", SHIFT: "a" }, secrets: { DB_PASSWORD: "MATRIX_SECRET" } };
  return {
    protocol,
    server,
    deployed: everyKind(protocol, "Old"),
    project: everyKind(protocol, "New"),
    env: { SITE: "old" },
    config: (url) => ({ targets: { line: { url, ...settings } } }),
  };
}

function everyKindWanted(protocol: 1 | 2): Record<string, string> {
  const settings = { "env/SITE": "new", "env/SHIFT": "a", "secret/DB_PASSWORD": SECRET_ENV.MATRIX_SECRET };
  return { ...stateOf(everyKind(protocol, "New")), ...settings };
}

/** How many commands that deploy takes in each dialect. docs/deploy.md states them. */
const STEPS = { 1: 31, 2: 34 } as const;

/** The steps at which to inject a fault. Each `offset` gives another sample. */
export function stepsOf(protocol: 1 | 2, offset = 0): number[] {
  const count = STEPS[protocol];
  const steps = Array.from({ length: count }, (_, index) => 1 + ((index + offset) % count));
  return sampleOf(steps, 17);
}

export function checkStep(
  protocol: 1 | 2,
  fault: (rig: Rig, step: number) => Promise<Ending>,
  step: number,
  server?: Server,
): Promise<void> {
  return checkFault(everyKindRig(protocol, server), everyKindWanted(protocol), fault, step);
}

export function testFaultMatrix(protocol: 1 | 2, server?: Server): void {
  test(`a deploy of every kind takes ${STEPS[protocol]} commands`, async () => {
    const rig = await startRig(everyKindRig(protocol, server));
    expect((await rig.deploy(...FLAGS)).code).toBe(0);
    expect(rig.state()).toEqual(everyKindWanted(protocol));
    expect(rig.sent()).toHaveLength(STEPS[protocol]);
  });

  test.each(FAULT_NAMES)(
    "it ends as it says at each step: %s",
    (fault) => {
      const steps = stepsOf(protocol, FAULT_NAMES.indexOf(fault));
      return checkAll(AT_ONCE, steps, (step) => checkStep(protocol, FAULTS[fault], step, server));
    },
    900_000,
  );
}

const FAULT_NAMES = Object.keys(FAULTS) as FaultName[];
const AT_ONCE = 8;

/** After a failure it starts no further case, and waits for the running ones, whose servers would outlive the test. */
export async function checkAll<Case>(most: number, cases: Case[], check: (each: Case) => Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  await mapConcurrently(most, cases, async (each) => {
    if (failures.length === 0) await check(each).catch((error) => failures.push(error));
  });
  if (failures.length > 0) throw failures[0];
}

const version = fc.option(fc.integer({ min: 1, max: 2 }), { nil: undefined, freq: 3 });

/** Definitions that need each other. One that needs another is there only if that is. */
const randomProject = (protocol: 1 | 2) =>
  fc.array(version, { minLength: 14, maxLength: 14 }).map((n): InitialDefinition[] => {
    const maybe = (index: number, build: (n: number) => InitialDefinition) =>
      n[index] === undefined ? [] : [build(n[index])];
    const has = (index: number, name: string) => (n[index] === undefined ? [] : [name]);
    const onlyOnBroker2 = [
      ...maybe(10, (v) => make.template("Silo", v)),
      ...(n[10] === undefined ? [] : maybe(11, (v) => make.thing("Yard", v, "Silo"))),
      ...maybe(12, (v) => make.panel("Overview", v)),
      ...maybe(13, (v) => make.theme("Night", v)),
    ];
    return [
      ...maybe(0, (v) => make.python("Maths", v)),
      ...maybe(1, (v) => make.route("Store", v)),
      ...maybe(2, (v) => make.model("Batch", v)),
      ...maybe(3, (v) => make.callable("Leaf", v)),
      ...maybe(4, (v) => make.callable("Branch", v, ...has(3, "Leaf"))),
      ...maybe(5, (v) => make.action("Top", v, ...has(4, "CALL ACTION Branch"), ...has(2, make.publishing("Batch")))),
      // Names that hold the words of a reply, and one that starts another.
      ...maybe(6, (v) => make.action("CountErrors", v)),
      ...maybe(7, (v) => make.action("TopSuccess", v)),
      ...maybe(8, (v) => make.rule("Guard", v)),
      ...maybe(9, (v) => make.rule("Fence", v)),
      ...(protocol === 1 ? maybe(12, (v) => make.visu("Overview", v)) : onlyOnBroker2),
    ];
  });

const RANDOM_RUNS = 25;

export function testRandomProjects(protocol: 1 | 2, server?: Server): void {
  const target = (url: string) => ({ targets: { line: { url } } });
  const pairs = fc.record({
    deployed: randomProject(protocol),
    project: randomProject(protocol),
    hasForeignReplies: fc.boolean(),
  });

  test("random projects end as the deploy says under a random fault", async () => {
    const faults = fc.constantFrom(...FAULT_NAMES);
    const cases = fc.sample(fc.tuple(pairs, faults, fc.nat(99)), { seed: 20_000 + protocol, numRuns: RANDOM_RUNS });
    await checkAll(AT_ONCE, sampleOf(cases, 7), async ([pair, fault, place]) => {
      // A run without a fault shows the steps, and that it leaves nothing to do.
      const clean = await startRig({ ...pair, server, protocol, config: target });
      const first = await clean.deploy(...FLAGS);
      expect(first).toMatchObject({ code: 0 });
      expect(clean.state()).toEqual(stateOf(pair.project));
      const plan = await clean.lot(["plan", "--check", ...FLAGS]);
      expect(plan).toMatchObject({ code: 0, stdout: expect.stringContaining("is up to date") });
      const steps = clean.sent().length;
      await clean.close();
      expect(steps).toBeGreaterThan(0);
      await checkFault({ ...pair, server, protocol }, stateOf(pair.project), FAULTS[fault], 1 + (place % steps));
    });
  }, 900_000);

  test("a plan after a deploy is empty, and a rollback gives the old state back", async () => {
    const property = fc.asyncProperty(pairs, async (pair) => {
      const rig = await startRig({ ...pair, server, protocol, config: target });
      expect(await rig.deploy(...FLAGS)).toMatchObject({ code: 0 });
      const sent = rig.sent();
      expect(changesIn(await rig.deploy("--format", "json", ...FLAGS))).toEqual([]);
      expect(rig.sent()).toEqual(sent);
      if (sent.length > 0) expect(await rig.lot(["rollback", "--yes"])).toMatchObject({ code: 0 });
      expect(rig.state()).toEqual(stateOf(pair.deployed));
      await rig.close();
    });
    await fc.assert(property, { seed: 30_000 + protocol, numRuns: RUNS_ALL ? 5 : 1, endOnFailure: true });
  });
}
