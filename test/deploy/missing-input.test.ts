// Missing input is never a removal, and a typo never widens a deploy.
import { mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { pathMatcher } from "../../src/project/globs.js";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import * as make from "./support/definitions.js";
import { lotIn } from "./support/in-process.js";
import { startRig } from "./support/rig.js";

const text = (name, n = 1) => `${make.action(name, n).source}\n`;
const held = (rig) =>
  Object.keys(rig.state())
    .map((key) => key.split("/")[1])
    .sort();
const withTarget =
  (more, top = {}) =>
  (url) => ({ ...top, targets: { line: { url, ...more } } });
const LINE = ["--target", "line"];

async function expectPruneStopped(rig, cause: string) {
  const before = rig.state();
  for (const flag of ["--prune", "--prune-all"]) {
    expect(await rig.deploy(...LINE, flag)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`refused: ${cause}`),
    });
  }
  expect(await rig.deploy(...LINE)).toMatchObject({ code: 0, stdout: expect.stringContaining(`warning: ${cause}`) });
  expect(rig.state()).toEqual(before);
}

test("a prune names a file that is still there, but is ignored now", async () => {
  const rig = await startRig({ files: { "a.lot": text("Beat"), "depot/b.lot": text("Pulse") } });
  await rig.deploy();
  writeFiles(rig.folder, { ".gitignore": "depot/\n" });
  expect((await rig.lot(["plan", "--prune"])).stdout).toContain(
    "warning: depot/b.lot held action Pulse and is still there",
  );
});

describe("a prune is stopped", () => {
  const files = { "common/a.lot": text("Beat"), "depot/b.lot": text("Pulse") };
  const include = ["common", "depot"];

  test.each([
    ["the target's", withTarget({ include })],
    ["the config's", withTarget({}, { include })],
  ])("by a glob of %s include that matches no file, until --force", async (owner, config) => {
    const rig = await startRig({ files, config });
    await rig.deploy(...LINE);
    renameSync(join(rig.folder, "depot"), join(rig.folder, "yard"));
    await expectPruneStopped(rig, `\`depot\` in ${owner} \`include\` matches no file.`);
    expect([(await rig.deploy(...LINE, "--prune", "--force")).code, held(rig)]).toEqual([0, ["Beat"]]);
  });

  test.each([
    ["a folder that is gone", "shared", "", (outside) => rmSync(outside, { recursive: true })],
    ["a folder that is empty", "shared", "", (outside) => (rmSync(outside, { recursive: true }), mkdirSync(outside))],
    ["a script that is gone", "m.py", "m.py", (outside) => rmSync(join(outside, "m.py"))],
  ])("by a link to %s", async (_, link, target, lose) => {
    const outside = makeFolder({ "b.lot": text("Pulse"), "m.py": make.python("Maths").source });
    const rig = await startRig({ files: { "a.lot": text("Beat") }, config: withTarget({}) });
    symlinkSync(join(outside, target), join(rig.folder, link));
    await rig.deploy(...LINE);
    lose(outside);
    await expectPruneStopped(rig, `The link ${link} leads to nothing`);
  });

  test.each([
    ["line.lotnb", notebook(text("Pulse"))],
    ["lines/b.lot", text("Pulse")],
    ["m.py", make.python("Maths").source],
  ])("by %s at 0 bytes, but not once it is deleted", async (name, content) => {
    const rig = await startRig({ files: { "sub/a.lot": text("Beat"), [name]: content }, config: withTarget({}) });
    // The history must find the file again from any folder.
    await lotIn(join(rig.folder, "sub"), ["deploy", "--yes", ...rig.flags, ...LINE]);
    writeFiles(rig.folder, { [name]: "" });
    await expectPruneStopped(rig, `${name} is empty, and it held`);
    rmSync(join(rig.folder, name));
    expect([(await rig.deploy(...LINE, "--prune")).code, held(rig)]).toEqual([0, ["Beat"]]);
  });

  test("by the empty file to which a definition had moved unchanged", async () => {
    const rig = await startRig({ files, config: withTarget({}) });
    await rig.deploy(...LINE);
    renameSync(join(rig.folder, "depot/b.lot"), join(rig.folder, "c.lot"));
    await rig.deploy(...LINE);
    writeFiles(rig.folder, { "c.lot": "" });
    await expectPruneStopped(rig, "c.lot is empty, and it held action Pulse");
  });

  test("neither by a new empty file, nor by a dead link that is ignored or goes to another target", async () => {
    const config = withTarget({ include: ["common"] });
    const rig = await startRig({ files: { ...files, "common/b.lot": text("Gone"), ".gitignore": "out\n" }, config });
    await rig.deploy(...LINE);
    rmSync(join(rig.folder, "common/b.lot"));
    writeFiles(rig.folder, { "common/new/b.lot": "" });
    for (const link of ["common/out", "depot/shared"]) symlinkSync(join(rig.folder, "nowhere"), join(rig.folder, link));
    const outcome = await rig.deploy(...LINE, "--prune");
    expect([outcome.code, held(rig), outcome.all.includes("warning")]).toEqual([0, ["Beat"], false]);
  });
});

describe("a glob on paths", () => {
  const [composed, decomposed] = ["Füller".normalize("NFC"), "Füller".normalize("NFD")];
  test.each([
    ["lines\\north", "lines/north", "lines/south"],
    [".\\lines\\*\\*.lot", "lines/north", "lines"],
    [decomposed, composed, "Fuller"],
    [composed, decomposed, "Fuller"],
    ["Line [1-2]", "Line [1-2]", "Line 1"],
    ["Line [1-2]\\*.lot", "Line [1-2]", "Line 1"],
    ["Line (old)", "Line (old)", "Line old"],
    ["Line \\[1-2\\]", "Line [1-2]", "Line 1"],
    ["Line [1-2]", "Line 1", "Line 3"],
  ])("%s takes the folder %s, and not %s", async (glob, taken, other) => {
    for (const config of [withTarget({ include: [glob] }), withTarget({}, { include: [glob] })]) {
      const rig = await startRig({
        files: { [`${taken}/a.lot`]: text("Beat"), [`${other}/b.lot`]: text("Pulse") },
        config,
      });
      const outcome = await rig.deploy(...LINE);
      expect([outcome.all.includes("warning"), held(rig)]).toEqual([false, ["Beat"]]);
    }
  });

  test("takes away in the same forms, and may have braces after a backslash", () => {
    const isMatch = pathMatcher("/p", ["lines\\{north,south}", "!lines\\north\\old"]);
    const paths = ["north/a.lot", "south/a.lot", "north/old/a.lot", "west/a.lot"];
    expect(paths.map((path) => isMatch(`/p/lines/${path}`))).toEqual([true, true, false, false]);
  });
});

describe("a --skip that matches nothing", () => {
  const project = [make.action("SimulateFill"), make.action("Beat"), make.action("Silo")];
  test.each(["Simluate*", "simulate*", "*Flil", "Baet", "BEAT", "acton/Beat", "actions/*", "model/Beat", "Beat,Silo"])(
    "is exit 2 where it is a typo: %s",
    async (glob) => {
      const rig = await startRig({ project });
      expect(await rig.deploy("--skip", glob)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(`\`${glob}\``),
      });
      expect(rig.sent()).toEqual([]);
    },
  );

  test("also in a target", async () => {
    const rig = await startRig({ project, config: withTarget({ skip: ["Simluate*"] }) });
    expect(await rig.deploy(...LINE)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Did you mean `Simulate*`?"),
    });
  });

  test("is otherwise named, unlike one that matches on the broker", async () => {
    const rig = await startRig({ project, definitions: [make.action("Beet")] });
    const { code, stdout } = await rig.deploy(
      ...["panel/*", "Sil0x*", "Pump", "Beet"].flatMap((glob) => ["--skip", glob]),
    );
    expect([code, stdout.match(/(?<=--skip `).*(?=` matches nothing)/g)]).toEqual([0, ["panel/*", "Sil0x*", "Pump"]]);
  });
});

describe("a target's broker that is named by its URL", () => {
  const files = { "plant/a.lot": text("Beat"), "sim/b.lot": text("Sim") };

  test.each([{ include: ["plant"] }, { skip: ["Sim"] }, { only: ["Beat"] }])(
    "keeps %j, until --force",
    async (limits) => {
      const rig = await startRig({ files, config: withTarget(limits) });
      writeFiles(rig.folder, { ".broker": rig.url });
      for (const words of [["--broker", rig.url.toUpperCase()], []]) {
        expect(await rig.deploy(...words)).toMatchObject({
          code: 1,
          stdout: expect.stringMatching(/refused: This broker is the target line.*action Sim\./),
        });
      }
      expect(rig.sent()).toEqual([]);
      expect([(await rig.deploy(join(rig.folder, "plant"))).code, held(rig)]).toEqual([0, ["Beat"]]);
      expect([(await rig.deploy("--force")).code, held(rig)]).toEqual([0, ["Beat", "Sim"]]);
    },
  );

  test("gets what any target with that URL gets", async () => {
    const config = (url) => ({ targets: { a: { url, include: ["plant"] }, b: { url, include: ["sim"] } } });
    const rig = await startRig({ files, config });
    expect([(await rig.deploy("--broker", rig.url)).code, held(rig)]).toEqual([0, ["Beat", "Sim"]]);
  });

  test("gets neither another target's text for a name, nor a bundle's simulators", async () => {
    const rig = await startRig({
      files: { ...files, "south/a.lot": text("Beat", 2) },
      config: withTarget({ include: ["plant"] }),
    });
    expect((await rig.deploy(join(rig.folder, "south"), "--broker", rig.url)).code).toBe(1);
    const [plant, sim, bundle] = ["plant", "sim", "all.json"].map((name) => join(rig.folder, name));
    await lotIn(rig.folder, ["compile", plant, sim, "-o", bundle]);
    expect((await rig.deploy(bundle, "--broker", rig.url)).stdout).toContain("leaves out action Sim.");
    expect(rig.sent()).toEqual([]);
  });
});
