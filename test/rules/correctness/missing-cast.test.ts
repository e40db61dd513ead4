import missingCast from "../../../rules/correctness/missing-cast.js";
import { actionOn, definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(missingCast, {
  "marks a payload in a product": {
    text: publishing("«PAYLOAD» * 2"),
    severity: "warning",
    fixed: publishing("(PAYLOAD AS DOUBLE) * 2"),
  },
  "marks the operation, not the SET": {
    text: publishing("10 / «{raw}»", 'SET "raw" WITH GET TOPIC "a"'),
    help: "({raw} AS DOUBLE)",
    fixed: publishing("10 / ({raw} AS DOUBLE)", 'SET "raw" WITH GET TOPIC "a"'),
  },
  "casts inside brackets that are there": {
    text: publishing('«(GET JSON "t" IN PAYLOAD)» % 2'),
    fixed: publishing('(GET JSON "t" IN PAYLOAD AS DOUBLE) % 2'),
  },
  "casts both operands in turn": {
    text: publishing('«GET ENV "A"» - GET TOPIC "b"'),
    fixed: publishing('(GET ENV "A" AS DOUBLE) - (GET TOPIC "b" AS DOUBLE)'),
  },
  "changes a cast to STRING": {
    text: publishing("«PAYLOAD AS STRING» * 2"),
    fixed: publishing("PAYLOAD AS DOUBLE * 2"),
  },
  "marks a topic level": publishing("«TOPIC POSITION 2» * 2"),
  "marks a negated payload": publishing("-«PAYLOAD»"),
  "marks a text input": actionOn("INPUT code AS STRING\nDO", 'KEEP TOPIC "a" WITH «{code}» - 1'),
  "marks joined text, and offers no cast": {
    text: publishing('«"left: " + 5» - 1'),
    fixed: publishing('"left: " + 5 - 1'),
  },
  "follows a copy of a raw variable": publishing("«{b}» * 2", 'SET "a" WITH PAYLOAD', 'SET "b" WITH ({a})'),
  "marks a sum": { text: publishing("1.5 + «PAYLOAD»"), severity: "warning" },
  "asks for brackets where a topic goes on after its slash": {
    text: publishing('«GET TOPIC "limits/"» + (PAYLOAD AS INT)'),
    severity: "info",
    help: "whole topic",
  },
  "knows the kind of a variable that is set from itself": publishing(
    "{n} + «PAYLOAD»",
    'SET "n" WITH 0',
    'SET "n" WITH {n} + 0.5',
  ),
  "leaves joined text alone": publishing('"n=" + PAYLOAD + 1'),
  "leaves a sum of two reads alone": publishing('PAYLOAD + GET TOPIC "a"'),
  "leaves a string literal alone": publishing('("5") * 2'),
  "leaves a variable of mixed kinds alone": publishing("{v} * 2", 'SET "v" WITH PAYLOAD', 'SET "v" WITH {v} AS DOUBLE'),
  "leaves a call's result alone": publishing("{v} * 2", 'SET "v" WITH PAYLOAD', "CALL ACTION Scale RETURN v"),
  "leaves a variable that is never set alone": publishing("{v} * 2"),
  "leaves a counter alone": publishing(
    "({n} + 1) + ({n} - 1)",
    'SET "n" WITH GET TOPIC "state/n"',
    "IF EMPTY == {n} THEN",
    '    KEEP TOPIC "state/n" WITH 1',
  ),
  "still marks a counter that is multiplied": publishing(
    "«{n}» * 2",
    'SET "n" WITH GET TOPIC "state/n"',
    "IF {n} == EMPTY THEN",
    '    KEEP TOPIC "state/n" WITH 1',
  ),
  "leaves models alone": definition("DEFINE MODEL Oven", 'ADD DOUBLE "f" WITH GET TOPIC "c" * 1.8'),
});
