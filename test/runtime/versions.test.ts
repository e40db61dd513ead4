import { describe, expect, test } from "@jest/globals";
import { evaluate, runLines, start } from "../support/runtime.js";

const NEXT = "2.23.0";
const OVERFLOW = "error: 2147483648 does not fit the 32 bits of an INT.";

test.each([
  [undefined, "PAYLOAD AS INT", "-2147483648", "-2147483648"],
  [undefined, "PAYLOAD AS INT", "2147483647.9", "2147483647"],
  [undefined, "PAYLOAD AS INT", "1e30", "0 [int-cast-overflow]"],
  [undefined, '(TIMESTAMP "UNIX-MS") AS INT', "", "0 [int-cast-overflow]"],
  [undefined, "2147483647 + 1", "", "2147483648 [wide-int]"],
  [NEXT, "2147483647 + 1", "", OVERFLOW],
  [NEXT, '(TIMESTAMP "UNIX-MS") + 1000', "", "1775718186042"],
  ["2.22.7", "PAYLOAD * 2", "1,5", "0 [text-as-zero]"],
  [NEXT, "PAYLOAD * 2", "1,5", "error: `1,5` is not a number."],
  [NEXT, "PAYLOAD + 1", "", "error: Empty text is not a number."],
  [NEXT, 'PAYLOAD + "!"', "abc", "abc!"],
  [NEXT, '(GET TOPIC "never") + 1', "", "1"],
  [NEXT, "NULL + 1", "", "error: `NULL` is not a number."],
  [NEXT, "7 / 2", "", "3"],
  ["2.22.20", "(PAYLOAD AS DOUBLE) / 4", "10", "2 [cast-read-division]"],
  ["2.22.21", "(PAYLOAD AS DOUBLE) / 4", "10", "2.5"],
  ["2.22", "120 / (4 * 3)", "", "90 [ignore-divisor-brackets]"],
  ["2.22.1", "120 / (4 * 3)", "", "10 [bracketed-divisor]"],
  [NEXT, "120 / (4 * 3)", "", "10"],
  ["2.22.0", "120 / (4 + 2 * 3)", "", "12"],
  [NEXT, '(GET JSON "a" IN PAYLOAD) == NULL', '{"a":null}', "True"],
  [NEXT, 'GET JSON "a" IN PAYLOAD', '{"a":"null"}', "null"],
  [NEXT, "(PAYLOAD AS ARRAY).LENGTH", "[1, 2]", "2"],
  [NEXT, "PAYLOAD.LENGTH", "[1, 2]", "6"],
  [NEXT, "PAYLOAD AS ARRAY", "{}", "error: `{}` cannot be cast to ARRAY."],
  [NEXT, "(PAYLOAD AS TIMESTAMP).TO.INT", "1770282000000", "1770282000000"],
  [NEXT, "PAYLOAD IS TIMESTAMP", "1770282000", "False"],
  [NEXT, "PAYLOAD IS TIMESTAMP", "1770282000000", "True"],
  [NEXT, "PAYLOAD IS INT", "3000000000", "False"],
  [NEXT, "PAYLOAD.ABS / 2", "-7", "3.5"],
  [NEXT, "(PAYLOAD AS INT).ABS / 2", "-7", "3"],
  [NEXT, "PAYLOAD.SIN_DEG", "30", "0.5"],
  [NEXT, "PAYLOAD.ASIN_DEG", "0.5", "30"],
  [NEXT, "PAYLOAD.SQRT", "-1", "NaN"],
  [NEXT, "PAYLOAD.a.ROUND", "{}", "error: This method needs a number, and was given `NULL`."],
  [NEXT, "PAYLOAD.a.UPPER", "{}", ""],
  [NEXT, 'PAYLOAD.REPLACE("", "x")', "a", "error: `REPLACE` was given no text to look for."],
  [NEXT, 'COUNT OF TOPIC "$SYS/#"', "", "0"],
])("on broker %s, %s with the payload %j is %j", (broker, expression, payload, result) => {
  expect(evaluate(expression, payload, { broker, given: { "$SYS/load": "1" } })).toBe(result);
});

describe("after 2.22", () => {
  const outcomeOf = (lines: string[], payload = ""): string[] => {
    const caught = ["TRY", ...lines.map((line) => `    ${line}`), "CATCH", '    PUBLISH TOPIC "out" WITH "caught"'];
    return runLines([...caught, 'PUBLISH TOPIC "v" WITH {v}'], payload, { broker: NEXT }).out;
  };

  test.each([
    [["SET v AS OBJECT = PAYLOAD", "SET v.a.b = 1"], '{"a":null}', '{"a":null}'],
    [["SET v AS OBJECT = PAYLOAD", "SET v.a[1] = 1"], '{"a":[0]}', '{"a":[0]}'],
    [['SET "v" WITH PAYLOAD', "SET v.a = 1"], "plain", "plain"],
    [["SET v AS ARRAY OF INT = [1]", "v.APPEND(1.5)"], "", "[1]"],
    [["SET v AS ARRAY OF DOUBLE = [1]", "v.APPEND(NULL)"], "", "[1]"],
    [['SET "v" WITH 1', 'SET "v" WITH PAYLOAD.MATCH("(a")'], "a", "1"],
  ])("%j raises, and changes nothing", (lines, payload, kept) => {
    expect(outcomeOf(lines, payload)).toEqual(["out caught", `v ${kept}`]);
  });

  test("an ARRAY OF STRING takes a payload that looks like a number", () => {
    expect(outcomeOf(['SET v AS ARRAY OF STRING = ["a"]', "v.APPEND(PAYLOAD)"], "5")).toEqual(['v ["a","5"]']);
  });

  test("the results of a call that failed are NULL", () => {
    const plant = start(
      `DEFINE ACTION Halve
INPUT n AS INT
DO
    SET "half" WITH {n} / 0
RETURN
    OUTPUT half

DEFINE ACTION Ask
ON TOPIC "in" DO
    SET "half" WITH 1
    TRY
        CALL ACTION Halve WITH n = 2 RETURN half
    CATCH
        PUBLISH TOPIC "out" WITH {half} == NULL`,
      { broker: NEXT },
    );
    expect(plant.publish("in")).toEqual(["out True"]);
  });

  test("PUBLISH MODEL takes a default before the last value, and reads no field's topic", () => {
    const plant = start(
      `DEFINE MODEL Keg COLLAPSED
    ADD STRING "beer" WITH TOPIC "keg/beer"
    ADD STRING "site" WITH "north"
    ADD INT "litres"

DEFINE ACTION Fill
ON TOPIC "in" DO
    PUBLISH MODEL Keg TO "keg" WITH
        litres = PAYLOAD`,
      { broker: NEXT, given: { "keg/beer": "ale", keg: '{"beer":"stout","site":"south"}' } },
    );
    expect(plant.publish("in", "30")).toEqual(['keg {"beer":"stout","site":"north","litres":30}']);
  });
});

test.each([
  ["2.14.3", '{"kg":1}', ["drop-field-named-unit"]],
  ["2.21.16", '{"kg":1,"unit":"kg"}', []],
])("broker %s publishes a model with a field `unit` as %s", (broker, json, notices) => {
  const plant = start(
    `DEFINE MODEL Sack COLLAPSED WITH TOPIC "sack"
    ADD INT "kg" WITH TOPIC "in" AS TRIGGER
    ADD STRING "unit" WITH "kg"`,
    { broker },
  );
  expect([plant.publish("in", "1"), [...plant.notices]]).toEqual([[`sack ${json}`], notices]);
});
