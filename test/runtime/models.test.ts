import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { definitionsIn, start } from "../support/runtime.js";

const model = (header: string) => lot`
  DEFINE MODEL Level ${header} WITH TOPIC "base"
      ADD INT "n" WITH TOPIC "raw" AS TRIGGER
      ADD BOOL "ok" WITH TRUE
  DEFINE ACTION Send
  ON TOPIC "go" DO
      PUBLISH MODEL Level TO "t" WITH
          n = 2`;

const [ONE, TWO] = ['{"n":1,"ok":true}', '{"n":2,"ok":true}'];

describe("each header", () => {
  test.each([
    ["", [`base ${ONE}`, "base/n 1", "base/ok True"], [`t ${TWO}`, "t/n 2", "t/ok True"], ["model-field-topics"]],
    ["COLLAPSED", [`base ${ONE}`], [`t ${TWO}`], []],
    ["KEEP", [`base ${ONE}`], [], []],
    ["COLLAPSED WITH FORMAT BOTH", [`base ${ONE}`], [`t ${TWO}`], ["model-protobuf"]],
  ])("%j on a trigger and on PUBLISH MODEL", (header, onTrigger, onPublish, notices) => {
    const plant = start(model(header));
    expect([plant.publish("raw", "1"), plant.publish("go"), [...plant.notices]]).toEqual([
      onTrigger,
      onPublish,
      notices,
    ]);
  });

  test("KEEP keeps what it does not send", () => {
    const plant = start(model("KEEP"));
    plant.publish("raw", "1");
    plant.publish("go");
    expect(["base/n", "t", "t/n"].map((topic) => plant.runtime.lastValue(topic))).toEqual(["1", TWO, "2"]);
  });

  test("RETAIN and QOS count only on PUBLISH MODEL", () => {
    const plant = start(model("COLLAPSED RETAIN QOS1"));
    plant.publish("raw", "1");
    plant.publish("go");
    expect(plant.messages.map(({ retain, qos }) => [retain, qos])).toEqual([
      [false, 0],
      [true, 1],
    ]);
    expect([...plant.notices]).toEqual(["model-retain"]);
  });
});

test("each set of wildcard matches is its own instance, and a repeated value publishes again", () => {
  const plant = start(
    lot`
      DEFINE MODEL Silo COLLAPSED WITH TOPIC "silos/+"
          ADD STRING "id" WITH TOPIC POSITION 2
          ADD DOUBLE "tonnes" WITH TOPIC "raw/+/tonnes" AS TRIGGER
          ADD STRING "grain" WITH TOPIC "config/silos/+"
          ADD STRING "band" WITH IF tonnes > 90 THEN "full" ELSE "normal"
          ADD INT "seen" WITH seen + 1`,
    { given: { "config/silos/a": "oats" } },
  );
  expect(
    [
      plant.publish("raw/a/tonnes", "95.5"),
      plant.publish("raw/b/tonnes", "1"),
      plant.publish("raw/a/tonnes", "95.5"),
    ].flat(),
  ).toEqual([
    'silos/a {"id":"a","tonnes":95.5,"grain":"oats","band":"full","seen":1}',
    'silos/b {"id":"b","tonnes":1,"grain":null,"band":"normal","seen":1}',
    'silos/a {"id":"a","tonnes":95.5,"grain":"oats","band":"full","seen":2}',
  ]);
  expect([plant.publish("config/silos/a", "rye"), [...plant.notices]]).toEqual([[], ["model-null"]]);
});

test.each([
  ["", "1.50", "1.5"],
  ["", "True", "true"],
  ["", 'say "hi"', '"say \\"hi\\""'],
  ["STRING", "7", '"7"'],
  ["INT", "7.9", "7"],
  ["OBJECT", '{ "a": [1.0] }', '{"a":[1.0]}'],
  ["OBJECT", "nope", "{}"],
  ["ARRAY", "nope", "[]"],
])("a field of type %j turns %j into %s", (type, payload, json) => {
  const plant = start(`DEFINE MODEL M COLLAPSED WITH TOPIC "m"\n    ADD ${type} "v" WITH TOPIC "raw" AS TRIGGER`);
  expect(plant.publish("raw", payload)).toEqual([`m {"v":${json}}`]);
});

test("children make objects and arrays, and a model or a collection may be a field", () => {
  const plant = start(
    lot`
      DEFINE MODEL Place
          ADD STRING "site" WITH "depot"
      DEFINE MODEL M COLLAPSED WITH TOPIC "m"
          ADD OBJECT "size"
              ADD INT "w" WITH TOPIC "raw" AS TRIGGER
              ADD INT "h" WITH size.w + w
          ADD ARRAY "list"
              ADD INT "first" WITH size.h
          ADD Place "at"
          ADD ARRAY "parts" WITH COLLECTION TO TOPIC "parts"`,
    { given: { "parts/0": '{"a":1}', "parts/1": '{"a":2}', "parts/3": "{}" } },
  );
  expect(plant.publish("raw", "2")).toEqual([
    'm {"size":{"w":2,"h":4},"list":[4],"at":{"site":"depot"},"parts":[{"a":1},{"a":2}]}',
  ]);
  expect([...plant.notices]).toEqual(["model-array"]);
});

test("in PUBLISH MODEL an assignment wins, and a field left out is worked out afresh", () => {
  const plant = start(lot`
    DEFINE MODEL M COLLAPSED
        ADD STRING "unit" WITH "bar"
        ADD INT "at" WITH TIMESTAMP "ss"
        ADD OBJECT "o"
            ADD INT "i" WITH 0
    DEFINE ACTION Send
    ON EVERY 1 SECOND DO
        PUBLISH MODEL M TO "m" WITH
            o.i = 3
            unit = "psi"`);
  expect(plant.advance(2000)).toEqual(['m {"unit":"psi","at":6,"o":{"i":3}}', 'm {"unit":"psi","at":7,"o":{"i":3}}']);
  expect([...plant.notices]).toEqual(["model-timestamp"]);
});

test.each([
  ["PUBLISH MODEL Other", "n", "No model is named `Other`."],
  ["PUBLISH MODEL Level", "m", "`Level` has no field `m`."],
])("%s with the field %s is an error", (line, field, message) => {
  const plant = start(model("").replace("PUBLISH MODEL Level", line).replace("n = 2", `${field} = 2`));
  expect([plant.publish("go"), plant.failures[0].message]).toEqual([[], message]);
});

describe("FROM", () => {
  const family = lot`
    DEFINE MODEL Base COLLAPSED WITH TOPIC "base"
        ADD INT "a" WITH 6 / TOPIC POSITION 2
        ADD INT "b" WITH TOPIC "raw/+" AS TRIGGER
    DEFINE MODEL Middle FROM Base
        ADD INT "c" WITH 3
    DEFINE MODEL Child FROM Middle COLLAPSED WITH TOPIC "child"
        ADD STRING "a" WITH "own"
    DEFINE ACTION Send
    ON TOPIC "go/+" DO
        PUBLISH MODEL Middle TO "middle" WITH
            b = 0`;

  test("copies fields and triggers over several levels, replaces in place, and not the topic", () => {
    expect(start(family).publish("raw/2", "5")).toEqual(['base {"a":3,"b":5}', 'child {"a":"own","b":5,"c":3}']);
  });

  test("a bare child of a COLLAPSED model is COLLAPSED, and an inherited field fails at the parent's line", () => {
    const plant = start(family);
    expect(plant.publish("go/1")).toEqual(['middle {"a":6,"b":0,"c":3}']);
    plant.publish("go/0");
    expect(plant.failures).toMatchObject([{ line: 2 }]);
  });

  test("a child follows when its parent is replaced", () => {
    const plant = start(family);
    plant.runtime.load(definitionsIn('DEFINE MODEL Base\n    ADD INT "b" WITH TOPIC "other" AS TRIGGER'));
    expect([plant.publish("raw/2", "5"), plant.publish("other", "1")]).toEqual([[], ['child {"b":1,"c":3,"a":"own"}']]);
  });

  test("a missing parent, or a cycle of parents, is an error", () => {
    expect(start("DEFINE MODEL A FROM B").failures[0].message).toBe("No model is named `B`.");
    expect(start("DEFINE MODEL A FROM B\nDEFINE MODEL B FROM A").failures[0].message).toBe("`A` is its own ancestor.");
  });

  test("TRY does not hide a parent that is not here", () => {
    const plant = start(lot`
      DEFINE MODEL A FROM Elsewhere
          ADD INT "n"
      DEFINE ACTION Send
      ON TOPIC "go" DO
          TRY
              PUBLISH MODEL A TO "a" WITH
                  n = 1
          CATCH
              PUBLISH TOPIC "caught" WITH 1`);
    expect([plant.publish("go"), plant.failures.at(-1)]).toEqual([
      [],
      { kind: "declined", line: 6, message: "No model is named `Elsewhere`." },
    ]);
  });

  test("100 ancestors are inherited, and more are refused by name", () => {
    const heirs = Array.from({ length: 101 }, (_, n) => `DEFINE MODEL M${n + 1} FROM M${n}`);
    heirs[99] += ' COLLAPSED WITH TOPIC "m"';
    const plant = start(['DEFINE MODEL M0\n    ADD INT "n" WITH TOPIC "raw" AS TRIGGER', ...heirs].join("\n"));
    expect([plant.publish("raw", "1"), plant.failures.map(({ message }) => message)]).toEqual([
      ['m {"n":1}'],
      ["lot cannot run `M101`: its inheritance is over the limit of 100 levels of nesting."],
    ]);
  });
});

test("a client's JSON on a model's topic is spread over its members, unless the model is COLLAPSED", () => {
  const json = '{"a":1.0,"b":{"c":"x"}}';
  expect(start('DEFINE MODEL M WITH TOPIC "m/+"').publish("m/1", json)).toEqual(["m/1/a 1.0", "m/1/b/c x"]);
  expect(start('DEFINE MODEL M COLLAPSED WITH TOPIC "m/+"').publish("m/1", json)).toEqual([]);
});

test("what a model publishes starts actions", () => {
  const plant = start(
    `${model("COLLAPSED")}\nDEFINE ACTION Hear\nON TOPIC "base" DO\n    PUBLISH TOPIC "n" WITH GET JSON "n" IN PAYLOAD`,
  );
  expect(plant.publish("raw", "1")).toEqual([`base ${ONE}`, "n 1"]);
});

test("WITH DEFAULT stands in for a topic with no value", () => {
  const text =
    'DEFINE MODEL M COLLAPSED WITH TOPIC "m"\n    ADD INT "a" WITH TOPIC "raw" AS TRIGGER\n    ADD INT "b" WITH TOPIC "none"';
  expect(start(`${text} WITH DEFAULT 4`).publish("raw", "1")).toEqual(['m {"a":1,"b":4}']);
});

const strict = (field: string, rest = "") =>
  start(
    `DEFINE MODEL M COLLAPSED WITH TOPIC "m"\n    ADD ${field.replace("WITH", '"a" WITH TOPIC "raw" AS TRIGGER WITH')}\n${rest}`,
  );

test.each([
  ["INT WITH CONSTRAINT MIN -1 AND MAX 9", "-1", "10", "at most 9"],
  ["INT WITH CONSTRAINT MIN 0", "0", "2.5", "of the type INT"],
  ["DOUBLE WITH CONSTRAINT MIN 0", "2.5", "warm", "of the type DOUBLE"],
  ["DOUBLE WITH CONSTRAINT BETWEEN 1 AND 2.5", "2.5", "0.9", "between 1 and 2.5"],
  ['STRING WITH CONSTRAINT IN ("on", "off")', "off", "ON", "one of on, off"],
  ["STRING WITH CONSTRAINT LENGTH BETWEEN 2 AND 3", "abc", "a", "of a length between 2 and 3"],
  ['STRING WITH CONSTRAINT MATCHES "^B-"', "B-1", "xB-1", "like `^B-`"],
])("%s publishes %s, and nothing for %s", (field, good, bad, demand) => {
  const plant = strict(field);
  expect([plant.publish("raw", good).length, plant.publish("raw", bad)]).toEqual([1, []]);
  expect(plant.failures).toEqual([
    { kind: "error", line: 2, message: `The field \`a\` must be ${demand}, but is \`${bad}\`.` },
  ]);
});

test("one constraint makes every field without a default required", () => {
  const other = '    ADD INT "b" WITH TOPIC "none"';
  expect(strict("INT WITH CONSTRAINT MIN 0", other).publish("raw", "1")).toEqual([]);
  expect(strict("INT WITH CONSTRAINT MIN 0", `${other} WITH DEFAULT 4`).publish("raw", "1")).toEqual([
    'm {"a":1,"b":4}',
  ]);
});

test("a breach in PUBLISH MODEL runs the model's ON ERROR, and PAYLOAD IS minds constraints", () => {
  const plant = start(lot`
    DEFINE MODEL M COLLAPSED
        ADD INT "a" WITH CONSTRAINT MAX 5
    ON ERROR
        PUBLISH TOPIC "bad" WITH ERROR.SOURCE
    DEFINE ACTION Send
    ON TOPIC "send" DO
        PUBLISH MODEL M TO "m" WITH
            a = PAYLOAD
    DEFINE RULE Check WITH PRIORITY 100 FOR PublishPayload TO TOPIC "in"
        IF PAYLOAD IS M THEN
            ALLOW`);
  expect([plant.publish("send", "5"), plant.publish("send", "6")]).toEqual([['m {"a":5}'], ["bad model:M"]]);
  const passes = (payload: string) => plant.runtime.receive({ topic: "in", payload, retain: false, qos: 0 });
  expect([passes('{"a":5}'), passes('{"a":6}')]).toEqual([true, false]);
});

test("PAYLOAD IS fails for a model that is not here, and says so", () => {
  const plant = start(
    'DEFINE RULE R WITH PRIORITY 100 FOR PublishPayload TO TOPIC "in"\n    IF PAYLOAD IS M THEN\n        ALLOW',
  );
  const isAccepted = plant.runtime.receive({ topic: "in", payload: "{}", retain: false, qos: 0 });
  expect([isAccepted, [...plant.notices]]).toEqual([false, ["absent-model"]]);
});
