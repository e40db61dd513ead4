import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { notebook } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { atChange, startRig, stateOf } from "./support/rig.js";

test("status shows owners, pending definitions, route health and the last error", async () => {
  const rig = await startRig({
    definitions: [
      make.route("Store"),
      { ...make.action("Fill"), project: "hub" },
      make.action("Waiting", 1, make.publishing("Missing")),
    ],
    intercept: ({ verb }) =>
      void (verb === "-listEntities" && rig.broker.publishActionError("Fill", "cannot \u001b[2Jcast")),
  });
  const { stdout } = await rig.lot(["status"]);
  expect(stdout).toMatch(/holds 3 definitions\.\n\n +route +Store +deployed +green, connected\n/);
  expect(stdout).toMatch(/Fill +deployed +owned by broker project hub; last error at .*: cannot ␛\[2Jcast\n/);
  expect(stdout).toMatch(/Waiting +pending +waits for Missing/);
  expect(JSON.parse((await rig.lot(["status", "--format", "json"])).stdout).brokers[0]).toMatchObject({
    version: "2.22.0",
    protocol: 2,
  });
});

test("status warns of a run that left the broker partly changed, and works with a damaged history", async () => {
  const rig = await startRig({
    project: [make.action("First"), make.action("Second")],
    intercept: atChange(2, () => ({ kind: "refuse" })),
  });
  const unfinishedRun = async () =>
    JSON.parse((await rig.lot(["status", "--format", "json"])).stdout).brokers[0].unfinishedRun;
  await rig.deploy("--no-rollback");
  expect((await rig.lot(["status"])).stdout).toContain("Run 1 has not finished, so this broker may be partly changed.");
  expect(await unfinishedRun()).toBe(1);
  await rig.deploy();
  expect(await unfinishedRun()).toBeUndefined();

  const history = join(rig.folder, ".lot", "history");
  const [file] = readdirSync(history).filter((name) => name.endsWith(".jsonl"));
  writeFileSync(join(history, file), "garbage\n{}\n");
  expect(await rig.lot(["status"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("holds 2 definitions"),
    stderr: expect.stringContaining(file),
  });
});

describe("pull", () => {
  const held = [
    make.python("Maths"),
    make.route("Store"),
    make.model("Batch"),
    make.action("Fill"),
    make.rule("Guard"),
  ];

  test.each([1, 2] as const)(
    "then plan is empty in dialect %i, and the broker's own rules are left out",
    async (protocol) => {
      const rig = await startRig({ protocol, definitions: held });
      const { code, stdout } = await rig.lot(["pull"]);
      expect(code).toBe(0);
      expect(stdout).toMatch(
        protocol === 1 ? /5 definitions written/ : /left out +python +Maths[^]*4 definitions written/,
      );
      expect(readdirSync(join(rig.folder, "rules"))).toEqual(["Guard.lot"]);
      expect(await rig.lot(["plan", "--check"])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("up to date"),
      });
    },
  );

  test("keeps a commented copy that is equal, and replaces one that differs only with --force, in its place", async () => {
    const same = `// Why.\n${make.model("Batch").source}`;
    const files = { "plant.lotnb": notebook(same, `// Kept.\n${make.action("Fill", 2).source}`) };
    const rig = await startRig({ definitions: held.slice(2), files });
    expect(await rig.lot(["pull"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("action Fill (plant.lotnb)"),
    });
    expect(readdirSync(rig.folder)).not.toContain("rules");
    expect((await rig.lot(["pull", "--force"])).code).toBe(0);
    expect(readFileSync(join(rig.folder, "plant.lotnb"), "utf8")).toBe(
      notebook(same, `// Kept.\n${make.action("Fill").source}`),
    );
  });

  test("never writes over a file that holds other definitions", async () => {
    const files = { "actions/Fill.lot": make.action("FillRenamed").source };
    const rig = await startRig({ definitions: [make.action("Fill")], files });
    expect((await rig.lot(["pull", "--force"])).stdout).toContain("actions/Fill-2.lot");
    expect(readFileSync(join(rig.folder, "actions/Fill.lot"), "utf8")).toBe(files["actions/Fill.lot"]);
  });

  test("keeps a name from the broker inside the folder, and apart from one that differs only in case", async () => {
    const odd = { kind: "panel" as const, name: "..", source: 'DEFINE PANEL ".."\n    WITH TITLE "x"' };
    const rig = await startRig({ definitions: [odd, make.panel("Line"), make.panel("line")] });
    await rig.lot(["pull"]);
    expect(readdirSync(join(rig.folder, "panels")).sort()).toEqual(["Line.lot", "__.lot", "line-2.lot"]);
  });
});

describe("remove", () => {
  test.each([1, 2] as const)("asks, names the users, and can be rolled back in dialect %i", async (protocol) => {
    const held = [make.callable("Helper"), make.callable("User", 1, "Helper")];
    const rig = await startRig({ protocol, definitions: held });
    expect(await rig.lot(["remove", "action", "Helper"])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("still used by action User"),
    });
    expect(await rig.lot(["remove", "action", "Helper", "--yes"])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(
        protocol === 1 ? "1 change, accepted, but not all read back" : "1 change, read back",
      ),
    });
    expect(Object.keys(rig.state())).toEqual(["action/User"]);
    await rig.lot(["rollback", "--yes"]);
    expect(rig.state()).toEqual(stateOf(held));
  });

  test("refuses a name that is not there, and one of the broker's own rules", async () => {
    const rig = await startRig({ definitions: [make.action("Filler")] });
    expect(await rig.lot(["remove", "action", "Filer", "--yes"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Did you mean `Filler`"),
    });
    expect((await rig.lot(["remove", "rule", "AllowConnect", "--yes"])).code).toBe(1);
    expect(rig.sent()).toEqual([]);
  });
});

describe("secret", () => {
  test.each([1, 2] as const)(
    "is set, listed and removed in dialect %i, and its value never shown",
    async (protocol) => {
      const rig = await startRig({ protocol, secrets: { TOKEN: "old" } });
      const set = await rig.lot(["secret", "set", "TOKEN", "--yes"], { input: "n3w-value\r\n" });
      expect(set).toMatchObject({ code: 0, stderr: expect.stringContaining("in clear") });
      expect(set.all).not.toContain("n3w-value");
      expect(rig.state()).toEqual({ "secret/TOKEN": "n3w-value" });
      expect((await rig.lot(["secret", "list"])).stdout).toBe("TOKEN\n");
      expect((await rig.lot(["secret", "remove", "TOKEN", "--yes"])).code).toBe(0);
      expect((await rig.lot(["secret", "remove", "TOKEN", "--yes"])).code).toBe(1);
    },
  );

  test("needs a yes, and refuses a value that the broker would cut or that stands in the name", async () => {
    const rig = await startRig();
    expect((await rig.lot(["secret", "set", "TOKEN"], { input: "fine" })).code).toBe(1);
    for (const [name, input] of [
      ["TOKEN", "cut//here"],
      ["TOKEN", "cut here"],
      ["TOKEN", ""],
      ["TOKEN=cut-in-name", "x"],
    ] as const) {
      const { code, all } = await rig.lot(["secret", "set", name, "--yes"], { input });
      expect([code, /cut.(?:here|.here|in-name)/.test(all)]).toEqual([2, false]);
    }
    expect(rig.commands).toEqual([]);
  });
});
