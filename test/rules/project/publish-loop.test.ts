import publishLoop from "../../../rules/project/publish-loop.js";
import { action, block, callable, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const relay = (name: string, from: string, line: string) => action(name, `TOPIC "${from}"`, line);
const to = (topic: string) => `PUBLISH TOPIC ${topic} WITH 1`;
const marked = (topic: string) => `«${to(topic)}»`;

testRule(publishLoop, {
  "reports a group once, with its path": {
    text: together(relay("A", "a", marked('"b"')), relay("B", "b", to('"c"')), relay("C", "c", to('"a"'))),
    message: "`A` → `B` → `C` → `A`",
    severity: "error",
  },
  "reports each group": together(relay("A", "a/+", marked('"a/+"')), relay("B", "b/#", marked('"b"'))),
  "softens a write under an IF": {
    text: action("A", 'TOPIC "a"', 'IF PAYLOAD == "x" THEN', `    ${marked('"a"')}`),
    severity: "info",
  },
  "softens ON CHANGE": { text: action("A", 'CHANGE "a"', marked('"a"')), severity: "info" },
  "is an error if any cycle of the group is endless": {
    text: action("A", 'TOPIC "a"', 'IF PAYLOAD == "x" THEN', `    ${marked('"a"')}`, to('"a"')),
    severity: "error",
  },
  "marks the write inside a callable": {
    text: together(relay("A", "a", "CALL ACTION Send WITH x = 1"), callable("Send", marked('"a"'))),
    severity: "error",
  },
  "softens a call under an IF": {
    text: together(
      action("A", 'TOPIC "a"', 'IF PAYLOAD == "x" THEN', "    CALL ACTION Send WITH x = 1"),
      callable("Send", marked('"a"')),
    ),
    severity: "info",
  },
  "follows a variable that holds the topic": action("A", 'TOPIC "a/b"', 'SET "base" WITH "a/"', marked('{base} + "b"')),
  "sees the field topics of a model": model('M WITH TOPIC «"tank"»', 'INT "level" WITH TOPIC "tank/level" AS TRIGGER'),
  "takes that model when it is collapsed or keeps its fields": together(
    ...["M COLLAPSED", "N KEEP"].map((name) =>
      model(`${name} WITH TOPIC "tank"`, 'INT "level" WITH TOPIC "tank/level" AS TRIGGER'),
    ),
  ),
  "takes a field that is no trigger": model(
    'M WITH TOPIC "tank"',
    'INT "level" WITH TOPIC "tank/level"',
    'INT "raw" WITH TOPIC "raw" AS TRIGGER',
  ),
  "sees a database event": route("MYSQL", block("EVENT Ask", 'SOURCE_TOPIC "db/#"', 'DESTINATION_TOPIC «"db/answer"»')),
  "keeps the events of a route apart": route(
    "MYSQL",
    block("EVENT A", 'SOURCE_TOPIC "a"', 'DESTINATION_TOPIC "b"'),
    block("EVENT B", 'SOURCE_TOPIC "b"', 'DESTINATION_TOPIC "c"'),
  ),
  "takes an action that is disabled": relay("A", "a", `DISABLE true\n${to('"a"')}`),
  "takes KEEP": relay("A", "a", 'KEEP TOPIC "a" WITH 1'),
  "takes a model that is only kept": together(
    model("M KEEP", 'INT "n"'),
    relay("A", "a", 'PUBLISH MODEL M TO "a" WITH\n    n = 1'),
  ),
  "takes a variable that holds several levels": action(
    "A",
    'TOPIC "+/t"',
    'SET "base" WITH "out/" + TOPIC POSITION 1',
    to('{base} + "/t"'),
  ),
  "takes one that holds them on every branch": action(
    "A",
    'TOPIC "+/t"',
    'SET "base" WITH "a/b"',
    'IF PAYLOAD == "x" THEN',
    '    SET "base" WITH "c/d"',
    to('{base} + "/t"'),
  ),
  "takes a system topic under a wildcard": relay("A", "#", to('"$SYS/a"')),
  "takes a cycle of calls alone": together(
    callable("A", "CALL ACTION B WITH x = 1"),
    callable("B", "CALL ACTION A WITH x = 1"),
  ),
  "takes two definitions of which only one can run": together(relay("A", "a", to('"b"')), relay("A", "b", to('"a"'))),
  "softens a loop through a web service": {
    text: together(
      relay("A", "answer", marked('"ask"')),
      route("REST_API", block("EVENT Ask", 'SOURCE_TOPIC "ask"', 'DESTINATION_TOPIC "answer"')),
    ),
    severity: "warning",
  },
  "softens a part that is looked up": {
    text: action("A", 'TOPIC "a/+"', 'SET "place" WITH GET TOPIC "p"', marked('"a/" + {place}')),
    severity: "info",
  },
  "knows that such a part stays under #": {
    text: action("A", 'TOPIC "a/#"', 'SET "place" WITH GET TOPIC "p"', marked('"a/" + {place}')),
    severity: "error",
  },
  "takes a level of the trigger for one level": {
    text: action("A", 'TOPIC "a/+"', 'SET "id" WITH TOPIC POSITION 2', marked('"a/" + {id}')),
    severity: "error",
  },
});
