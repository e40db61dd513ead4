import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { fixProject } from "../../src/lint/fix/fix-project.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { topicGraphOf } from "../../src/project/graph/topic-graph.js";
import { notebook } from "../support/folder.js";
import { projectOfTexts } from "../support/project.js";
import { start } from "../support/runtime.js";
import { definition, together } from "../support/snippets.js";

const lint = (texts: Record<string, string>) => lintProject(projectOfTexts(texts));
const placesOf = (text: string) => lint({ "a.lot": text }).map(({ line, column, rule }) => `${line}:${column} ${rule}`);

const tanks = (statement: string, ...roots: string[]) =>
  together(
    definition(
      "DEFINE THING TEMPLATE Tank",
      "WITH PARAM at 1",
      "WITH ACTION ReportLevel",
      'ON TOPIC "{{path}}/level" DO',
      `    ${statement}`,
    ),
    ...roots,
  );
const HALL = definition("DEFINE THING Hall", "WITH THING a OF Tank", "WITH THING b OF Tank", "    WITH PARAM at 4");

describe("a finding in a child", () => {
  test("stands once, at the template's column, and names an instance that has it", () => {
    const [found, ...rest] = lint({
      "a.lot": tanks('PUBLISH TOPIC "seen/{{thing}}" WITH TOPIC POSITION {{at}}', HALL),
    });
    expect(rest).toEqual([]);
    expect(found).toMatchObject({ rule: "topic-position", line: 5, definition: "thing/Tank", roots: ["Hall"] });
    expect([found.excerpt.text.slice(found.excerpt.underline.start), found.message]).toEqual([
      expect.stringMatching(/\{\{at\}\}$/),
      expect.stringMatching(/In the instance `Hall\/b`\.$/),
    ]);
  });

  test("is silenced by a comment in the template", () => {
    const statement = 'PUBLISH TOPIC "seen" WITH TOPIC POSITION {{at}} -- lot-disable-line topic-position';
    expect(placesOf(tanks(statement, HALL))).toEqual([]);
  });

  test("is found in a template that nothing uses, by its defaults", () => {
    expect(placesOf(tanks('PUBLISH TOPIC "seen" WITH {level} + {{at}}'))).toEqual(["5:36 variable-before-set"]);
  });

  test("is shown in the notebook where a twin has the same Thing", () => {
    const text = tanks('PUBLISH TOPIC "seen" WITH {level} + {{at}}', HALL);
    const found = lint({ "a.lot": `-- made from the notebook\n${text}`, "a.lotnb": notebook(...text.split("\n\n")) });
    expect(found).toMatchObject([
      { file: expect.stringMatching(/a\.lotnb$/), line: 5, column: 36, alsoIn: [expect.stringMatching(/a\.lot$/)] },
    ]);
  });
});

test("a fix goes into the template, unless it would touch a placeholder's text", () => {
  const fixed = (text: string) =>
    fixProject(projectOfTexts({ "a.lot": text }), { isUnsafeAllowed: true }).project.files[0].text;
  const setting = (set: string, name = "level") =>
    tanks(`${set} {{at}}\n        PUBLISH TOPIC "seen" WITH {${name}}`, HALL);
  expect(fixed(setting('SET "level" ='))).toBe(setting('SET "level" WITH'));
  expect(fixed(setting('SET "tankLevel" WITH', "tankLevel"))).toBe(setting('SET "tank_level" WITH', "tank_level"));
  const computed = setting('SET "level{{thing}}X" WITH', "level{{thing}}X");
  expect(fixed(computed)).toBe(computed);
});

test("a child is a definition that others may name, and whose name no other may have", () => {
  const caller = (name: string) => definition(`DEFINE PANEL Board`, `INVOKE ACTION "${name}"`);
  const plant = tanks('PUBLISH TOPIC "seen" WITH {{at}}', HALL);
  expect(placesOf(together(plant, caller("Hall_a_ReportLevel")))).toEqual([]);
  expect(placesOf(together(plant, caller("Hall_c_ReportLevel")))).toEqual(["13:20 undefined-reference"]);
  expect(placesOf(together(plant, "DEFINE THING Hall_a OF Tank"))).toEqual(["3:17 duplicate-name"]);
});

const STATEMENTS = [
  'PUBLISH TOPIC "{{path}}/out" WITH "{{thing}} of {{parent}}"',
  'PUBLISH TOPIC "{{path}}/in" WITH {{limit}} RETAIN',
  'PUBLISH TOPIC "all/{{label}}" WITH TOPIC POSITION {{limit}}',
  'PUBLISH TOPIC "all/sum" WITH (PAYLOAD AS INT) / {{limit}}',
  'KEEP TOPIC "state/{{thing}}" WITH {limit}',
  'PUBLISH TOPIC "all/kept" WITH GET TOPIC "state/{{thing}}"',
  'CALL ACTION Announce WITH what = "{{label}}"',
  "CALL ACTION Announce WITH whom = {{limit}}",
  "CALL ACTION Missing",
  'SET "spare" WITH {{limit}}',
];

test("a Thing and its expansion by hand give the same findings, graph and run", () => {
  const instance = fc.record({
    limit: fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
    label: fc.constantFrom("x", "y"),
  });
  const property = fc.property(
    fc.subarray(STATEMENTS, { minLength: 1, maxLength: 4 }),
    fc.array(instance, { minLength: 1, maxLength: 3 }),
    (statements, instances) => {
      const clauses = [
        ["ACTION Announce", "INPUT what AS STRING", "DO", '    PUBLISH TOPIC "{{path}}/log" WITH {what}'],
        ["ACTION HandleInput", 'ON CHANGE "{{path}}/in" DO', ...statements.map((each) => `    ${each}`)],
      ];
      const asThing = together(
        definition(
          "DEFINE THING TEMPLATE Cell",
          "WITH PARAM limit 2",
          "WITH PARAM label",
          ...clauses.flatMap(([first, ...rest]) => [`WITH ${first}`, ...rest]),
        ),
        definition(
          "DEFINE THING hall",
          ...instances.flatMap(({ limit, label }, index) => [
            `WITH THING c${index} OF Cell`,
            `    WITH PARAM label "${label}"`,
            ...(limit ? [`    WITH PARAM limit ${limit}`] : []),
          ]),
        ),
      );
      const byHand = together(
        ...instances.flatMap(({ limit = 2, label }, index) => {
          const values = { limit, label, thing: `c${index}`, parent: "hall", path: `hall/c${index}` };
          return clauses.map((lines) =>
            `DEFINE ${lines.join("\n")}`
              .replace(/\{\{(\w+)\}\}/g, (_, name) => values[name])
              .replace(/Announce|HandleInput/g, `hall_c${index}_$&`),
          );
        }),
      );
      expect(behaviourOf(asThing, instances.length)).toEqual(behaviourOf(byHand, instances.length));
    },
  );
  fc.assert(property, { seed: 20261225, numRuns: 60 });
});

function behaviourOf(text: string, count: number) {
  const project = projectOfTexts(
    { "a.lot": text },
    { rules: { "entity-name-case": { severity: "off" }, "invalid-thing": { severity: "off" } } },
  );
  const findings = lintProject(project).map(
    ({ rule, severity, excerpt }) => `${severity} ${rule} ${excerpt.text.trim().split(" ")[0]}`,
  );
  const { topics, calls } = topicGraphOf(project);
  const names = (uses) => uses.map(({ entry }) => entry.name);
  const plant = start(together(...project.entries.filter(({ kind }) => kind === "action").map(({ source }) => source)));
  for (let index = 0; index < count; index++) plant.publish(`hall/c${index}/in`, "7");
  return {
    findings: [...new Set(findings)].sort(),
    topics: topics.map(({ text, writers, readers }) => [text, names(writers), names(readers)]),
    calls: calls.map(({ caller, callee }) => `${caller.name} ${callee.name}`),
    messages: plant.messages.map(({ topic, payload, retain }) => [topic, payload, retain]),
  };
}
