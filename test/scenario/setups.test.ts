// Sequences of answers, restarts, stored settings, tables of cases and payloads from files.
import { expect, test } from "@jest/globals";
import { runScenarios, verdictOn } from "../support/scenario.js";

const on = (body: string, more = "") => ({
  "a.lot": `DEFINE ACTION A\nON TOPIC "in" DO\n${body.replace(/^/gm, "    ")}\n${more}`,
});
const ECHO = on('PUBLISH TOPIC "out" WITH PAYLOAD AS BYTES');
const IN = "publish: { topic: in, payload: x }";
const out = (payload: string) => `expect: { topic: out, payload: "${payload}" }`;

test("a sequence answers in turn, may fail, and repeats its last answer", async () => {
  const files = on(
    'TRY\n    CALL MCP "Erp.ask"\n        WITH (a = 1)\n        RETURN AS {r}\n    PUBLISH TOPIC "out" WITH {r}\nCATCH\n    PUBLISH TOPIC "out" WITH "down"',
  );
  const steps = ["1.0", "down", "True", "True"].flatMap((answer) => [IN, out(answer)]);
  expect(await verdictOn(files, steps, "sequences: { Erp.ask: [1.0, { failing: timeout }, True] }")).toBe("pass");
  expect(await verdictOn(files, steps, "sequences: { Erp.tell: [1] }")).toContain(
    "Nothing in the project calls `Erp.tell`",
  );
});

test("a restart loses what was kept, and keeps what was retained or stored", async () => {
  const files = on(
    'PUBLISH TOPIC "r" WITH 1 RETAIN\nKEEP TOPIC "r" WITH 2\nKEEP TOPIC "k" WITH 3\nKEEP ENV "MODE" WITH "auto"',
    'DEFINE ACTION Up\nON START DO\n    PUBLISH TOPIC "out" WITH "up"\nDEFINE ACTION Down\nON STOP DO\n    PUBLISH TOPIC "out" WITH "down"',
  );
  const steps = [
    "publish: { topic: in, payload: x, retain: true }",
    "restart: true",
    out("down"),
    out("up"),
    "expectValue: { topic: r, payload: 1 }",
    "expectValue: { topic: in, payload: x }",
    "expectValue: { topic: k, empty: true }",
    "expectEnv: { name: MODE, value: auto }",
    "restart: { retained: false }",
    "expectValue: { topic: r, empty: true }",
  ];
  expect(await verdictOn(files, steps)).toBe("pass");
});

test("a secret can be expected, and a failure shows neither value", async () => {
  const files = on('KEEP SECRET "T" WITH PAYLOAD');
  const steps = ["expectSecret: { name: T, empty: true }", "publish: { topic: in, payload: hunter22 }"];
  expect(await verdictOn(files, [...steps, "expectSecret: { name: T, value: hunter22 }"])).toBe("pass");
  expect(await verdictOn(files, ["expectEnv: { name: T }"])).toContain("needs `value`");
  const { results } = await runScenarios(
    files,
    `tests: [{ name: t, steps: [${steps.join(", ")}, expectSecret: { name: T, value: swordfish }] }]`,
  );
  expect(results[0].failure.step.message).toBe(
    "Expected the secret `T` to have the value of this step, but it holds another.",
  );
  expect(JSON.stringify(results)).not.toMatch(/hunter22|swordfish/);
});

test("a test runs once for each case, with values as they are written", async () => {
  const { results, mistakes } = await runScenarios(
    on('PUBLISH TOPIC "out" WITH "<a>" + PAYLOAD'),
    `tests:
  - name: it echoes
    cases:
      - { sent: 1.0, times: 1, wait: 1s }
      - { sent: { b: True }, times: 1, wait: 2s }
      - { sent: x, times: 2, wait: 3s }
    steps:
      - advance: <wait>
      - publish: { topic: in, payload: <sent> }
      - expect: { topic: out, payload: <a><sent>, count: <times> }
  - name: <word> too
    cases: [{ word: this }]
    steps: [expectError: { count: 0 }]
`,
  );
  expect(mistakes).toEqual([]);
  expect(results.map(({ name, failure }) => [name, failure?.step.line])).toEqual([
    ["it echoes (sent: 1.0, times: 1, wait: 1s)", undefined],
    ['it echoes (sent: {"b":true}, times: 1, wait: 2s)', undefined],
    ["it echoes (sent: x, times: 2, wait: 3s)", 10],
    ["this too", undefined],
  ]);
});

test.each([
  ["[{ a: 1s, b: 2 }]", "The test has no `<b>`"],
  ["[{ a: 1s }, { a: soon }]", "advance"],
  ["[{ a: 1s }, { b: 1s }]", "This case has no `a`"],
  ["[]", "cases"],
])("the cases %s are a mistake", async (cases, message) => {
  expect(await verdictOn(ECHO, ["advance: <a>"], `    cases: ${cases}`)).toContain(message);
});

test("a payload comes from a file, byte for byte", async () => {
  const files = { ...ECHO, "data/a.bin": Buffer.from([0xff, 0, 1]), "data/b.bin": Buffer.from([0xfe, 0, 1]) };
  const steps = (name: string) => [
    "publish: { topic: in, payloadFile: data/a.bin }",
    `expect: { topic: out, payloadFile: data/${name}.bin }`,
  ];
  expect(await verdictOn(files, steps("a"))).toBe("pass");
  expect(await verdictOn(files, steps("b"))).toMatch(/^5: Expected a message/);
  expect(await verdictOn(files, steps("c"))).toMatch(/^5: Cannot read .*c\.bin: there is no such file/);
  expect(await verdictOn(files, ["publish: { topic: in }"])).toContain("`payload`");
});
