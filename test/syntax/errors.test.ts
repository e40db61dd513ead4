import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { applyEdits } from "../../src/base/edit.js";
import { parseLot } from "../../src/syntax/parse.js";
import { tokensOf } from "../../src/syntax/scan/scanner.js";
import { errorsOf, inAction } from "./sketch.js";

const linesOf = (text: string) => errorsOf(text).map((error) => parseInt(error));

// prettier-ignore
test.each([
  ["ELSEIF {a} THEN", "LoT has no `ELSEIF`. Write `ELSE IF`."],
  ["IF {a} THEN BREAK", "A branch's statements do not stand on its line. Put them on the next lines, indented."],
  ["IF {a} DO", "A condition does not end in `DO`. Write `THEN`."],
  ["WAIT 5 SECONDS", "An action cannot `WAIT`. Keep its state with `KEEP TOPIC`, and go on in a second action with `ON EVERY`."],
  ["LOG \"x\"", "LoT has no `LOG`. Publish it: `PUBLISH TOPIC \"logs/line1\" WITH value`."],
  ["PUBLISH \"t\" WITH 1", "`TOPIC` is missing after `PUBLISH`. Write `PUBLISH TOPIC \"topic\" WITH value`."],
  ["PUBLISH TOPIC \"t\" WITH 1 QOS 1", "The QoS is one word. Write `QOS1`."],
  ["PUBLISH TOPIC \"t\" WITH 1 RETAIN TRUE", "`RETAIN` takes no value. Write `RETAIN` alone, or leave it out."],
  ["KEEP TOPIC \"t\" WITH 1 RETAIN", "`KEEP TOPIC` sends nothing, so it takes no `RETAIN` or QoS. Write `PUBLISH TOPIC … RETAIN`, or drop the flag."],
  ["x = 5", "A variable is set with `SET`. Write `SET \"x\" WITH value`."],
  ["LET x = 5", "A variable is set with `SET`. Write `SET \"x\" WITH value`."],
  ["SET \"x\" WITH $level", "A variable is not marked with `$`. Write `{level}`."],
  ["SET \"x\" WITH 1;", "LoT has no `;`. Remove it, and write one statement a line."],
  ["SET \"x\" WITH 1 # note", "`#` does not start a comment in LoT. Write `--` or `//`, then a space."],
  ["SET \"x\" WITH {a} && {b}", "LoT has no `&&`. Write `AND`."],
  ["SET \"x\" WITH ({a} <> {b})", "LoT has no `<>`. Write `!=`."],
  ["SET \"x\" WITH !{a}", "LoT has no `!`. Compare with `FALSE`, as in `{ready} == FALSE`."],
  ["SET \"x\" WITH null", "`null` alone is not a value. Write `EMPTY` for no value."],
  ["SET \"x\" WITH payload", "`payload` alone is not a value. Write `PAYLOAD` for the keyword, `{payload}` for a variable, or `\"payload\"` for text."],
  ["SET \"x\" WITH {a} BETWEEN 1 AND 5", "LoT has no `BETWEEN` test. Write two comparisons: `{x} >= 1 AND {x} <= 5`."],
  ["SET \"x\" WITH 1 < {a} < 5", "Comparisons cannot be chained. Write two: `1 < {x} AND {x} < 5`."],
  ["SET \"x\" WITH ROUND({a})", "LoT has no function `ROUND`. Cut a number to a whole one with `AS INT`, or call Python."],
  ["SET \"x\" WITH SQRT({a})", "LoT has no function `SQRT`. Write it with operators and `IF`, or call Python."],
  ["SET \"x\" WITH NOW()", "LoT has no function `NOW`. Write `TIMESTAMP \"ISO\"`."],
  ["SET \"x\" WITH REPLACE(\"a\", \"b\", {c})", "`REPLACE` is not a function. Write `REPLACE \"old\" WITH \"new\" IN value`."],
  ["SET \"x\" WITH GET JSON \"l\" FROM PAYLOAD", "`GET JSON` does not take `FROM`. Write `GET JSON \"key\" IN PAYLOAD`."],
  ["SET \"x\" WITH PAYLOAD AS NUMBER", "`NUMBER` is not a type here. Write `DOUBLE`."],
  ["SET \"x\" WITH PAYLOAD AS double", "`double` is no keyword: keywords are upper case. Write `DOUBLE`."],
  ["SET \"x\" WITH PAYLOAD AND THEN TRIM", "`AND THEN` follows only `FILTER` or `REPLACE`. Start with one of those. To trim a value, write `TRIM` after it."],
  ["SET \"x\" WITH REPLACE \"a\" WITH \"b\" IN RESULT", "`RESULT` exists only after `AND THEN`. Name the value, or join the steps with `AND THEN`."],
  ["SET \"x\" WITH 1e3", "LoT does not write a number this way. Write plain digits, as in `1000`, `0.5` or `5.0`."],
  ["SET \"x\" WITH .5", "LoT does not write a number this way. Write plain digits, as in `1000`, `0.5` or `5.0`."],
  ["SET \"x\" WITH { a }", "`a` cannot stand after `{`. A variable is `{name}`, with no spaces inside the braces."],
  ["SET \"x\" WITH 1 +", "A value is missing after `+`. Write it on the same line: a statement does not go on to the next."],
  ["SET \"x\" WITH \"a\" {b}", "`+` is missing before `{b}`."],
  ["SET \"x\" WITH 5 – 2", "LoT takes a typographic dash (U+2013) only inside a string or a comment. Outside them, write plain ASCII: names hold letters from A to Z, digits and `_`."],
  ["SET \"x\" WITH 1 + IF {a} THEN 1 ELSE 2", "As an operand, an `IF` expression needs brackets. Write `(IF condition THEN a ELSE b)`."],
  ["SET \"x\" WITH get topic \"a\"", "`get` is no keyword: keywords are upper case. Write `GET` and `TOPIC`."],
  ["SET \"x\" WITH GET TOPIK \"a\"", "`TOPIK` is not a keyword. Did you mean `TOPIC`?"],
  ["SET \"x\" WITH GET ENV HOST", "The name after `GET ENV` needs quotes. Write `GET ENV \"NAME\"`."],
  ["SET \"x\" WITH (1]", "This `]` closes the wrong bracket. Write `)` first."],
  ["SET \"x\" WITH “a”", "This is a curly quote (U+201C), which does not mark a string. Write straight double quotes: `\"`."],
  ["SET größe WITH 1", "LoT takes `ö` (U+00F6) only inside a string or a comment. Outside them, write plain ASCII: names hold letters from A to Z, digits and `_`."],
  ["set \"x\" with 1", "`set` is no keyword: keywords are upper case. Write `SET` and `WITH`."],
  ["if {a} > 1 and {b} then", "`if` is no keyword: keywords are upper case. Write `IF`, `AND` and `THEN`."],
  ["PUBLSH TOPIC \"t\" WITH 1", "`PUBLSH` is not a keyword. Did you mean `PUBLISH`?"],
  ["PUBLISH TOPIC t/a WITH 1", "A topic needs quotes. Write it like `\"sensors/oven1/door\"`."],
  ["RETURN {x}", "An action returns only at its end. Write `RETURN` in column 0 after the body, and under it one `OUTPUT name` a line."],
  ["CALL S.f(1)", "A call names its kind, and its target in a string. Write `CALL PYTHON \"S.f\"`, with `WITH (…)` and `RETURN AS {name}` under it."],
  ["CALL ACTION A(1)", "The arguments of an action have names, and no brackets. Write `WITH input = value, other = value`."],
  ["CALL LLM \"R\" METHOD \"m\"", "`CALL LLM` takes its whole target in one string. Write `CALL LLM \"Name.member\"`."],
  ["TRIGGER \"E\" TO Route WITH {d}", "`TRIGGER` takes the route, the data, then the event. Write `TRIGGER \"Route\" TO value FOR \"Event\"`."],
  ["DELETE TOPIC \"a\"", "LoT has no `DELETE TOPIC`. Overwrite it with a marker: `KEEP TOPIC \"topic\" WITH \"none\"`."],
  ["FROBNICATE 1", "`FROBNICATE` is not a statement."],
  ["UNTIL {a}", "This `UNTIL` has no `REPEAT` to belong to. Put it right after the block of its `REPEAT`, in the same column as that `REPEAT`."],
])("%s is one error that says what to write", (line, words) => {
  expect(errorsOf(inAction(line))).toEqual([expect.stringContaining(`3: ${words}`)]);
});

test("one run reports every mistake, and none of their consequences", () => {
  const text = lot`
    DEFINE ACTION Check
    ON TOPIC "a" DO
        IF {a} > 1
            SET "skipped" 1
        ELSE
            SET "b" 2
        REPEAT
            SET "c" WITH 1
            UNTIL {c} > 1
        SET "d" WITH (1
      SET "e" WITH 1
        SET "f" WITH 1
    # a remark
        SET "g" WITH 1
    DEFINE ROUTE Store WITH TYPE MYSQL
        ADD SQL_CONFIG
            WITH SERVER "never closed
            WITH DATABASE "plant"
            WITH PORT = 5`;
  expect(linesOf(text)).toEqual([3, 6, 7, 10, 11, 13, 17, 19]);
});

test("code that lost its indentation gets one error a definition, which says so", () => {
  const text = lot`
    DEFINE ACTION Check
    ON START DO
    IF 1 THEN
    SET "a" WITH 1
    ELSE
    SET "a" WITH 2
    DEFINE MODEL Reading
    ADD INT "a"
    DEFINE ROUTE Store WITH TYPE MYSQL
    ADD SQL_CONFIG
    WITH PORT 1
    DEFINE RULE Guard WITH PRIORITY 100 FOR Connect
    IF USER IS "a" THEN
    ALLOW`;
  expect(errorsOf(text)).toEqual([2, 8, 10, 12].map((line) => expect.stringMatching(`^${line}: .*lost in a paste`)));
});

test("a broken definition keeps its kind, its name and what it mentions", () => {
  const [broken, whole] = parseLot('DEFINE ACTION "Quoted"\nDO\n    CALL ACTION Other\nDEFINE MODEL Fine').definitions;
  expect(broken).toMatchObject({ kind: "broken", declared: "action", name: { text: "Quoted" } });
  expect(broken.kind === "broken" && broken.mentions.has("Other")).toBe(true);
  expect(whole.kind).toBe("model");
});

test.each([
  ["text before the first DEFINE", "hello\nworld\nDEFINE MODEL M", [1]],
  ["an indented definition", "  DEFINE ACTION A\n  ON START DO\n      BREAK", [1]],
  ["statements in column 0", `${inAction("BREAK")}\nSET "b" WITH 1\nSET "c" WITH 1`, [4]],
  ["an unclosed comment", `${inAction("BREAK /* x")}\nDEFINE MODEL M`, [3]],
  ["a forgotten quote in a panel", 'DEFINE PANEL P\n    SET A WITH "x\n    SET B WITH "y"\nDEFINE THEME "T"', [2]],
  ["half a panel's name", "DEFINE PANEL Line-1", [1]],
  [
    "a verdict after an IF",
    'DEFINE RULE R WITH PRIORITY 100 FOR Connect\n    IF USER IS "a" THEN ALLOW\n    DENY',
    [3],
  ],
  ["a trigger after the inputs", "DEFINE ACTION A\nINPUT a AS INT\nON START DO\n    BREAK", [3]],
])("reports %s once", (_, text, lines) => {
  expect(linesOf(text)).toEqual(lines);
});

test("characters from a web page are named, and their fix gives valid LoT", () => {
  const text = 'DEFINE ACTION A\nON TOPIC “a” DO\n\u00a0\u00a0\u00a0\u00a0KEEP TOPIC "“kept”" WITH\u200b "b”';
  const { errors } = parseLot(text);
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringContaining("a curly quote (U+201C)"),
    expect.stringContaining("a no-break space (U+00A0)"),
    expect.stringContaining("a curly quote (U+201D)"),
  ]);
  expect(
    applyEdits(
      text,
      errors.flatMap(({ edits }) => edits ?? []),
    ),
  ).toBe('DEFINE ACTION A\nON TOPIC "a" DO\n    KEEP TOPIC "“kept”" WITH "b"');
});

test.each(["hunter2 x", '"a" hunter2 x', "hunter2!", "hunter2(1)"])("no error quotes the password in %s", (value) => {
  const errors = errorsOf(`DEFINE ROUTE R WITH TYPE MYSQL\n    ADD SQL_CONFIG\n        WITH PASSWORD ${value}`);
  expect(errors).toEqual([expect.not.stringContaining("hunter2")]);
});

describe("limits", () => {
  const setTo = (value: string) => inAction(`SET "x" WITH ${value}`);
  const brackets = (depth: number) => setTo(`${"(1 + 2 * ".repeat(depth)}1${")".repeat(depth)}`);
  const blocks = (depth: number) =>
    inAction(
      ...Array.from(
        { length: depth },
        (_, level) => `${" ".repeat(level)}${level < depth - 1 ? "IF 1 THEN" : "BREAK"}`,
      ),
    );

  test.each([
    ["100 brackets", brackets(100)],
    ["100 blocks", blocks(100)],
    ["a sum of 5,000 terms", setTo(Array(5000).fill("{a}").join(" + "))],
    ["500 branches in one expression", setTo(`${"IF 1 THEN 1 ELSE ".repeat(500)}0`)],
  ])("takes %s", (_, text) => {
    expect(errorsOf(text)).toEqual([]);
  });

  test.each([
    ["101 brackets", brackets(101), "100 levels"],
    ["101 blocks", blocks(101), "100 levels"],
    ["5,000 signs", setTo(`${"- ".repeat(5000)}1`), "100 levels"],
    ["5,000 casts", setTo(`1${" AS INT".repeat(5000)}`), "100 levels"],
    ["30,000 tokens", setTo(Array(15_000).fill("1").join("+")), "20,000 tokens"],
    [
      "30,000 tokens in wrapped brackets",
      setTo(`(1 +\n${"        1 +\n".repeat(15_000)}        1\n    )`),
      "20,000 tokens",
    ],
    ["a string of 2 MB", setTo(`"${"x".repeat(2_000_000)}"`), "1 MB"],
  ])("refuses %s by name", (_, text, limit) => {
    expect(errorsOf(text)).toEqual([expect.stringContaining(limit)]);
  });

  test.each([
    ["brackets", "(1 +", "1 +"],
    ["commas", "1,", "1,"],
    ["branches", "IF 1 THEN 1", "ELSE IF 1 THEN 1"],
  ])("stops scanning a line that %s wrap past the limit, and goes on after it", (_, start, more) => {
    const text = `${setTo(start)}\n${`        ${more}\n`.repeat(100_000)}    BREAK`;
    expect(tokensOf(text).length).toBeLessThan(20_100);
    expect(tokensOf(text).at(-1)?.text).toBe("BREAK");
    expect(errorsOf(text)).toEqual([expect.stringContaining("20,000 tokens")]);
  });
});

test("a word of 60,000 letters gets the plain error, and no guess at what was meant", () => {
  const { errors } = parseLot(`DEFINE ACTION A\nON START DO\n    SET "a" WITH ${"a".repeat(60_000)}(1)`);
  expect(errors.map(({ message }) => message.includes("no function"))).toEqual([false]);
});
