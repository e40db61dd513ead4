import { definition, together } from "../../support/snippets.js";
import { on, scenario, sender, testRenames } from "../../support/test-rename.js";

const KEY = "«netWeight→net_weight»";
const RENAME = "field Sack.netWeight net_weight";
const model = (header: string, ...fields: string[]) =>
  definition(`DEFINE MODEL ${header}`, ...fields.map((name) => `ADD DOUBLE "${name}"`));
const SACK = together(
  model("Sack COLLAPSED", KEY),
  sender("Send", 'PUBLISH MODEL Sack TO "sacks/out" WITH', `    ${KEY} = 1`),
);
const reading = (filter: string, value: string, name = "Read") =>
  on(name, filter, `KEEP TOPIC "state/x" WITH ${value}`);

testRenames({
  "follows GET JSON, placeholders, panels and scenarios": [
    RENAME,
    {
      "a.lot": together(
        SACK,
        reading("sacks/+", `GET JSON "${KEY}" IN PAYLOAD`),
        sender("Peek", 'SET "last" WITH GET TOPIC "sacks/out"', `KEEP TOPIC "state/y" WITH {last.${KEY}}`),
        definition(
          "DEFINE ROUTE Db WITH TYPE POSTGRESQL",
          "ADD EVENT Save",
          '    WITH SOURCE_TOPIC "sacks/out"',
          `    WITH QUERY "INSERT INTO t (netWeight) VALUES ('{value.json.${KEY}}')"`,
        ),
        definition(
          "DEFINE PANEL P",
          `BIND VALUE TO TOPIC "sacks/out" WITH JSON_PATH "${KEY}"`,
          `BIND VALUE TO MODEL "Sack.${KEY}"`,
          'SET LABEL "netWeight"',
        ),
      ),
      "a.test.yml": scenario(
        `expect: { topic: sacks/out, payload: { ${KEY}: 1 } }`,
        `publish: { topic: sacks/out, payload: '{"${KEY}": 2}' }`,
        "publish: { topic: scale, payload: { netWeight: 1 } }",
      ),
    },
  ],
  "follows the JSON through another topic and a call": [
    RENAME,
    together(
      SACK,
      on("Forward", "sacks/out", 'PUBLISH TOPIC "copy" WITH PAYLOAD'),
      on("Pass", "copy", "CALL ACTION Take WITH sack = PAYLOAD"),
      definition("DEFINE ACTION Take\nINPUT sack AS JSON\nDO", `KEEP TOPIC "state/x" WITH GET JSON "${KEY}" IN {sack}`),
    ),
  ],
  "leaves the key of another model, and of a device": [
    RENAME,
    together(
      SACK,
      model('Box COLLAPSED WITH TOPIC "boxes"', "netWeight"),
      reading("boxes", 'GET JSON "netWeight" IN PAYLOAD'),
      reading("scale", 'GET JSON "netWeight" IN PAYLOAD', "B"),
    ),
  ],
  "follows heirs, expressions and nested models": [
    "field Big.netWeight net_weight",
    together(
      SACK,
      `${model("Big FROM Sack", KEY)}\n    ADD DOUBLE "twice" WITH ${KEY} * 2`,
      definition('DEFINE MODEL Pallet COLLAPSED WITH TOPIC "pallets"', 'ADD Sack "top"', 'ADD DOUBLE "netWeight"'),
      reading("pallets", `(GET JSON "top.${KEY}" IN PAYLOAD) + (GET JSON "netWeight" IN PAYLOAD)`),
    ),
  ],
  "renames a field within an object": [
    "field M.size.Kg kg",
    together(
      definition(
        'DEFINE MODEL M COLLAPSED WITH TOPIC "m"',
        'ADD INT "Kg"',
        'ADD OBJECT "size"',
        '    ADD INT "«Kg→kg»"',
      ),
      reading("m", 'GET JSON "size.«Kg→kg»" IN PAYLOAD'),
    ),
  ],
  "follows the topic of a field": [
    RENAME,
    together(
      model('Sack WITH TOPIC "sacks/+"', KEY),
      reading(`sacks/+/${KEY}`, "PAYLOAD"),
      reading("sacks/#", "PAYLOAD", "All"),
    ),
  ],
  "stops where another writer has the key too": [
    RENAME,
    together(
      SACK,
      model('Box COLLAPSED WITH TOPIC "sacks/boxed"', "netWeight"),
      reading("sacks/+", 'GET JSON "netWeight" IN PAYLOAD ⚠'),
    ),
  ],
  "stops at a computed key, a column of a panel and Python": [
    RENAME,
    {
      "a.lot": together(
        SACK,
        reading("sacks/out", 'GET JSON (GET ENV "KEY") IN PAYLOAD ⚠'),
        definition("DEFINE PANEL P", 'SET COLUMNS "id, netWeight" ⚠'),
      ),
      "s.py": "# Script Name: S\ndef f(sack):\n    return sack['netWeight'] ⚠",
    },
  ],
  "stops at text that is looked for in the JSON": [
    RENAME,
    {
      "a.lot": together(
        SACK,
        definition('DEFINE MODEL Pallet COLLAPSED WITH TOPIC "pallets"', 'ADD Sack "top"'),
        on(
          "Search",
          "sacks/out",
          'IF PAYLOAD CONTAINS "netWeight" THEN ⚠',
          '    KEEP TOPIC "state/a" WITH (FILTER PAYLOAD USING REGEX "netWeight.:[0-9]+") ⚠',
          'KEEP TOPIC "state/b" WITH (REPLACE "netWeight" WITH "kg" IN (GET TOPIC "pallets")) ⚠',
          'KEEP TOPIC "state/c" WITH (GET JSON (GET ENV "KEY") IN (GET TOPIC "pallets")) ⚠',
        ),
        definition(
          "DEFINE ROUTE Db WITH TYPE POSTGRESQL",
          "ADD EVENT Save",
          '    WITH SOURCE_TOPIC "sacks/out"',
          `    WITH QUERY "INSERT INTO t (kg) VALUES ('{payload}'::jsonb->>'netWeight')" ⚠`,
        ),
        definition(
          "DEFINE ROUTE Mail WITH TYPE EMAIL",
          "ADD EVENT Tell",
          '    WITH SOURCE_TOPIC "sacks/out"',
          '    WITH TEMPLATE_PATH "/templates/sack.html" ⚠',
        ),
      ),
      "a.test.yml": scenario("expect: { topic: sacks/out, contains: netWeight } ⚠"),
    },
  ],
  "goes past that text where it is looked for in something else, and past a column": [
    RENAME,
    {
      "a.lot": together(
        SACK,
        on(
          "Search",
          "sacks/out",
          `IF (GET JSON "${KEY}" IN PAYLOAD) == "netWeight" OR (GET TOPIC "scale") CONTAINS "netWeight" THEN`,
          '    KEEP TOPIC "state/a" WITH 1',
        ),
        definition(
          "DEFINE ROUTE Db WITH TYPE POSTGRESQL",
          "ADD EVENT Save",
          '    WITH SOURCE_TOPIC "sacks/out"',
          `    WITH QUERY "INSERT INTO t (netWeight, raw) VALUES ('{payload.json.${KEY}}', '{payload}')"`,
        ),
      ),
      "a.test.yml": scenario(`expect: { topic: scale, contains: '"netWeight":' }`),
    },
  ],
  "does not take the name of an inherited field": [
    "field Big.netWeight tare",
    together(model("Sack", "tare"), model("Big FROM Sack ⛔", "netWeight")),
  ],
  "nor of a field of an heir": [
    "field Sack.netWeight tare",
    together(model("Sack", "netWeight"), model("Big FROM Sack ⛔", "tare")),
  ],
  "renames a template's field for all instances": [
    "field Sack.netWeight net_weight",
    together(
      definition(
        "DEFINE THING TEMPLATE Filler",
        'WITH MODEL Sack COLLAPSED WITH TOPIC "{{path}}/sack"',
        `    ADD DOUBLE "${KEY}"`,
      ),
      definition("DEFINE THING hall", "WITH THING a OF Filler", "WITH THING b OF Filler"),
      reading("hall/b/sack", `GET JSON "${KEY}" IN PAYLOAD`),
    ),
  ],
});
