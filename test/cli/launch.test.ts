import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { action } from "../support/probe-rules.js";

const SMALL = { "a.lot": action("SendTick") };
const LARGE = { "a.lot": Array.from({ length: 5000 }, (_, index) => action(`SendTick${index}`)).join("\n") };

/** A copy of the built binary that has no code cache yet. */
function freshInstall() {
  const home = makeFolder();
  for (const folder of ["bin", "dist"]) {
    cpSync(folder, join(home, folder), { recursive: true, filter: (path) => !path.endsWith(".cache") });
  }
  symlinkSync(resolve("node_modules"), join(home, "node_modules"));
  return {
    caches: () => readdirSync(join(home, "dist")).filter((name) => name.endsWith(".cache")).length,
    lint: (files, ...flags) =>
      spawnSync(process.execPath, [...flags, join(home, "bin/lot.js"), "lint"], {
        cwd: makeFolder(files),
        env: {},
        encoding: "utf8",
      }),
  };
}

test("the code cache is saved only by a run whose flags a later run will have", () => {
  const { caches, lint } = freshInstall();
  expect(lint(LARGE)).toMatchObject({ status: 0, stdout: "No findings in 1 file.\n", stderr: "" });
  lint(SMALL, "--no-opt");
  expect(caches()).toBe(0);
  expect(lint(SMALL, "--max-old-space-size=400")).toMatchObject({ status: 0, stderr: "" });
  expect(caches()).toBe(1);
});

test("a heap limit still holds", () => {
  expect(freshInstall().lint(LARGE, "--max-old-space-size=12").stderr).toMatch(/heap out of memory/);
});

test("with LOT_DEBUG, the stack of a bug names source files", () => {
  const cwd = makeFolder({ "break.cjs": "JSON.stringify = () => null.broken;" });
  const args = ["--require", "./break.cjs", resolve("bin/lot.js"), "rules", "--format", "json"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, env: { LOT_DEBUG: "1" }, encoding: "utf8" });
  expect(status).toBe(2);
  expect(stderr).toMatch(
    /lot hit a bug of its own[^]*\n +at src\/base\/text\.ts:\d+\n +at src\/cli\/terminal\.ts:\d+\n/,
  );
});

test("a syntax message whose pattern is not ASCII comes out of the bundle whole", () => {
  const { stdout } = freshInstall().lint({
    "a.lot": 'DEFINE ACTION Tick\nON EVERY 20 DO\n    PUBLISH TOPIC "a" WITH 1\n',
  });
  expect(stdout).toContain("This interval needs a unit");
});
