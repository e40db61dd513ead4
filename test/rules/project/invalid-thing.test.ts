import invalidThing from "../../../rules/project/invalid-thing.js";
import { lot } from "../../../src/base/dedent.js";
import { definition, together } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const SILO = lot`
  DEFINE THING TEMPLATE Silo
      WITH PARAM full_at 90
      WITH ACTION WarnFull
      ON TOPIC "{{path}}/level" DO
          PUBLISH TOPIC "{{path}}/limit" WITH {{full_at}}`;

const yard = (...lines: string[]) =>
  together(SILO, definition("DEFINE THING yard", "WITH THING east OF Silo", ...lines));

testRule(invalidThing, {
  "takes a template and its use": yard("    WITH PARAM full_at 75", '    WITH PARAM path "a/b"'),
  "warns of an argument that the template lacks": {
    text: yard("    WITH PARAM «ful_at» 75"),
    severity: "warning",
    help: "`full_at`",
  },
  "finds a missing value in an equal copy with other comments too": {
    text: definition("DEFINE THING TEMPLATE Bin", "-- a remark", "«WITH THING  inner OF Bin»"),
    files: { "a.lot": definition("DEFINE THING TEMPLATE Bin", "«WITH THING inner OF Bin»") },
  },
  "advises on a parameter that nothing uses": { text: yard("WITH PARAM «colour» 1"), severity: "info" },
  "leaves a parameter that an instance inherits": together(
    SILO.replace(" 90", ""),
    definition("DEFINE THING yard", "WITH PARAM full_at 5", "WITH THING east OF Silo"),
  ),
  "asks no value of a template that nothing uses": together(
    SILO.replace(" 90", ""),
    definition("DEFINE THING TEMPLATE Pair", "WITH THING a OF Silo"),
  ),
  "warns of a disabled child that does not exist": {
    text: yard('WITH DISABLE "«east.WarnFul»"'),
    help: "`east.WarnFull`",
  },
  "warns of WITH DISABLE on 2.22.0": {
    text: yard('«WITH DISABLE "east.WarnFull"»'),
    settings: { brokerVersion: "2.22.0" },
  },
  "warns of any Thing before 2.21": {
    text: "«DEFINE THING yard»",
    settings: { brokerVersion: "2.14.3" },
    severity: "warning",
  },
  "refuses a quoted name with a space": 'DEFINE THING "«back yard»"',
});
