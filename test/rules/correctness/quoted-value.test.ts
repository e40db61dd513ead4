import quotedValue from "../../../rules/correctness/quoted-value.js";
import { publishing, testing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(quotedValue, {
  "marks the keyword": publishing('«"PAYLOAD"»'),
  "marks a route's placeholder": publishing('«"at {timestamp.unix}"»'),
  "marks a topic as the source of GET JSON": publishing('GET JSON "t" IN «"oven/data"»'),
  "marks a variable in a comparison": testing('«"mode"» == "auto"', 'SET "mode" WITH PAYLOAD'),
  "takes a template that is filled in, or kept": publishing(
    'REPLACE "{payload}" WITH PAYLOAD IN "v={payload}"',
    'KEEP TOPIC "t" WITH "{payload}"',
  ),
  "takes JSON text, and a variable's name as a value": testing(
    '(GET JSON "[0]" IN "[1]") == "mode"',
    'SET "mode" WITH 1',
  ),
});
