// The ways in which a test could pass on wrong logic, or fail without saying why.
import { basename } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { missedLinesOf, totalsOf } from "../../src/scenario/report/coverage.js";
import { makeFolder } from "../support/folder.js";
import { runLot } from "../support/run-lot.js";
import { runScenarios, verdictOn } from "../support/scenario.js";

const files = {
  "a.lot": lot`
    DEFINE ACTION Alert
    ON TOPIC "oven/+/raw" DO
        PUBLISH TOPIC "alerts/+" WITH PAYLOAD QOS1
        KEEP TOPIC "state/+" WITH GET TOPIC "config/limit"
    DEFINE ACTION Tick
    ON EVERY 1 HOUR DO
        PUBLISH TOPIC "tick" WITH TIMESTAMP "HH"
    DEFINE ACTION Third
    INPUT n AS DOUBLE
    DO
        SET "m" WITH {n} / 3
    RETURN
        OUTPUT m
    DEFINE ACTION Rotate
    ON TOPIC "rotate" DO
        PUBLISH TOPIC "old" WITH GET SECRET "KEY" + " "
        KEEP SECRET "KEY" WITH "fresh"
    DEFINE ACTION Log
    ON TOPIC "log" DO
        IF Db.CONNECTED THEN
            STORE IN "Db" WITH TABLE "events"
    DEFINE ROUTE Db WITH TYPE POSTGRESQL
    DEFINE RULE Leads WITH PRIORITY 100 FOR Publish TO TOPIC "oven/#"
        IF USER IN GROUP "leads" OR USER HAS AllowedOvens THEN
            ALLOW`,
};

const yamlOf = (steps: string[], setup = "") =>
  `tests:\n  - name: t\n    steps:\n${steps.map((step) => `      - ${step}\n`).join("")}${setup}`;
const run = (steps: string[], setup = "") => runScenarios(files, yamlOf(steps, setup));
const send = (payload: string, more = "") => `publish: { topic: oven/1/raw, payload: ${payload}${more} }`;

describe("a test that cannot fail", () => {
  test.each([
    [[send("1"), 'expectNone: { topic: "alert/#" }'], "", "5 Did you mean `alerts/#`?"],
    [[send("1"), "expectValue: { topic: stat/1, empty: true }"], "", "5 Did you mean `state/1`?"],
    [
      ["publish: { topic: ovens/1/raw, payload: 1 }", "expectNone: { topic: alerts/1 }"],
      "",
      "4 Did you mean `oven/1/raw`?",
    ],
    [["expectNone: { topic: alerts/1 }"], "given: { config/limt: 1 }", "5 Did you mean `config/limit`?"],
    [[send("1")], "", "2 Add an expectation. For a test of no error, write `expectError: { count: 0 }`."],
  ])("%j with %j passes with a warning", async (steps, setup, warning) => {
    const { results, warnings } = await run(steps, setup);
    expect([results[0].failure, warnings.map(({ line, help }) => `${line} ${help}`)]).toEqual([undefined, [warning]]);
  });

  test("a kept topic, and one that is only read, get no warning", async () => {
    const steps = ["publish: { topic: config/limit, payload: 1 }", send("1"), "expectNone: { topic: state/1 }"];
    expect((await run(steps)).warnings).toEqual([]);
  });

  test("in a misnamed file is pointed out", async () => {
    const yaml = yamlOf(["expectError: { count: 0 }"]);
    const cwd = makeFolder({ ...files, "a.test.yml": yaml, "b.tests.yml": yaml, "test-rig.yml": "rig: 1" });
    const { diagnostics } = JSON.parse((await runLot(["test", "--format", "json"], { cwd })).stdout);
    expect(diagnostics).toMatchObject([
      { file: "b.tests.yml", severity: "warning", message: "These tests do not run." },
    ]);
  });

  test("fails the run only under --max-warnings", async () => {
    const cwd = makeFolder({ ...files, "a.test.yml": yamlOf([send("1")]) });
    const [plain, strict] = [await runLot(["test"], { cwd }), await runLot(["test", "--max-warnings", "0"], { cwd })];
    expect([plain.code, strict.code, plain.stdout]).toEqual([
      0,
      1,
      expect.stringContaining("1 passed, 0 failed. 1 warning."),
    ]);
  });
});

test.each([
  ["expectValue: { topic: a, empty: true, payload: 1 }", "", "4: A topic cannot be empty and hold a value."],
  ["call: { action: Third, with: { n: 1 } }", "without: [Third]", "4: `without` leaves `Third` out of this test."],
  ["expectRow: { route: Db, count: 0 }", "without: [route/Db]", "4: `without` leaves `Db` out of this test."],
  ["expectNone: alerts/#", "", "4: `expectNone` takes keys, not a bare topic."],
  [
    "publish:\n        topic: a\n        payload: b",
    "",
    "4: The lines after `publish` are level with it, so they are not its keys.",
  ],
  ["advance: 1s", "files: [lve/**]", "5: No file of the project matches `lve/**`."],
])("%j with %j is one mistake", async (step, setup, verdict) => {
  expect(await verdictOn(files, [step], setup)).toBe(verdict);
});

describe("a failure", () => {
  test.each([
    ["{ a: { b: 1 } }", '{ a: { b: "1" } }', '`a.b` is `1`, not `"1"`.'],
    ["{ a: 1 }", "{ c: 1 }", "`c` is missing."],
    ["[1, 2]", "[1]", "The payload has a length of 2, not 1."],
    ["{ a: 1 }", "'{\"a\": 1}'", "Text is compared letter by letter. Drop the quotes to compare by value."],
    ["0.30000000000000004", "0.3", "Numbers must be equal, unless `within` gives a tolerance."],
  ])("of %s against %s says: %s", async (sent, expected, help) => {
    const { results } = await run([send(sent), `expect: { topic: alerts/1, payload: ${expected} }`]);
    expect(results[0].failure.step.help).toBe(help);
  });

  test("to see a kept value points to expectValue", async () => {
    const { results } = await run([send("1"), "expect: { topic: state/1 }"]);
    expect(results[0].failure.step.help).toContain("`expectValue` reads the value");
  });

  test("after a long advance shows the first and the last messages, with their times", async () => {
    const { trace } = (await run(["advance: 1w", "expect: { topic: tick, count: 1 }"])).results[0].failure;
    expect([trace[0], trace[15], trace[16], trace.at(-1)]).toEqual([
      "Mon 2026-01-05 01:00:00  out     tick  01",
      "… 138 more …",
      "Sun 2026-01-11 10:00:00  out     tick  10",
      "Mon 2026-01-12 00:00:00  out     tick  00",
    ]);
  });

  test("hides a secret that is escaped, replaced, or quoted by the step", async () => {
    const steps = ["publish: { topic: rotate, payload: 1 }", `expect: { topic: old, payload: 'hun"ter2' }`];
    const { failure } = (await run(steps, `secrets: { KEY: 'hun"ter2', SHORT: x }`)).results[0];
    expect(failure.step.message).toBe('Expected a message on `old` with `********`, but `old` got `"******** "`.');
    expect(JSON.stringify(failure)).not.toContain("ter2");
  });

  test("hides an env value that is a credential, and a short secret only as a whole word", async () => {
    const action =
      'DEFINE ACTION Greet\nON TOPIC "in" DO\n    PUBLISH TOPIC "out" WITH "Köln öl " + GET ENV "AUTHORIZATION"';
    const steps = ["publish: { topic: in, payload: 1 }", "expect: { topic: out, payload: other }"];
    const setup = "secrets: { OIL: öl }\nenv: { AUTHORIZATION: hunter2 }";
    const { results } = await runScenarios({ "a.lot": action }, `${setup}\n${yamlOf(steps)}`);
    expect(results[0].failure.step.message).toContain("`Köln ******** ********`");
  });

  test("hides a secret that lasts for only a part of one step", async () => {
    const renew = lot`
      DEFINE ACTION Renew
      ON EVERY 1 HOUR DO
          KEEP SECRET "KEY" WITH "token" + TIMESTAMP "HH"
          PUBLISH TOPIC "key" WITH GET SECRET "KEY"`;
    const { results } = await runScenarios({ "a.lot": renew }, yamlOf(["advance: 2h", "expectNone: { topic: key }"]));
    expect(results[0].failure.trace.map((line) => line.split("  ").at(-1))).toEqual(["********", "********"]);
  });

  test("shows a model's ON ERROR in its own file, after an error in an inherited field", async () => {
    const models = {
      "base.lot": 'DEFINE MODEL Base\n    ADD INT "n" WITH TOPIC "raw" AS TRIGGER WITH CONSTRAINT MAX 1',
      "child.lot":
        'DEFINE MODEL Child FROM Base WITH TOPIC "c"\n    ADD INT "m" WITH 1\nON ERROR\n    PUBLISH TOPIC "bad" WITH 1',
    };
    const { results } = await runScenarios(models, yamlOf(["publish: { topic: raw, payload: 2 }"]));
    expect(results[0].failure.ran.map(({ file, line }) => `${basename(file)}:${line}`)).toEqual([
      "base.lot:2",
      "child.lot:4",
    ]);
  });
});

describe("steps", () => {
  test("a publish with a user is judged by the access rules, and a tag that no broker has counts for nothing", async () => {
    const [seen, unseen] = ["expect: { topic: alerts/1, qos: 1 }", "expectNone: { topic: alerts/1 }"];
    const steps = [
      send("1", ", user: ana, groups: [leads]"),
      seen,
      send("1", ", user: bo, tags: [AllowedOvens]"),
      unseen,
    ];
    const { results, notices } = await run(steps);
    expect([results[0].failure, notices[0].message]).toEqual([
      undefined,
      expect.stringContaining("no such permission tag"),
    ]);
  });

  test("a wrong QoS fails", async () => {
    expect(await verdictOn(files, [send("1"), "expect: { topic: alerts/1, qos: 2 }"])).toBe(
      "5: Expected a message on `alerts/1`, at QoS 2, but `alerts/1` got `1`, at QoS 1.",
    );
  });

  test("outputs take a tolerance", async () => {
    expect(
      await verdictOn(files, ["call: { action: Third, with: { n: 1 }, returns: { m: 0.333 }, within: 0.001 }"]),
    ).toBe("pass");
  });

  test("a route's status needs a stub, and an action's STORE IN is recorded", async () => {
    const [log, rows] = [
      "publish: { topic: log, payload: 1 }",
      (count) => `expectRow: { route: Db, table: events, count: ${count} }`,
    ];
    expect(await verdictOn(files, [log])).toContain("the answer of `Db.CONNECTED`");
    const steps = [log, rows(1), "stub: { Db.CONNECTED: false }", log, rows(0)];
    expect(await verdictOn(files, steps, "stubs: { Db.CONNECTED: true }")).toBe("pass");
  });
});

test("`files` chooses between two versions of an action, and leaves a broken draft out", async () => {
  const version = (word: string) => `DEFINE ACTION Feed\nON START DO\n    PUBLISH TOPIC "feed" WITH "${word}"`;
  const both = { "live/a.lot": version("live"), "sim/a.lot": version("sim") };
  const steps = ["expect: { topic: feed, payload: sim }"];
  await expect(verdictOn(both, steps)).rejects.toThrow("The action `Feed` is defined twice");
  expect(await verdictOn({ ...both, "draft.lot": "DEFINE ACTION" }, steps, "files: [sim]")).toBe("pass");
});

test("--name takes brackets as text, in any letter case", async () => {
  const yaml = yamlOf(["advance: 1s"]).replace("name: t", "name: Oven (hot) [1/2]");
  expect((await runScenarios(files, yaml, { name: "oven (hot) [1*" })).results).toHaveLength(1);
});

describe("a Thing", () => {
  const yard = {
    "t.lot": lot`
      DEFINE THING Yard
          WITH THING east OF Silo
          WITH THING west OF Silo
              WITH PARAM size 0

      DEFINE THING TEMPLATE Silo
          WITH PARAM size 4
          WITH ACTION Share
          ON TOPIC "{{path}}/kg" DO
              /* whole
                 parts */
              PUBLISH TOPIC "{{path}}/share" WITH PAYLOAD / {{size}}`,
  };
  const weigh = (silo: string) => `publish: { topic: Yard/${silo}/kg, payload: 8 }`;

  test("runs its children, whose errors and coverage are at the template's lines", async () => {
    const steps = [weigh("east"), "expect: { topic: Yard/east/share, payload: 2 }", weigh("west")];
    const { results, coverage } = await runScenarios(yard, yamlOf(steps), { coverage: true });
    expect(results[0].failure).toMatchObject({
      step: { line: 6 },
      error: { line: 12, message: "An INT was divided by zero." },
    });
    expect(totalsOf(coverage).statements).toEqual({ covered: 1, total: 1 });
  });

  test("takes its children with it under `without`", async () => {
    expect(await verdictOn(yard, [weigh("east"), 'expectNone: { topic: "#" }'], "without: [Yard]")).toBe("pass");
  });
});

test("a script may use its standard output as a real one", async () => {
  const script = lot`
    # Script Name: S
    import sys
    sys.stdout.reconfigure(encoding="utf-8")
    def f():
        sys.stdout.buffer.write("Öl".encode())
        return "ok"`;
  const action = 'DEFINE ACTION A\nON START DO\n    CALL PYTHON "S.f"\n        WITH ()\n        RETURN AS {r}';
  const { results } = await runScenarios({ "s.py": script, "a.lot": action }, yamlOf(["expect: { topic: never }"]));
  expect(results[0].failure.trace).toEqual(["python  S.f  []", "print   S: Öl"]);
});

test("coverage lists each cell of a notebook that is saved on one line", async () => {
  const cells = ["A", "B"].map((name) => ({
    kind: 2,
    language: "lot",
    value: `DEFINE ACTION ${name}\nDO\n    SET "a" WITH 1`,
  }));
  const { coverage } = await runScenarios({ "a.lotnb": JSON.stringify(cells) }, yamlOf(["advance: 1s"]), {
    coverage: true,
  });
  expect(missedLinesOf(coverage[0])).toMatchObject([
    { cell: 1, line: 3 },
    { cell: 2, line: 3 },
  ]);
});
