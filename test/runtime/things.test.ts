import { expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { expandThings } from "../../src/runtime/things.js";

const SILO = lot`
  DEFINE THING TEMPLATE Silo
      WITH PARAM full_at 90 // per cent
      WITH PARAM grain "wheat"
      WITH ACTION Warn
      ON TOPIC "{{path}}/level" DO
          PUBLISH TOPIC "{{parent}}/{{grain}}/{{thing}}" WITH {{grain}} + {{full_at}}`;

const thing = (header: string, ...lines: string[]) => [`DEFINE THING ${header}`, ...lines].join("\n    ");
const expand = (...sources: string[]) => expandThings(sources, ({ name }) => name.text === "Taken_a_Warn");

test("each instance gets its own name, path and parameters", () => {
  const yard = thing(
    "Yard",
    "WITH PARAM top 75",
    "WITH THING east OF Silo",
    "    WITH PARAM full_at {{top}}",
    "WITH THING west OF Silo",
  );
  const [{ children }] = expand(yard, SILO);
  expect(children.map(({ source }) => source)).toEqual([
    'DEFINE ACTION Yard_east_Warn\nON TOPIC "Yard/east/level" DO\n    PUBLISH TOPIC "Yard/wheat/east" WITH "wheat" + 75',
    'DEFINE ACTION Yard_west_Warn\nON TOPIC "Yard/west/level" DO\n    PUBLISH TOPIC "Yard/wheat/west" WITH "wheat" + 90',
  ]);
  expect(children[0]).toMatchObject({ holder: "Silo", line: 4 });
});

test("a root may be of a template, and a template alone makes nothing", () => {
  const box = thing("TEMPLATE Box", "WITH PARAM id", 'WITH MODEL Meter WITH TOPIC "m/{{id}}"').replaceAll(
    "\n    ",
    "\r\n\t",
  );
  expect(expand(box)).toEqual([]);
  const [{ children }] = expand(box, thing("cellar OF Box", "WITH PARAM id 9"));
  expect(children.map(({ source }) => source)).toEqual(['DEFINE MODEL cellar_Meter WITH TOPIC "m/9"']);
});

test.each([
  [[thing("Y", "WITH THING a OF Gone")], "Y:2", "no template is named `Gone`"],
  [[thing("Y", "WITH THING a OF Silo", "    WITH PARAM full 1")], "Y:3", "`Silo` has no parameter `full`"],
  [[thing("Y OF Silo")], "Silo:6", "no parameter is named `parent`"],
  [[thing("Y", "WITH PARAM id")], "Y:2", "`Y` gives `id` no value"],
  [[thing("Y", "WITH PARAM link AS ROUTE")], "Y:2", "is not documented"],
  [[thing("Y", "WITH GADGET g")], "Y:2", "no known part"],
  [[thing("Y", "WITH ACTION A", "ON START DO", "    WAIT 5")], "Y:4", "WAIT"],
  [[thing("Y OF T"), thing("TEMPLATE T", "WITH THING a OF T")], "T:2", "the template `T` holds itself"],
  [[thing("Taken", "WITH THING a OF Silo")], "Silo:4", "another definition is named `Taken_a_Warn`"],
])("%j is a fault at %s: %s", (sources, place, message) => {
  const [{ children, fault }] = expand(...sources, SILO);
  expect([children, `${fault.holder}:${fault.line}`, fault.message]).toEqual([
    [],
    place,
    expect.stringContaining(message),
  ]);
});
