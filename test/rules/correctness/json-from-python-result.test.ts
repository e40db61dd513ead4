import jsonFromPythonResult from "../../../rules/correctness/json-from-python-result.js";
import { action, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const CALL = ['CALL PYTHON "Lab.score"', "    WITH (PAYLOAD)", "    RETURN AS {r}"];

testRule(jsonFromPythonResult, {
  "marks the first read of a result": {
    text: action(...CALL, 'SET "a" WITH «GET JSON "a" IN {r}»', 'SET "b" WITH GET JSON "b" IN {r}'),
    severity: "info",
  },
  "is an error on 2.14": {
    text: publishing('«GET JSON "a" IN ({r})»', ...CALL),
    settings: { brokerVersion: "2.14.3" },
    severity: "error",
  },
  "is advice between the versions that were seen": {
    text: publishing('«GET JSON "a" IN {r}»', ...CALL),
    settings: { brokerVersion: "2.18" },
    severity: "info",
  },
  "is silent from 2.21": { text: publishing('GET JSON "a" IN {r}', ...CALL), settings: { brokerVersion: "2.21" } },
  "is silent on 1.x": { text: publishing('GET JSON "a" IN {r}', ...CALL), settings: { brokerVersion: "1.10" } },
  "leaves an action's result alone": publishing('GET JSON "a" IN {r}', "CALL ACTION Pick RETURN r"),
  "marks a cast in brackets, or of a copy, on 2.22.0": {
    text: action(
      ...CALL,
      'SET "a" WITH («GET JSON "a" IN {r} AS DOUBLE»)',
      'SET "copy" WITH {r}',
      'SET "b" WITH «GET JSON "b" IN {copy} AS INT»',
      'SET "c" WITH (GET JSON "c" IN {r} AS STRING)',
      'SET "d" WITH GET JSON "d" IN {r} AS DOUBLE',
    ),
    settings: { brokerVersion: "2.22.0" },
    severity: "warning",
  },
});
