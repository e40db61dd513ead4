import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { writeFiles } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { changesIn } from "./support/in-process.js";
import { startRig, type Rig } from "./support/rig.js";

const plan = async (rig: Rig, ...flags: string[]) =>
  changesIn(await rig.lot(["plan", "--no-lint", "--format", "json", ...flags]));
const withSource = (seed: ReturnType<typeof make.action>, edit: (source: string) => string) => ({
  ...seed,
  source: edit(seed.source),
});

test("a plan names the broker and the files, shows the lines that change, hides passwords and sends nothing", async () => {
  const rig = await startRig({
    definitions: [
      make.action("CheckFill"),
      make.route("Store", 1, '"old-password"'),
      make.action("Theirs"),
      make.action("Same"),
    ],
    project: [
      make.model("Report"),
      make.action("CheckFill", 2),
      make.route("Store", 1, '"new-password"'),
      make.action("Same"),
    ],
  });
  const { code, stdout } = await rig.lot(["plan", "--no-lint"]);
  expect(stdout.replace(rig.url, "URL")).toBe(`Plan for URL (broker 2.22.0)

  ~ update route  Store      src/route-Store.lot:1
      ~         WITH PASSWORD (hidden, changed)
  + create model  Report     src/model-Report.lot:1
  ~ update action CheckFill  src/action-CheckFill.lot:1
      -     PUBLISH TOPIC "line/checkfill/out" WITH 1
      +     PUBLISH TOPIC "line/checkfill/out" WITH 2

1 to create, 2 to update, 1 unchanged. 1 more is only on the broker and stays: Theirs (see --prune-all).
This changes a route.
`);
  expect([code, rig.sent(), existsSync(join(rig.folder, ".lot"))]).toEqual([0, [], false]);
  expect((await rig.lot(["plan", "--no-lint", "--check"])).code).toBe(1);
});

test("comments and line ends are no difference, but indentation is", async () => {
  const seed = make.action(
    "Fill",
    1,
    "IF PAYLOAD == 1 THEN",
    '    PUBLISH TOPIC "line/a" WITH 1',
    'PUBLISH TOPIC "line/b" WITH 1',
  );
  const rig = await startRig({ definitions: [seed] });
  rig.write([withSource(seed, (source) => `// Why.\n${source.replaceAll("\n", "  // note\r\n\r\n")}`)]);
  expect((await rig.lot(["plan", "--check"])).stdout).toBe(`${rig.url} is up to date (1 definition).\n`);
  rig.write([withSource(seed, (source) => source.replace(/PUBLISH TOPIC "line\/b"/, "    $&"))]);
  expect(await plan(rig)).toEqual(["update action/Fill planned"]);
});

test("it calls out drift, a definition that an operator switched off, and a tag that becomes writable", async () => {
  const plc = (more: string) => ({
    kind: "route" as const,
    name: "Plc",
    source: `DEFINE ROUTE Plc WITH TYPE OPCUA\n    ADD MAPPING Fast\n        ADD TAG Speed\n            WITH ADDRESS "ns=2;s=Speed"${more}`,
  });
  const rig = await startRig({
    deployed: [make.action("Edited"), make.action("Off"), plc("")],
    definitions: [make.action("Edited", 7), withSource(make.action("Off"), (source) => `${source}\nDISABLE true`)],
    project: [make.action("Edited"), make.action("Off"), plc('\n            WITH WRITABLE "true"')],
  });
  const { stdout } = await rig.lot(["plan", "--no-lint"]);
  expect(stdout).toMatch(/Edited .*\n +! someone has changed it on the broker/);
  expect(stdout).toMatch(/Off .*\n +! an operator has switched it off/);
  expect(stdout).toMatch(/Plc .*\n +! makes tag Speed writable/);
});

test("Python on broker 2.x is judged by the history, and without one is unverified, which is no drift", async () => {
  const remembered = await startRig({ deployed: [make.python("Maths")], project: [make.python("Maths")] });
  expect(await plan(remembered)).toEqual([]);
  const rig = await startRig({ definitions: [make.python("Maths")], project: [make.python("Maths")] });
  const outcome = await rig.lot(["plan", "--check", "--format", "json"]);
  expect(outcome.code).toBe(0);
  expect(JSON.parse(outcome.stdout).brokers[0].changes).toEqual([
    { op: "update", kind: "python", name: "Maths", status: "planned", unverified: true },
  ]);
  expect((await rig.lot(["plan"])).stdout).toContain("cannot be rolled back");
});

test.each([
  [2, "create", ["-addAction Gone"]],
  [1, "update", ["-removeAction Gone", "-addAction Gone"]],
] as const)("in dialect %i a source that is only retained does not count as deployed", async (protocol, op, sent) => {
  const rig = await startRig({ protocol, definitions: [make.action("Gone")], project: [make.action("Gone")] });
  rig.broker.store.delete("action", "Gone");
  expect(changesIn(await rig.deploy("--format", "json"))).toEqual([`${op} action/Gone applied`]);
  expect(rig.sent()).toEqual(sent);
  expect((await rig.lot(["rollback", "--yes"])).code).toBe(0);
  expect(rig.state()).toEqual({});
});

test("the actions that name a changed model are removed and added again", async () => {
  const user = make.action("Recorder", 1, make.publishing("Batch"));
  const rig = await startRig({ deployed: [make.model("Batch"), user, make.action("Other")] });
  rig.write([make.model("Batch", 2), user, make.action("Other")]);
  await rig.deploy();
  await rig.lot(["rollback", "--yes"]);
  const once = ["-addModel Batch", "-removeAction Recorder", "-addAction Recorder"];
  expect(rig.sent()).toEqual([...once, ...once]);
});

test("a Thing goes in one payload with its templates, and other Things are left alone", async () => {
  const others = [make.template("Silo"), make.thing("Shed")];
  const rig = await startRig({
    deployed: [...others, make.thing("Yard", 1, "Silo")],
    project: [...others, make.thing("Yard", 2, "Silo")],
  });
  await rig.deploy("--no-lint");
  expect(rig.sent()).toEqual(["-addThing Silo,Yard"]);
});

describe("choosing and pruning", () => {
  const options = {
    deployed: [
      make.callable("Callee"),
      make.callable("Caller", 1, "Callee"),
      make.model("Old"),
      make.rule("OldRule"),
      make.action("Lent"),
    ],
    definitions: [
      make.action("Theirs"),
      make.rule("TheirRule"),
      make.python("TheirScript"),
      { ...make.action("Owned"), project: "hub" },
    ],
    project: [make.action("Kept"), make.model("Kept")],
    config: (url: string) => ({ externalNames: ["Len*"], targets: { line: { url } } }),
  };
  const creates = ["create model/Kept planned", "create action/Kept planned"];
  const removes = (...keys: string[]) => keys.map((key) => `remove ${key} planned`);

  test("--prune removes only what the history shows, users first and rules last", async () => {
    const rig = await startRig(options);
    expect(await plan(rig, "--target", "line")).toEqual(creates);
    expect(await plan(rig, "--target", "line", "--prune")).toEqual([
      ...creates,
      ...removes("action/Caller", "action/Callee", "model/Old", "rule/OldRule"),
    ]);
  });

  test("--prune-all adds other actions, models and routes, but nothing that is protected", async () => {
    expect(await plan(await startRig(options), "--target", "line", "--prune-all", "--skip", "Call*")).toEqual([
      ...creates,
      ...removes("action/Theirs", "model/Old", "rule/OldRule"),
    ]);
  });

  test("what stays is named only if it is no part of the project or of the broker, with the flag that removes it", async () => {
    const rig = await startRig({
      deployed: [make.action("One"), make.action("Two")],
      project: [make.action("One", 2), make.action("Two")],
    });
    expect((await rig.lot(["plan", join(rig.folder, "src/action-One.lot")])).stdout).toMatch(/\n1 to update\.\n$/);
    rig.write([make.action("Two")]);
    expect((await rig.deploy()).stdout).toBe(
      `${rig.url} is up to date (1 definition). 1 more is only on the broker and stays: One (see --prune).\n`,
    );
  });

  test("a target that is named by its URL alone is warned of, since its files and filters then do not apply", async () => {
    const rig = await startRig({
      project: [make.action("Fill")],
      config: (url) => ({ targets: { line: { url, skip: ["Fill"] } } }),
    });
    expect((await rig.lot(["plan", "--broker", rig.url])).stderr).toContain(
      "Without --target line, this ignores its `skip`.",
    );
    expect((await rig.lot(["plan", "--target", "line"])).stderr).not.toContain("warning");
  });

  test("a name from the broker forges no line, and one that a command would cut short is not pruned", async () => {
    const named = (name: string) => ({ ...make.action("Odd"), name });
    const definitions = [named("Fill//old"), named("Odd\nDeployed to depot")];
    const rig = await startRig({ definitions, secrets: { "A\nB": "x" }, project: [make.action("Fill")] });
    const { code, stdout } = await rig.deploy("--prune-all");
    expect([code, rig.sent()]).toEqual([0, ["-addAction Fill"]]);
    expect(stdout).toContain("only on the broker and stay: Fill//old, Odd␊Deployed to depot.\n");
    expect((await rig.lot(["secret", "list"])).stdout).toBe("A␊B\n");
  });

  test("--only takes a name or a kind, and a glob that matches nothing is a mistake", async () => {
    const rig = await startRig(options);
    expect(await plan(rig, "--target", "line", "--only", "action/*")).toEqual(["create action/Kept planned"]);
    expect(await plan(rig, "--target", "line", "--only", "Kept")).toEqual(creates);
    expect((await rig.lot(["plan", "--target", "line", "--only", "Kpet"])).code).toBe(2);
  });

  test("a prune refuses part of a project, and --prune-all an empty one", async () => {
    const rig = await startRig(options);
    const part = await rig.deploy(join(rig.folder, "src/action-Kept.lot"), "--target", "line", "--prune");
    expect(part).toMatchObject({ code: 2, stderr: expect.stringContaining("takes a whole project") });
    rig.write([]);
    expect((await rig.deploy("--target", "line", "--prune-all")).code).toBe(2);
    expect(rig.sent()).toEqual([]);
  });
});

describe("the linter", () => {
  const broken = withSource(make.action("Broken"), (source) => `${source}\n    PUBLISH TOPIC`);

  test("stops a deploy for an error in what it sends, but not for an old one elsewhere", async () => {
    const rig = await startRig({ project: [broken, make.action("Fix")] });
    expect(await rig.deploy()).toMatchObject({ code: 1, stderr: expect.stringContaining("src/action-Broken.lot:4") });
    expect(rig.sent()).toEqual([]);
    expect((await rig.deploy("--only", "Fix")).code).toBe(0);
    expect(rig.sent()).toEqual(["-addAction Fix"]);
  });

  test("counts the names that the broker holds, until a prune takes one away", async () => {
    const rig = await startRig({
      deployed: [make.callable("Helper")],
      project: [make.action("User", 1, "CALL ACTION Helper")],
    });
    expect((await rig.deploy()).code).toBe(0);
    expect(await rig.deploy("--prune")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("undefined-reference"),
    });
  });

  test("judges for the version that the broker reports", async () => {
    const low = withSource(make.rule("Low"), (source) => source.replace("201", "10"));
    const [old, current] = [await startRig({ protocol: 1, project: [low] }), await startRig({ project: [low] })];
    expect([(await old.deploy()).code, (await current.deploy()).code]).toEqual([0, 1]);
    expect(current.sent()).toEqual([]);
  });

  test("names its warnings at their place", async () => {
    const rig = await startRig({ project: [make.action("fill_tank")] });
    expect((await rig.lot(["plan"])).stdout).toMatch(/\nwarning: src\/action-fill_tank.lot:1: .*\[[a-z-]+\]\n/);
  });

  test("a file of another kind is refused as a bundle", async () => {
    const rig = await startRig({ files: { "plant.txt": make.action("Fill").source } });
    expect(await rig.deploy(join(rig.folder, "plant.txt"))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is read as a bundle"),
    });
  });

  test("an unreadable file stops it even with --no-lint", async () => {
    const rig = await startRig({ project: [make.action("Fine")] });
    writeFiles(rig.folder, { "cut.lotnb": '[{"kind":' });
    expect(await rig.deploy("--no-lint")).toMatchObject({ code: 2, stderr: expect.stringContaining("cut.lotnb") });
    expect(rig.commands).toEqual([]);
  });
});

describe("before anything is sent", () => {
  async function expectRefusal(rig: Rig, words: RegExp, ...flags: string[]) {
    expect(await rig.deploy("--no-lint", ...flags)).toMatchObject({ code: 1, all: expect.stringMatching(words) });
    expect(rig.sent()).toEqual([]);
  }

  test("the broker's own validation is shown at the user's line", async () => {
    const bad = withSource(make.action("Zed"), (source) => `// One.\n// Two.\n${source}\n    PUBLISH TOPIC`);
    await expectRefusal(
      await startRig({ project: [make.action("Fine"), bad] }),
      /validation refused action Zed[^]*action-Zed.lot:6:/,
    );
  });

  test("what a broker project owns is refused, with the ways on, unless forced", async () => {
    const rig = await startRig({
      definitions: [{ ...make.action("Fill"), project: "hub" }],
      project: [make.action("Fill", 2)],
    });
    await expectRefusal(rig, /project hub owns action Fill[^]*--project hub[^]*-unloadProject/);
    expect((await rig.deploy("--force")).code).toBe(0);
  });

  test("Community's action slots count scripts and the events of routes that are only on the broker", async () => {
    const events = withSource(
      make.route("Store"),
      (source) => `${source}\n    ADD EVENT Save\n        WITH SOURCE_TOPIC "a"`,
    );
    const actions = Array.from({ length: 23 }, (_, index) => make.action(`Step${index}`));
    const rig = await startRig({
      licence: "Community",
      definitions: [events],
      project: [...actions, make.python("Maths")],
    });
    await expectRefusal(rig, /25 action slots/);
    expect((await rig.deploy("--no-lint", "--skip", "Maths")).code).toBe(0);
  });

  test.each([
    [2, "Connect"],
    [1, 'PublishSys TO TOPIC "$SYS/#"'],
  ] as const)("in dialect %i a rule that locks the deployer out is refused", async (protocol, scope) => {
    const rig = await startRig({ protocol, project: [make.rule("OnlyAna", 1, scope, "ana")] });
    await expectRefusal(rig, /would lock you out: it keeps user ci/, "--username", "ci");
    expect((await rig.deploy("--no-lint", "--username", "ana")).code).toBe(0);
  });

  test("a masked password is never sent, neither from a file nor in an undo", async () => {
    const masked = make.route("Store", 1, '"********"');
    await expectRefusal(await startRig({ project: [masked] }), /only \* characters/);
    const rig = await startRig({ definitions: [masked], project: [make.route("Store", 2)] });
    expect((await rig.lot(["plan", "--no-lint"])).stdout).toContain("cannot be rolled back");
  });

  test("a plan hides the credentials among env values and in a connection string", async () => {
    const env = { AUTHORIZATION: "env-hunter2", SITE: "depot" };
    const hub = (key: string) => ({
      ...make.route("Store"),
      source: `${make.route("Store").source}\n        WITH CONNECTION_STRING "Host=hub;SharedAccessKey=${key}"`,
    });
    const config = (url: string) => ({ targets: { line: { url, env } } });
    const rig = await startRig({ config, definitions: [hub("old-hunter2")], project: [hub("new-hunter2")] });
    const { stdout } = await rig.lot(["plan", "--no-lint", "--target", "line"]);
    expect(stdout).toMatch(/AUTHORIZATION[^]*depot[^]*SharedAccessKey=\(hidden, changed\)/);
    expect(stdout).not.toContain("hunter2");
  });

  test("a secret that nothing sets is warned of", async () => {
    const rig = await startRig({ project: [make.route("Store")] });
    expect((await rig.lot(["plan", "--no-lint"])).stdout).toContain("lacks the secret DB_PASSWORD");
  });

  test.each([1, 2] as const)(
    "in dialect %i a broker that changes before the yes stops the deploy",
    async (protocol) => {
      const rig = await startRig({ protocol, deployed: [make.action("Fill")], project: [make.action("Fill", 2)] });
      const confirm = () => (rig.broker.store.put(make.action("Fill", 3)), true);
      const outcome = await rig.lot(["deploy"], { confirm });
      expect(outcome).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("has changed since the plan was made: action Fill"),
      });
      expect(rig.sent()).toEqual([]);
    },
  );

  test("no yes, no change", async () => {
    const rig = await startRig({ project: [make.action("Fill")] });
    expect(await rig.lot(["deploy"], { confirm: () => false })).toMatchObject({ code: 1 });
    expect(await rig.lot(["deploy"])).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --yes") });
    expect((await rig.deploy("--dry-run")).code).toBe(0);
    expect(rig.sent()).toEqual([]);
  });
});
