// Runs one deploy with one fault at one of its steps, and checks that the broker ends as the deploy says.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@jest/globals";
import type { InjectedFault } from "../../../src/sandbox/protocol/options.js";
import { commandSubjectOf } from "../../../src/sandbox/protocol/commands/definition-commands.js";
import type { BrokerItem } from "../../../src/broker/protocol/item.js";
import * as make from "./definitions.js";
import { startLot } from "../../support/run-lot.js";
import { atChange, startRig, type Rig, type RigOptions } from "./rig.js";

/** Each arms the rig, runs what a user would, and says how that must end. */
export const FAULTS = {
  refusal: (rig, step) => deployWith(rig, step, { kind: "refuse" }, 1),
  "lost reply": (rig, step) => deployWith(rig, step, { kind: "drop-reply" }, 0),
  "lost command": (rig, step) => deployWith(rig, step, { kind: "drop-command" }, 0),
  "command lost twice": async (rig, step) => {
    rig.intercept = ({ changeNumber = 0 }) =>
      [step, step + 1].includes(changeNumber) ? { kind: "drop-command" } : undefined;
    return ending(await rig.deploy(...FLAGS), 3);
  },
  "connection lost before the change": (rig, step) => deployWith(rig, step, { kind: "cut", when: "before" }, 0),
  "connection lost after the change": (rig, step) => deployWith(rig, step, { kind: "cut", when: "after" }, 0),
  "process killed before the change": (rig, step) => killAndRollBack(rig, step, { kind: "drop-command" }),
  "process killed after the change": (rig, step) => killAndRollBack(rig, step, { kind: "drop-reply" }),
  "another client writes the same definition": deployAgainstOtherClient,
  "the broker restarts empty": deployThroughRestart,
} satisfies Record<string, (rig: Rig, step: number) => Promise<Ending>>;

export type FaultName = keyof typeof FAULTS;

export interface Ending {
  readonly side: "old" | "new";
  readonly output: string;
  /** What another client wrote, which stands in the place of that side's text. */
  readonly theirs?: Record<string, string>;
}

export const FLAGS = ["--no-lint", "--prune", "--target", "line"];

export async function checkFault(
  options: RigOptions,
  wanted: Record<string, string>,
  fault: (rig: Rig, step: number) => Promise<Ending>,
  step: number,
): Promise<void> {
  const rig = await startRig({ config: (url) => ({ targets: { line: { url } } }), ...options });
  const old = rig.state();
  const guarded = Object.keys(old).filter((key) => key.startsWith("rule/") && key in wanted);
  const unguarded: string[] = [];
  rig.broker.store.onChange(() => {
    if (rig.isOtherActing) return;
    const held = rig.broker.sources();
    unguarded.push(...guarded.filter((key) => !(key in held) && !(`${key}LotSwap` in held)));
  });
  try {
    const { side, output, theirs } = await fault(rig, step);
    // The context is in both, so that a failure shows it.
    const context = `step ${step} of ${rig.sent().join(", ")}\n${output}`;
    expect({ context, state: rig.state() }).toEqual({
      context,
      state: { ...(side === "old" ? old : wanted), ...theirs },
    });
    expect({ context, unguarded }).toEqual({ context, unguarded: [] });
  } catch (error) {
    if (error instanceof Error)
      error.message = `At step ${step}: ${rig
        .sent()
        .slice(step - 1)
        .join(", ")}\n${error.message}`;
    throw error;
  } finally {
    await rig.close();
  }
}

async function deployWith(rig: Rig, step: number, fault: InjectedFault, code: number): Promise<Ending> {
  rig.intercept = atChange(step, () => fault);
  return ending(await rig.deploy(...FLAGS), code);
}

function ending({ code, all }: { code: number | null; all: string }, expected: number): Ending {
  if (code !== expected) throw new Error(`Exit code ${code}:\n${all}`);
  if (code !== 0) expect(all).toContain("holds what it held before");
  return { side: code === 0 ? "new" : "old", output: all };
}

/**
 * Straight after our command, another client replaces its subject. Their text must stay and be named, unless our next
 * command was already on its way: then the deploy must say that it may have overwritten it.
 */
async function deployAgainstOtherClient(rig: Rig, step: number): Promise<Ending> {
  const theirs = { key: "", source: "" };
  rig.intercept = atChange(step, ({ verb, argument }) => {
    const item = otherVersionOf(verb, argument);
    Object.assign(theirs, { key: `${item.kind}/${item.name}`, source: item.source });
    rig.writeAsOther(item);
    return undefined;
  });
  const { code, all, stdout } = await rig.deploy(...FLAGS, "--format", "json");
  const { outcome, warnings = [], changedByOthers } = JSON.parse(stdout).brokers[0];
  const name = theirs.key.replace("/", " ");
  // Broker 1.x gives no sign that a secret was set again. The project asks only that it exists.
  if (code === 0 && rig.protocol === 1 && theirs.key.startsWith("secret/"))
    return { side: "new", output: all, theirs: { [theirs.key]: theirs.source } };
  if (code === 0) {
    expect(warnings).toContainEqual(expect.stringMatching(`Someone else changed ${name} .* may have overwritten`));
    return { side: "new", output: all };
  }
  expect({ all, code, outcome, changedByOthers }).toEqual({
    all: expect.stringContaining(`Changed by someone else, and left so: ${name}.`),
    code: 1,
    outcome: "partial",
    changedByOthers: [theirs.key.replace(/^visu/, "panel")],
  });
  return { side: "old", output: all, theirs: { [theirs.key]: theirs.source } };
}

function otherVersionOf(verb: string, argument: string): BrokerItem & { source: string } {
  const setting = /^-set(Env|Secret)$/.exec(verb)?.[1]?.toLowerCase();
  if (setting) return { kind: setting, name: argument.split("=")[0], source: "theirs" };
  const { kind, name } = commandSubjectOf(verb, argument);
  if (name === make.LLM.name) return { ...make.LLM, source: make.LLM.source.replace("ollama", "openai") };
  const maker = /^DEFINE THING TEMPLATE/.test(argument) || name === "Silo" ? make.template : make[kind];
  return maker(name.replace(/LotSwap$/, ""), 7);
}

/** The broker goes down before it runs the command, and comes back with nothing but its own rules. */
async function deployThroughRestart(rig: Rig, step: number): Promise<Ending> {
  rig.intercept = atChange(step, () => (rig.wipe(), { kind: "cut", when: "before" }));
  return ending(await rig.deploy(...FLAGS), 0);
}

/** From that step on, nothing of the deploy reaches the broker or stays on disk, as if its process had died there. */
async function killAndRollBack(rig: Rig, step: number, fault: InjectedFault): Promise<Ending> {
  const [history, frozen] = [join(rig.folder, ".lot", "history"), join(rig.folder, ".frozen")];
  rig.intercept = atChange(step, () => {
    cpSync(history, frozen, { recursive: true });
    rig.gate.isShut = true;
    rig.gate.cut();
    return fault;
  });
  expect((await rig.deploy(...FLAGS)).code).toBe(3);
  rmSync(history, { recursive: true });
  cpSync(frozen, history, { recursive: true });
  rig.gate.isShut = false;
  const { code, all } = await rig.lot(["rollback", "--yes"]);
  if (code !== 0) throw new Error(`The rollback ended with ${code}:\n${all}`);
  return { side: "old", output: all };
}

/** The same with a real process and SIGKILL. The broker makes the change that it was just sent. */
export async function killProcess(rig: Rig, step: number): Promise<Ending> {
  const deploy = startLot(["deploy", "--yes", ...rig.flags, "--settle", "3s", ...FLAGS], { cwd: rig.folder });
  rig.intercept = atChange(step, async () => void (await deploy.stop("SIGKILL")));
  expect((await deploy.ended).code).toBeNull();
  const { code, all } = await rig.lot(["rollback", "--yes"]);
  if (code !== 0) throw new Error(`The rollback ended with ${code}:\n${all}`);
  return { side: "old", output: all };
}
