import modelFieldMismatch from "../../../rules/project/model-field-mismatch.js";
import { action, model, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const FILL = model(
  "Fill",
  'DOUBLE "litres"',
  'STRING "at" WITH TIMESTAMP "ISO"',
  'OBJECT "pump"\n    ADD INT "id"',
  'OBJECT "extra"',
);
const sending = (name: string, ...fields: string[]) =>
  action("Send", "START", `PUBLISH MODEL ${name} TO "a" WITH`, ...fields.map((field) => `    ${field} = 1`));

testRule(modelFieldMismatch, {
  "is case-sensitive, and suggests the field": { text: together(FILL, sending("Fill", "«Litres»")), help: "`litres`" },
  "checks the children that an object declares": together(
    FILL,
    sending("Fill", "pump.id", "pump.«serial»", "extra.anything"),
  ),
  "says nothing if an ancestor is unknown": together(model("Fill FROM Base"), sending("Fill", "crew")),
  "reports on request what is left without a value": {
    text: together(FILL, sending("«Fill»", "pump.id", "extra")),
    options: { requireAll: true },
    message: "no value for `litres`.",
  },
  "marks a bare word in a model": {
    text: model("M", 'INT "level"', 'STRING "state" WITH IF {level} > 1 THEN «full» ELSE "low"'),
    help: '`"full"`',
  },
  "marks a name in the condition of STORE IN, and takes a column of FETCH FROM": `${model("M", 'INT "level"')}\n    STORE IN "Log" WHEN «levl» > 1\n    FETCH FROM "Log" WHEN id == 1`,
  "takes inherited and nested fields, and a route's status": together(
    model("Base", 'INT "level"'),
    model("M FROM Base", 'OBJECT "pump"\n    ADD INT "rpm"', 'INT "sum" WITH level + pump.rpm + Plc.HEALTH'),
  ),
});
