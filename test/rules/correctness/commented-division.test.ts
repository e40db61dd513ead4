import commentedDivision from "../../../rules/correctness/commented-division.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(commentedDivision, {
  "marks a number": publishing("{s} «// 60»"),
  "marks a variable after a bracket": publishing("({a} + 1) «//{size}»"),
  "marks it in a Thing, once":
    'DEFINE THING Kiln\n    ACTION Soak\n    ON START DO\n        KEEP TOPIC "a" WITH (1) «// 60»',
  "takes a remark": publishing("{s} // 60 seconds"),
  "takes a comment after a literal, or on a line of its own": publishing("60 // 1", "// 2"),
});
