// What only a real process shows: signals, the lock, streams, and that it ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync } from "node:fs";
import { createInterface } from "node:readline";
import { describe, expect, test } from "@jest/globals";
import { KEY, startInTerminal, testInTerminal } from "../opcua/support/pseudo-terminal.js";
import { writeFiles } from "../support/folder.js";
import { LOT, runLot, startLot } from "../support/run-lot.js";
import * as make from "./support/definitions.js";
import { checkStep } from "./support/fault-suites.js";
import { killProcess } from "./support/faults.js";
import { atChange, startRig, stateOf, type Rig } from "./support/rig.js";

const OLD = [make.action("Fill"), make.rule("Guard")];
const NEW = [make.model("Batch"), make.action("Fill", 2), make.rule("Guard", 2)];
const wordsFor = (rig: Rig, ...words: string[]) => [...words, ...rig.flags, "--settle", "3s"];

/** `reached` resolves while the broker holds back its answer to the nth change. */
function holdAt(rig: Rig, step: number) {
  let release = () => {};
  const reached = new Promise<void>((resolve) => {
    rig.intercept = atChange(step, () => (resolve(), new Promise((done) => (release = () => done(undefined)))));
  });
  return { reached, release: () => release() };
}

async function startHeldDeploy(rig: Rig, step: number, ...flags: string[]) {
  const { reached, release } = holdAt(rig, step);
  const deploy = startLot(wordsFor(rig, "deploy", "--yes", ...flags), { cwd: rig.folder });
  await Promise.race([reached, deploy.ended]);
  return { deploy, release };
}

test("a bundle is deployed as compiled, and standard output is one JSON document", async () => {
  const rig = await startRig({ deployed: OLD, project: NEW });
  await runLot(["compile", "-o", "bundle.json"], { cwd: rig.folder });
  const { code, stdout } = await runLot(wordsFor(rig, "deploy", "bundle.json", "--yes", "--format", "json"), {
    cwd: rig.folder,
  });
  expect([code, rig.state()]).toEqual([0, stateOf(NEW)]);
  expect(JSON.parse(stdout)).toEqual({
    brokers: [
      {
        url: rig.url,
        outcome: "applied",
        changes: [
          { op: "create", kind: "model", name: "Batch", status: "applied" },
          { op: "update", kind: "action", name: "Fill", status: "applied" },
          { op: "update", kind: "rule", name: "Guard", status: "applied" },
        ],
      },
    ],
  });
});

describe("while a deploy runs", () => {
  test("a second one from the folder is refused, and Ctrl-C restores", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    const { deploy, release } = await startHeldDeploy(rig, 4, "--format", "json");
    expect(await rig.deploy()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`process ${deploy.child.pid}`),
    });
    deploy.child.kill("SIGINT");
    await deploy.waitFor(/Stopping/);
    release();
    const { code, stdout, stderr } = await deploy.ended;
    expect([code, rig.state(), JSON.parse(stdout).brokers[0].outcome]).toEqual([130, stateOf(OLD), "restored"]);
    expect(stderr).toMatch(/was interrupted\.\nThe broker was read back and holds what it held before\.\n$/);
  });

  test("a session that drops, with nobody left to read the output, restores", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    const { deploy, release } = await startHeldDeploy(rig, 2);
    deploy.child.kill("SIGHUP");
    await deploy.waitFor(/Stopping/);
    for (const stream of [deploy.child.stdout, deploy.child.stderr]) stream.destroy();
    deploy.child.kill("SIGHUP");
    release();
    expect([(await deploy.ended).code, rig.state()]).toEqual([130, stateOf(OLD)]);
  });

  test("a second Ctrl-C leaves at once and says how to finish, which works", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    const { deploy, release } = await startHeldDeploy(rig, 4);
    deploy.child.kill("SIGINT");
    await deploy.waitFor(/Stopping/);
    expect(await deploy.stop()).toMatchObject({ code: 130, stderr: expect.stringContaining("`lot rollback 2`") });
    release();
    expect((await rig.lot(["history"])).stdout).toContain("UNFINISHED");
    expect((await runLot(["rollback", "2", "--yes", "--settle", "3s"], { cwd: rig.folder })).code).toBe(0);
    expect(rig.state()).toEqual(stateOf(OLD));
  });

  test("SIGKILL in the middle of a rule's swap leaves a lock that does not block the rollback", () =>
    checkStep(2, killProcess, 22));
});

describe("in a terminal", () => {
  const deployIn = (rig: Rig, ...flags: string[]) =>
    startInTerminal(wordsFor(rig, "deploy", ...flags), { cwd: rig.folder, env: {} }, 120, 60);

  testInTerminal("the password is asked for and not shown, and Enter alone is a no", async () => {
    const rig = await startRig({ project: [make.action("Fill")], logins: { ana: "typed-password" } });
    const deploy = deployIn(rig, "--username", "ana");
    await deploy.waitFor(/Password of ana/);
    deploy.type("typed-password", KEY.enter);
    await deploy.waitFor(/Apply to/);
    deploy.type(KEY.enter);
    expect([await deploy.ended, rig.sent()]).toEqual([1, []]);
    expect(deploy.screen()).toMatch(/Declined\. Nothing was sent\.$/);
    expect(deploy.screen()).not.toContain("typed-password");
  });

  testInTerminal("closing it restores, and lot ends with its own exit code", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    // lot is no child of `script` here, so that it outlives it and its exit can be seen.
    const owner = spawn("script", ["-qfc", "tty; exec cat", "/dev/null"], {
      env: { ...process.env, SHELL: "/bin/sh" },
    });
    const [device] = await once(createInterface(owner.stdout), "line");
    const terminal = openSync(device, constants.O_RDWR | constants.O_NOCTTY);
    const change = holdAt(rig, 2);
    const deploy = spawn(process.execPath, [LOT, ...wordsFor(rig, "deploy", "--yes")], {
      cwd: rig.folder,
      stdio: [terminal, terminal, terminal],
    });
    const ended = once(deploy, "exit");
    closeSync(terminal);
    await Promise.race([change.reached, ended]);
    owner.kill("SIGKILL");
    await once(owner, "exit");
    deploy.kill("SIGHUP");
    change.release();
    expect([await ended, rig.state()]).toEqual([[130, null], stateOf(OLD)]);
  });

  testInTerminal("Ctrl-C after the yes restores, and a second one leaves while it does", async () => {
    const rig = await startRig({ deployed: OLD, project: NEW });
    const change = holdAt(rig, 2);
    const deploy = deployIn(rig);
    await deploy.waitFor(/Apply to/);
    deploy.type("y", KEY.enter);
    await change.reached;
    deploy.type(KEY.ctrlC);
    await deploy.waitFor(/Stopping/);
    const undo = holdAt(rig, 4);
    change.release();
    await undo.reached;
    deploy.type(KEY.ctrlC);
    expect(await deploy.ended).toBe(130);
    expect(deploy.screen()).toMatch(/Left at once: a broker may be partly changed\. Run `lot rollback 2`/);
    undo.release();
    expect([(await rig.lot(["rollback", "2", "--yes"])).code, rig.state()]).toEqual([0, stateOf(OLD)]);
  });
});

test("deploy --watch sends each saved change, and goes on after a bad one", async () => {
  const rig = await startRig({ project: [make.action("Fill")] });
  const deploy = startLot(wordsFor(rig, "deploy", "--yes", "--watch"), { cwd: rig.folder });
  await deploy.waitFor(/Watching/);
  writeFiles(rig.folder, { "src/action-Fill.lot": "DEFINE ACTION Fill\nON" });
  await deploy.waitFor(/cannot be applied[^]*Watching/);
  writeFiles(rig.folder, { "src/action-Fill.lot": make.action("Fill", 2).source });
  await deploy.waitFor(/update action Fill[^]*update action Fill[^]*Deployed/);
  expect([(await deploy.stop()).code, rig.state()]).toEqual([130, stateOf([make.action("Fill", 2)])]);
});

describe("watch", () => {
  test("follows the topics of a route that only the broker has, one JSON object a line, without secrets", async () => {
    const event = '\n    ADD EVENT Save\n        WITH SOURCE_TOPIC "line/+/done"';
    const rig = await startRig({
      definitions: [{ ...make.route("Store"), source: make.route("Store").source + event }],
    });
    const watch = startLot(wordsFor(rig, "watch", "Store", "--format", "json"), { cwd: rig.folder });
    await watch.waitFor(/Watching line\/\+\/done/);
    const { publish } = rig.started as unknown as { publish: (packet: object) => void };
    publish({ topic: "other", payload: "no", retain: false });
    publish({ topic: "line/1/done", payload: '{"password": "hunter2"}', retain: false });
    await watch.waitFor(/line\/1\/done.*\n/);
    const { stdout } = await watch.stop();
    expect(JSON.parse(stdout)).toMatchObject({
      topic: "line/1/done",
      payload: '{"password": "********"}',
      retained: false,
    });
  });

  test("hides the value in a command that sets a secret, or an env value that is a credential", async () => {
    const rig = await startRig();
    const watch = startLot(wordsFor(rig, "watch", "commands/#", "--format", "json"), { cwd: rig.folder });
    await watch.waitFor(/Watching/);
    const { publish } = rig.started as unknown as { publish: (packet: object) => void };
    for (const payload of ["-setSecret A=hunter2", "-setEnv AUTHORIZATION=hunter2", "-setEnv SITE=depot"]) {
      publish({ topic: "commands/1", payload, retain: false });
    }
    await watch.waitFor(/depot.*\n/);
    const lines = (await watch.stop()).stdout.trim().split("\n");
    expect(lines.map((line) => JSON.parse(line).payload)).toEqual([
      "-setSecret A=********",
      "-setEnv AUTHORIZATION=********",
      "-setEnv SITE=depot",
    ]);
  });

  test("says so when a word names no route of the project", async () => {
    const rig = await startRig({ project: [make.route("Store")] });
    const noteOf = async (word) =>
      (await runLot(wordsFor(rig, "watch", word, "--for", "10ms"), { cwd: rig.folder })).stderr;
    expect(await noteOf("Stroe")).toMatch(/has no route `Stroe`.* Did you mean `Store`\?/);
    expect(await noteOf("Store")).not.toContain("no route");
  });

  test("ends by itself with --for, and refuses what is no filter", async () => {
    const rig = await startRig();
    expect((await runLot(wordsFor(rig, "watch", "a/#", "--for", "10ms"), { cwd: rig.folder })).code).toBe(0);
    expect((await rig.lot(["watch", "a/#/b"])).code).toBe(2);
  });
});
