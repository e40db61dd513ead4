import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { cleanEnvironment, LOT, runLot } from "../support/run-lot.js";

const kiln = (limit) => notebook(`DEFINE ACTION Kiln\nON START DO\n    PUBLISH TOPIC "kiln/limit" WITH ${limit}`);

const bin = makeFolder();
symlinkSync(LOT, join(bin, "lot"));
const env = { GIT_CONFIG_GLOBAL: "/dev/null", PATH: `${bin}${delimiter}${process.env.PATH}` };

function repository(files = {}) {
  const cwd = makeFolder(files);
  const git = (...args) => execFileSync("git", args, { cwd, env: { ...cleanEnvironment(), ...env }, encoding: "utf8" });
  git("init", "--quiet");
  return { cwd, git, init: async (...args) => (await runLot(["init", ...args], { cwd, env })).stdout };
}

test.each([".", "line 2"])("after `lot init %s`, git diff shows the line of a cell that changed", async (folder) => {
  const name = `${folder}/-my kiln.lotnb`;
  const { cwd, git, init } = repository({ [name]: kiln(900) });
  expect(await init(folder)).toContain("updated .git/config");
  expect(await init(folder)).not.toContain("updated");
  git("add", ".");
  writeFiles(cwd, { [name]: kiln(950) });
  expect(git("diff")).toContain(
    ' ON START DO\n-    PUBLISH TOPIC "kiln/limit" WITH 900\n+    PUBLISH TOPIC "kiln/limit" WITH 950\n',
  );
  writeFiles(cwd, { [name]: "[{ cut short" });
  expect(git("diff")).toContain("+[{ cut short");
});

test("the user's own attributes and driver stay", async () => {
  const { git, init } = repository({ ".gitattributes": "* text=auto\n" });
  git("config", "diff.lotnb.textconv", "jq .");
  expect(await init()).toMatch(/kept +\.gitattributes[^]*add this line to \.gitattributes: \*\.lotnb diff=lotnb/);
  expect(git("config", "diff.lotnb.textconv")).toBe("jq .\n");
});

test("where git has no repository, the user is told what is left", async () => {
  expect((await runLot(["init"], { cwd: makeFolder(), env })).stdout).toContain("again after `git init`");
});
