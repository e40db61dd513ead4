import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { findPython, pythonCommands } from "../../src/python/find-python.js";
import { makeFolder, notebook, writeFiles } from "../support/folder.js";
import { runLot, startLot } from "../support/run-lot.js";

const oven = lot`
  DEFINE ACTION WatchOven
  ON TOPIC "sensors/+/raw" DO
      SET "celsius" WITH GET JSON "value" IN PAYLOAD AS DOUBLE
      IF {celsius} > 80 THEN
          PUBLISH TOPIC "alerts/+" WITH "high"
      ELSE
          KEEP TOPIC "state/+" WITH 100 / 3`;

const scenario = (name: string, value: number) => lot`
  tests:
    - name: ${name}
      steps:
        - publish: { topic: sensors/oven1/raw, payload: { value: ${value} } }
        - expect: { topic: alerts/oven1, payload: high }`;

const plant = () => ({
  "oven.lot": oven,
  "hot.test.yml": scenario("a hot oven alerts", 95),
  "tests/cool.test.yml": scenario("a <cool> oven alerts", 20),
});

test("a failure shows what was expected, what was published, and the lines that ran", async () => {
  const { code, stdout } = await runLot(["test"], { cwd: makeFolder(plant()) });
  expect(code).toBe(1);
  expect(stdout).toMatchInlineSnapshot(`
   "hot.test.yml
     pass  a hot oven alerts
   tests/cool.test.yml
     FAIL  a <cool> oven alerts

   FAIL a <cool> oven alerts
   error[expectation]: Expected a message on \`alerts/oven1\` with \`high\`, but there was none.
     --> tests/cool.test.yml:5:9
      |
    5 |       - expect: { topic: alerts/oven1, payload: high }
      |         ^^^^^^
     Messages:
       in      sensors/oven1/raw  {"value":20}
       keep    state/oven1  33
     Lines that ran:
       oven.lot:3  SET "celsius" WITH GET JSON "value" IN PAYLOAD AS DOUBLE
       oven.lot:4  IF {celsius} > 80 THEN
       oven.lot:7  KEEP TOPIC "state/+" WITH 100 / 3

   note: oven.lot:7: Two INTs were divided, and the fraction was cut off. Write one of them as a DOUBLE to keep it.

   2 tests: 1 passed, 1 failed.
   "
  `);
});

test("--name picks tests, --coverage counts them, and lcov is written", async () => {
  const cwd = makeFolder(plant());
  const { code, stdout } = await runLot(["test", "--name", "*hot*", "--coverage"], { cwd });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/oven\.lot +3\/4 +75% +1\/2 +50% +4, 7\n/)]);
  expect(readFileSync(join(cwd, "coverage/lcov.info"), "utf8").trim().split("\n")).toEqual(
    "TN:lot SF:oven.lot BRDA:4,0,0,1 BRDA:4,0,1,0 BRF:2 BRH:1 DA:3,1 DA:4,1 DA:5,1 DA:7,0 LF:4 LH:3 end_of_record".split(
      " ",
    ),
  );
});

test("another tool's lcov file is not overwritten", async () => {
  const cwd = makeFolder({ ...plant(), "coverage/lcov.info": "TN:\nSF:app.js\n" });
  const { code, stderr } = await runLot(["test", "hot.test.yml", "--coverage"], { cwd });
  expect([code, stderr, readFileSync(join(cwd, "coverage/lcov.info"), "utf8")]).toEqual([
    2,
    expect.stringContaining("--lcov"),
    "TN:\nSF:app.js\n",
  ]);
});

test("JSON names the cell and the line of an error, for a test in a folder of its own", async () => {
  const cwd = makeFolder({
    "p.lotnb": notebook("", oven.replace("/ 3", "/ 0")),
    "tests/cool.test.yml": scenario("cool", 20),
  });
  const { code, stdout } = await runLot(["test", "tests/cool.test.yml", "--format", "json"], { cwd });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      tests: [
        {
          name: "cool",
          file: "tests/cool.test.yml",
          line: 2,
          status: "failed",
          failure: { kind: "run-time", line: 4, source: { file: "p.lotnb", cell: 2, line: 7 } },
        },
      ],
      summary: { tests: 1, passed: 0, failed: 1, errors: 0 },
    },
  ]);
});

test("a broken scenario file stops no other, and is a failed case in JUnit", async () => {
  const { code, stdout } = await runLot(["test", "--format", "junit"], {
    cwd: makeFolder({ ...plant(), "bad.test.yaml": "tests: [" }),
  });
  expect(code).toBe(2);
  expect(stdout).toContain('<testsuites name="lot test" tests="3" failures="2"');
  expect(stdout).toContain('name="a &#60;cool&#62; oven alerts"');
});

test.each([
  ["no scenario file", { "oven.lot": oven }, [], 2, "No test was found."],
  ["no such name", plant(), ["--name", "hot"], 2, "No test's name matches `hot`."],
  ["no such file", plant(), ["hot.test.yml", "none.test.yml"], 2, "There is no file or folder none.test.yml."],
  ["no LoT", { "a.test.yml": scenario("a", 1) }, [], 2, "There is no LoT to test"],
  ["an empty scenario file", { "oven.lot": oven, "a.test.yml": "" }, [], 2, "1 scenario file could not run."],
  ["a syntax error", { ...plant(), "b.lot": "DEFINE ACTON B" }, [], 1, "No test ran. The LoT has 1 syntax error."],
  ["a name defined twice", { ...plant(), "b.lot": oven.replace("80", "70") }, [], 1, "is defined twice"],
])("%s is no pass", async (_, files, args, code, text) => {
  const outcome = await runLot(["test", ...args], { cwd: makeFolder(files) });
  expect([outcome.code, outcome.stdout + outcome.stderr]).toEqual([code, expect.stringContaining(text)]);
});

test("--watch runs again after a change", async () => {
  const cwd = makeFolder(plant());
  const watch = startLot(["test", "--watch"], { cwd });
  await watch.waitFor(/1 passed, 1 failed/);
  writeFiles(cwd, { "oven.lot": oven.replace("80", "10") });
  await watch.waitFor(/2 passed, 0 failed/);
  expect((await watch.stop()).code).toBe(130);
});

test("no route is connected", async () => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy())).listen(0, "127.0.0.1");
  await once(server, "listening");
  const route = `DEFINE ROUTE Plc WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH ENDPOINT_URL "opc.tcp://127.0.0.1:${server.address().port}"`;
  const cwd = makeFolder({ ...plant(), "plc.lot": route });
  const outcomes = await Promise.all([
    runLot(["test", "hot.test.yml"], { cwd }),
    runLot(["sandbox", "--port", "0", "--for", "300ms"], { cwd }),
  ]);
  server.close();
  expect([outcomes.map(({ code }) => code), connections]).toEqual([[0, 0], 0]);
});

const withPython = {
  "Flow.py": "# Script Name: Flow\ndef twice(n):\n    return str(n * 2)\n",
  "a.lot":
    'DEFINE ACTION A\nON TOPIC "in" DO\n    CALL PYTHON "Flow.twice"\n        WITH (PAYLOAD AS INT)\n        RETURN AS {r}\n    PUBLISH TOPIC "out" WITH {r}',
  "a.test.yml": lot`
    tests:
      - { name: real, steps: &steps [publish: { topic: in, payload: 4 }, expect: { topic: out, payload: 8 }] }
      - { name: stubbed, stubs: { Flow.twice: 8 }, steps: *steps }`,
};

const NO_PYTHON = expect.stringMatching(/^`Flow.twice` needs Python 3, and .* did not start one\./);

async function pythonFailures(env = {}) {
  const { stdout } = await runLot(["test", "--format", "json"], { cwd: makeFolder(withPython), env });
  return JSON.parse(stdout).tests.map(({ failure }) => failure?.message);
}

test("the scenario in docs/testing.md passes", async () => {
  const [, yaml] = /```yaml\n([^]*?)```/.exec(readFileSync("docs/testing.md", "utf8"));
  const action = oven.replace("80", 'GET TOPIC "config/max_temperature"').replace("alerts/+", "alerts/+/temperature");
  const { code, stdout } = await runLot(["test"], { cwd: makeFolder({ "oven.lot": action, "oven.test.yml": yaml }) });
  expect([code, stdout]).toEqual([0, expect.stringContaining("1 test: 1 passed")]);
});

test("without Python only the test that needs it fails, and says why", async () => {
  expect(await pythonFailures({ LOT_PYTHON: "no-such-python" })).toEqual([NO_PYTHON, undefined]);
});

test("a script runs in this machine's Python, if it has one", async () => {
  delete process.env.LOT_PYTHON;
  expect(await pythonFailures()).toEqual([findPython(pythonCommands()) ? undefined : NO_PYTHON, undefined]);
});
