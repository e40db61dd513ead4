import modelNeverPublishes from "../../../rules/correctness/model-never-publishes.js";
import { action, definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const BOUND = 'ADD INT "a" WITH TOPIC "sensors/a"';

testRule(modelNeverPublishes, {
  "marks a trigger that reads no topic": {
    text: definition('DEFINE MODEL «Oven» WITH TOPIC "o"', BOUND, 'ADD "b" WITH 1 AS TRIGGER'),
    message: "`b` reads no topic",
  },
  "marks a trigger with nowhere to go": definition("DEFINE MODEL «Oven»", `${BOUND} AS TRIGGER`),
  "marks a child, which inherits no topic": together(
    definition('DEFINE MODEL Base WITH TOPIC "o"', `${BOUND} AS TRIGGER`),
    "DEFINE MODEL «Oven» FROM Base",
  ),
  "marks a child that redeclares the trigger away": together(
    definition("DEFINE MODEL Base", `${BOUND} AS TRIGGER`),
    definition('DEFINE MODEL «Oven» FROM Base WITH TOPIC "o"', BOUND),
  ),
  "takes a store for a destination": definition(
    "DEFINE MODEL Oven",
    `${BOUND} AS TRIGGER`,
    'STORE IN "Log" WITH TABLE "t"',
  ),
  "takes a nested trigger": definition(
    'DEFINE MODEL Oven WITH TOPIC "o"',
    'ADD OBJECT "zone"',
    `    ${BOUND} AS TRIGGER`,
  ),
  "takes a schema": definition("DEFINE MODEL Oven COLLAPSED", 'ADD INT "a"'),
  "takes a model that another file publishes": {
    text: definition("DEFINE MODEL Oven", BOUND),
    files: { "send.lot": action('PUBLISH MODEL Oven TO "o" WITH', "    a = 1") },
  },
  "takes a model that a broken action may publish": {
    text: definition("DEFINE MODEL Oven", BOUND),
    files: { "send.lot": action("PUBLISH MODEL Oven TO TO") },
  },
  "takes a nested model": together(
    definition("DEFINE MODEL Oven", BOUND),
    definition("DEFINE MODEL Line", 'ADD ARRAY Oven "ovens"'),
  ),
  "cannot tell without the parent": definition("DEFINE MODEL Oven FROM Elsewhere", BOUND),
  "cannot tell in a cycle": definition("DEFINE MODEL Oven FROM Oven", BOUND),
});
