import foreignMethod from "../../../rules/correctness/foreign-method.js";
import { action, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(foreignMethod, {
  "shows the form of every broker": { text: publishing('PAYLOAD.«includes»("a")'), help: "CONTAINS" },
  "shows the method of a later broker": {
    text: publishing("PAYLOAD.«toFixed»(1)"),
    settings: { brokerVersion: "2.23" },
    help: ".ROUND",
  },
  "marks a statement": { text: action("console.«log»(PAYLOAD)"), help: "PUBLISH TOPIC" },
  "does not take a logarithm for a log": { text: publishing("Math.«log»(2)"), help: "CALL PYTHON" },
  "knows the project's scripts": {
    text: publishing("Lab.«score»(1)"),
    files: { "Lab.py": "# Script Name: Lab\nx = 1" },
    help: 'CALL PYTHON "Lab.score"',
  },
  "takes methods in capitals, and members": publishing("PAYLOAD.level.ROUND(1) + PAYLOAD.LOG10"),
});
