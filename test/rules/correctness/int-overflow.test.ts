import intOverflow from "../../../rules/correctness/int-overflow.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(intOverflow, {
  "follows a variable": publishing("«{now} AS INT»", 'SET "now" WITH TIMESTAMP "UNIX-MS"'),
  "marks a long pattern": publishing('«(TIMESTAMP "yyyyMMddHHmmss") AS INT»'),
  "marks the first number that does not fit": publishing("2147483647 AS INT + «2147483648 AS INT»"),
  "takes seconds, and a DOUBLE": publishing('TIMESTAMP "UNIX" AS INT + TIMESTAMP "UNIX-MS" AS DOUBLE'),
});
