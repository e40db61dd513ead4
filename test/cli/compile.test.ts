import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder, writeFiles } from "../support/folder.js";
import { action, callable } from "../support/probe-rules.js";
import { runLot } from "../support/run-lot.js";

const namesIn = (bundle: string) => JSON.parse(bundle).definitions.map(({ name }) => name);

test("prints the bundle, and writes the same bytes to a file", async () => {
  const cwd = makeFolder({ "a.lot": action("SendTick", "CALL ACTION Weigh"), "b.lot": callable("Weigh") });
  const { code, stdout } = await runLot(["compile"], { cwd });
  expect([code, namesIn(stdout)]).toEqual([0, ["Weigh", "SendTick"]]);
  await runLot(["compile", "-o", "out/plant.json"], { cwd });
  expect(readFileSync(join(cwd, "out/plant.json"), "utf8")).toBe(stdout);
});

test("replaces an older bundle, but no other file", async () => {
  const cwd = makeFolder({ "a.lot": action("SendTick"), "old.json": '{ "format": 1, "definitions": [] }' });
  expect((await runLot(["compile", "-o", "old.json"], { cwd })).code).toBe(0);
  expect(namesIn(readFileSync(join(cwd, "old.json"), "utf8"))).toEqual(["SendTick"]);
  expect(await runLot(["compile", "-o", "a.lot"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--force"),
  });
  expect(readFileSync(join(cwd, "a.lot"), "utf8")).toBe(action("SendTick"));
});

test("an error finding stops it, unless --no-lint is given; an unreadable file always does", async () => {
  const cwd = makeFolder({ "a.lot": action("SendTick", "SOMEDAY") });
  const stopped = await runLot(["compile", "-o", "plant.json"], { cwd });
  expect(stopped).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("error[syntax]") });
  expect(existsSync(join(cwd, "plant.json"))).toBe(false);
  expect(namesIn((await runLot(["compile", "--no-lint"], { cwd })).stdout)).toEqual(["SendTick"]);
  writeFiles(cwd, { "b.lotnb": "[{" });
  expect(await runLot(["compile", "--no-lint"], { cwd })).toMatchObject({ code: 2, stdout: "" });
});

test("--target takes that target's own definition of a name", async () => {
  const targets = {
    depot: { url: "mqtt://127.0.0.1", include: ["depot"] },
    mill: { url: "mqtt://127.0.0.1", include: ["mill"] },
  };
  const cwd = makeFolder({
    "lot.config.json": JSON.stringify({ targets }),
    "depot/a.lot": action("SendTick"),
    "mill/a.lot": callable("SendTick"),
  });
  expect(await runLot(["compile"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("defined twice"),
  });
  const { stdout } = await runLot(["compile", "--target", "mill"], { cwd });
  expect(JSON.parse(stdout).definitions).toMatchObject([{ origin: { file: "mill/a.lot" } }]);
});
