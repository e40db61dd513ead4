import bracesInString from "../../../rules/correctness/braces-in-string.js";
import { publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const ID = 'SET "id" WITH 7';

testRule(bracesInString, {
  "joins the parts": {
    text: publishing('"a/«{id}»/b/{other}"', ID),
    fixed: publishing('"a/" + {id} + "/b/{other}"', ID),
  },
  "writes a lone variable bare": { text: publishing('"«{id}»"', ID), fixed: publishing("{id}", ID) },
  "keeps two variables from being added": {
    text: publishing('"«{id}»{id}"', ID),
    fixed: publishing('"" + {id} + {id}', ID),
  },
  "keeps a variable from being added to a number": {
    text: publishing('1 + "«{id}»!"', ID),
    fixed: publishing('1 + "" + {id} + "!"', ID),
  },
  "lengthens the topic of a read": {
    text: publishing('GET TOPIC "a/«{id}»/b" AS INT', ID),
    fixed: publishing('GET TOPIC "a/" + {id} + "/b" AS INT', ID),
  },
  "brackets a sum under an operator": {
    text: publishing('" «{id}»" TRIM', ID),
    fixed: publishing('(" " + {id}) TRIM', ID),
  },
  "offers no fix that would end a piece in a quote": {
    text: publishing('"{\\"id\\":\\"«{id}»\\"}"', ID),
    fixed: publishing('"{\\"id\\":\\"{id}\\"}"', ID),
  },
  "offers no fix where only a literal may stand": publishing('FILTER PAYLOAD USING REGEX "«{id}»"', ID),
  "leaves other braces alone": publishing('"{payload} {ID}" + FILTER PAYLOAD USING REGEX "\\p{id}{3}"', ID),
  "leaves a template that REPLACE fills in alone": publishing(
    'REPLACE "{id}" WITH {id} IN {text}',
    ID,
    'SET "text" WITH "oven {id}"',
  ),
});
