import literalWildcard from "../../../rules/correctness/literal-wildcard.js";
import { accessRule, action, block, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const on = (filter: string, line = 'KEEP TOPIC "t" WITH 1') => action("A", `TOPIC "${filter}"`, line);

testRule(literalWildcard, {
  "marks what other tools write for a level": together(
    ...["a/«{id}»/b", "a/line«*»", "a/«**»", "a/«:id»", "a/«(x|y)»/b", "a/x«, »a/y"].map((each) => on(each)),
  ),
  "marks a placeholder in a write": { text: on("a/+", 'PUBLISH TOPIC "b/«{id}»" WITH 1'), help: "TOPIC POSITION" },
  "leaves a variable to its own rule": on("a/+", 'SET "id" WITH 1\nPUBLISH TOPIC "b/{id}" WITH 1'),
  "takes a name that a bad line may set": {
    text: on("a/+", 'SET "id" WITH )\nPUBLISH TOPIC "b/{id}" WITH 1'),
    isBroken: true,
  },
  "marks a model": model('M WITH TOPIC "b/«{id}»"', 'INT "n" WITH TOPIC "a/«*»" AS TRIGGER'),
  "marks a rule's filter": accessRule("R", 200, 'Publish TO TOPIC "a/«%u»/#"', "DENY"),
  "marks a route's filter, and takes its placeholders": route(
    "MYSQL",
    block("EVENT E", 'SOURCE_TOPIC "a/«*»"', 'DESTINATION_TOPIC "b/{id}"'),
  ),
  "takes wildcards, and colons within a level": on("a/+/aa:bb/#"),
  "marks ON SUBSCRIBE": action("A", 'SUBSCRIBE "a/«*»"', 'KEEP TOPIC "t" WITH 1'),
  "marks a topic in a rule's test": accessRule(
    "R",
    200,
    "Connect",
    'IF TOPIC EXISTS "ids/«{clientid}»" THEN',
    "    ALLOW",
  ),
});
