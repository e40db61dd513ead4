import constantCondition from "../../../rules/correctness/constant-condition.js";
import { action, publishing, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const chain = (...conditions: string[]) =>
  action(
    ...conditions.flatMap((each, index) => [`${index ? "ELSE IF" : "IF"} ${each} THEN`, '    KEEP TOPIC "t" WITH 1']),
  );

testRule(constantCondition, {
  "marks a range that is empty": { text: testing("«{t} > 9 AND {on} AND 2 > {t}»"), message: "never holds" },
  "marks two texts at once": testing('«{s} == "a" AND {s} == "b"»'),
  "marks what always holds": { text: testing('«{s} != "a" OR {s} != "b"»'), message: "always holds" },
  "marks a range that is everything": testing("«{t} >= -5 OR {t} <= 5»"),
  "takes a range of one value": testing("{t} >= 2 AND {t} <= 2"),
  "takes a gap of one value": testing("{t} < 2 OR {t} > 2"),
  "takes two values": testing("{a} > 9 AND {b} < 2"),
  "takes two random numbers": testing("(RANDOM BETWEEN 1 AND 9) > 5 AND (RANDOM BETWEEN 1 AND 9) < 2"),
  "marks a narrower branch after a wider": chain("{t} > 70", "«{t} > 90 AND {on}»"),
  "marks a branch that two earlier ones cover": chain("{t} < 5", "{t} >= 5 OR {on}", "«{t} == 7»"),
  "marks a branch of a value": publishing('IF {s} == "a" THEN 1 ELSE IF «{s} == "a"» THEN 2 ELSE 3'),
  "takes the narrowest first": chain("{t} > 90", "{t} > 70", "{t} >= 70"),
  "takes an earlier branch that tests more": chain("{t} > 70 AND {on}", "{t} > 90"),
  "marks digits in quotes, across brackets": testing('«({on} AND {s} == "1") AND {s} == "2"»'),
  "takes two spellings of one number": testing('{s} == "1" AND {s} == "1.0"'),
  "marks TRUE and FALSE at once": testing("«{on} == TRUE AND {on} == FALSE»"),
  "takes a branch for each of them": chain("{on} == TRUE", "{on} == FALSE"),
  "marks a number that is compared with EMPTY": testing('«(GET TOPIC "n" AS INT) == EMPTY»'),
  "marks it through a variable": {
    text: action('SET "on" WITH PAYLOAD AS BOOL', "IF «EMPTY != {on}» THEN", '    KEEP TOPIC "t" WITH 1'),
    help: "before it is cast",
  },
  "takes text that is compared with EMPTY": testing('(GET TOPIC "n" AS STRING) == EMPTY'),
  "takes a variable that is cast after the test": action(
    'SET "n" WITH GET TOPIC "n"',
    "IF {n} != EMPTY THEN",
    '    SET "n" WITH {n} AS INT',
  ),
});
