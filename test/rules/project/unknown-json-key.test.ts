import unknownJsonKey from "../../../rules/project/unknown-json-key.js";
import { action, block, model, route, together } from "../../support/plant-texts.js";
import { testRule } from "../../support/test-rule.js";

const BASE = model("Base", 'STRING "site"');
const TANK = together(
  BASE,
  model(
    'Tank FROM Base COLLAPSED WITH TOPIC "out/+/tank"',
    'INT "level_mm" WITH TOPIC "raw/+" AS TRIGGER',
    'OBJECT "pump"\n    ADD INT "rpm"',
    'OBJECT "extra"',
  ),
);
const reader = (value: string, filter = "out/+/tank") =>
  action("Read", `TOPIC "${filter}"`, 'SET "message" WITH PAYLOAD AS STRING', `KEEP TOPIC "t" WITH ${value}`);
const WRONG = together(TANK, reader('GET JSON "level" IN PAYLOAD'));
const writing = (...lines: string[]) => action("Other", "START", ...lines);

testRule(unknownJsonKey, {
  "names the nearest field": { text: together(TANK, reader('GET JSON "«level»" IN {message}')), help: "`level_mm`" },
  "looks into an object": together(TANK, reader('GET JSON "pump.«speed»" IN (GET TOPIC "out/3/tank")', "tick")),
  "marks a member": together(TANK, reader("PAYLOAD.«level».ROUND")),
  "takes own, inherited and open fields": together(
    TANK,
    ...["site", "pump.rpm", "extra.any"].map((key) => reader(`GET JSON "${key}" IN PAYLOAD`)),
  ),
  "takes a filter that meets the model by chance": together(
    BASE,
    writing('PUBLISH MODEL Base TO "in/done/" + CLIENTID WITH\n    site = 1'),
    reader('GET JSON "type" IN PAYLOAD', "in/+/json"),
  ),
  "takes a whole branch": together(TANK, reader('GET JSON "level" IN PAYLOAD', "out/#")),
  "takes a topic that an action writes too": together(WRONG, writing('PUBLISH TOPIC "out/3/tank" WITH 1')),
  "takes one that a looked-up place may reach": together(
    WRONG,
    writing('SET "place" WITH GET TOPIC "place"', 'PUBLISH TOPIC "out/" + {place} WITH 1'),
  ),
  "takes a project that writes to any topic": together(WRONG, writing('PUBLISH TOPIC (GET TOPIC "place") WITH 1')),
  "takes a topic that others own": { text: WRONG, settings: { externalTopics: ["out/#"] } },
  "takes a model that only describes what a device sends": together(
    model('M COLLAPSED WITH TOPIC "m"', 'INT "n"'),
    reader('GET JSON "x" IN PAYLOAD', "m"),
  ),
  "takes an event that an action triggers too": together(
    TANK,
    route("MYSQL", block("EVENT Save", 'SOURCE_TOPIC "out/+/tank"', 'QUERY "{payload.json.level}"')),
    writing('TRIGGER "Plant" TO "x" FOR "Save"'),
  ),
  "takes a device's topic beside a model that goes to a looked-up place": together(
    BASE,
    writing('SET "place" WITH GET TOPIC "place"', 'PUBLISH MODEL Base TO {place} + "/state" WITH\n    site = 1'),
    ...["radio/+", "radio/state", "+/+"].map((filter) => reader('GET JSON "volts" IN PAYLOAD', filter)),
  ),
  "marks the path of a panel's binding": together(
    TANK,
    'DEFINE PANEL Board\n    BIND VALUE TO TOPIC "out/3/tank" WITH JSON_PATH "$.pump.«speed»"\n    BIND VALUE TO TOPIC "out/3/tank" WITH JSON_PATH "site"',
  ),
});
