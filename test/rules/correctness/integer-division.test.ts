import integerDivision from "../../../rules/correctness/integer-division.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(integerDivision, {
  "marks a read cast in place": {
    text: publishing("(PAYLOAD AS DOUBLE) «/ 1000»"),
    severity: "warning",
    fixed: publishing("(PAYLOAD AS DOUBLE) / 1000.0"),
  },
  "sees through brackets and FLOAT": {
    text: publishing('(GET TOPIC "a") AS FLOAT «/ (10)»'),
    fixed: publishing('(GET TOPIC "a") AS FLOAT / (10.0)'),
  },
  "softens a read in a product": { text: publishing("9 * (PAYLOAD AS DOUBLE) «/ 5»"), severity: "info" },
  "softens a read in a bracketed sum": { text: publishing("(PAYLOAD AS DOUBLE - 32) «/ 2»"), severity: "info" },
  "leaves a read that is only beside the division alone": publishing("PAYLOAD AS DOUBLE + {n} / 5"),
  "leaves 1 and decimals alone": publishing("(PAYLOAD AS DOUBLE) / 1 / 2.0"),
  "leaves variables alone": publishing("({v} AS DOUBLE) / 2", 'SET "v" WITH PAYLOAD'),
  "leaves whole numbers alone": publishing("(PAYLOAD AS INT) / 12 + ((PAYLOAD AS DOUBLE) * 2) AS INT / 3"),
  "marks two literals": { text: publishing("{c} * («9 / 5»)"), fixed: publishing("{c} * (9.0 / 5)") },
  "takes literals that divide evenly, or follow a variable": publishing("10 / 5 + {c} * 9 / 5"),
  "marks a division by 0": publishing("{c} / «0»"),
  "is silent where a read keeps its fraction": {
    text: publishing("(PAYLOAD AS DOUBLE) / 4"),
    settings: { brokerVersion: "2.22.21" },
  },
});
