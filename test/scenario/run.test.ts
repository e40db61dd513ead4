import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";

const LOT = `DEFINE ACTION Scale
ON TOPIC "raw/+" DO
    PUBLISH TOPIC "scaled/+" WITH 100 / PAYLOAD * GET TOPIC "factor"

DEFINE ACTION Ask
ON TOPIC "scaled/a" DO
    CALL MCP "Erp.ask"
        WITH (amount = PAYLOAD)
        RETURN AS {answer}
    KEEP TOPIC "state/last" WITH {answer}
    PUBLISH TOPIC "asked" WITH {answer}
    PUBLISH TOPIC "login" WITH GET SECRET "TOKEN" + GET ENV "API_KEY"

DEFINE ACTION Tick
ON EVERY 1 MINUTE DO
    PUBLISH TOPIC "tick" WITH TIMESTAMP "UNIX"
`;
const folder = () => makeFolder({ "a.lot": LOT });
const run = (args: string, cwd = folder()) => runLot(["run", ...args.split(" ")], { cwd });

test("it shows the chain, with the line behind each step", async () => {
  const { code, stdout } = await run("raw/a 4 --given factor=2 --stub Erp.ask=yes");
  expect(code).toBe(0);
  expect(stdout).toContain(`in      raw/a  4
  run     action Scale  a.lot:1
    out     scaled/a  50
            a.lot:3  PUBLISH TOPIC "scaled/+" WITH 100 / PAYLOAD * GET TOPIC "factor"
      run     action Ask  a.lot:5
        call    Erp.ask  `);
  expect(stdout).toContain("a made-up value stood in for TOKEN");
});

test("an error is exit 1, with its place, and time goes on", async () => {
  const { code, stdout } = await run("raw/b 0 --advance 1m --format json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    messages: [{ topic: "tick", payload: "1767571260", by: "action/Tick" }],
    errors: [{ file: "a.lot", line: 3, message: expect.stringContaining("zero") }],
  });
});

test.each([
  "raw/a 4 --given factor=2 --stub Erp.ask=007 --env API_KEY=hunter22 --advance 1h",
  "raw/a 4 --given factor=2 --stub Erp.ask=a#b --stub Erp.ask=true",
  "raw/b 0",
])("--save of `%s` passes, and fails once the LoT changes", async (args) => {
  const cwd = folder();
  const { stdout } = await run(`${args} --save a.test.yml`, cwd);
  const scenario = readFileSync(join(cwd, "a.test.yml"), "utf8");
  expect(stdout + scenario).not.toContain("hunter22");
  expect((await runLot(["test", "--max-warnings", "0"], { cwd })).code).toBe(0);
  const changed = makeFolder({ "a.lot": LOT.replace("100 / PAYLOAD", "100 + PAYLOAD"), "a.test.yml": scenario });
  expect((await runLot(["test"], { cwd: changed })).code).toBe(1);
});

test.each([
  ["raw/a 4 --given factor=1", 1, "--stub Erp.ask=VALUE"],
  ["raw/a 4 --given factor=1 --save b.test.yml", 1, "No scenario was saved"],
  ["raw/b 4 --save old.test.yml", 2, "Add --force"],
  ["raw/b 4 --save b.yml", 2, "End its name in .test.yml"],
  ["raw/+ 4", 2, "it holds a wildcard"],
  ["raw/a 4 --stub Erp.asks=1", 2, "Did you mean `Erp.ask`?"],
  ["--given a=1", 2, "Nothing is to happen"],
  ["row/a 4", 0, "Nothing in the project listens to this topic"],
])("`lot run %s` ends with %d", async (args, exit, message) => {
  const { code, stdout, stderr } = await run(args, makeFolder({ "a.lot": LOT, "old.test.yml": "# mine" }));
  expect([code, stdout + stderr]).toEqual([exit, expect.stringContaining(message)]);
});

test("--files chooses between two definitions of one name, and the saved scenario does too", async () => {
  const echo = (text: string) => `DEFINE ACTION Echo\nON TOPIC "in" DO\n    PUBLISH TOPIC "out" WITH "${text}"\n`;
  const cwd = makeFolder({ "lot.config.json": "{}", "live/echo.lot": echo("live"), "sim/echo.lot": echo("sim") });
  expect((await runLot(["run", "in"], { cwd })).stderr).toContain("`lot run --files`");
  const { stdout } = await runLot(["run", "in", "--files", "sim", "--save", "a.test.yml"], { cwd });
  expect([stdout, (await runLot(["test"], { cwd })).code]).toEqual([expect.stringContaining("out  sim"), 0]);
});
