import invalidTopic from "../../../rules/correctness/invalid-topic.js";
import { action, actionOn, definition, publishing } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

testRule(invalidTopic, {
  "marks an empty topic": action('KEEP TOPIC «""» WITH 1'),
  "marks # in a level": publishing('GET TOPIC «"a/b#"»'),
  "marks + in a level": definition("DEFINE MODEL Oven", 'ADD "a" WITH TOPIC «"a/b+/c"»'),
  "marks a rule's filter": definition('DEFINE RULE Guard WITH PRIORITY 100 FOR Publish TO TOPIC «"#/a"»', "DENY"),
  "marks a route's topic": definition(
    "DEFINE ROUTE Log WITH TYPE MYSQL",
    "ADD EVENT Save",
    '    WITH SOURCE_TOPIC «"a/#/b"»',
  ),
  "marks more + levels than the trigger has": {
    text: action('PUBLISH TOPIC «"a/+/+"» WITH 1'),
    severity: "error",
    message: "only 1",
  },
  "marks a write to #": action('PUBLISH TOPIC «"a/#"» WITH 1'),
  "softens an empty level": { text: action('PUBLISH TOPIC «"a/" + {id} + "/"» WITH 1'), severity: "warning" },
  "takes a slash before a variable": action('PUBLISH TOPIC {site} + "/a/" + {id} WITH 1'),
  "takes an empty level in a read": actionOn('ON TOPIC "/a//b" DO', 'KEEP TOPIC "t" WITH 1'),
  "cannot tell in a callable": actionOn("DO", 'PUBLISH TOPIC "a/+" WITH 1'),
  "cannot tell under a trigger with #": actionOn('ON TOPIC "a/#" DO', 'PUBLISH TOPIC "b/+/#" WITH 1'),
  "softens a read that nothing fills in": { text: publishing('GET TOPIC «"a/+/+"»'), severity: "warning" },
  "takes a read that the trigger fills in": publishing('GET TOPIC "a/+"'),
  "takes any read in a callable": actionOn("DO", 'KEEP TOPIC "t" WITH GET TOPIC "a/#"'),
  "marks a model's topic that its trigger cannot fill in": definition(
    'DEFINE MODEL Oven WITH TOPIC «"a/+"»',
    'ADD "t" WITH TOPIC "b" AS TRIGGER',
  ),
});
