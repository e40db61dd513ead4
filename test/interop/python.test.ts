// These need a Python 3 on the PATH.
import { readdirSync } from "node:fs";
import { afterAll, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { Python } from "../../src/python/python.js";
import { makeFolder } from "../support/folder.js";
import { openSandbox } from "../support/mqtt-client.js";
import { runLot } from "../support/run-lot.js";
import { runScenarios, verdictOn } from "../support/scenario.js";

const source = lot`
  # Script Name: Tools
  import os, sys
  calls = 0
  def kinds(*args):
      return " ".join(type(arg).__name__ for arg in args)
  def echo(value):
      print("seen", value)
      os.write(1, b"noise\n")
      return value
  def count():
      global calls
      calls += 1
      return str(calls)
  def pid():
      return os.getpid()
  def variables():
      return [name for name in ("PATH", "HOME") if name in os.environ]
  def divide(n):
      return 1 / n
  def spin():
      while True:
          pass
  def die():
      os._exit(3)
  def leave():
      sys.exit(1)`;

const script = { name: "Tools", source };
const python = new Python();
const call = (name: string, args = "[]") => python.call(script, name, args);

afterAll(() => python.close());

test("arguments keep their types, a str comes back as it is, and anything else as JSON", () => {
  expect(call("kinds", '["5",5,5.0,true,null]')).toEqual({
    kind: "text",
    text: "str int float bool NoneType",
    wasText: true,
  });
  expect([call("echo", '["é\\n"]'), call("echo", '[{"a":1}]'), call("echo", "[null]")]).toMatchObject([
    { text: "é\n" },
    { text: '{"a": 1}', wasText: false },
    { text: "null" },
  ]);
});

test("one process serves every call, with none of the user's variables, and hands over what is printed", () => {
  const printed = [];
  python.onPrint = (name, text) => printed.push(`${name}: ${text}`);
  const first = call("pid");
  call("echo", "[1]");
  expect([call("pid"), call("variables").text, printed]).toEqual([first, "[]", ["Tools: seen 1"]]);
});

test("an exception names its line, and neither it nor an exit ends later calls", () => {
  expect(call("divide", "[0]")).toEqual({
    kind: "failed",
    message: "`Tools.divide` failed: ZeroDivisionError: division by zero (line 19 of the script).",
  });
  expect([call("leave").kind, call("die").message, call("divide", "[2]").text]).toEqual([
    "failed",
    "`Tools.die` failed: Python ended.",
    "0.5",
  ]);
});

test("a call past the limit fails", () => {
  const impatient = new Python(200);
  expect(impatient.call(script, "spin", "[]")).toEqual({
    kind: "failed",
    message: "`Tools.spin` failed: it ran for more than 200ms.",
  });
  impatient.close();
});

test("a missing function or package cannot run", () => {
  expect(call("none")).toEqual({ kind: "unavailable", message: "The script `Tools` has no function `none`." });
  expect(python.call({ name: "Bad", source: "import no_such_package" }, "f", "[]")).toEqual({
    kind: "unavailable",
    message:
      "The script `Bad` does not import: ModuleNotFoundError: No module named 'no_such_package' (line 1 of the script).",
  });
});

const action = (name: string, args = "") =>
  `DEFINE ACTION A\nON TOPIC "in" DO\n    CALL PYTHON "Tools.${name}"\n        WITH (${args})\n        RETURN AS {r}\n    PUBLISH TOPIC "out" WITH {r}`;
const SEND = "publish: { topic: in, payload: 0 }";

test("globals last within a test, and not into the next", async () => {
  const steps = `steps: [${SEND}, ${SEND}, expect: { topic: out, payload: 2 }]`;
  const { results } = await runScenarios(
    { "Tools.py": source, "a.lot": action("count") },
    `tests: [{ name: a, ${steps} }, { name: b, ${steps} }]`,
  );
  expect(results.map(({ failure }) => failure)).toEqual([undefined, undefined]);
});

test("an exception fails a test unless it is expected, and the action goes on with null", async () => {
  const files = { "Tools.py": source, "a.lot": action("divide", "PAYLOAD AS INT") };
  expect(await verdictOn(files, [SEND])).toContain("ZeroDivisionError");
  expect(
    await verdictOn(files, [
      SEND,
      "expectError: { contains: ZeroDivision }",
      "expect: { topic: out, payload: 'null' }",
    ]),
  ).toBe("pass");
});

test("the live sandbox runs a script, and starts it afresh when it is added again", async () => {
  const { client, ask, next } = await openSandbox({ runs: true }, ["out"]);
  const count = async () => (client.publish("in", ""), (await next("out")).text);
  await ask(`-addPython ${source}`);
  await ask(`-addAction ${action("count")}`);
  expect([await count(), await count(), (await ask(`-addPython ${source}`)).success, await count()]).toEqual([
    "1",
    "2",
    true,
    "1",
  ]);
});

test("no file in the current folder stands in for a module of Python", async () => {
  const stray = 'open("ran", "w")';
  const cwd = makeFolder({
    ...Object.fromEntries(["queue", "json", "linecache", "fractions"].map((name) => [`${name}.py`, stray])),
    "Tools.py": "# Script Name: Tools\nimport fractions\ndef half():\n    return str(fractions.Fraction(2, 4))\n",
    "a.lot": lot`
      DEFINE ACTION SendHalf
      ON START DO
          CALL PYTHON "Tools.half"
              RETURN AS {half}
          PUBLISH TOPIC "half" WITH {half}`,
    "a.test.yml": "tests:\n  - name: half\n    steps:\n      - expect: { topic: half, payload: 1/2 }\n",
  });
  expect(await runLot(["test"], { cwd })).toMatchObject({ code: 0 });
  expect(readdirSync(cwd)).not.toContain("ran");
});
