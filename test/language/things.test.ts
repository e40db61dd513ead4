import { expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { textAt } from "../../src/base/span.js";
import { expansionOf, refusalOf, templatesAmong } from "../../src/language/things/expand.js";
import { parseLot } from "../../src/syntax/parse.js";
import { projectOfTexts } from "../support/project.js";

const SILO = lot`
  DEFINE THING TEMPLATE Silo
      WITH PARAM full_at 90 // per cent, not {{share}}
      WITH PARAM grain "wheat"
      WITH ACTION Warn
      ON TOPIC "{{path}}/level" DO
          PUBLISH TOPIC "{{parent}}/{{grain}}/{{thing}}" WITH "{{grain}}" + {{full_at}}`;

const thing = (header: string, ...lines: string[]) => [`DEFINE THING ${header}`, ...lines].join("\n    ");

function expand(...sources: string[]) {
  const things = sources.map((source) => parseLot(source).definitions[0]);
  return expansionOf(things[0], templatesAmong(things));
}

const textsOf = (...sources: string[]) => expand(...sources).children.map(({ text }) => text);

test("each instance gets its own name, path and parameters", () => {
  const yard = thing(
    "Yard",
    "WITH PARAM top 75",
    "WITH THING east OF Silo",
    "    WITH PARAM full_at {{top}}",
    "WITH THING west OF Silo",
  );
  expect(textsOf(yard, SILO)).toEqual([
    'DEFINE ACTION Yard_east_Warn\nON TOPIC "Yard/east/level" DO\n    PUBLISH TOPIC "Yard/wheat/east" WITH "wheat" + 75',
    'DEFINE ACTION Yard_west_Warn\nON TOPIC "Yard/west/level" DO\n    PUBLISH TOPIC "Yard/wheat/west" WITH "wheat" + 90',
  ]);
});

test("a part of a child leads back to the text that gave it", () => {
  const [{ text, spanInClause }] = expand(thing("Yard OF Silo"), SILO).children;
  const written = (part: string) =>
    textAt(SILO, spanInClause({ start: text.indexOf(part), end: text.indexOf(part) + part.length }));
  expect(["Yard_Warn", "Yard/level", "level", "PUBLISH TOPIC", "+ 90"].map(written)).toEqual([
    "Warn",
    "{{path}}/level",
    "level",
    "PUBLISH TOPIC",
    "+ {{full_at}}",
  ]);
});

test("a root may be of a template, with tabs and CRLF, and a template alone makes nothing", () => {
  const box = thing(
    "TEMPLATE Box",
    "WITH PARAM id",
    'WITH MODEL Meter WITH TOPIC "m/{{id}}"',
    '\tADD INT "n"',
  ).replaceAll("\n    ", "\r\n\t");
  expect(projectOfTexts({ "a.lot": box }).childCells).toEqual([]);
  expect(textsOf(thing("cellar OF Box", "WITH PARAM id 9"), box)).toEqual([
    'DEFINE MODEL cellar_Meter WITH TOPIC "m/9"\r\n\tADD INT "n"',
  ]);
});

test("a required parameter is inherited, a default is not, and instances add their names to a given path", () => {
  const probe = thing(
    "TEMPLATE Probe",
    "WITH PARAM site",
    'WITH PARAM unit "c"',
    'WITH MODEL M WITH TOPIC "{{path}} {{site}} {{unit}} \\{{x}}"',
  );
  const root = thing(
    "hall",
    'WITH PARAM site "north"',
    'WITH PARAM unit "k"',
    'WITH PARAM path "a/b"',
    "WITH THING k OF Kettle",
  );
  expect(textsOf(root, thing("TEMPLATE Kettle", "WITH THING p OF Probe"), probe)).toEqual([
    'DEFINE MODEL hall_k_p_M WITH TOPIC "a/b/k/p north c {{x}}"',
  ]);
});

test("a name means the Thing's own clause, a dotted one a clause further in, and an argument what it means to its caller", () => {
  const calling = (name: string, ...callees: string[]) => [
    `WITH ACTION ${name}`,
    "DO",
    ...callees.map((callee) => `    CALL ACTION ${callee}`),
  ];
  const door = thing("TEMPLATE Door", "WITH PARAM logger AS ACTION", ...calling("Log", "{{logger}}"));
  const depot = thing(
    "depot",
    ...calling("Write", "Write", '"dock.Log"', "Global"),
    "WITH THING dock OF Door",
    '    WITH PARAM logger "Write"',
    "WITH THING gate OF Door",
    '    WITH PARAM logger "Log"',
  );
  expect(textsOf(depot, door).map((text) => text.match(/(?<=CALL ACTION ).*/g))).toEqual([
    ["depot_Write", '"depot_dock_Log"', "Global"],
    ["depot_Write"],
    ["Log"],
  ]);
});

test("a tool, an agent and a panel name the Thing's clauses too", () => {
  const [, agent, panel] = textsOf(
    thing(
      "desk",
      "WITH ROUTE Llm WITH TYPE LLM",
      "WITH AGENT Helper",
      "    USES LLM ROUTE Llm",
      '    WITH AGENTS "Other, Helper"',
      '    ADD TOOL "ask"',
      '        WITH TARGET "Llm"',
      "WITH PANEL Board",
      '    ON CLICK DO TRIGGER ROUTE "Llm" EVENT "Llm"',
      '    SET AGENT "Helper"',
    ),
  );
  expect(agent).toMatch(/ROUTE desk_Llm\n.*"Other, desk_Helper"[^]*TARGET "desk_Llm"/);
  expect(panel).toMatch(/ROUTE "desk_Llm" EVENT "Llm"\n.*"Helper"/);
});

const doubling = (depth: number, ...lines: string[]) =>
  Array.from({ length: depth }, (_, n) =>
    thing(`TEMPLATE T${n}`, 'WITH PARAM v "x"', ...lines.map((line) => line.replace("NEXT", `T${n + 1}`))),
  );

test.each([
  [[thing("Y", "WITH THING a OF Gone")], "Y:2", "No template is named `Gone`"],
  [[thing("Y", "WITH PARAM id")], "Y:2", "`id` has no value"],
  [[thing("Y", "WITH GADGET g")], "Y:2", "no clause of a Thing"],
  [[thing("Y", "WITH THING a Silo")], "Y:2", "is malformed"],
  [[thing("Y", "WITH ACTION {{thing}}")], "Y:2", "only letters"],
  [[thing("Y", 'WITH PARAM a "say \\"hi\\""')], "Y:2", 'holds a `"`'],
  [[thing("Y", "WITH ACTION A", "ON START DO", "    WAIT 5")], "Y:4", "WAIT"],
  [[thing("Y OF T"), thing("TEMPLATE T", "WITH THING a OF T")], "T:2", "The template `T` holds itself"],
  [
    [thing("Y OF T", 'WITH PARAM r "a.b"'), thing("TEMPLATE T", "WITH PARAM r AS ROUTE")],
    "Y:2",
    "`a.b` leads to no clause",
  ],
  [[thing("Y".repeat(51), "WITH AGENT Ab", "    USES LLM ROUTE L")], `${"Y".repeat(51)}:2`, "more than 52 characters"],
  [[thing("Taken", "WITH THING a OF Silo")], "Silo:4", "Another definition is named `Taken_a_Warn`"],
  [
    [thing("Y OF T0"), ...doubling(40, "WITH THING a OF NEXT", "WITH THING b OF NEXT"), thing("TEMPLATE T40")],
    "Y:1",
    "expands to more than",
  ],
])("case %# is refused at its line", (own, place, message) => {
  const sources = [...own, SILO];
  const { thing, span, message: found } = refusalOf(expand(...sources), ({ name }) => name === "Taken_a_Warn");
  const source = sources.find((each) => parseLot(each).definitions[0].name.text === thing.name.text);
  const line = source.slice(0, span.start).split("\n").length;
  expect([`${thing.name.text}:${line}`, found]).toEqual([place, expect.stringContaining(message)]);
});
