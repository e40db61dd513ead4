// `lot pull --force` loses nothing.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { withCommentsOf } from "../../src/inspect/pull/keep-comments.js";
import { writeFiles } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { startRig, stateOf } from "./support/rig.js";

const text = (name, n = 1) => `${make.action(name, n).source}\n`;
const read = (rig, path) => readFileSync(join(rig.folder, path), "utf8");
const pull = async (rig, ...words) => {
  const { code, stdout, all } = await rig.lot(["pull", "--force", "--format", "json", ...words]);
  expect({ code, all }).toEqual({ code: 0, all });
  return Object.fromEntries(JSON.parse(stdout).brokers[0].definitions.map((each) => [each.name, each]));
};

describe("the files of other targets", () => {
  const config = (north, south) => (url) => ({
    targets: { north: { url, include: north }, south: { url: "mqtt://127.0.0.1:9", include: south } },
  });

  test.each(["--target", "--broker"])("are not written, with %s", async (flag) => {
    const files = { "actions/Beat.lot": text("Beat"), "north/a.lot": text("Pulse") };
    const rig = await startRig({
      files,
      config: config(["north"], ["actions"]),
      definitions: [make.action("Beat", 7)],
    });
    expect((await pull(rig, flag, flag === "--target" ? "north" : rig.url)).Beat.file).toBe("north/actions/Beat.lot");
    expect([read(rig, "actions/Beat.lot"), read(rig, "north/actions/Beat.lot")]).toEqual([
      text("Beat"),
      text("Beat", 7),
    ]);
  });

  test("get no new definition through a shared folder, or where the target has no folder", async () => {
    const definitions = [make.action("Beat")];
    const shared = await startRig({ definitions, config: config(["common", "north"], ["common"]) });
    expect((await pull(shared, "--target", "north")).Beat.file).toBe("north/actions/Beat.lot");
    const closed = await startRig({ definitions, config: config(["north.lot"], undefined) });
    expect((await pull(closed, "--target", "north")).Beat.result).toBe("left-out");
  });
});

describe("which side changed", () => {
  const start = async (options = {}) => {
    const rig = await startRig({ files: { "a.lot": text("Beat") + text("Pulse") }, ...options });
    await rig.deploy();
    return rig;
  };

  test.each([
    ["sent", {}],
    ["found there", { definitions: [make.action("Beat"), make.action("Pulse")] }],
  ])("takes the broker's change and keeps ours, of what a deploy has %s", async (_, options) => {
    const rig = await start(options);
    writeFiles(rig.folder, { "a.lot": text("Beat") + text("Pulse", 2) });
    rig.broker.store.put(make.action("Beat", 7));
    expect(await pull(rig)).toMatchObject({ Beat: { result: "replaced" }, Pulse: { result: "kept", file: "a.lot" } });
    expect(read(rig, "a.lot")).toBe(text("Beat", 7) + text("Pulse", 2));
  });

  test("what was only found there is not ours to prune", async () => {
    const rig = await start({ definitions: [make.action("Beat")] });
    writeFiles(rig.folder, { "a.lot": text("Pulse") });
    await rig.deploy("--prune");
    expect(rig.state()).toEqual(stateOf([make.action("Beat"), make.action("Pulse")]));
  });

  test("a hotfix that was pulled is the base of the next edit, and no drift", async () => {
    const rig = await start();
    rig.broker.store.put(make.action("Beat", 7));
    await pull(rig);
    writeFiles(rig.folder, { "a.lot": text("Beat", 8) + text("Pulse") });
    expect((await pull(rig)).Beat.result).toBe("kept");
    expect((await rig.deploy("--refuse-drift")).code).toBe(0);
    rig.broker.store.put(make.action("Beat", 7));
    expect((await rig.deploy("--refuse-drift")).code).toBe(1);
  });

  test("where both did, the broker's is taken and the old file is saved", async () => {
    const rig = await start();
    writeFiles(rig.folder, { "a.lot": text("Beat", 2) });
    rig.broker.store.put(make.action("Beat", 7));
    const [, copy] = /saved as (.*)/.exec((await pull(rig)).Beat.note);
    expect([read(rig, "a.lot"), read(rig, copy)]).toEqual([text("Beat", 7), text("Beat", 2)]);
  });

  test("a script that the broker does not show keeps its edit", async () => {
    const rig = await startRig({ deployed: [make.python("Maths")], project: [make.python("Maths", 2)] });
    expect((await pull(rig)).Maths.result).toBe("kept");
    expect(read(rig, "src/Maths.py")).toBe(`${make.python("Maths", 2).source}\n`);
  });
});

describe("a credential that the broker masks", () => {
  const MASK = '"********"';
  const inString = (n, password) => ({
    ...make.route("Store"),
    source: `DEFINE ROUTE Store WITH TYPE MONGODB\n    ADD MONGODB_CONFIG\n        WITH CONNECTION_STRING "mongodb://u:${password}@127.0.0.1:${n}"`,
  });

  test.each(['GET SECRET "DB"', '(GET ENV "DB")', '"{secret.DB}"', '"hunter2"'])("stays %s", async (credential) => {
    const rig = await startRig({
      project: [make.route("Store", 1, credential)],
      definitions: [make.route("Store", 2, MASK)],
    });
    await pull(rig);
    expect(read(rig, "src/route-Store.lot")).toBe(`${make.route("Store", 2, credential).source}\n`);
  });

  test.each([
    ["in a line that has changed too", inString(1, "{secret.DB}"), inString(2, "****")],
    ["or spells out", make.route("Store"), make.route("Store", 2, '"hunter2"')],
  ])("%s leaves the definition, by name", async (_, local, shown) => {
    const rig = await startRig({ project: [local], definitions: [shown] });
    expect((await pull(rig)).Store).toMatchObject({ result: "left-out", note: expect.stringContaining("credential") });
    expect(read(rig, "src/route-Store.lot")).toBe(`${local.source}\n`);
  });
});

describe("comments", () => {
  const local = (limit, more = "") =>
    `DEFINE ACTION Beat // The heart.\nON TOPIC "a//b" DO\n    // Why.\n\n    SET "a" WITH ${limit} -- Grams.\n    /* Two\n       lines. */\n${more}    PUBLISH TOPIC "b"   WITH {a} // Out.`;

  test("stay in a file with CRLF when the broker has another number", async () => {
    const crlf = (source) => `${source}\n`.replaceAll("\n", "\r\n");
    const rig = await startRig({ files: { "a.lot": crlf(local(495)) } });
    await rig.deploy("--no-lint");
    const { source } = rig.broker.store.get("action", "Beat");
    rig.broker.store.put({ kind: "action", name: "Beat", source: source.replace("495", "498") });
    await pull(rig);
    expect(read(rig, "a.lot")).toBe(crlf(local(498)));
    expect((await rig.lot(["plan", "--check"])).code).toBe(0);
  });

  const bare = (...lines) =>
    ['DEFINE ACTION Beat\nON TOPIC "a//b" DO', ...lines, 'PUBLISH TOPIC "b" WITH {a}'].join("\n    ");
  test.each([
    [
      "a line is added",
      "action",
      local(1),
      bare('SET "a" WITH 1', 'SET "c" WITH 2 // New.'),
      local(1).replace("Grams.", 'Grams.\n    SET "c" WITH 2 // New.'),
    ],
    ["a line is removed", "action", local(1), bare(), local(1).replace('SET "a" WITH 1 ', "")],
    [
      "a script changes",
      "python",
      '# Script Name: M\n# Why.\ndef f():\n    s = """a\n# text"""\n    return 1  # One.\n# End.\n',
      '# Script Name: M\ndef f():\n    s = """a\n# text"""\n    return 2',
      '# Script Name: M\n# Why.\ndef f():\n    s = """a\n# text"""\n    return 2 # One.\n# End.\n',
    ],
  ] as const)("stay where %s", (_, kind, ours, theirs, expected) => {
    expect(withCommentsOf(kind, ours, theirs)).toBe(expected);
  });
});
