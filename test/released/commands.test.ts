// The commands, flags, rule ids and schemas of the release.
import { dirname } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { LOT } from "../support/run-lot.js";
import { factsOfHelp, factsOfSchema } from "./support/facts.js";
import { expectExit, readText, releasedInterface } from "./support/release.js";

const { expectFacts, expectJson } = releasedInterface("commands");

const COMMANDS = [
  ...["init", "lint", "rules", "fmt", "convert", "graph", "compile", "test", "sandbox", "completion"],
  ...["plan", "deploy", "status", "watch", "history", "rollback", "pull", "remove"],
  ...["list", "set", "remove"].map((name) => `secret ${name}`),
  ...["probe", "browse", "read", "watch", "write", "call", "map", "check", "model", "serve"].map(
    (name) => `opcua ${name}`,
  ),
  ...["ls", "stat", "get", "put"].map((name) => `opcua file ${name}`),
];

test.concurrent.each(["lot", ...COMMANDS.map((name) => `lot ${name}`)])(
  "`%s` keeps its arguments and flags",
  async (name) => {
    const { stdout } = await expectExit(0, [...name.split(" ").slice(1), "--help"]);
    // For a command that does not exist, the help is that of its parent.
    expect(stdout).toMatch(new RegExp(`^Usage: ${name}\\b`));
    expectFacts(name, factsOfHelp(stdout));
  },
);

test.concurrent.each([
  "plan --yes --dry-run --parallel 2 --no-rollback",
  "history --username ci --ca a --cert b --key c --protocol 1 --timeout 1s --settle 1s",
  "compile --format json",
])("`lot %s` takes these flags, which its help leaves out", async (line) => {
  // Flags are read in order, so only the last is named if all before it are known.
  const { stderr } = await expectExit(2, [...line.split(" "), "--no-such-flag"], { cwd: makeFolder() });
  expect(stderr).toContain("unknown option '--no-such-flag'");
});

test.concurrent.each(["remove ? Name", "completion ?"])("`lot %s` keeps the choices of its argument", async (line) => {
  const { stderr } = await expectExit(2, line.split(" "), { cwd: makeFolder() });
  expectFacts(`lot ${line}`, /Allowed choices are (.*)\./.exec(stderr)[1].split(", "));
});

test.concurrent("`lot complete` answers the script that a shell has stored", async () => {
  const { stdout } = await expectExit(0, ["complete", "--", "rollb"]);
  expect(stdout).toMatch(/^rollback\t.*\n:\d+\n$/);
});

test.concurrent("`lot --version` prints a version, and `lot help` a command's help", async () => {
  expect((await expectExit(0, ["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\S*\n$/);
  expect((await expectExit(0, ["help", "lint"])).stdout).toMatch(/^Usage: lot lint/);
});

test.concurrent("every rule keeps its id, and its options with their types", async () => {
  const { rules } = await expectJson("rules", 0, ["rules"], { cwd: makeFolder() });
  const factsOf = ({ id, options = {} }) => [id, ...Object.keys(options).map((option) => `${id}: ${option}`)];
  expectFacts("rule ids", rules.flatMap(factsOf));
});

test.each(["config", "scenario", "baseline", "bundle"])("schemas/%s.schema.json keeps its keys", (name) => {
  const schema = JSON.parse(readText(dirname(LOT), "..", "schemas", `${name}.schema.json`));
  expectFacts(`${name}.schema.json`, factsOfSchema(schema));
});
