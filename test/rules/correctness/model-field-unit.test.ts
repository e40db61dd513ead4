import modelFieldUnit from "../../../rules/correctness/model-field-unit.js";
import { action, definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(modelFieldUnit, {
  "renames the field where it is published": {
    text: together(
      definition("DEFINE MODEL Load", 'ADD STRING "«unit»"'),
      action('PUBLISH MODEL Load TO "l" WITH', '    unit = "kg"'),
    ),
    fixed: together(
      definition("DEFINE MODEL Load", 'ADD STRING "units"'),
      action('PUBLISH MODEL Load TO "l" WITH', '    units = "kg"'),
    ),
  },
  "offers no fix when the name is taken": {
    text: definition("DEFINE MODEL Load", 'ADD "«unit»"', 'ADD "units"'),
    fixed: definition("DEFINE MODEL Load", 'ADD "unit"', 'ADD "units"'),
  },
  "leaves variables and keys alone": action('SET "unit" WITH GET JSON "unit" IN PAYLOAD'),
  "is silent from 2.22.21": {
    text: 'DEFINE MODEL Oven\n    ADD STRING "unit"',
    settings: { brokerVersion: "2.22.21" },
  },
});
