import topicPosition from "../../../rules/correctness/topic-position.js";
import { actionOn, definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(topicPosition, {
  "marks 0": { text: publishing("«TOPIC POSITION 0»"), severity: "error" },
  "marks a position past the filter": {
    text: publishing("«TOPIC POSITION 4»"),
    severity: "error",
    message: "only 3 levels",
  },
  "softens counting from 0": { text: publishing("«TOPIC POSITION 1»"), severity: "warning", help: "TOPIC POSITION 2" },
  "takes a fixed level once every + is read": publishing("TOPIC POSITION 1 + TOPIC POSITION 2"),
  "takes any level under #": actionOn('ON TOPIC "+/#" DO', 'KEEP TOPIC "t" WITH TOPIC POSITION 2 + TOPIC POSITION 9'),
  "takes a level that one of several triggers has": actionOn(
    'ON TOPIC "a"\nON TOPIC "a/+" DO',
    'KEEP TOPIC "t" WITH TOPIC POSITION 2',
  ),
  "leaves a timer to another rule": actionOn("ON START DO", 'KEEP TOPIC "t" WITH TOPIC POSITION 0'),
  "marks only 0 in a model": definition(
    "DEFINE MODEL Oven",
    'ADD "a" WITH «TOPIC POSITION 0»',
    'ADD "b" WITH TOPIC POSITION 9',
  ),
  "checks a rule against its filter": definition(
    'DEFINE RULE Own WITH PRIORITY 100 FOR Publish TO TOPIC "a/+"',
    "IF USER IS TOPIC POSITION 1 OR USER IS «TOPIC POSITION 3» THEN",
    "    ALLOW",
  ),
  "checks an event's placeholders": definition(
    "DEFINE ROUTE Log WITH TYPE MYSQL",
    "ADD EVENT Save",
    '    WITH SOURCE_TOPIC "a/+"',
    '    WITH DESTINATION_TOPIC "b/«{topic.0}»"',
    '    WITH QUERY "{topic.1} {topic.2} {payload.csv.0}\n«{topic.3}»"',
  ),
  "cannot tell for a filter from the environment": definition(
    "DEFINE ROUTE Log WITH TYPE MYSQL",
    "ADD EVENT Save",
    '    WITH SOURCE_TOPIC GET ENV "T"',
    '    WITH QUERY "{topic.9}"',
  ),
  "marks a position that is no whole number": definition("DEFINE MODEL Oven", 'ADD "a" WITH «TOPIC POSITION 1.5»'),
});
