import { expect, test } from "@jest/globals";
import { planRename } from "../../../src/project/rename/rename.js";
import { projectOfTexts } from "../../support/project.js";
import { definition, together } from "../../support/snippets.js";
import { scenario, sender, testRenames } from "../../support/test-rename.js";

const NAME = "«fake_scale→FakeScale»";
const RENAME = "action fake_scale FakeScale";
const callable = (name: string) => definition(`DEFINE ACTION ${name}\nDO`, 'KEEP TOPIC "state/x" WITH 1');
const skipping = (glob: string) => `{ "targets": { "live": { "url": "mqtt://127.0.0.1",\n"skip": [${glob}\n] } } }`;
const door = (clause: string, ...more: string[]) =>
  definition(
    "DEFINE THING TEMPLATE Door",
    `WITH ACTION ${clause}`,
    'ON TOPIC "{{path}}/open" DO',
    '    KEEP TOPIC "state/x" WITH 1',
    ...more,
  );

testRenames({
  "follows calls, panels, Things, scenarios and the config": [
    RENAME,
    {
      "a.lot": together(
        callable(NAME),
        sender(
          "Run",
          `CALL ACTION ${NAME}`,
          `CALL ACTION "${NAME}"`,
          'KEEP TOPIC "fake_scale" WITH "fake_scale" -- fake_scale',
        ),
        definition("DEFINE PANEL P", `ON CLICK DO INVOKE ACTION "${NAME}"`, 'SET LABEL "fake_scale"'),
        definition("DEFINE THING TEMPLATE Unused", "WITH ACTION Go", "DO", `    CALL ACTION ${NAME}`),
        definition(
          "DEFINE THING TEMPLATE T",
          "WITH PARAM target AS ACTION",
          "WITH ACTION Go",
          "DO",
          "    CALL ACTION {{target}}",
        ),
        definition("DEFINE THING t OF T", `WITH PARAM target "${NAME}"`),
        definition("DEFINE THING own", "WITH ACTION fake_scale", "DO", "    CALL ACTION fake_scale"),
      ),
      "a.test.yml": `without: [action/${NAME}]\n${scenario(`call: { action: ${NAME} }`, `expectError: { in: "${NAME}" }`)}`,
      "lot.config.json": skipping(`"${NAME}", "*cale"`),
    },
  ],
  "leaves a definition of another kind": [
    "model Fill FillRecord",
    together(
      "DEFINE MODEL «Fill→FillRecord»",
      callable("Fill"),
      "DEFINE MODEL Heir FROM «Fill→FillRecord»",
      sender("Run", "CALL ACTION Fill"),
    ),
  ],
  "follows a route's triggers, tables, status and stubs": [
    "route Db Archive",
    {
      "a.lot": together(
        definition("DEFINE ROUTE «Db→Archive» WITH TYPE POSTGRESQL", "ADD EVENT Db"),
        definition("DEFINE MODEL M", 'STORE IN "«Db→Archive»"'),
        sender("Run", 'TRIGGER «Db→Archive» TO 1 FOR "Db"', 'KEEP TOPIC "state/x" WITH «Db→Archive».connection'),
      ),
      "a.test.yml": `stubs: { «Db→Archive».Db: 1 }\n${scenario("expectQuery: { route: «Db→Archive», event: Db }")}`,
    },
  ],
  "renames a script in its header": [
    "python Calc Maths",
    { "calc.py": "# Script Name: «Calc→Maths»\ndef f(): pass", "a.lot": sender("Run", 'CALL PYTHON "«Calc→Maths».f"') },
  ],
  "stops at a glob that would match differently": [
    RENAME,
    { "a.lot": callable("fake_scale"), "lot.config.json": skipping('"fake_*" ⚠') },
  ],
  "stops at a bare name that is also another kind's": [
    RENAME,
    {
      "a.lot": together(callable("fake_scale"), "DEFINE MODEL fake_scale"),
      "lot.config.json": skipping('"fake_scale" ⚠'),
    },
  ],
  "stops at a command, Python, a VISU and a syntax error": [
    RENAME,
    {
      "a.lot": together(
        callable("fake_scale"),
        sender("Run", 'PUBLISH TOPIC "$SYS/Coreflux/Command" WITH "-runAction fake_scale" ⚠'),
        "DEFINE VISU V ⚠\n    fake_scale",
        sender("Bad ⚠", "CALL fake_scale"),
      ),
      "s.py": "# Script Name: S\nname = 'fake_scale' ⚠\nother = fake_scales",
    },
  ],
  "does not take a name that differs only in case": [
    RENAME,
    together(callable("fake_scale"), callable("FAKESCALE ⛔")),
  ],
  "does not let a clause capture a global name": [
    RENAME,
    together(
      callable("fake_scale"),
      definition("DEFINE THING own", "WITH ACTION FakeScale", "DO", "    CALL ACTION fake_scale ⛔"),
    ),
  ],
  "renames a template": [
    "thing Door Gate",
    together(
      door("Open").replace("Door", "«Door→Gate»"),
      "DEFINE THING a OF «Door→Gate»",
      definition("DEFINE THING b", "WITH THING c OF «Door→Gate»"),
    ),
  ],
  "renames a clause in every spelling": [
    "action depot_dock_Open depot_dock_Report",
    together(
      door("«Open→Report»", "    CALL ACTION «Open→Report»"),
      definition(
        "DEFINE THING depot",
        "WITH THING dock OF Door",
        "WITH THING yard OF Door",
        'WITH DISABLE "yard.«Open→Report»"',
        "WITH ACTION Go",
        "DO",
        '    CALL ACTION "dock.«Open→Report»"',
      ),
      sender("Run", "CALL ACTION depot_yard_«Open→Report»"),
    ),
  ],
  "renames an instance, with its children and topics": [
    "thing dock ramp",
    {
      "a.lot": together(
        door("Open"),
        definition(
          "DEFINE THING depot",
          "WITH THING «dock→ramp» OF Door",
          "WITH ACTION Go",
          "DO",
          '    CALL ACTION "«dock→ramp».Open"',
          '    PUBLISH TOPIC "{{path}}/«dock→ramp»/open" WITH 1',
        ),
        sender("Run", "CALL ACTION depot_«dock→ramp»_Open"),
      ),
      "a.test.yml": scenario("publish: { topic: depot/«dock→ramp»/open, payload: 1 }"),
    },
  ],
  "renames a root, with its children and topics": [
    "thing gate exit",
    together(
      door("Open"),
      "DEFINE THING «gate→exit» OF Door",
      "DEFINE THING other OF Door",
      sender("Run", "CALL ACTION «gate→exit»_Open", 'PUBLISH TOPIC "«gate→exit»/open" WITH 1'),
    ),
  ],
  "renames an input at calls, in panels and in scenarios": [
    "variable netKg net_kg Weigh",
    {
      "a.lot": together(
        definition(
          "DEFINE ACTION Weigh\nINPUT «netKg→net_kg» AS INT\nDO",
          'KEEP TOPIC "state/x" WITH {«netKg→net_kg»}',
        ),
        sender("Run", 'SET "netKg" WITH 1', "CALL ACTION Weigh WITH «netKg→net_kg» = {netKg}"),
        definition("DEFINE PANEL P", 'INVOKE ACTION "Weigh" WITH "«netKg→net_kg»" = 2'),
      ),
      "a.test.yml": scenario("call: { action: Weigh, with: { «netKg→net_kg»: 1 } }"),
    },
  ],
});

test("a scenario that cannot be read stops a rename", () => {
  const project = projectOfTexts({ "a.lot": callable("A"), "a.test.yml": "tests: [" });
  expect(() => planRename(project, { kind: "action", from: "A", to: "B" })).toThrow("a.test.yml cannot be read");
});
