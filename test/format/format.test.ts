import { describe, expect, test } from "@jest/globals";
import { Chalk } from "chalk";
import { applyPatch } from "diff";
import fc from "fast-check";
import { lot } from "../../src/base/dedent.js";
import { formatLot } from "../../src/format/format.js";
import { renderTextDiff } from "../../src/format/file-diff.js";
import { parseLot } from "../../src/syntax/parse.js";

const HEAD = "DEFINE ACTION A\nON START DO\n";

test.each([
  ['SET  "x"\tWITH( {a}+{b}*2 )  ', 'SET "x" WITH ({a} + {b} * 2)'],
  ['SET"x"WITH {a}-1 - -2', 'SET "x" WITH {a} - 1 - -2'],
  ['SET "x" WITH - -{a}.ABS', 'SET "x" WITH - -{a}.ABS'],
  ['SET "x" WITH "a  ,b"+PAYLOAD+1-- why  ', 'SET "x" WITH "a  ,b" + PAYLOAD + 1 -- why'],
  ["CALL ACTION B\n\t\tWITH a=1 ,b=-2", "CALL ACTION B\n        WITH a = 1, b = -2"],
  ["IF({a}>=1)THEN\n          BREAK", "IF ({a} >= 1) THEN\n        BREAK"],
  [
    'SET "x" WITH (1 +\n     (2 +\n  \t3\n   )\n  )',
    'SET "x" WITH (1 +\n        (2 +\n            3\n        )\n    )',
  ],
  ['SET "x" WITH IF {a} THEN 1\n                 ELSE 2', 'SET "x" WITH IF {a} THEN 1\n        ELSE 2'],
])("lays out %j", (given, expected) => {
  expect(formatLot(`${HEAD}  ${given}`)).toBe(`${HEAD}    ${expected}\n`);
});

test("keeps comments in their blocks, and one blank line where there was one or more", () => {
  const given = lot`

    DEFINE ACTION A
    ON START DO
    -- first
      IF TRUE THEN
        SET "x" WITH 1
        -- still inside



      // before the next
      SET "y" WITH 2
      -- the end
    -- about B
    DEFINE MODEL B COLLAPSED
       /* two
          lines */
       ADD INT "n"`;
  expect(formatLot(given, { isCell: true })).toBe(lot`
    DEFINE ACTION A
    ON START DO
        -- first
        IF TRUE THEN
            SET "x" WITH 1
            -- still inside

        // before the next
        SET "y" WITH 2
        -- the end

    -- about B
    DEFINE MODEL B COLLAPSED
       /* two
          lines */
        ADD INT "n"`);
});

test("keeps the inside of a string, and the text's line ends", () => {
  const query = '"SELECT  a  \n\n\n\t FROM b"';
  const given = `DEFINE ROUTE R WITH TYPE X\r\n\tADD EVENT E\r\n\t\tWITH QUERY   ${query}\r\n\t\tWITH OFFSET -5\r\n\r\n`;
  expect(formatLot(given)).toBe(
    `DEFINE ROUTE R WITH TYPE X\r\n    ADD EVENT E\r\n        WITH QUERY ${query}\r\n        WITH OFFSET -5\r\n`,
  );
});

test.each([
  ["a definition with a syntax error", `${HEAD}  SET  "x" WITH  \n\n\n  -- why \n\n`],
  ["text outside a definition", "  stray  text \n\n\n"],
  ["an opaque body", 'DEFINE PANEL P\n  WITH  TITLE "a" \n\n\n ADD  X\n  -- note\n\n'],
  ["a definition with a comment in the place of an indent", `${HEAD}/**/  SET  "x" WITH 1\n\n`],
])("leaves %s alone, and formats what follows", (_name, kept) => {
  expect(formatLot(`${kept}${HEAD}  SET "x" WITH 1`)).toBe(`${kept}${HEAD}    SET "x" WITH 1\n`);
});

test("keeps a suppression comment next to its line", () => {
  const text = `${HEAD}    SET "x" WITH 1\n    -- lot-disable-next-line entity-name\n${HEAD}    SET "x" WITH 1\n`;
  expect(formatLot(text)).toBe(text);
});

test("makes nothing of nothing", () => {
  expect(formatLot(" \n\n")).toBe("");
});

describe("for any layout", () => {
  const SAMPLES = [
    lot`
      DEFINE ACTION Fill
      ON TOPIC "a/+" DO
          SET "x" WITH ( PAYLOAD AS DOUBLE ) * - 2 - - {y} / 3 % 4
          IF {x} >= 1 AND ( {x} != 45 ) THEN
              CALL ACTION B
                  WITH a = 1 ,
                      b = ( 2 +
                      3 )
                  RETURN c , d
          ELSE
              PUBLISH MODEL M TO "m/" + {x} WITH
                  n = IF {x} < 1 THEN "a,b"
                      ELSE "--"
          REPEAT
              SET "x" WITH {x} + 1
          UNTIL {x} == 9`,
    'DEFINE ACTION B\nDISABLE true\nINPUT a AS INT\nDO\n    SET "c" WITH {a}\nRETURN\n    OUTPUT c',
    'DEFINE MODEL M WITH TOPIC "m"\n    ADD OBJECT "o"\n        ADD INT "n" WITH TOPIC "n" AS TRIGGER',
    "DEFINE ROUTE R WITH TYPE X\n    ADD MAPPING M\n        ADD TAG T\n            WITH OFFSET -5\n        WITH PORT '1'",
    'DEFINE RULE R WITH PRIORITY 100 FOR Publish\n    IF USER IS "a" THEN\n        ALLOW\n    ELSE\n        DENY',
    "DEFINE THEME T\n    SET PRIMARY WITH #1166aa",
    "DEFINE ACTION Broken\nON START DO\n    SET WITH",
  ];
  const ENDS = [
    "",
    "",
    "",
    "",
    " ",
    "\n",
    "\n \n\n",
    " -- a ",
    "// b",
    " /* c */ ",
    "\n-- d",
    "\n   -- e",
    "\n\t\t\t// f",
  ];
  const MORE_ENDS = ["\n /* g\n h */", "\n\n-- %%\n\n", "\n-- %% markdown\n-- i  ", "\n    -- lot-disable-next-line x"];

  const untidy = fc
    .tuple(
      fc.array(fc.constantFrom(...SAMPLES), { minLength: 1, maxLength: 3 }),
      fc.constantFrom("\t", " ", "  ", "    ", "     "),
      fc.constantFrom("\n", "\r\n"),
      fc.array(fc.nat(999), { minLength: 31, maxLength: 31 }),
    )
    .map(([samples, step, lineEnd, dice]) => {
      let turn = 0;
      const pick = (choices) => choices[dice[turn++ % dice.length] % choices.length];
      const lines = samples
        .join("\n")
        .split("\n")
        .map((line) => {
          const words = line.trim().replace(/(\S) (?=(\S))/g, (_gap, left, right) => {
            const canTouch = /[(),=+*%<]/.test(left + right);
            return left + pick([" ", "  ", "\t", canTouch ? "" : " "]);
          });
          return step.repeat(line.search(/\S/) / 4) + words + pick([...ENDS, ...MORE_ENDS]);
        });
      return lines.join("\n").replaceAll("\n", lineEnd);
    });

  const isSpan = (value) => typeof value?.start === "number";
  const treeOf = (text) =>
    JSON.stringify(parseLot(text).definitions, (key, value) =>
      isSpan(value) || key === "lineStart" || key === "edits" ? undefined : value,
    );
  const commentsOf = (text) => parseLot(text).comments.map(({ span }) => text.slice(span.start, span.end).trimEnd());
  const check = (arbitrary, seed, law) => fc.assert(fc.property(arbitrary, law), { seed, numRuns: 200 });

  const keepsTheLaws = (text) => {
    const formatted = formatLot(text);
    expect(formatLot(formatted)).toBe(formatted);
    expect(treeOf(formatted)).toBe(treeOf(text));
    expect(commentsOf(formatted)).toEqual(commentsOf(text));
    expect(formatted.replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  };

  test("it settles in one pass, and keeps the tree and every comment", () => {
    check(untidy, 1, (text) => {
      const broken = parseLot(text).definitions.filter(({ kind }) => kind === "broken");
      expect(broken.filter(({ name }) => name.text !== "Broken")).toEqual([]);
      keepsTheLaws(text);
    });
  });

  test("the same holds for damaged text", () => {
    const damage = fc.constantFrom(
      "",
      "\n",
      "\r",
      " ",
      '"',
      "(",
      ")",
      "/*",
      "*/",
      "-",
      "\u00a0",
      "\nDEFINE ",
      "\n  DEFINE ",
    );
    const damaged = fc.tuple(untidy, fc.nat(), fc.nat(9), damage).map(([text, place, length, inserted]) => {
      const at = place % text.length;
      return text.slice(0, at) + inserted + text.slice(at + length);
    });
    check(damaged, 2, keepsTheLaws);
  });

  test("its diff is a patch that gives the formatted text", () => {
    check(untidy, 3, (given) => {
      const text = given.replaceAll("\r", "");
      const diff = renderTextDiff("a.lot", text, formatLot(text), new Chalk({ level: 0 }));
      expect(applyPatch(text, `${diff}\n`)).toBe(formatLot(text));
    });
  });
});

test("it settles where dropping a line end changes which kind most lines have", () => {
  const text = 'stray\n\nDEFINE ACTION A\r\nON START DO\r\n    SET "x" WITH 1\r\n';
  const formatted = formatLot(text, { isCell: true });
  expect(formatted).toBe('stray\n\nDEFINE ACTION A\nON START DO\n    SET "x" WITH 1');
  expect(formatLot(formatted, { isCell: true })).toBe(formatted);
});
