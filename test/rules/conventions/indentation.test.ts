import indentation from "../../../rules/conventions/indentation.js";
import { action } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const HEAD = `${action()}\n`;
const KEEP = 'KEEP TOPIC "t" WITH 1';

testRule(indentation, {
  "marks the first line, and fixes them all": {
    text: `${HEAD}«  »IF PAYLOAD THEN\n     -- why\n     ${KEEP}\n  ${KEEP}`,
    message: "2 spaces",
    fixed: action("IF PAYLOAD THEN", "    -- why", `    ${KEEP}`, KEEP),
  },
  "marks a tab": { text: `${HEAD}«\t»${KEEP}`, message: "tab", fixed: action(KEEP) },
  "marks an inner block": { text: `${HEAD}    IF PAYLOAD THEN\n«      »${KEEP}`, help: "8 spaces" },
  "moves a continuation line along": {
    text: `${HEAD}« »SET "a" WITH IF PAYLOAD THEN 1\n   ELSE 2`,
    fixed: action('SET "a" WITH IF PAYLOAD THEN 1', "  ELSE 2"),
  },
  "leaves the inside of a string as it is": {
    text: 'DEFINE ROUTE Log WITH TYPE MYSQL\n«  »ADD EVENT Save\n    WITH QUERY "SELECT 1\n    -- all\n  FROM t"',
    fixed: 'DEFINE ROUTE Log WITH TYPE MYSQL\n    ADD EVENT Save\n        WITH QUERY "SELECT 1\n    -- all\n  FROM t"',
  },
  "leaves blank lines, comments and continuations alone": action('SET "a" WITH (1 +', "\t 2)", "\t", " -- why", KEEP),
  "leaves panels alone": "DEFINE PANEL Oven\n  anything",
});
