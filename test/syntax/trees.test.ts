import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/base/edit.js";
import { textAt } from "../../src/base/span.js";
import { parseLot } from "../../src/syntax/parse.js";
import type { Action } from "../../src/syntax/tree/tree.js";
import { expressionsOf } from "../../src/syntax/tree/walk.js";
import { definitionOf, inAction, sketch } from "./sketch.js";

const bodyOf = (...lines: string[]) => (definitionOf(inAction(...lines)) as Action).handlers[0].body;

test.each([
  ["1 + 2 * 3 - 4", "(arithmetic 1 [<+ (arithmetic 2 [<* 3>])> <- 4>])"],
  ["-{a} AS INT % 2", "(arithmetic (negate (cast {a} INT)) [<% 2>])"],
  [
    "{a} > 1 AND {b} IS NOT 2 OR NOT {c}",
    "(logical OR [(logical AND [(comparison {a} > 1) (comparison {b} != 2)]) (not {c})])",
  ],
  ['GET TOPIC "bins/full" + 1', '(arithmetic (get-topic "bins/full") [<+ 1>])'],
  ['GET TOPIC "bins/" + {id} + "/kg" AS DOUBLE', '(cast (get-topic (arithmetic "bins/" [<+ {id}> <+ "/kg">])) DOUBLE)'],
  ['GET TOPIC "bins/full" AS INT + {n}', '(arithmetic (cast (get-topic "bins/full") INT) [<+ {n}>])'],
  ['GET JSON "a" IN PAYLOAD AS FLOAT / 10.0', '(arithmetic (cast (get-json "a" payload) DOUBLE) [</ 10>])'],
  ['GET JSON "a" IN GET TOPIC "t"', '(get-json "a" (get-topic "t"))'],
  ["IF {a} THEN 1 ELSE IF {b} THEN 2 ELIF {c} THEN 3 ELSE 4", "(conditional [<{a} 1> <{b} 2> <{c} 3>] 4)"],
  ["RANDOM INT BETWEEN -1 AND 5 AND TRUE", "(logical AND [(random INT (negate 1) 5) true])"],
  ["RANDOM UUID", "(random UUID)"],
  [
    'FILTER PAYLOAD USING REGEX "\\d+" AND THEN TRIM AND THEN REPLACE "a" WITH "b" IN RESULT AND THEN FILTER USING REGEX "x"',
    '(chain (filter payload "\\\\d+") [(trim result) (replace "a" "b" result) (filter result "x")])',
  ],
  ['GET MODEL "Row" FROM Db WHERE id == {id}', "(get-model Row Db (comparison (name id) == {id}))"],
  ["PAYLOAD AS BYTES", "(cast payload BYTES)"],
  ["TOPIC POSITION 2 + CLIENTID", "(arithmetic (topic-position 2) [<+ (client CLIENTID)>])"],
  ['"a\\n\\"\\u00e9"', '"a\\n\\"é"'],
  ["{v.a.b}", '(get-json "a.b" {v})'],
  ["PAYLOAD.a[0].ROUND(2)", "(access payload [(member a) (index 0) (member ROUND [2])])"],
  ["TIMESTAMP.NOW", "(access timestamp [(member NOW)])"],
  ["MIN(1, {a})", "(function MIN [1 {a}])"],
  ['SUM OF TOPIC "a/+" LIMIT 5', '(aggregate SUM "a/+" 5)'],
  ['{"k": [1, {"j": 2}]}', '(object [<"k" (array [1 (object [<"j" 2>])])>])'],
  ["[[1]]", "(array [(array [1])])"],
  ["{a} IS NOT INT", "(type-test {a} INT isNegated)"],
  ['{a} NOT MATCHES REGEX "x"', '(comparison {a} not-matches-regex "x")'],
  ['GET PROTO "f" IN PAYLOAD AS INT USING MODEL "M"', '(get-proto "f" payload INT M)'],
  ["SPLIT PAYLOAD USING CSV", "(split payload)"],
  ["((1))", "(group (group 1))"],
])("reads the expression %s", (expression, tree) => {
  expect(sketch(bodyOf(`SET "x" WITH ${expression}`))).toBe(`[(set x ${tree})]`);
});

test.each([
  [
    ['PUBLISH TOPIC "a/" + {b} WITH 1 WITH RETAIN AND QOS1'],
    '[(publish-topic (arithmetic "a/" [<+ {b}>]) 1 retain 1)]',
  ],
  [['KEEP SECRET "S" WITH {t}', 'DELETE ENV "E"'], '[(keep-setting secret "S" {t}) (delete-setting env "E")]'],
  [['TRIGGER "Db" TO {x} FOR Save'], "[(trigger-route Db {x} (name Save))]"],
  [["CALL ACTION Scale WITH a = 1,", "    value = 2 RETURN x, y"], "[(call-action Scale [<a 1> <value 2>] [x y])]"],
  [['CALL ACTION "Scale"', "    WITH a = 1", "    RETURN x"], "[(call-action Scale [<a 1>] [x])]"],
  [['CALL PYTHON "S.f"', "    WITH (1, {a})", "    RETURN AS {r}"], '[(call-python "S.f" [1 {a}] r)]'],
  [['CALL MCP "R.t"', "    WITH (q = 1)", "    RETURN AS {r}"], '[(call-service MCP "R.t" [<q 1>] r)]'],
  [
    ['PUBLISH MODEL M TO "t" WITH', "    timestamp = 1", "    a.b = 2"],
    '[(send-model publish M "t" [<[timestamp] 1> <[a b] 2>])]',
  ],
  [
    ["IF 1 THEN", "    BREAK", "ELSE IF 2 THEN", "    CONTINUE", "ELSE", "    v.APPEND(1)"],
    "[(if [<1 [break]> <2 [continue]>] [(mutate (access (name v) [(member APPEND [1])]))])]",
  ],
  [["REPEAT", "    SET v.a = 1", "UNTIL {n} > 1"], "[(repeat [(set v [(member a)] 1)] (comparison {n} > 1))]"],
  [
    ["TRY", "    DELETE v.a", "CATCH", "    SET v AS ARRAY OF INT = [1]"],
    "[(try [(mutate isDelete (access (name v) [(member a)]))] [(set v ARRAY INT (array [1]))])]",
  ],
  [
    ["SWITCH {a}", "    CASE 1 THEN", "        BREAK", "    DEFAULT THEN", "        BREAK"],
    "[(switch {a} [<1 [break]>] [break])]",
  ],
  [["FOR EACH x IN list", "    WHILE {x} DO", "        BREAK"], "[(for x (name list) [(while {x} [break])])]"],
])("reads the statement %j", (lines, tree) => {
  expect(sketch(bodyOf(...lines))).toBe(tree);
});

test.each([
  [
    'DEFINE ACTION A\nINPUT MAX AS JSON\nDO\n    BREAK\nRETURN\n    OUTPUT y\nDESCRIPTION "d"',
    '(action A [<MAX JSON>] [[break]] [y] "d")',
  ],
  [
    "DEFINE ACTION A ON EVERY 5 SECONDS\nDISABLE true\nDO\n    BREAK",
    "(action A [<[(every (interval 5 SECONDS))] [break]>] isDisabled)",
  ],
  [
    'DEFINE ACTION A\nON EVERY MONDAY AT "06:00"\nON TOPIC "a" TIMER ON 2 SECONDS DO\n    BREAK\nON ERROR\n    BREAK',
    '(action A [<[(weekly MONDAY "06:00") (topic "a" (interval 2 SECONDS))] [break]>] [break])',
  ],
  [
    'DEFINE MODEL M FROM P COLLAPSED WITH TOPIC "t" RETAIN QOS2 WITH FORMAT BOTH\n    ADD FLOAT "a" WITH TOPIC "x" AS TRIGGER\n    ADD "b" WITH a * 2\n    ADD MAP "c"\n        ADD Other "d"\n    ADD LIST Other "e"\n    STORE IN "Db"\n        WITH TABLE "t" WHEN {a} > 1',
    '(model M "t" P isCollapsed retain 2 BOTH [<a DOUBLE (bound-topic "x") isTrigger> <b (arithmetic (name a) [<* 2>])> <c OBJECT [<d MODEL Other>]> <e ARRAY Other>] [(storage store Db "t" (comparison {a} > 1))])',
  ],
  [
    'DEFINE CONNECTOR R WITH TYPE OPCUA\n    ADD OPCUA_CONFIG\n        WITH PORT -5\n        WITH MODEL \'1\'\n        WITH PASSWORD (GET SECRET "P")\n        WITH SERVER_ENV "N" "v"\n        WITH HEADERS\n            ADD "a" "b"\n    ADD MAPPING Fast\n        WITH EVERY 1 SECOND\n        ADD TAG "T"\n            WITH QUERY "a\nDEFINE b"',
    '(route R OPCUA [<OPCUA_CONFIG [<PORT -5> <MODEL "1"> <PASSWORD (get-secret "P")> <SERVER_ENV "N" "v"> <HEADERS (list [<"a" "b">])>]> <MAPPING Fast [<EVERY (interval 1 SECOND)>] [<TAG T [<QUERY "a\\nDEFINE b">]>]>])',
  ],
  [
    'DEFINE RULE R WITH PRIORITY 100 FOR Publish TO TOPIC "a/#"\n    IF (USER HAS Tag OR USER IS "a" + CLIENTID) AND NOT GET TOPIC "t" THEN ALLOW\n    ELSE IF TOPIC EXISTS "t" IS "v" THEN\n        ALLOW\n    ELSE\n        DENY',
    '(rule R 100 Publish "a/#" (if [<(logical AND [(group (logical OR [(user-has Tag) (comparison (client USER) == (arithmetic "a" [<+ (client CLIENTID)>]))])) (not (get-topic "t"))]) allow> <(comparison (topic-exists "t") == "v") allow>] deny))',
  ],
  [
    'DEFINE AGENT line-helper\n    USES LLM ROUTE Llm\n    WITH DEFAULT_USER "u"\n    ADD TOOL "t"',
    '(agent line-helper Llm [<DEFAULT_USER "u">] [<TOOL t>])',
  ],
  ["DEFINE THING Yard OF Silo\n    WITH PARAM a 1", "(thing Yard Silo [WITH PARAM a] [(parameter a 1)])"],
  ["DEFINE THING TEMPLATE Silo", "(thing Silo [] isTemplate)"],
  ['DEFINE PANEL "Brew House" WITH TITLE (\nSET it\'s var(--x)', "(panel Brew House [SET it s var x] hasOtherLines)"],
  ['DEFINE THEME Night EXTENDS "Day"', "(theme Night Day [])"],
])("reads the definition %j", (text, tree) => {
  expect(sketch(definitionOf(text))).toBe(tree);
  expect(sketch(definitionOf(`\ufeff${text.replace(/\n(?!DEFINE)/g, " \r\n")}\r\n`))).toBe(tree);
});

test("two lines of one shape keep their own values and spans", () => {
  const text = inAction('SET "a" WITH 1 + {b}', 'SET "long"   WITH 22 + {cc}');
  const texts = expressionsOf(definitionOf(text)).map(({ span }) => textAt(text, span));
  expect(texts).toEqual(["1 + {b}", "1", "{b}", "22 + {cc}", "22", "{cc}"]);
});

test("finds comments of all three kinds, and none inside a string", () => {
  const text = inAction('SET "a" WITH "http://x -- y" // one', "/* two", "*/", "-- three");
  expect(parseLot(text).comments.map(({ span }) => textAt(text, span))).toEqual([
    "// one",
    "/* two\n    */",
    "-- three",
  ]);
});

describe("an old or unconfirmed form is recorded, with the documented spelling", () => {
  test.each([
    ["SET x=1", ["bare-variable-name", "set-equals"], 'SET "x" WITH 1'],
    ["SET {x} TO 1", ["variable-spelling", "other-separator"], 'SET "x" WITH 1'],
    [
      'SET "x" WITH {a} = 1 OR {a} IS NOT 2',
      ["single-equals", "negated-operator"],
      'SET "x" WITH {a} == 1 OR {a} != 2',
    ],
    ['SET "x" WITH TIMESTAMP WITH "ISO"', ["timestamp-with"], 'SET "x" WITH TIMESTAMP "ISO"'],
    ['SET "x" WITH TRIM {a}', ["prefix-trim"], 'SET "x" WITH {a} TRIM'],
    ['SET "x" WITH GET JSON "k" IN TRIM {a}', ["prefix-trim"], 'SET "x" WITH GET JSON "k" IN ({a} TRIM)'],
    ['SET "x" WITH TOPIC "t" --note', ["topic-without-get", "tight-comment"], 'SET "x" WITH GET TOPIC "t" -- note'],
    ['SET "x" WITH {a.b}', ["braced-member"], 'SET "x" WITH (GET JSON "b" IN {a})'],
    ["SET v AS OBJECT = {}", ["newer-syntax", "newer-syntax"], "SET v AS OBJECT = {}"],
    ['PUBLISH TOPIC "t" WITH EMPTY', ["publish-empty"], 'PUBLISH TOPIC "t" WITH EMPTY'],
    [
      'PUBLISH MODEL "M" TO TOPIC "t" WITH\n        "a" = 1,',
      ["quoted-model-name", "to-topic", "quoted-field-name", "field-commas"],
      'PUBLISH MODEL M TO "t" WITH\n        a = 1',
    ],
    ['SET "x" WITH (1 +\n        2)', ["wrapped-line"], 'SET "x" WITH (1 +\n        2)'],
  ])("%s", (line, names, respelled) => {
    const { forms } = definitionOf(inAction(line));
    expect(forms.map(({ name }) => name)).toEqual(names);
    expect(
      applyEdits(
        inAction(line),
        forms.flatMap(({ edits }) => edits ?? []),
      ),
    ).toBe(inAction(respelled));
  });

  test("in a model", () => {
    const text = 'DEFINE MODEL M FORMAT JSON\n    ADD "a" AS INT FROM TOPIC "t",\n    ADD COLLECTION "b" OF N';
    expect(
      applyEdits(
        text,
        definitionOf(text).forms.flatMap(({ edits }) => edits ?? []),
      ),
    ).toBe('DEFINE MODEL M WITH FORMAT JSON\n    ADD INT "a" WITH TOPIC "t"\n    ADD ARRAY N "b"');
  });
});

test("a field keeps each constraint with its values", () => {
  const model = definitionOf(
    'DEFINE MODEL Oven\n    ADD "a" WITH CONSTRAINT MIN -1 AND LENGTH BETWEEN 2 AND 3 AND IN ("x", TRUE) AND IN (4) AND MATCHES REGEX "y"',
  );
  expect(sketch(model.kind === "model" && model.fields[0].constraints)).toBe(
    '[(min [-1]) (length [2 3]) (in ["x" true]) (in [4]) (matches ["y"])]',
  );
});
