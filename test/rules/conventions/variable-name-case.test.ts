import { expect, test } from "@jest/globals";
import { lintProject } from "../../../src/lint/lint-project.js";
import variableNameCase from "../../../rules/conventions/variable-name-case.js";
import { action, definition, publishing } from "../../support/snippets.js";
import { projectOfCase, testRule } from "../../support/test-rule.js";

const SCALE = definition("DEFINE ACTION Scale\nINPUT «rawValue» AS INT\nDO", 'KEEP TOPIC "t" WITH {rawValue}');

testRule(variableNameCase, {
  "renames every mention": {
    text: publishing("{ovenID}", 'SET "«ovenID»" WITH 1', 'SET "ovenID" WITH {ovenID} + 1'),
    fixed: publishing("{oven_id}", 'SET "oven_id" WITH 1', 'SET "oven_id" WITH {oven_id} + 1'),
  },
  "renames a call's result, and keeps a leading underscore": {
    text: action("CALL ACTION Pick WITH someArg = 1 RETURN «_Best»"),
    fixed: action("CALL ACTION Pick WITH someArg = 1 RETURN _best"),
  },
  "renames an input at its calls": {
    text: action("CALL ACTION Scale WITH rawValue = 1"),
    files: { "a.lot": SCALE, "copy.lot": SCALE },
    fixed: action("CALL ACTION Scale WITH raw_value = 1"),
  },
  "offers no fix when the name is taken": {
    text: publishing("{oven_id}", 'SET "«ovenId»" WITH 1'),
    fixed: publishing("{oven_id}", 'SET "ovenId" WITH 1'),
  },
  "gives a name to only one of two that want it": {
    text: action('SET "«ovenId»" WITH 1', 'SET "«OvenId»" WITH 2'),
    fixed: action('SET "oven_id" WITH 1', 'SET "OvenId" WITH 2'),
  },
  "offers no fix when a string holds the name": {
    text: publishing('"{ovenId}"', 'SET "«ovenId»" WITH 1'),
    fixed: publishing('"{ovenId}"', 'SET "ovenId" WITH 1'),
  },
  "leaves keys, settings and unset names alone": publishing(
    'GET JSON "fillLevel" IN {Body} + GET ENV "SITE"',
    'SET "_zone2_max" WITH 1',
  ),
  "renames the list of a FOR too": {
    text: action('SET "«allRows»" WITH PAYLOAD', "FOR row IN allRows", "    BREAK"),
    fixed: action('SET "all_rows" WITH PAYLOAD', "FOR row IN all_rows", "    BREAK"),
  },
  "keeps an acronym's plural and a unit in one word": {
    text: action('SET "«deviceIDs»" WITH 1', 'SET "«pHValue»" WITH 1', 'SET "«total_kWh»" WITH 1'),
    fixed: action('SET "device_ids" WITH 1', 'SET "ph_value" WITH 1', 'SET "total_kwh" WITH 1'),
  },
});

test("only the rename of a local variable is safe", () => {
  const text =
    definition("DEFINE ACTION Scale\nINPUT rawValue AS INT\nDO", 'SET "halfWay" WITH 1', 'SET "endValue" WITH 2') +
    "\nRETURN\n    OUTPUT endValue";
  const found = lintProject(projectOfCase(variableNameCase, { text }), { rules: [variableNameCase] });
  expect(found.map(({ fix }) => fix?.safety)).toEqual(["unsafe", "safe", "unsafe"]);
});
