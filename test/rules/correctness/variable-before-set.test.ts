import variableBeforeSet from "../../../rules/correctness/variable-before-set.js";
import { action, actionOn, definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(variableBeforeSet, {
  "suggests a near miss, once": {
    text: publishing("{«Level»} + {Level}", 'SET "level" WITH 1'),
    severity: "error",
    help: "`level`",
  },
  "sets a variable only after its value": { text: action('SET "n" WITH {«n»} + 1'), message: "before it is set" },
  "marks an output that nothing sets": actionOn("DO", 'SET "a" WITH 1') + "\nRETURN\n    OUTPUT a\n    OUTPUT «b»",
  "makes a read in the other branch an error": {
    text: action("IF PAYLOAD THEN", '    SET "a" WITH 1', "ELSE", '    KEEP TOPIC "t" WITH {«a»}'),
    severity: "error",
  },
  "softens a chain without ELSE": {
    text: publishing(
      "{«a»}",
      "IF PAYLOAD == 1 THEN",
      '    SET "a" WITH 1',
      "ELIF PAYLOAD == 2 THEN",
      '    SET "a" WITH 2',
    ),
    severity: "warning",
  },
  "softens a branch that only sometimes sets it": {
    text: publishing(
      "{«a»}",
      "IF PAYLOAD == 1 THEN",
      "    IF PAYLOAD == 2 THEN",
      '        SET "a" WITH 1',
      "ELSE",
      '    SET "a" WITH 2',
    ),
    severity: "warning",
  },
  "counts only the first pass of a loop": {
    text: action("REPEAT", '    KEEP TOPIC "t" WITH {«a»}', '    SET "a" WITH 1', "UNTIL {a} == 1"),
    severity: "error",
  },
  "takes nested chains that set it everywhere": publishing(
    "{a}",
    "IF PAYLOAD == 1 THEN",
    "    IF PAYLOAD == 2 THEN",
    '        SET "a" WITH 1',
    "    ELSE",
    '        SET "a" WITH 2',
    "ELSE",
    "    CALL ACTION Pick RETURN a",
  ),
  "takes a loop's body, which runs at least once": publishing("{a}", "REPEAT", '    SET "a" WITH 1', "UNTIL {a} == 1"),
  "takes a read under the same condition": action(
    "IF PAYLOAD == 1 THEN",
    '    SET "a" WITH 1',
    "IF (PAYLOAD==1) THEN",
    "    IF PAYLOAD != 2 THEN",
    '        KEEP TOPIC "t" WITH {a}',
  ),
  "marks a read in the ELSE of the same condition": action(
    "IF PAYLOAD == 1 THEN",
    '    SET "a" WITH 1',
    "IF PAYLOAD == 1 THEN",
    '    KEEP TOPIC "t" WITH 1',
    "ELSE",
    '    KEEP TOPIC "t" WITH {«a»}',
  ),
  "takes inputs and Python results": actionOn(
    "INPUT a AS INT\nDO",
    'CALL PYTHON "S.f"',
    "    WITH ({a})",
    "    RETURN AS {b}",
    'KEEP TOPIC "t" WITH {b} + "{c}"',
  ),
  "takes the newer forms":
    publishing(
      "{last} + {n}",
      "FOR item IN PAYLOAD",
      '    SET "last" WITH {item}',
      "TRY",
      '    SET "n" WITH PAYLOAD AS INT',
      "CATCH",
      '    KEEP TOPIC "t" WITH ERROR.MESSAGE',
    ) + '\nON ERROR\n    KEEP TOPIC "t" WITH {n}',
  "leaves a model's fields alone": definition("DEFINE MODEL Oven", 'ADD DOUBLE "f" WITH {c} * 1.8'),
  "does not count a branch that leaves the loop": action(
    "WHILE TRUE",
    "    IF PAYLOAD THEN",
    '        SET "a" WITH 1',
    "    ELSE",
    "        BREAK",
    '    KEEP TOPIC "t" WITH {a}',
  ),
  "shows the keyword for a route's placeholder": { text: publishing("{«timestamp»}"), help: 'TIMESTAMP "ISO"' },
});
