import { describe, expect, test } from "@jest/globals";
import { makeFolder, notebook, type Files } from "../support/folder.js";
import { action, block, callable, model, namedRoute, together } from "../support/plant-texts.js";
import { runLot } from "../support/run-lot.js";

const PLANT = {
  "kiln.lot": together(
    namedRoute("Plc", "S7", block("MAPPING Zone", 'SOURCE_TOPIC "kiln/z1"', block("TAG heat"), block("TAG door"))),
    action(
      "Watch",
      'TOPIC "kiln/+/heat"',
      'KEEP TOPIC "state/+" WITH GET TOPIC "config/limit"',
      "CALL ACTION Warn WITH x = 1",
    ),
    callable("Warn", 'PUBLISH TOPIC "alerts/" + {x} WITH 1'),
  ),
  "office.lotnb": notebook(
    namedRoute(
      "Db",
      "MYSQL",
      block("EVENT Save", 'SOURCE_TOPIC "alerts/1"'),
      block("EVENT Ask", 'SOURCE_TOPIC "ask"', 'DESTINATION_TOPIC "answer"'),
    ),
    action("Never", 'TOPIC "state/#"', "PUBLISH TOPIC PAYLOAD WITH 1"),
  ),
};

const graph = (files: Files, ...args: string[]) => runLot(["graph", ...args], { cwd: makeFolder(files) });

const jsonOf = async (files: Files, ...args: string[]) =>
  JSON.parse((await graph(files, "--format", "json", ...args)).stdout);

const namesOf = (items: { name: string }[]) => items.map(({ name }) => name);

const topicsOf = (document: { topics: { topic: string }[] }) => document.topics.map(({ topic }) => topic);

describe("lot graph", () => {
  test("lists each topic with who writes and who reads it", async () => {
    const { code, stdout } = await graph(PLANT);
    expect(code).toBe(0);
    expect(stdout).toMatchInlineSnapshot(`
     "alerts/{x}
       published by   action Warn  kiln.lot:15
       maybe sent to  route Db as alerts/1  office.lotnb, cell 1, line 3

     answer
       published by   route Db  office.lotnb, cell 1, line 6

     ask  (from outside the project)
       sent to        route Db  office.lotnb, cell 1, line 5

     config/limit  (from outside the project)
       read by        action Watch  kiln.lot:9

     kiln/z1/door
       published by   route Plc  kiln.lot:3

     kiln/z1/heat
       published by   route Plc  kiln.lot:3
       sent to        action Watch as kiln/+/heat  kiln.lot:8

     state/#  (from outside the project)
       sent to        action Never  office.lotnb, cell 2, line 2

     state/+
       kept by        action Watch  kiln.lot:9

     {payload}
       published by   action Never  office.lotnb, cell 2, line 3

     action Watch calls Warn
     "
    `);
  });

  test("follows a topic through calls, and through only the event that reads it", async () => {
    const document = await jsonOf(PLANT, "--topic", "kiln/z1/heat");
    expect(topicsOf(document)).toEqual(["kiln/z1/heat", "state/+", "alerts/{x}"]);
    expect(namesOf(document.dependents)).toEqual(["Watch", "Warn", "Db"]);
    expect(document.topics[2].readers).toEqual([
      {
        kind: "route",
        name: "Db",
        file: "office.lotnb",
        cell: 1,
        line: 3,
        how: "listens",
        topic: "alerts/1",
        certain: false,
      },
    ]);
  });

  test("follows what a callable reads to its callers, and ends on a loop", async () => {
    const text = together(
      callable("Limit", 'SET "limit" WITH GET TOPIC "limit"'),
      action("Check", 'TOPIC "a"', "CALL ACTION Limit WITH x = 1", 'PUBLISH TOPIC "a" WITH 1'),
      model('Summary COLLAPSED WITH TOPIC "summary"', 'INT "a" WITH TOPIC "a" AS TRIGGER'),
    );
    expect(namesOf((await jsonOf({ "a.lot": text }, "--topic", "limit")).dependents)).toEqual([
      "Limit",
      "Check",
      "Summary",
    ]);
  });

  test("says so when nothing depends on a topic", async () => {
    expect((await graph(PLANT, "--topic", "kiln/z1/door")).stdout).toContain(
      "Nothing in the project depends on kiln/z1/door.",
    );
  });

  test("tells a mistyped topic from one that nothing depends on", async () => {
    expect(await graph(PLANT, "--topic", "kiln/z1/haet")).toMatchObject({
      stdout: "Nothing in the project depends on kiln/z1/haet.\n",
      stderr: "No definition writes or reads `kiln/z1/haet`. Did you mean `kiln/z1/heat`?\n",
    });
    expect((await graph(PLANT, "--topic", "kiln/z1/door")).stderr).toBe("");
  });

  test("refuses a malformed filter", async () => {
    const { code, stderr } = await graph(PLANT, "--topic", "kiln/#/heat");
    expect([code, stderr]).toEqual([2, expect.stringContaining("# is the last one")]);
  });

  test("shows the topics of a file whose definitions have equal copies in an earlier one", async () => {
    const text = action("Greet", "START", 'PUBLISH TOPIC "hello" WITH 1');
    expect(topicsOf(await jsonOf({ "a.lot": text, "b.lot": text }, "b.lot"))).toEqual(["hello"]);
  });

  test("shows only the topics of the files that are named", async () => {
    expect(topicsOf(await jsonOf(PLANT, "office.lotnb"))).toEqual([
      "alerts/{x}",
      "answer",
      "ask",
      "state/#",
      "{payload}",
    ]);
  });

  test("keeps a topic as text in every format", async () => {
    const files = { "a.lot": action("Odd", "START", 'KEEP TOPIC "<b>\\"]);\u001b[2J\\\\ `_x_` &lt;" WITH 1') };
    const [text, mermaid, dot] = await Promise.all(
      ["text", "mermaid", "dot"].map(async (format) => (await graph(files, "--format", format)).stdout),
    );
    expect(text).toContain('<b>"]);␛[2J');
    expect(mermaid).toMatchInlineSnapshot(`
     "flowchart LR
       n1(["#60;b#62;#34;#93;#41;#59;#9243;#91;2J#92; #96;#95;x_#96; #38;lt#59;"])
       n2["action Odd"]
       n2 -.->|keeps| n1
     "
    `);
    expect(dot).toMatchInlineSnapshot(`
     "digraph topics {
       rankdir=LR;
       n1 [label="<b>\\"]);␛[2J\\\\ \`_x_\` &amp;lt;", shape=box, style=rounded];
       n2 [label="action Odd", shape=box];
       n2 -> n1 [label="keeps", style=dashed];
     }
     "
    `);
  });

  test("draws the rest, and says what it left out", async () => {
    const { code, stdout, stderr } = await graph(
      { ...PLANT, "bad.lot": "DEFINE ACTION Bad\nON START", "cut.lotnb": "[{" },
      "--format",
      "json",
    );
    expect(topicsOf(JSON.parse(stdout))).toContain("answer");
    expect(stderr).toContain("1 syntax error");
    expect([code, stderr]).toEqual([2, expect.stringContaining("cut.lotnb")]);
  });
});
