import { expect, test } from "@jest/globals";
import { parseLot } from "../../src/syntax/parse.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import { CASES } from "../support/cases.js";
import { errorsOf } from "./sketch.js";

/** In each case, ⏎ is a line break and → one level of indentation. Its first line is line 1. */
function mistakesUnder(lead: string, indent: string, cases: [text: string, line: number, words: string][]): void {
  test.each(cases)("%s is one error, on line %d", (text, line, words) => {
    const lines = text.split("⏎").map((each) => indent + each.replaceAll("→", "    "));
    const errors = errorsOf(lead + lines.join("\n"));
    expect(errors).toEqual([expect.stringContaining(words)]);
    expect(parseInt(errors[0])).toBe(lead.split("\n").length - 1 + line);
  });
}

// prettier-ignore
mistakesUnder('DEFINE ACTION Run\nON TOPIC "a" DO\n', "    ", [
  ['PUBLISH TOPIC "b" WITH "x" +⏎"y" +⏎"z"', 1, "A value is missing after `+`"],
  ['PUBLISH TOPIC "b" WITH "x"⏎→+ "y"', 2, "Join the two into one line"],
  ['PUBLISH TOPIC "b" WITH "x" + \\⏎→"y"', 1, "does not carry a line on"],
  ['PUBLISH TOPIC "b"⏎→WITH "x"', 1, "`WITH` and a value are missing"],
  ['PUBLISH TOPIC "b" WITH "{"a": 1}"', 1, "This quote ends the string"],
  ['PUBLISH TOPIC "b" WITH "{⏎→\\"a\\": 1⏎}"', 1, "does not close on its line"],
  ['PUBLISH TOPIC "b" WITH {⏎"a": 1⏎}', 1, "Indent the lines inside it"],
  ['PUBLISH TOPIC "b" WITH { a: 1 }', 1, "`PUBLISH MODEL`"],
  ['PUBLISH PAYLOAD TO "b"', 1, "the topic first"],
  ['PUBLISH MODEL M TO "t" WITH⏎a = 1⏎b = 2', 1, "Nothing is indented"],
  ['PUBLISH MOEL M TO "t" WITH⏎→a = 1', 1, "Did you mean `MODEL`?"],
  ['SET "x" WITH +5', 1, "`+` cannot stand after `WITH`"],
  ['SET "x" WITH parseFloat(PAYLOAD)', 1, "`{x} AS DOUBLE`"],
  ['SET "x" WITH REAL_TO_INT({a})', 1, "`{x} AS INT`"],
  ['SET "x" WITH CAST({a} AS INT)', 1, "`{x} AS DOUBLE`, or `AS INT`"],
  ['SET "x" WITH CONCAT({a}, "b")', 1, "Join the parts"],
  ['SET "x" WITH COALESCE({a}, 0)', 1, "== EMPTY"],
  ['SET "x" WITH R_TRIG({a})', 1, "`ON CHANGE`"],
  ['SET "x" WITH JSON.parse(PAYLOAD)', 1, '`GET JSON "key" IN PAYLOAD`'],
  ['SET "x" WITH f"v={v}"', 1, '`"v=" + {v}`'],
  ['SET "x" WITH `v=${v}`', 1, '`"v=" + {v}`'],
  ['SET "x" WITH "a" IF {c} ELSE "b"', 1, "`IF condition THEN a ELSE b`"],
  ['SET "x" WITH {s} || "a"', 1, "Join text with `+`"],
  ['SET "x" WITH {s} == "a" || {s} == "b"', 1, "Write `OR`"],
  ['SET "x" WITH {a} XOR {b}', 1, "`!=`"],
  ['SET "x" WITH T#5s', 1, "`ON EVERY 5 SECONDS`"],
  ['SET "x" WITH 16#FF', 1, "`255`"],
  ["x := 1;", 1, '`SET "name" WITH 1`'],
  ["{n}++", 1, '`SET "name" WITH {name} + 1`'],
  ["INSERT INTO t VALUES (1)", 1, "database route's event"],
  ['SEND EMAIL TO "a"', 1, "`EMAIL` or `REST_API` route"],
  ['SET "x" WITH 2 ** 3', 1, "no power operator"],
  ['SET "x" += 1', 1, '`SET "name" WITH {name} + 1`'],
  ['SET "x" WITH {a} > 1 ? 1 : 2', 1, "`IF condition THEN a ELSE b`"],
  ['SET "x" WITH {température}', 1, "`é` (U+00E9)"],
  ['SET "x" WITH {{a}}', 1, "one pair of braces"],
  ['SET "x" WITH PALOAD', 1, "`PAYLOAD` for the keyword"],
  ['SET "x" WITH GET PAYLOAD', 1, "Write `PAYLOAD` alone"],
  ['SET "x" WITH GET JSON level IN PAYLOAD', 1, '`GET JSON "level" IN PAYLOAD`'],
  ['SET "x" WITH GET JSON "a" AS INT IN PAYLOAD', 1, "comes last"],
  ['SET "x" WITH TIMESTAMP ISO', 1, '`TIMESTAMP "ISO"`'],
  ['SET "x" WITH CALL PYTHON "S.f"', 1, "A call is a statement"],
  ["IF {a} => 1 THEN⏎→BREAK", 1, "Write `>=`"],
  ["IF {a} ≥ 1 THEN⏎→BREAK", 1, "Write `>=`"],
  ["IF {a} == 'on' THEN⏎→BREAK", 1, "Write double quotes"],
  ["IF {a} NOT EQALS 1 THEN⏎→BREAK", 1, "Did you mean `EQUALS`?"],
  ["IF {a} > 1 AND < 2 THEN⏎→BREAK", 1, "has no left side"],
  ["IF {a} > 1⏎AND {a} < 2 THEN⏎→BREAK⏎ELSE⏎→BREAK", 1, "`THEN` is missing"],
  ["IF ({a}) {⏎→BREAK⏎} ELSE {⏎→BREAK⏎}", 1, "no braces round a block"],
  ["IF {a} THEN⏎BREAK⏎ELSE⏎BREAK", 1, "Nothing is indented"],
  ["IF {a} THEN⏎→BREAK⏎ELSE THEN⏎→BREAK", 3, "Write `ELSE` alone"],
  ["IF {a} THEN⏎→BREAK⏎ELSE {b} THEN⏎→BREAK", 3, "`IF` is missing"],
  ["REPEAT⏎→BREAK⏎UNTILL {a}", 3, "Did you mean `UNTIL`?"],
  ["REPEAT⏎→BREAK⏎BREAK⏎UNTIL {a}", 1, "has no `UNTIL`"],
  ['CALL PYTHON "S.f"⏎WITH (1)⏎RETURN AS {x}', 2, "belongs to no statement"],
  ['CALL PYTHON "S.f"⏎→WITH PAYLOAD⏎→RETURN AS {x}', 2, "Write `WITH (…)`"],
  ["CALL Scale WITH a = 1", 1, "`CALL ACTION Scale`"],
  ["CALL ACTION Scale WITH a = 1 AND b = 2", 1, "Arguments take commas"],
]);

// prettier-ignore
mistakesUnder("DEFINE ACTION Run\n", "", [
  ['ON TOPIC "a" THEN⏎→BREAK', 1, "Write `DO`"],
  ['ON TOPIC "a" WHEN PAYLOAD > 1 DO⏎→BREAK', 1, "takes no condition"],
  ['ON CHANGE TOPIC "a" DO⏎→BREAK', 1, '`ON CHANGE "filter" DO`'],
  ["ON EVERY HOUR DO⏎→BREAK", 1, "`ON EVERY 1 HOUR DO`"],
  ["ON DICONNECT DO⏎→BREAK", 1, "Did you mean `DISCONNECT`?"],
  ['DESCRIPTION "x"⏎ON START DO⏎→BREAK', 1, "Put `DESCRIPTION` last"],
  ["INPUT a AS INT, b AS INT⏎DO⏎→BREAK", 1, "declares one input"],
  ["DO⏎→BREAK⏎DEINE ACTION Next⏎INPUT a AS INT⏎DO⏎→BREAK⏎RETURN⏎→OUTPUT a", 3, "starts with `DEFINE`"],
]);

// prettier-ignore
mistakesUnder("", "", [
  ["```lot⏎DEFINE MODEL Oven", 1, "a Markdown fence"],
  ["-addModel DEFINE MODEL Oven", 1, "`lot deploy` sends the command"],
  ["DEFINE ACTION Check Oven⏎DO⏎→BREAK", 1, "Write `CheckOven`"],
  ["DEFINE ACTION Check(a)⏎DO⏎→BREAK", 1, "`INPUT name AS DOUBLE`"],
  ['DEFINE MODEL Oven⏎→ADD "a"⏎END MODEL', 3, "LoT has no `END MODEL`"],
  ['DEFINE MODEL Oven⏎→WITH TOPIC "a"⏎→COLLAPSED', 2, "stand on its `DEFINE` line"],
  ['DEFINE MODEL Oven⏎→ADD "a" WITH TOPIC "a"⏎→→AS TRIGGER', 3, "Join the two"],
  ['DEFINE MODEL Oven⏎→ADD "a" WITH IF b THEN⏎→→1⏎→ELSE⏎→→2', 2, "A value is missing after `THEN`"],
  ['DEFINE MODEL Oven⏎→IF b THEN⏎→→ADD "a"⏎→ELSE⏎→→ADD "c"', 2, "A model has no `IF` block"],
  ['DEFINE MODEL Oven⏎→ADD ARRAY OF STRING "a"', 2, '`ADD ARRAY "name"`'],
  ['DEFINE ROUTE Db WITH TYPE "MYSQL"', 1, "takes no quotes"],
  ["DEFINE ROUTE Db WITH TYPE MYSQL⏎→ADD SQL_CONFIG⏎→WITH PORT 1⏎→WITH SLOT 1", 3, "inside a block"],
  ['DEFINE ROUTE Db WITH TYPE MYSQL⏎→ADD EVENT Save WITH QUERY "a"', 2, "do not stand on its `ADD` line"],
  ["DEFINE ROUTE Plc WITH TYPE S7⏎→ADD MAPING Io⏎→→ADD TAG A⏎→→ADD TAG B", 2, "Did you mean `MAPPING`?"],
  ["DEFINE RULE Guard WITH PRIORITY 100 FOR Publish, Subscribe⏎→DENY", 1, "one scope"],
  ['DEFINE RULE Guard WITH PRIORITY 100 FOR Connect⏎IF USER IS "a" THEN⏎→ALLOW', 1, "Nothing is indented"],
]);

// prettier-ignore
mistakesUnder("DEFINE ROUTE Db WITH TYPE MYSQL\n    ADD SQL_CONFIG\n", "        ", [
  ["WITH PORT 1,", 1, "No comma"],
  ['WITH HOST "a" WITH PORT 1', 1, "A line holds one setting"],
  ['HOST: "a"', 1, "`WITH HOST value`"],
  ["WITH HOST ${HOST}", 1, '`GET ENV "NAME"`'],
  ['WITH HOST get ENV "H"', 1, "Write `GET`"],
  ["WITH TIMEOUT 5 SECONDS", 1, "Write the number alone"],
  ["WITH SCALING .5", 1, "Write plain digits"],
  ['WITH QUERY "SELECT " +⏎→"a"', 1, "A value is missing after `+`"],
  ['WITH QUERY """⏎→SELECT 1⏎"""', 1, "no triple quotes"],
  ['WITH ADDRESS "ns=3;s="Tank"."Level""', 1, "This quote ends the string"],
  ['WITH PATH "C:\\data\\"⏎WITH HOST "a"', 1, "Write `\\\\` for a backslash"],
]);

// prettier-ignore
mistakesUnder("DEFINE RULE Guard WITH PRIORITY 100 FOR Connect\n", "    ", [
  ['IF USER IS "a" OR "b" THEN⏎→ALLOW', 1, "a test of its own"],
  ['IF USER IN ("a", "b") THEN⏎→ALLOW', 1, "a test of its own"],
  ['IF USER HAS ROLE "a" THEN⏎→ALLOW', 1, '`USER IN GROUP "name"`'],
  ['IF USER IS "a"⏎OR USER IS "b" THEN⏎→ALLOW⏎ELSE⏎→DENY', 1, "`THEN` is missing"],
  ['IF USER IS "a" THEN⏎→ALLOW⏎ELIF USER IS "b" THEN⏎→ALLOW', 3, "Write `ELSE IF`"],
]);

test("two empty blocks are two errors, and so are two strings that never close", () => {
  const body = ["IF 1 THEN", "IF 2 THEN", "BREAK", 'SET "a" WITH "b', 'SET "c" WITH "d'];
  const errors = errorsOf(`DEFINE ACTION Run\nDO\n${body.map((line) => `    ${line}`).join("\n")}`);
  expect(errors.map((error) => parseInt(error))).toEqual([3, 4, 6, 7]);
});

test("a keyword in lower case, anywhere in an action, is at most one error, on its own line", () => {
  const actions = CASES.filter(({ kind, source }) => kind === "accept" && /^DEFINE ACTION/m.test(source));
  const faults = actions.flatMap(({ source }) =>
    tokensOf(source).flatMap(({ kind, symbol, text, start, end }) => {
      if (kind !== "word" || symbol !== text) return [];
      const damaged = source.slice(0, start) + text.toLowerCase() + source.slice(end);
      const between = parseLot(damaged).errors.map(({ span }) =>
        damaged.slice(Math.min(span.start, start), Math.max(span.start, start)),
      );
      return between.length > 1 || between.some((gap) => gap.includes("\n"))
        ? [`${text}: ${errorsOf(damaged).join()}`]
        : [];
    }),
  );
  expect(actions.length).toBeGreaterThan(20);
  expect(faults).toEqual([]);
});
