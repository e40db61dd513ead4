import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { runScenarios, verdictOn } from "../support/scenario.js";

const files = {
  "a.lot": lot`
    DEFINE ACTION Echo
    ON TOPIC "in" DO
        PUBLISH TOPIC "out" WITH PAYLOAD
        KEEP TOPIC "kept" WITH PAYLOAD
    DEFINE ACTION Tick
    ON EVERY 1 MINUTE DO
        PUBLISH TOPIC "tick" WITH TIMESTAMP "yyyy-MM-dd HH:mm" RETAIN
    DEFINE ACTION Share
    ON TOPIC "share" DO
        PUBLISH TOPIC "out" WITH GET ENV "N" / PAYLOAD
    DEFINE ACTION Ask
    ON TOPIC "ask" DO
        CALL LLM "Llm.generate"
            WITH (prompt = GET SECRET "KEY")
            RETURN AS {answer}
        PUBLISH TOPIC "out" WITH {answer}
    DEFINE ACTION Twice
    INPUT n AS INT
    DO
        SET "m" WITH {n} * 2
    RETURN
        OUTPUT m
    DEFINE ACTION Greet
    ON CONNECT DO
        PUBLISH TOPIC "hello" WITH CLIENTID + " " + RANDOM UUID
    DEFINE ACTION UseRecipe
    ON TOPIC "recipe" DO
        PUBLISH TOPIC "plc/speed/set" WITH GET JSON "speed" IN PAYLOAD
    DEFINE MODEL Speed COLLAPSED WITH TOPIC "speed"
        ADD DOUBLE "rpm" WITH TOPIC "plc/Speed" AS TRIGGER
        STORE IN "Db" WITH TABLE "speeds"
    DEFINE ROUTE Db WITH TYPE POSTGRESQL
        ADD EVENT Find
            WITH SOURCE_TOPIC "batch/+"
            WITH DESTINATION_TOPIC "recipe"
            WITH QUERY "SELECT *  FROM r WHERE id = '{topic.2}'"
    DEFINE ROUTE Plc WITH TYPE OPCUA
        ADD MAPPING Line
            WITH SOURCE_TOPIC "plc"
            ADD TAG Speed
                WITH DATA_TYPE "INT16"
                WITH SCALING 0.5
                WITH WRITABLE true
                WITH DESTINATION_TOPIC "plc/speed/set"
    DEFINE ROUTE Cloud WITH TYPE MQTT_BRIDGE
        ADD MAPPING Up
            WITH SOURCE_TOPIC "speed"
            WITH DESTINATION_TOPIC "site/speed"
    DEFINE RULE Guard WITH PRIORITY 100 FOR Publish TO TOPIC "config/#"
        IF USER IN GROUP "leads" THEN
            ALLOW`,
};

const verdict = (steps: string[], setup = "") => verdictOn(files, steps, setup);
const send = (payload: string, topic = "in") => `publish: { topic: ${topic}, payload: ${payload} }`;

describe("a payload is sent as it is written", () => {
  test.each([
    ["on", "on"],
    ["no", "no"],
    ["1.0", "1.0"],
    ["1e3", "1e3"],
    ["True", "True"],
    ["2026-01-05", "2026-01-05"],
    ["12:30", "12:30"],
    ["9007199254740993", "9007199254740993"],
    ['"007"', "007"],
    ["[1.50, on, true]", '[1.50,"on",true]'],
    ["{ v: 5.0, on: null, count: 1.0, payload: True }", '{"v":5.0,"on":null,"count":1.0,"payload":true}'],
  ])("%s", async (written, sent) => {
    expect(await verdict([send(written), `expect: { topic: out, payload: '${sent}' }`])).toBe("pass");
  });

  test.each([
    [send("007"), "4: YAML reads `007` as 7."],
    [send("0x1F"), "4: YAML reads `0x1F` as 31."],
    [send("{ v: .inf }"), "4: YAML reads `.inf` as Infinity."],
    [send("{ v: ~ }"), "4: YAML reads `~` as null."],
    [send("{ 1.0: a }"), "4: YAML reads `1.0` as 1."],
    [send("1,5"), "4: `5` has no value."],
    [send("{v:1}"), "4: `v:1` has no value."],
    [send("!!binary aGk="), "4: A YAML tag changes this value."],
    ["publish:\n          topic: in\n          payload: batch #5", "6: The `#` after this value starts a comment."],
    ["publish:\n          topic: in\n          payload: #ff0000", "6: `payload` has no value."],
  ])("or refused: %j", async (step, message) => {
    expect(await verdict([step])).toBe(message);
  });

  test("an ordinary comment, and a # in a topic, are neither", async () => {
    expect(await verdict([send("1"), "advance: 1s # a moment", "expectNone: { topic: out/# }"])).toBe("pass");
  });
});

describe("expect", () => {
  test.each([
    ['"5.0"', "payload: 5", true],
    ['"5.0"', 'payload: "5"', false],
    ['""', "payload: 0", false],
    ["9007199254740993", "payload: 9007199254740992", false],
    ["5.04", "payload: 5, within: 0.05", true],
    ["5.06", "payload: 5, within: 0.05", false],
    ["True", "payload: true", true],
    ["1", "payload: true", false],
    ["{ a: 1.0, b: { c: x, d: 2 } }", "payload: { a: 1, b: { c: x } }", true],
    ['{ a: "1" }', "payload: { a: 1 }", false],
    ["{ a: 1 }", "payload: { b: null }", false],
    ["text", "payload: {}", false],
    ["[1, 2]", "payload: [1]", false],
    ["warm", "contains: ar", true],
    ["warm", "count: 2", false],
    ["warm", "retain: true", false],
  ])("%s against %s passes: %s", async (payload, wanted, passes) => {
    expect(await verdict([send(payload), `expect: { topic: out, ${wanted} }`])).toMatch(
      passes ? /^pass$/ : /^5: Expected /,
    );
  });

  test("sees neither the test's own message, nor what is kept, nor an earlier step's", async () => {
    expect(
      await verdict([send("1"), "expect: { topic: '#', count: 1 }", "advance: 1s", "expectNone: { topic: '#' }"]),
    ).toBe("pass");
  });

  test.each([
    ["expect: { topic: out, payload: 2 }", "Expected a message on `out` with `2`, but `out` got `1`."],
    ["expect: { topic: other }", "Expected a message on `other`, but there was none."],
    ["expectNone: { topic: '+' }", "Expected no message on `+`, but there was 1."],
    ["expectValue: { topic: kept, payload: 2 }", "Expected `kept` to have a value with `2`, but it holds `1`."],
    ["expectValue: { topic: none, payload: '' }", 'Expected `none` to have a value with `""`, but it has none.'],
    ["expectValue: { topic: kept, empty: true }", "Expected `kept` to have no value, but it holds `1`."],
    ["expectError: {}", "Expected a run-time error, but there was none."],
    [
      "expectAccess: { user: guest, operation: Publish, topic: config/a, result: allow }",
      "Expected Publish on `config/a` by `guest` to be allowed, but the rule `Guard` denies it.",
    ],
    ["call: { action: Twice, with: { n: 2 }, returns: { m: 5 } }", "Expected `m` to be `5`, but it is `4`."],
  ])("%s fails, and says why", async (step, message) => {
    expect(await verdict([send("1"), step])).toBe(`5: ${message}`);
  });
});

test("a week of timers runs on the virtual clock", async () => {
  const steps = [
    "advance: 1w",
    "expect: { topic: tick, count: 10080, retain: true }",
    "expectValue: { topic: tick, payload: 2026-03-08 05:00 }",
  ];
  expect(await verdict(steps, "start: 2026-03-01T06:00:00+01:00")).toBe("pass");
});

test("each test starts afresh, with the same chance, and its own setup over the file's", async () => {
  const fails = "steps: [connect: { clientId: hmi }, expectNone: { topic: hello }]";
  const { results } = await runScenarios(
    files,
    lot`
      given: { kept: shared, other: 1 }
      tests:
        - { name: a, given: { kept: own }, steps: [expectValue: { topic: kept, payload: own }, ${send("1")}] }
        - { name: b, steps: [expectValue: { topic: kept, payload: shared }, expectValue: { topic: out, empty: true }] }
        - { name: c, ${fails} }
        - { name: d, ${fails} }
        - { name: e, seed: 2, ${fails} }`,
  );
  const [a, b, c, d, e] = results.map(({ failure }) => failure?.trace[0]);
  expect([a, b, c]).toEqual([undefined, undefined, expect.stringMatching(/^out +hello {2}hmi [\da-f-]{36}$/)]);
  expect([d === c, e === c]).toEqual([true, false]);
});

test("a run-time error fails the test at its LoT line, unless a step expects it", async () => {
  const { results } = await runScenarios(files, `env: { N: 6 }\ntests: [{ name: t, steps: [${send("0", "share")}] }]`);
  expect(results[0].failure.error).toMatchObject({
    line: 10,
    rule: "run-time",
    message: "An INT was divided by zero.",
  });
  expect(await verdict([send("0", "share"), "expectError: { in: Share, contains: zero }"])).toBe("pass");
  expect(await verdict([send("0", "share"), "expectError: { in: Echo }"])).toBe("4: An INT was divided by zero.");
});

describe("routes and stubs", () => {
  test("a query is expected with its placeholders filled, and its stubbed answer leads to a write", async () => {
    const steps = [
      send("x", "batch/b7"),
      `expectQuery: { route: Db, event: Find, query: "SELECT * FROM r WHERE id = 'b7'" }`,
      "expectWrite: { route: Plc, tag: Speed, value: 120, count: 1 }",
      "stub: { Db.Find: null }",
      send("x", "batch/b8"),
      "expectWrite: { route: Plc, count: 0 }",
      "expectQuery: { route: Db, contains: b9 }",
    ];
    expect(await verdict(steps, "stubs: { Db.Find: { speed: 120 } }")).toBe(
      "10: Expected a query of `Db` that contains `b9`, but one had query `SELECT *  FROM r WHERE id = 'b8'`.",
    );
  });

  test("a reading is scaled, and leads to a row and a forward", async () => {
    const steps = [
      "reading: { route: Plc, tag: Speed, value: 241 }",
      "expectRow: { route: Db, table: speeds, row: { rpm: 120.5 } }",
    ];
    expect(
      await verdict([...steps, "expectForward: { route: Cloud, topic: site/speed, payload: { rpm: 120.5 } }"]),
    ).toBe("pass");
  });

  test.each([
    [send("x", "batch/b7"), "Db.Find"],
    [send("x", "ask"), "Llm.generate"],
  ])("%s fails without a stub, even if an error is expected", async (step, key) => {
    expect(await verdict([step, "expectError: {}", "expectNone: { topic: out }"])).toContain(
      `4: A test connects to nothing, and the project waits for the answer of \`${key}\`.`,
    );
  });

  test("a call's arguments can be expected, and a failure shows no secret", async () => {
    const setup = "secrets: { KEY: hunter2 }\nstubs: { Llm.generate: fine }";
    const steps = [
      send("x", "ask"),
      "expect: { topic: out, payload: fine }",
      "expectCall: { target: Llm.generate, args: { prompt: other } }",
    ];
    expect(await verdict(steps, setup)).toBe(
      '6: Expected a call of `Llm.generate` with args `{"prompt":"other"}`, but one had args `{"prompt":"********"}`.',
    );
  });

  test("`failing` makes a route fail", async () => {
    expect(await verdict([send("x", "batch/b7")], "failing: { Db.Find: timeout }")).toBe("4: timeout");
    expect(await verdict([send("1", "speed")], "failing: { Cloud.Up: link down }")).toBe("4: link down");
  });

  test("a Thing that cannot be expanded fails every test until it is left out", async () => {
    const withThing = { ...files, "t.lot": "DEFINE THING Yard OF Silo" };
    expect(await verdictOn(withThing, [send("1")])).toBe(
      "2: lot cannot expand the Thing `Yard`. No template is named `Silo`.",
    );
    expect(await verdictOn(withThing, [send("1")], "without: [thing/Yard]")).toBe("pass");
  });
});

test.each([
  ["expcet: { topic: out }", "", "4: `expcet` is not a known key of item 1 of `steps`."],
  ["advance: 10", "", "4: This length of time has no unit."],
  ["advance: soon", "", "4: `advance` is not in the right form."],
  ["{ advance: 1s, expect: { topic: a } }", "", "4: Item 1 of `steps` takes at most 1 key."],
  [send("1", "a/+"), "", "4: This must be one topic, but it holds a wildcard."],
  ["expectNone: { topic: out# }", "", "4: No topic can match this filter."],
  ["expectValue: { topic: out }", "", "4: `expectValue` needs `payload`, `contains` or `empty`."],
  [
    "expectWrite: { route: Plc, tag: Sped, count: 0 }",
    "",
    "4: The project has nothing for `expectWrite` to see by the name `Plc.Sped`.",
  ],
  [
    "expectQuery: { route: Plc, count: 0 }",
    "",
    "4: The project has nothing for `expectQuery` to see by the name `Plc`.",
  ],
  [
    "expectAccess: { operation: publish, topic: a, result: deny }",
    "",
    "4: No access rule decides the operation `publish`.",
  ],
  ["expectAccess: { operation: Publish, result: deny }", "", "4: `Publish` needs a `topic`."],
  ["call: { action: Twice }", "", "4: `Twice` was given no `n`."],
  ["reading: { route: Plc, tag: Temp, value: 1 }", "", "4: The route has no tag `Temp`."],
  ["advance: 1s", "stubs: { Db.Fnid: 1 }", "5: Nothing in the project calls `Db.Fnid`."],
  ["advance: 1s", "start: 2026-02-30", "5: There is no such date or time."],
  ["advance: 1s", "start: 2026-02-03T06:00:00", "5: `start` is not in the right form."],
  ["advance: 1s", "without: [Tock]", "5: The project has no definition `Tock`."],
])("the mistake in %j %j is named at its line, and nothing runs", async (step, setup, message) => {
  expect(await verdict([step], setup)).toBe(message);
});
