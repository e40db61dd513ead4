import { expect, test } from "@jest/globals";
import { RULES } from "../../rules/index.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

test("lists every rule", async () => {
  const { stdout } = await runLot(["rules"]);
  expect(stdout.match(/^ {2}\S+/gm).map((id) => id.trim())).toEqual([
    "syntax",
    "internal-error",
    ...RULES.map(({ id }) => id),
  ]);
});

test("explains one, with its options and examples", async () => {
  const { stdout } = await runLot(["rules", "monolithic-action"]);
  expect(stdout).toMatch(
    /^monolithic-action: .+\nDefault: warning\. Fix: none\.\n[^]+maxStatements \(default 14\)[^]+\nBad\n[^]+\nGood\n/,
  );
});

test("suggests the rule that was meant", async () => {
  expect(await runLot(["rules", "missing-casts"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("`missing-cast`?"),
  });
});

test("--settings names the file and line of each setting", async () => {
  const cwd = makeFolder({
    "AGENTS.md": "# Topic Hierarchy\n- sensors/\n# Never\n- poll faster than 250 ms\n",
    "lot.config.json": '{\n  "brokerVersion": "2.14.3",\n  "rules": { "fast-polling": "error" }\n}',
  });
  const { stdout } = await runLot(["rules", "--settings"], { cwd });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(/ {2,}/)),
  ).toEqual([
    ["brokerVersion", "lot.config.json:2", "2.14.3"],
    ["namespaces", "AGENTS.md:2", "sensors/"],
    ["internalNamespaces", "default", "state/, cache/"],
    ["externalTopics", "default", "(none)"],
    ["externalNames", "default", "(none)"],
    ["guardsSys", "default", "false"],
    ["rules.fast-polling", "lot.config.json:3", "error"],
    ["rules.fast-polling.minMs", "AGENTS.md:4", "250"],
  ]);
});

test("--settings says when AGENTS.md gives nothing", async () => {
  const { stdout } = await runLot(["rules", "--settings"], { cwd: makeFolder({ "AGENTS.md": "Be kind.\n" }) });
  expect(stdout).toContain("AGENTS.md was read, and gives no setting that is in force.");
});
