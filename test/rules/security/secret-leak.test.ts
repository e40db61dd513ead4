import secretLeak from "../../../rules/security/secret-leak.js";
import { action, block, route } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const withKey = (...lines: string[]) => action("Show", "START", 'SET "key" WITH GET SECRET "K"', ...lines);

testRule(secretLeak, {
  "follows a chain of variables": {
    text: withKey('SET "a" WITH "k=" + {key}', 'SET "b" WITH {a}', '«PUBLISH TOPIC "x" WITH {b}»'),
    message: "`{b}` holds a secret",
  },
  "sees a direct read": withKey('«KEEP ENV "COPY" WITH GET SECRET "K"»'),
  "marks the assignment of a model's field": withKey(
    'PUBLISH MODEL M TO "x" WITH',
    '    site = "north"',
    "    «token = {key}»",
  ),
  "ends on variables that are set from each other": withKey(
    'SET "a" WITH {b}',
    'SET "b" WITH {a}',
    'PUBLISH TOPIC "x" WITH {a}',
  ),
  "takes a test of the secret": withKey(
    'SET "ok" WITH (PAYLOAD == {key})',
    'PUBLISH TOPIC "x" WITH {ok}',
    'PUBLISH TOPIC "y" WITH IF {key} == "" THEN "unset" ELSE "set"',
  ),
  "takes a secret that is being removed from a text": withKey(
    'PUBLISH TOPIC "x" WITH REPLACE {key} WITH "***" IN PAYLOAD',
  ),
  "takes calls and what is only kept": withKey(
    "CALL ACTION Sign WITH x = {key} RETURN signed",
    'PUBLISH TOPIC "x" WITH {signed}',
    'KEEP TOPIC "state/k" WITH {key}',
    'KEEP SECRET "B" WITH {key}',
  ),
  "marks a secret in an endpoint whose answer is published": route(
    "REST_API",
    block("EVENT A", 'ENDPOINT «"/a?key={secret.KEY}"»', 'DESTINATION_TOPIC "a"'),
    block("EVENT B", 'ENDPOINT "/b?key={secret.KEY}"'),
  ),
});
