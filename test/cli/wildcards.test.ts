// No shell runs these commands, so the wildcards reach lot as they do on Windows.
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { COMMAND_PATHS, programFor } from "../support/help-examples.js";
import { action } from "../support/probe-rules.js";
import { runLot } from "../support/run-lot.js";

const cwd = makeFolder({
  "lot.config.json": "{}",
  "top.lot": action("Top"),
  "lines/a.lot": action("A"),
  "lines/BB.LOT": action("B"),
  "lines/.hidden.lot": action("Hidden"),
  "lines/deep/c.lot": action("C"),
  "lines/node_modules/d.lot": action("D"),
  "Line [1]/e (2).lot": action("E"),
  "Line 1/e 2.lot": action("F"),
  "odd/*.lot": action("Star"),
  "odd/other.lot": action("Other"),
});

async function compiledNames(...paths: string[]) {
  const { stdout } = await runLot(["compile", "--no-lint", ...paths], { cwd });
  return JSON.parse(stdout)
    .definitions.map(({ name }) => name)
    .sort();
}

test.each([
  [["lines/*.lot"], ["A", "B"]],
  [["lines/?.lot"], ["A"]],
  [["lines/**/*.lot"], ["A", "B", "C"]],
  [["**/c.lot"], ["C"]],
  [
    ["*/a.*", "top.lot"],
    ["A", "Top"],
  ],
  [["lines/d*/"], ["C"]],
  [["lines/.*.lot"], ["Hidden"]],
  [["Line [1]/* (2).lot"], ["E"]],
  [["lines/../t*.lot"], ["Top"]],
  [["odd/*.lot"], ["Star"]],
  [[`${cwd}/lines/deep/*`], ["C"]],
])("%j names %j", async (paths, names) => {
  expect(await compiledNames(...paths)).toEqual(names);
});

test("a wildcard that matches nothing is an error, also beside one that matches", async () => {
  for (const paths of [["lines/*.lotnb"], ["lines/*.lot", "lines/*.lotnb"]]) {
    const { code, stderr } = await runLot(["lint", ...paths], { cwd });
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining("lines/*.lotnb") });
  }
});

test("an argument for one file refuses several matches", async () => {
  const { code, stderr } = await runLot(["opcua", "serve", "lines/*.lot"], { cwd });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining("It matches 2 paths.") });
});

test("every argument that names existing files expands wildcards", async () => {
  const expanded = new Map<string, unknown>();
  for (const path of COMMAND_PATHS) {
    const { command } = await programFor(path);
    for (const argument of command.registeredArguments) {
      if (!/^(paths|file|dir|recording)$/.test(argument.name()) && !argument.description.includes("NodeSet2")) continue;
      expanded.set(path.join(" "), [argument.parseArg?.(`${cwd}/t?p.lot`, undefined)].flat());
    }
  }
  expect(expanded.has("deploy")).toBe(true);
  expect(expanded).toEqual(new Map([...expanded.keys()].map((name) => [name, [`${cwd}/top.lot`]])));
});
