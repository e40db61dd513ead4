import { expect, test } from "@jest/globals";
import { planRename } from "../../../src/project/rename/rename.js";
import { notebook } from "../../support/folder.js";
import { projectOfTexts } from "../../support/project.js";
import { definition, together } from "../../support/snippets.js";
import { on, scenario, sender, testRenames } from "../../support/test-rename.js";

const publishing = (topic: string) => sender("Send", `PUBLISH TOPIC ${topic} WITH 1`);
const PUMP = publishing('"line/«Pump→pump»/set"');
const TO_LOWER = "topic line/Pump line/pump";
const rule = (filter: string, ...body: string[]) =>
  definition(`DEFINE RULE Guard WITH PRIORITY 200 FOR Publish${filter}`, ...(body.length > 0 ? body : ["DENY"]));
const plc = (...lines: string[]) =>
  definition("DEFINE ROUTE Plc WITH TYPE MODBUS_TCP", "ADD MAPPING All", ...lines.map((line) => `    ${line}`));
const event = (source: string, query: string) =>
  definition(
    "DEFINE ROUTE Db WITH TYPE POSTGRESQL",
    "ADD EVENT Save",
    `    WITH SOURCE_TOPIC "${source}"`,
    `    WITH QUERY ${query}`,
  );
const TANK = definition(
  "DEFINE THING TEMPLATE Tank",
  "WITH ACTION Report",
  'ON TOPIC "{{path}}/«Level→level»" DO',
  '    KEEP TOPIC "state/x" WITH 1',
);
const HALL = definition("DEFINE THING hall", "WITH THING a OF Tank", "WITH THING b OF Tank");

testRenames({
  "follows actions, tags, rules, panels, twins, scenarios and the config": [
    TO_LOWER,
    {
      "a.lot": together(
        PUMP,
        rule(' TO TOPIC "line/«Pump→pump»/#"'),
        plc(
          'WITH SOURCE_TOPIC "plc"',
          "ADD TAG Run",
          "    WITH WRITABLE true",
          '    WITH DESTINATION_TOPIC "line/«Pump→pump»/set"',
        ),
      ),
      "b.lot": `-- a twin\n${PUMP.replace("TOPIC ", "TOPIC   ")}\n${definition("DEFINE PANEL P", 'BIND VALUE TO TOPIC "line/«Pump→pump»"')}`,
      "c.lotnb": notebook(on("Hear", "line/«Pump→pump»/+")),
      "a.test.yml": `given: { 'line/«Pump→pump»': 1 }\n${scenario("expect: { topic: line/«Pump→pump»/set, payload: line/Pump }", "expectForward: { route: B, topic: line/Pump }")}`,
      "lot.config.json": '{ "externalTopics": ["line/«Pump→pump»/x", "line/#"] }',
    },
  ],
  "leaves a longer level, a wider filter and a computed topic that cannot match": [
    TO_LOWER,
    together(
      PUMP,
      on("A", "line/Pumps"),
      on("B", "line/#"),
      on("C", "+/+/set", 'PUBLISH TOPIC "other/" + TOPIC POSITION 1 WITH "line/Pump"'),
      rule(""),
    ),
  ],
  "keeps any level for a +, a computed one too": [
    "topic Plant/+/Temp plant/+/temp",
    together(
      on(
        "A",
        "«Plant→plant»/+/«Temp→temp»",
        'PUBLISH TOPIC "«Plant→plant»/" + TOPIC POSITION 2 + "/«Temp→temp»/max" WITH 1',
      ),
      on("B", "Plant/x/Speed"),
    ),
  ],
  "follows a variable that holds only the topic": [
    TO_LOWER,
    sender("Send", 'SET "to" WITH "line/«Pump→pump»"', 'PUBLISH TOPIC {to} + "/set" WITH 1'),
  ],
  "stops at a variable that is data too": [
    TO_LOWER,
    sender("Send", 'SET "to" WITH "line/Pump" ⚠', "PUBLISH TOPIC {to} WITH {to}"),
  ],
  "moves positions with their levels": [
    "topic line site/north",
    together(
      on("A", "«line→site/north»/+", 'KEEP TOPIC "state/x" WITH TOPIC POSITION «2→3»'),
      event("«line→site/north»/+", "\"INSERT INTO t VALUES ('{topic.«2→3»}')\""),
    ),
  ],
  "adds and drops levels at either end": ["topic a/b b", together(publishing('"«a/→»b/c"'), on("A", "«a/→»b"))],
  "adds a last level": ["topic a/b a/b/c", together(publishing('"a/b«→/c»"'), on("A", "a/b«→/c»/#"), on("B", "a/#"))],
  "leaves a REPLACE in other levels, and stops at one in these": [
    TO_LOWER,
    together(
      PUMP,
      on(
        "A",
        "x",
        'SET "to" WITH REPLACE "id" WITH PAYLOAD IN "hall/id"',
        "PUBLISH TOPIC {to} WITH 1",
        'KEEP TOPIC REPLACE "id" WITH PAYLOAD IN "line/Pump/id" WITH 1 ⚠',
      ),
    ),
  ],
  "stops at a computed topic that may match": [
    TO_LOWER,
    together(
      PUMP,
      on("A", "x/+", 'PUBLISH TOPIC "line/" + TOPIC POSITION 2 WITH 1 ⚠', "PUBLISH TOPIC PAYLOAD WITH 1 ⚠"),
    ),
  ],
  "stops at a filter that would lose the topic": [
    "topic line/Pump plant/pump",
    together(PUMP, on("A", "line/#").replace(" DO", " DO ⚠"), rule(' TO TOPIC "+/Pump/set" ⚠')),
  ],
  "stops at a rule that would gain it": ["topic line plant", together(PUMP, rule(' TO TOPIC "plant/#" ⚠'))],
  "stops where the level is read": [
    TO_LOWER,
    together(
      PUMP,
      on("A", "line/+/set", 'KEEP TOPIC "state/x" WITH TOPIC POSITION 2 ⚠', 'PUBLISH TOPIC "seen/+" WITH 1 ⚠'),
      event("line/#", "\"INSERT INTO t VALUES ('{topic}')\" ⚠"),
      rule("", "IF TOPIC POSITION 2 IS USER THEN ⚠", "    ALLOW"),
    ),
  ],
  "stops at the name of a tag": [
    "topic silo/Level silo/level",
    together(plc('WITH SOURCE_TOPIC "silo" ⚠', "ADD TAG Level"), on("A", "silo/Level")),
  ],
  "stops at a prefix that other tags share": [
    "topic silo/Level tank/Level",
    plc('WITH SOURCE_TOPIC "silo" ⚠', "ADD TAG Level", "ADD TAG Heat"),
  ],
  "follows a prefix for all its tags and fields": [
    "topic silo tank",
    together(
      plc('WITH SOURCE_TOPIC "«silo→tank»"', "ADD TAG Level"),
      'DEFINE MODEL M WITH TOPIC "«silo→tank»/m"\n    ADD INT "n"',
      sender("Send", "PUBLISH MODEL M WITH", "    n = 1"),
    ),
  ],
  "stops at Python and at a syntax error": [
    TO_LOWER,
    {
      "a.lot": together(PUMP, 'DEFINE ACTION B ⚠\nON TOPIC "line/Pump/set'),
      "s.py": '# Script Name: S\n# "line/Pump"\nT = "line/Pump/set" ⚠\nU = "line/Pumps"',
    },
  ],
  "does not merge two topics": [
    TO_LOWER,
    together(PUMP, on("A", "line/pump/set").replace(" DO", " DO ⛔"), on("B", "line/pump/other")),
  ],
  "edits a template that is right for all instances": ["topic hall/+/Level hall/+/level", together(TANK, HALL)],
  "stops at a template that is right for only some": [
    "topic hall/a/Level hall/a/level",
    together(TANK.replace(" DO", " DO ⚠"), HALL),
  ],
  "stops at the name of an instance": ["topic hall yard", together(TANK.replace(" DO", " DO ⚠"), HALL)],
  "edits the value of a parameter": [
    "topic Old new",
    together(TANK.replace(/«|→level»/g, ""), definition("DEFINE THING t OF Tank", 'WITH PARAM path "«Old→new»/t"')),
  ],
});

test.each([
  ["line/Pimp", "line/pump", "has no topic"],
  ["line/+", "line/pump", "same number of `+`"],
  ["line", 'li"ne', "cannot be renamed"],
  ["line", "$SYS", "cannot be renamed"],
  ["line/#/x", "a", "cannot be renamed"],
])("refuses %s to %s", (from, to, message) => {
  const project = projectOfTexts({ "a.lot": publishing('"line/Pump"') });
  expect(() => planRename(project, { kind: "topic", from, to })).toThrow(message);
});
