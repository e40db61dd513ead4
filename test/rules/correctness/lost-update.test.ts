import lostUpdate from "../../../rules/correctness/lost-update.js";
import { action, actionOn } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const READ = 'SET "n" WITH GET TOPIC "state/+/n" AS INT';
const write = (value: string) => `KEEP TOPIC "state/+/n" WITH ${value}`;

testRule(lostUpdate, {
  "marks a sum on one line": action(`«${write('(GET TOPIC "state/+/n" AS DOUBLE) + (PAYLOAD AS DOUBLE)')}»`),
  "follows a variable that is set from itself": action(READ, 'SET "n" WITH {n} - 1', `«${write("{n}")}»`),
  "follows one that only a branch resets": action(
    READ,
    "IF {n} == EMPTY THEN",
    '    SET "n" WITH 0',
    'SET "m" WITH 1 + {n}',
    `«${write("{m}")}»`,
  ),
  "marks a computed topic under ON CHANGE": actionOn(
    'ON CHANGE "a/+" DO',
    'SET "id" WITH TOPIC POSITION 2',
    'SET "n" WITH GET TOPIC "n/" + {id} AS INT',
    '«PUBLISH TOPIC "n/" + {id} WITH {n} + 1»',
  ),
  "takes a value that replaces the old one": action(READ, 'PUBLISH TOPIC "delta" WITH PAYLOAD - {n}', write("PAYLOAD")),
  "takes a value that is overwritten first": action(READ, 'SET "n" WITH PAYLOAD AS INT', write("{n} + 1")),
  "takes a sum that is written elsewhere": action(READ, 'KEEP TOPIC "next" WITH {n} + 1', write("{n}")),
  "takes a timer": actionOn("ON EVERY 1 SECONDS DO", READ, write("{n} + 1")),
  "marks a topic that a variable holds": action(
    'SET "t" WITH "n/" + TOPIC POSITION 2',
    "«KEEP TOPIC {t} WITH (GET TOPIC {t} AS INT) + 1»",
  ),
  "marks a field of a model": action(
    'SET "n" WITH GET JSON "n" IN (GET TOPIC "tally") AS INT',
    '«PUBLISH MODEL Tally TO "tally" WITH»',
    "    n = {n} + 1",
  ),
});
