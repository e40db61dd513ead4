import { appendFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { Journal } from "../../src/deploy/history/journal.js";
import { notebook } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { atChange, startRig, stateOf, type RigOptions } from "./support/rig.js";

const OLD = [make.python("Maths"), make.action("Fill"), make.rule("Guard")];
const NEW = [make.python("Maths", 2), make.model("Batch"), make.action("Fill", 2), make.rule("Guard", 2)];
const upgrade = (options: RigOptions = {}) => startRig({ deployed: OLD, project: NEW, ...options });
const refuse = () => ({ kind: "refuse" as const });

describe("awkward brokers", () => {
  test.each<[string, RigOptions]>([
    ["foreign replies", { hasForeignReplies: true }],
    ["foreign sentences", { protocol: 1, hasForeignReplies: true }],
    ["a retained reply", { protocol: 1, staleReply: "Error: Maths failed" }],
    ["no request ids", { echoesRequestId: false, hasForeignReplies: true }],
    ["a late -updateData", { updateDelayMs: 40 }],
    ["no -listEntities", { unknownVerbs: ["-listEntities"] }],
    ["no -validateLot or -getPendingStatus", { unknownVerbs: ["-validateLot", "-getPendingStatus"] }],
    ["no version", { version: false }],
    ["only its own cycle", { protocol: 1, cycleMs: 30 }],
  ])("a deploy gets through %s", async (_, options) => {
    const rig = await upgrade(options);
    expect(await rig.deploy("--settle", "600ms")).toMatchObject({ code: 0 });
    expect(rig.state()).toEqual(stateOf(NEW));
    expect(rig.commands.some(({ text }) => /-removeAll|-runAction|-requestUser/.test(text))).toBe(false);
  });

  test.each<[string, RigOptions, string[], number, RegExp]>([
    ["a refused subscription", { rights: { ci: "none" } }, [], 3, /lacks the rights/],
    ["sources that may not be read", { rights: { ci: "user-management" } }, [], 3, /lacks the rights/],
    [
      "silence",
      { rights: { ci: "silent" } },
      ["--timeout", "300ms"],
      3,
      /AllowedSystemConfiguration|could not be reached/,
    ],
    ["neither version nor list", { protocol: 1, version: false }, ["--protocol", "1"], 3, /neither its version nor/],
    ["the wrong dialect", { protocol: 1 }, ["--protocol", "2", "--timeout", "2s"], 3, /Give --protocol 1/],
    ["no right to change rules", { rights: { ci: "admin" } }, [], 1, /Permission denied[^]*holds what it held before/],
  ])("%s is never taken for an empty broker", async (_, options, flags, code, words) => {
    const rig = await upgrade(options);
    expect(await rig.deploy("--username", "ci", ...flags)).toMatchObject({ code, all: expect.stringMatching(words) });
    expect(rig.state()).toEqual(stateOf(OLD));
  });

  test("text that does not come back verbatim is a warning, and no loop", async () => {
    const rig = await startRig({ project: [make.model("Batch")] });
    const reworded = { ...make.model("Batch"), source: make.model("Batch").source.replace("    ", "\t") };
    rig.intercept = ({ verb }) => void (verb === "-getPendingStatus" && rig.broker.store.put(reworded));
    expect(await rig.deploy()).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("reads back with other text"),
    });
    expect((await rig.lot(["plan", "--check"])).code).toBe(0);
  });

  test("a broker that says yes and keeps the old text is found out", async () => {
    const rig = await upgrade();
    rig.intercept = ({ verb }) => void (verb === "-getPendingStatus" && rig.broker.store.put(make.action("Fill")));
    expect(await rig.deploy()).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("accepted it, but Fill shows other text"),
    });
    expect(rig.state()).toEqual(stateOf(OLD));
  });
});

describe("a failure", () => {
  test("undoes the rest backwards, and the JSON says what became of each change", async () => {
    const rig = await upgrade({ intercept: atChange(3, refuse) });
    const outcome = await rig.deploy("--format", "json");
    expect(changesIn(outcome)).toEqual([
      "update python/Maths rolled-back",
      "create model/Batch rolled-back",
      "update action/Fill failed",
      "update rule/Guard skipped",
    ]);
    expect(rig.sent().slice(3)).toEqual(["-removeModel Batch", "-addPython Maths"]);
    expect(outcome).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("was read back and holds what it held before"),
    });
  });

  test.each([1, 2, 3].flatMap((step) => (["nothing", "new"] as const).map((leaves) => [step, leaves] as const)))(
    "at step %i that leaves %s behind is mended",
    async (step, leaves) => {
      const rig = await upgrade({ intercept: atChange(step, () => ({ kind: "refuse", leaves })) });
      expect((await rig.deploy()).code).toBe(1);
      expect(rig.state()).toEqual(stateOf(OLD));
    },
  );

  test.each([1, 2] as const)("in dialect %i shows the broker's words at the cell and line", async (protocol) => {
    const files = {
      "plant.lotnb": notebook(
        { language: "markdown", value: "# Plant" },
        `// Why.\n${make.action("Fill").source}\n    PUBLISH TOPIC`,
      ),
    };
    const rig = await startRig({ protocol, files, deployed: [make.action("Fill")], unknownVerbs: ["-validateLot"] });
    expect(await rig.deploy("--no-lint")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/Parsing error[^]*at plant.lotnb, cell 2, line 5:\d+: PUBLISH TOPIC/),
    });
    expect(rig.state()).toEqual(stateOf([make.action("Fill")]));
  });

  test("hides a password that the broker quotes", async () => {
    const intercept = atChange(1, () => ({ kind: "refuse", message: "Login with hunter2-pw failed" }));
    const rig = await startRig({ project: [make.route("Store", 1, '"hunter2-pw"')], intercept });
    const shown = (await rig.deploy("--no-lint")).all + (await rig.lot(["history", "1"])).all;
    expect(shown).toContain("Login with ******** failed");
    expect(shown).not.toContain("hunter2-pw");
  });

  test("does not remove what someone else has just created under the same name", async () => {
    const rig = await startRig({ project: [make.rule("Guard")] });
    rig.intercept = atChange(1, () => void rig.broker.store.put(make.rule("Guard", 9)));
    expect((await rig.deploy()).code).toBe(1);
    expect(rig.state()).toEqual(stateOf([make.rule("Guard", 9)]));
  });

  test("with --no-rollback keeps what was applied, but puts back the one that failed", async () => {
    const rig = await upgrade({ protocol: 1, intercept: atChange(5, refuse) });
    expect(await rig.deploy("--no-rollback")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/partly changed[^]*lot rollback/),
    });
    expect(rig.state()).toEqual(stateOf([...OLD, ...NEW.slice(0, 2)]));
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect(rig.state()).toEqual(stateOf(OLD));
  });

  test("of the undo too keeps the copy that guards a rule, and the next deploy tidies up", async () => {
    const rig = await upgrade({
      intercept: ({ argument }) => (argument.startsWith("DEFINE RULE Guard WITH") ? refuse() : undefined),
    });
    expect(await rig.deploy("--force")).toMatchObject({
      code: 1,
      all: expect.stringContaining("now missing from the broker"),
    });
    expect(Object.keys(rig.state())).toContain("rule/GuardLotSwap");
    rig.intercept = undefined;
    expect((await rig.deploy()).code).toBe(0);
    expect(rig.state()).toEqual(stateOf(NEW));
  });

  test("of the undo that leaves the new text says so, and is no unknown", async () => {
    const rig = await startRig({
      deployed: [make.action("Fill")],
      project: [make.action("Fill", 2), make.action("Last")],
    });
    rig.intercept = ({ changeNumber = 0 }) => (changeNumber > 1 ? refuse() : undefined);
    const outcome = await rig.deploy("--format", "json");
    expect(outcome).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("is partly changed. Changed: action Fill.\n"),
    });
    expect(JSON.parse(outcome.stdout).brokers[0].outcome).toBe("partial");
    expect(changesIn(outcome)).toEqual(["update action/Fill applied", "create action/Last failed"]);
  });

  test("of lot's own code undoes the deploy too", async () => {
    const rig = await upgrade();
    const print = (text: string) => {
      if (/applied +model/.test(text)) throw new TypeError("out of order");
    };
    const outcome = await rig.lot(["deploy", "--yes"], { print });
    expect(outcome).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/bug of its own: out of order\n.*holds what it held before/),
    });
    expect(rig.state()).toEqual(stateOf(OLD));
  });

  test.each<[RigOptions, string]>([
    [{ licence: "Community" }, "--skip rule/Guard"],
    [{ rights: { ci: "admin" } }, "a login with the flag AllowedSystemConfiguration"],
  ])("that no edit would mend does not blame the file: %j", async (options, remedy) => {
    const rig = await startRig({ ...options, project: [make.rule("Guard")] });
    expect((await rig.deploy("--username", "ci", "--force")).stderr).toContain(remedy);
  });

  test("of the connection for good is reported as unknown", async () => {
    const rig = await upgrade();
    rig.intercept = atChange(2, () => ((rig.gate.isShut = true), { kind: "cut", when: "after" }));
    const outcome = await rig.deploy("--format", "json");
    expect(outcome).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/unknown state: model Batch[^]*`lot rollback 2`/),
    });
    expect(changesIn(outcome).map((line) => line.split(" ")[2])).toEqual(["applied", "unknown", "skipped", "skipped"]);
  });
});

test("a rule is replaced through a copy, and a change whose reply is lost is not sent again", async () => {
  const rig = await upgrade({ intercept: atChange(3, () => ({ kind: "drop-reply" })) });
  expect((await rig.deploy()).code).toBe(0);
  expect(rig.sent().slice(2)).toEqual([
    "-addAction Fill",
    "-addRule GuardLotSwap",
    "-removeRule Guard",
    "-addRule Guard",
    "-removeRule GuardLotSwap",
  ]);
});

test("afterwards it reports what is pending, ill routes and new action errors, but not old ones", async () => {
  const waiting = make.action("Waiting", 1, make.publishing("Missing"));
  const rig = await startRig({ project: [make.route("Store"), waiting, make.action("Fresh"), make.action("Stale")] });
  rig.broker.routeStatus.set("Store", { connection: "Disconnected", health: "Red" });
  rig.broker.publishActionError("Stale", "an old fault");
  rig.intercept = ({ verb, changeNumber }) => {
    if (verb === "-getPendingStatus") rig.broker.publishActionError("Fresh", "cannot cast", { topic: "line/fresh/in" });
    return changeNumber === 1 ? { kind: "warn", warnings: ["port is unusual"] } : undefined;
  };
  const { code, stdout } = await rig.deploy("--no-lint");
  expect(code).toBe(0);
  expect(stdout).toContain("route Store: port is unusual");
  expect(stdout).toMatch(/action Waiting \(src\/action-Waiting.lot:1\) is pending.*Missing/);
  expect(stdout).toContain("route Store (src/route-Store.lot:1) is red, disconnected");
  expect(stdout).toContain("action Fresh (src/action-Fresh.lot:1) failed on line/fresh/in: cannot cast");
  expect(stdout).not.toContain("an old fault");
  expect(stdout).toContain("4 changes, accepted, but not all read back.");
});

describe("the history", () => {
  const historyOf = (folder: string) =>
    readdirSync(join(folder, ".lot/history")).map((name) => join(folder, ".lot/history", name));

  test.each([1, 2] as const)(
    "in dialect %i a deploy sets a secret only if the broker lacks it, and records no value",
    async (protocol) => {
      process.env.FOR_TEST = "local-value";
      const settings = { env: { API: "https://api.example/a b" }, secrets: { ROTATED: "FOR_TEST", FRESH: "FOR_TEST" } };
      const config = (url: string) => ({ targets: { line: { url, ...settings } } });
      const rig = await startRig({ protocol, config, secrets: { ROTATED: "newer" }, project: [make.action("Fill")] });
      const { code, all } = await rig.deploy("--target", "line");
      expect(code).toBe(0);
      expect(rig.state()).toMatchObject({
        "secret/ROTATED": "newer",
        "secret/FRESH": "local-value",
        "env/API": settings.env.API,
      });
      expect(all + historyOf(rig.folder).map((path) => readFileSync(path, "utf8"))).not.toContain("local-value");
      expect((await rig.lot(["plan", "--check", "--target", "line"])).code).toBe(0);
    },
  );

  test("is private and ignored by git, and holds the old text before the first change", async () => {
    const rig = await upgrade();
    let onDisk = "";
    rig.intercept = atChange(1, () => void (onDisk = readFileSync(historyOf(rig.folder).at(-1) ?? "", "utf8")));
    await rig.deploy();
    expect(JSON.parse(onDisk.split("\n")[0] ?? "")).toMatchObject({
      format: 1,
      changes: { 2: { before: { source: OLD[1]?.source } } },
    });
    expect(readFileSync(join(rig.folder, ".lot/.gitignore"), "utf8")).toBe("*\n");
    if (process.platform !== "win32")
      expect(historyOf(rig.folder).map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
  });

  test("rollback walks back through it, and a rollback can be undone by its id", async () => {
    const rig = await upgrade();
    await rig.deploy();
    for (const [words, state] of [
      [[], OLD],
      [["3"], NEW],
      [[], OLD],
      [[], []],
    ] as const) {
      expect(await rig.lot(["rollback", "--yes", ...words])).toMatchObject({ code: 0 });
      expect(rig.state()).toEqual(stateOf(state));
    }
    expect(await rig.lot(["rollback", "--yes"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no deploy to roll back"),
    });
    expect((await rig.lot(["history"])).stdout).toMatch(
      /\n3 .*rollback of 2 .* ~3 -1 +applied, since undone\n2 .*deploy .*\+1 ~3/,
    );
  });

  test("a rollback after a deploy that undid itself says that it goes further back", async () => {
    const rig = await upgrade({ intercept: atChange(2, refuse) });
    await rig.deploy();
    expect((await rig.lot(["rollback", "--dry-run"])).stdout).toContain(
      "(2) left the broker as it was, and needs no undoing. This undoes the earlier run 1.",
    );
    expect(await rig.lot(["rollback", "2", "--yes"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("changed nothing"),
    });
  });

  test("of a run that the disk had no room for is not trusted for Python", async () => {
    const rig = await upgrade({ intercept: atChange(2, refuse) });
    await rig.deploy();
    const path = historyOf(rig.folder).at(-1) ?? "";
    writeFileSync(path, readFileSync(path, "utf8").split("\n").slice(0, 3).join("\n"));
    expect((await rig.deploy()).code).toBe(0);
    expect(rig.state()).toEqual(stateOf(NEW));
  });

  test("whose steps a power cut has taken still rolls the run back", async () => {
    const rig = await upgrade();
    await rig.deploy();
    const path = historyOf(rig.folder).at(-1) ?? "";
    const header = JSON.parse(readFileSync(path, "utf8").split("\n")[0] ?? "");
    writeFileSync(path, `${JSON.stringify({ ...header, startedAt: "2001-01-01T00:00:00.000Z" })}\n\0\0\0\0`);
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect(rig.state()).toEqual(stateOf(OLD));
  });

  test("that cannot be written stops the deploy before it connects, with one JSON document", async () => {
    const rig = await startRig({ project: NEW, files: { ".lot/locks": "a file" } });
    const { code, stdout } = await rig.deploy("--format", "json");
    expect([code, rig.commands]).toEqual([2, []]);
    expect(JSON.parse(stdout).brokers).toEqual([
      { url: rig.url, outcome: "refused", changes: [], error: expect.stringContaining("Cannot write .lot/locks") },
    ]);
  });

  test("of a project in another folder is pointed to", async () => {
    const rig = await startRig({ files: { "site/lot.config.json": "{}", "site/a.lot": make.action("Fill").source } });
    expect((await rig.deploy(join(rig.folder, "site"))).stderr).toContain("This is run 1 in the history of site.");
  });

  test("a definition that a rollback gives back to its owner is not ours to prune", async () => {
    const rig = await startRig({ definitions: [make.action("Theirs")], project: [make.action("Theirs", 2)] });
    await rig.deploy();
    await rig.lot(["rollback", "--yes"]);
    rig.write([]);
    expect(changesIn(await rig.deploy("--prune", "--format", "json"))).toEqual([]);
  });

  test("a run that cannot be undone in full is refused until it is forced", async () => {
    const rig = await startRig({ definitions: OLD, project: NEW });
    await rig.deploy();
    expect(await rig.lot(["rollback", "--yes"])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("put back python Maths"),
    });
    expect((await rig.lot(["rollback", "--yes", "--force"])).code).toBe(0);
    expect(rig.state()).toEqual(stateOf([...OLD, make.python("Maths", 2)]));

    // The history still has the only copy of the script that stayed.
    rig.write([make.python("Maths", 3)]);
    await rig.deploy();
    expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
    expect(rig.state()).toEqual(stateOf([...OLD, make.python("Maths", 2)]));
  });

  test("a forced rollback keeps the copy of a rule that it cannot put back", async () => {
    const copy = make.rule("GuardLotSwap", 2);
    const rig = await startRig({ definitions: [copy] });
    const change = {
      op: "update",
      kind: "rule",
      name: "Guard",
      before: {},
      after: make.rule("Guard", 2).source,
    } as const;
    const journal = new Journal(rig.folder, { id: 1, command: "deploy", url: rig.url, changes: [change] });
    journal.record(change, { status: "unknown", holds: "unknown" });
    journal.finish("unknown");
    expect((await rig.lot(["rollback", "--yes", "--force"])).stdout).toContain("put back rule Guard");
    expect(rig.state()).toEqual(stateOf([copy]));
  });

  test("half a last line is ignored, but a damaged or newer file is refused by name", async () => {
    const rig = await upgrade();
    const [path = ""] = historyOf(rig.folder);
    appendFileSync(path, '{"change":0,"sta');
    expect((await rig.lot(["plan"])).code).toBe(0);
    for (const [text, words] of [
      ['{"format":2}\n', /format 2[^]*Upgrade/],
      ["", /0001-\w+.jsonl is damaged/],
    ] as const) {
      writeFileSync(path, text);
      expect(await rig.deploy()).toMatchObject({ code: 2, stderr: expect.stringMatching(words) });
    }
    expect(rig.sent()).toEqual([]);
  });
});
