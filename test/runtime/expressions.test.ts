import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { evaluate, runLines } from "../support/runtime.js";

type Row = [expression: string, payload: string, result: string];

const given = { five: "5", "five/point": "5.0", word: "abc", blank: "", "kiln/z3/limit": "1180" };

function table(name: string, rows: Row[]) {
  describe(name, () => {
    test.each(rows)("%s, with the payload %j, is %j", (expression, payload, result) => {
      expect(evaluate(expression, payload, { given, env: { SITE: "7" }, secrets: { KEY: "k" } })).toBe(result);
    });
  });
}

table("casts", [
  ["PAYLOAD AS DOUBLE", " 2.50 ", "2.5"],
  ["PAYLOAD AS DOUBLE", "-1e3", "-1000"],
  ["PAYLOAD AS DOUBLE", "null", "0"],
  ["PAYLOAD AS DOUBLE", "0x10", "0"],
  ["PAYLOAD AS DOUBLE", "12 kg", "0"],
  ['GET TOPIC "none" AS DOUBLE', "", "0"],
  ["TRUE AS DOUBLE", "", "1"],
  ["PAYLOAD AS INT", "2.7", "2"],
  ["PAYLOAD AS INT", "-2.7", "-2"],
  ["PAYLOAD AS INT", "9007199254740993", "0 [int-cast-overflow]"],
  ["PAYLOAD AS BOOL", "YES", "True"],
  ["PAYLOAD AS BOOL", "On", "True"],
  ["PAYLOAD AS BOOL", "-0.5", "True"],
  ["PAYLOAD AS BOOL", "0", "False"],
  ["PAYLOAD AS BOOL", "open", "False"],
  ['GET TOPIC "none" AS STRING + "|"', "", "|"],
  ["PAYLOAD AS STRING + 1", "5", "51"],
  ["PAYLOAD AS TIMESTAMP", "noon", "noon [opaque-cast]"],
  ["PAYLOAD AS OBJECT", '{ "a": 1 }', '{ "a": 1 } [opaque-cast]'],
  ["PAYLOAD AS ARRAY", "[1]", "[1] [opaque-cast]"],
]);

table("text forms", [
  ["72.0", "", "72"],
  ["0.1 + 0.2", "", "0.30000000000000004"],
  ["(1 < 2)", "", "True"],
  ['"is " + FALSE', "", "is False"],
  ['"tank/{id}"', "", "tank/{id}"],
]);

table("arithmetic", [
  ['"n=" + 1 + 2', "", "n=12"],
  ['1 + 2 + "n"', "", "3n"],
  ["PAYLOAD + 1", "41", "42"],
  ["PAYLOAD + 1", "lot", "lot1"],
  ['PAYLOAD + GET TOPIC "five"', "2", "7"],
  ['GET TOPIC "none" + 1', "", "1"],
  ['"5" + 1', "", "51"],
  ["PAYLOAD - 1", "9007199254740993", "9007199254740992"],
  ["PAYLOAD * 2", "abc", "0 [text-as-zero]"],
  ["2 * 1.5", "", "3"],
  ["-7 % 3", "", "-1"],
  ["7.5 % 2", "", "1.5"],
  ["2 + 3 * 4", "", "14"],
  ["-PAYLOAD", "3", "-3"],
  ["8 / 2", "", "4"],
  ["-7 / 2", "", "-3 [integer-division]"],
  ["7.0 / 2", "", "3.5"],
  ["PAYLOAD / 2", "5.0", "2.5"],
  ["10 / 4 AS DOUBLE", "", "2 [integer-division]"],
  ["12.0 / (2 * 3)", "", "2 [bracketed-divisor]"],
  ['(GET JSON "g" IN PAYLOAD AS DOUBLE) / 1000', '{"g":1750}', "1 [cast-read-division]"],
  ['(GET JSON "g" IN PAYLOAD AS DOUBLE) / 1000.0', '{"g":1750}', "1.75"],
  ["PAYLOAD AS DOUBLE / 10", "25", "2 [cast-read-division]"],
  ['GET TOPIC "five" AS DOUBLE / 2', "", "2 [cast-read-division]"],
  ["PAYLOAD AS DOUBLE * 9 / 5 + 32", "37", "98.6"],
  ["1 / 0", "", "error: An INT was divided by zero."],
  ["1 % 0", "", "error: An INT was divided by zero."],
  ["1.0 / 0", "", "Infinity"],
  ["-1 / 0.0", "", "-Infinity"],
  ["0.0 / 0", "", "NaN"],
]);

table("comparisons", [
  ['(GET TOPIC "none" == EMPTY)', "", "True"],
  ['(GET TOPIC "blank" == EMPTY)', "", "True"],
  ["(0 == EMPTY)", "", "False"],
  ["(PAYLOAD == TRUE)", "on", "True"],
  ["(PAYLOAD == 5)", "5.0", "True"],
  ["(PAYLOAD != 0)", "abc", "True"],
  ['(GET TOPIC "five" == GET TOPIC "five/point")', "", "True"],
  ['(PAYLOAD == "5")', "5.0", "False"],
  ['(PAYLOAD EQUALS "Run")', "run", "False"],
  ['(PAYLOAD == "true")', "true", "True [broker-refuses]"],
  ["(PAYLOAD > 9)", "10", "True"],
  ['(GET TOPIC "none" < 1)', "", "True"],
  ["(PAYLOAD >= 0 OR PAYLOAD <= 0)", "abc", "False"],
  ['(PAYLOAD CONTAINS "ar")', "warm", "True"],
  ['(PAYLOAD CONTAINS "AR")', "warm", "False"],
  ['(PAYLOAD MATCHES REGEX "(?<=B1;)\\d+")', "xB1;42y", "True"],
  ['(PAYLOAD NOT MATCHES REGEX "^a")', "ba", "True"],
  ['(PAYLOAD MATCHES REGEX "(?i)^RUN")', "running", "True"],
  ['(PAYLOAD MATCHES "^a")', "abc", "False"],
  ['(PAYLOAD MATCHES REGEX "\\Aabc")', "abc", "True"],
  ["(FALSE AND 1 / 0 == 1)", "", "False"],
  ["(PAYLOAD OR 1 / 0 == 1)", "yes", "True"],
  ['IF PAYLOAD THEN "a" ELSE "b"', "2", "a"],
  ['IF PAYLOAD > 9 THEN "a" ELSE IF PAYLOAD > 1 THEN "b" ELSE "c"', "2", "b"],
]);

table("reads", [
  ["TOPIC POSITION 2", "", "z3"],
  ['TOPIC POSITION 0 + "|" + TOPIC POSITION 9', "", "|"],
  ['GET TOPIC "kiln/z3/celsius"', "20", "20"],
  ['GET TOPIC "kiln/+/limit"', "", "1180"],
  ['GET TOPIC "kiln/" + TOPIC POSITION 2 + "/limit" + 5', "", "1185"],
  ['(GET TOPIC "+/+/limit" == EMPTY)', "", "True"],
  ['(GET TOPIC "kiln/#" == EMPTY)', "", "True"],
  ['GET JSON "racks[0].slots[1].id" IN PAYLOAD', '{"racks":[{"slots":[0,{"id":"b"}]}]}', "b"],
  ['GET JSON "racks.0" IN PAYLOAD', '{"racks": [ {"n": 1.50, "s": "a b"} ]}', '{"n":1.50,"s":"a b"}'],
  ['GET JSON "[1]" IN PAYLOAD', "[4,5]", "5"],
  ['GET JSON "v" IN PAYLOAD / 2', '{"v":5.0}', "2.5"],
  ['GET JSON "v" IN PAYLOAD', '{"v":9007199254740993}', "9007199254740993"],
  ['GET JSON "v" IN PAYLOAD AS DOUBLE', '{"v":"2.5"}', "2.5"],
  ['GET JSON "V" IN PAYLOAD', '{"v":1}', "null"],
  ['GET JSON "v" IN PAYLOAD', '{"v":null}', "null"],
  ['GET JSON "v" IN PAYLOAD', "not json", "null"],
  ['GET JSON "constructor" IN PAYLOAD', "{}", "null"],
  ['GET JSON "length" IN PAYLOAD', "[1]", "null"],
  ['(GET JSON "v" IN PAYLOAD == EMPTY)', "{}", "False"],
  ['GET JSON "v" IN PAYLOAD AS BOOL', "{}", "False"],
  ['TIMESTAMP "ISO"', "", "2026-04-09T07:03:05.042Z"],
  ['TIMESTAMP "UTC"', "", "2026-04-09 07:03:05"],
  ['TIMESTAMP "UNIX" + 1', "", "1775718186"],
  ['TIMESTAMP "UNIX-MS"', "", "1775718185042"],
  ['TIMESTAMP "yyyy yy MMMM MMM MM M dddd ddd dd d"', "", "2026 26 April Apr 04 4 Thursday Thu 09 9"],
  ["TIMESTAMP \"HH H hh h mm m ss s fff ff f tt zzz 'day'\"", "", "07 7 07 7 03 3 05 5 042 04 0 AM +00:00 day"],
  ['FILTER PAYLOAD USING REGEX "\\d+"', "a12b", "12"],
  ['FILTER PAYLOAD USING REGEX "\\d+"', "a12b34", "12 [filter-matches]"],
  ['FILTER PAYLOAD USING REGEX "\\d+"', "ab", " [filter-matches]"],
  ['REPLACE "." WITH "$&" IN PAYLOAD', "a.b.c", "a$&b$&c"],
  ["PAYLOAD TRIM + 1", " 5 ", "51"],
  ['FILTER PAYLOAD USING REGEX " .* " AND THEN TRIM AND THEN REPLACE "b" WITH "x" IN RESULT', "a bb c", "xx"],
  ['GET ENV "SITE" + 1', "", "8"],
  ['GET SECRET "KEY"', "", "k"],
  ['(GET ENV "NONE" == EMPTY AND GET SECRET "NONE" == EMPTY)', "", "True"],
  ['CLIENTID + USER + ENDPOINT + "|" + SUBSCRIBEQOS', "", "|-1"],
  ['(TOPIC EXISTS "five")', "", "True"],
]);

table("forms newer than 2.22", [
  ["(NOT PAYLOAD == 1)", "2", "True"],
  ['(NOT GET TOPIC "none")', "", "error: `NOT` was given an empty value."],
  ['(NULL == EMPTY AND NULL != "")', "", "True"],
  ["(PAYLOAD IS INT AND PAYLOAD IS NOT BOOL)", "7", "True"],
  ["PAYLOAD.a.b[1] + 1", '{"a":{"b":[1,2]}}', "3"],
  ['PAYLOAD."SUM"', '{"SUM":4}', "4"],
  ["PAYLOAD.JSON.SUM", '{"SUM":4}', "4"],
  ["(PAYLOAD.none == NULL)", "{}", "True"],
  ['PAYLOAD.UPPER.SPLIT(",")[1]', "a,b", "B"],
  ["PAYLOAD.ROUND(2)", "-1.005", "-1.01"],
  ["PAYLOAD.CLAMP(0, 10).SQRT", "-4", "0"],
  ["PAYLOAD.list.SUM", '{"list":[1,2.5]}', "3.5"],
  ["MAX(1, 2.5, PAYLOAD)", "2", "2.5"],
  ["ATAN2_DEG(1, 1)", "", "45"],
  ['SUM OF TOPIC "five/#"', "", "10"],
  ['COUNT OF TOPIC "none/+"', "", "0"],
  ["PAYLOAD.FROBNICATE", "1", "declined: lot cannot run the method `FROBNICATE`."],
  ["Press.CONNECTED", "", "declined: No variable or route is named `Press`."],
  ["TIMESTAMP.NOW.DAY_OF_WEEK + TIMESTAMP.NOW.YEAR", "", "2030"],
  ['TIMESTAMP.FROM(86400000).FORMAT("dd hh DD")', "", "02 hh DD"],
  ["PAYLOAD.DAY_OF_WEEK", "2026-01-11", "7"],
  ["PAYLOAD.HOUR", "2026-01-11T01:00:00+02:00", "23"],
  ["PAYLOAD.UNIX", "1970-01-01 00:00:02", "2000"],
  ["PAYLOAD.YEAR", "soon", "error: `soon` is not a time."],
  ["9007199254740993", "", "declined: lot cannot run a literal above 2^53, which would lose digits. Write it as text."],
  ["SPLIT PAYLOAD USING CSV", "", "declined: lot cannot run `SPLIT`: what it gives is not documented."],
  ['GET PROTO "f" IN PAYLOAD', "", "declined: lot cannot run `GET PROTO`: the broker's protobuf schema is not known."],
]);

test("a DOUBLE variable keeps its fraction when it is divided by a whole number", () => {
  expect(runLines(['SET "v" WITH PAYLOAD AS DOUBLE', 'PUBLISH TOPIC "out" WITH {v} / 2'], "5").out).toEqual([
    "out 2.5",
  ]);
});

test("types do not survive a KEEP", () => {
  expect(runLines(['KEEP TOPIC "s" WITH "5"', 'PUBLISH TOPIC "out" WITH GET TOPIC "s" + 1']).out).toEqual(["out 6"]);
});

test("RANDOM INT includes both bounds, and RANDOM DOUBLE excludes the upper", () => {
  const at = (chance: number, text: string) => evaluate(text, "", { random: () => chance });
  expect([at(0, "RANDOM BETWEEN 1 AND 6"), at(0.999, "RANDOM INT BETWEEN 1 AND 6")]).toEqual(["1", "6"]);
  expect([at(0.75, "RANDOM DOUBLE BETWEEN 1 AND 2"), at(0.5, "RANDOM BETWEEN 1 AND 2.0")]).toEqual(["1.75", "1.5"]);
  expect(evaluate("RANDOM UUID", "", { random: () => 0.99 })).toBe("ffffffff-ffff-4fff-bfff-ffffffffffff");
});

test("GET JSON gives back any member that JSON.stringify wrote", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      const expected = typeof value === "string" ? value : JSON.stringify(value);
      expect(evaluate('GET JSON "v" IN PAYLOAD', JSON.stringify({ v: value }, undefined, 1))).toBe(expected);
    }),
    { seed: 6, numRuns: 200 },
  );
});
