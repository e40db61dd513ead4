import { describe, expect, test } from "@jest/globals";
import { lot } from "../../src/base/dedent.js";
import { keyOf } from "../../src/base/kinds.js";
import { textAt } from "../../src/base/span.js";
import { buildProject } from "../../src/project/build-project.js";
import { nameMatcher } from "../../src/project/globs.js";
import { definitionsOf, entriesNamed, placeOf, resolveDefinition } from "../../src/project/lookup.js";
import { referencesOf } from "../../src/language/references.js";
import { comparableSource } from "../../src/project/sent-source.js";
import { notebook } from "../support/folder.js";
import { action } from "../support/probe-rules.js";
import { projectOfTexts } from "../support/project.js";

const sourceOf = (name: string, text: string) => projectOfTexts({ [name]: text }).entries[0]?.source;

describe("the index", () => {
  test("counts equal copies once, whatever their comments and line ends", () => {
    const twin = `-- About it\n${action("Tick").replace("DO", "DO // often\n")}`.replaceAll("\n", "\r\n");
    const project = projectOfTexts({ "b.lotnb": notebook(twin), "a.lot": action("Tick") });
    expect(project.entries.map(placeOf)).toEqual(["a.lot:1"]);
    expect(project.originals.get(project.cells[1].entries[0])).toBe(project.entries[0]);
    expect(buildProject(project.files.slice(1), project).entries.map(placeOf)).toEqual(["b.lotnb, cell 1"]);
  });

  test("keeps both where they differ, or stand in one file, and resolves neither", () => {
    const other = action("Tick", 'PUBLISH TOPIC "system/tick" WITH 2');
    for (const texts of [{ "a.lot": action("Tick"), "b.lot": other }, { "a.lot": action("Tick") + action("Tick") }]) {
      const project = projectOfTexts(texts);
      expect(entriesNamed(project, "action", "Tick")).toHaveLength(2);
      expect(resolveDefinition(project, "action", "Tick")).toBeUndefined();
    }
  });

  test("has a broken definition, which resolves only if its error is in a statement", () => {
    const project = projectOfTexts({ "a.lot": action("Tick", "PUBLISH") + action("Tock") });
    expect(project.entries.map(keyOf)).toEqual(["action/Tick", "action/Tock"]);
    expect(resolveDefinition(project, "action", "Tick").unreadLines).toHaveLength(1);
    const badTrigger = projectOfTexts({ "a.lot": action("Tick").replace("EVERY", "") });
    expect(resolveDefinition(badTrigger, "action", "Tick")).toBeUndefined();
    expect(definitionsOf(project, "action").map(({ entry }) => entry.name)).toEqual(["Tock"]);
  });

  test("places a definition of a Markdown notebook at the line of the file", () => {
    const project = projectOfTexts({ "a.lotnb.md": `# Plant\n\n\`\`\`lot\n${action("Tick")}\`\`\`\n` });
    expect(placeOf(project.entries[0])).toBe("a.lotnb.md:4");
  });
});

describe("the source that is sent", () => {
  test("starts at DEFINE, has no comment, and keeps every line and column", () => {
    const text =
      '// first\r\nDEFINE ACTION A -- x  \r\n/* one\r\ntwo */\r\nON START DO\r\n\tKEEP /* y */ TOPIC "a//b" WITH "-- " // z\r\n\r\n';
    expect(sourceOf("a.lot", text)).toBe('DEFINE ACTION A\n\n\nON START DO\n\tKEEP         TOPIC "a//b" WITH "-- "');
  });

  test("keeps blank lines and comment marks in a string that spans lines", () => {
    const route =
      'DEFINE ROUTE R WITH TYPE POSTGRESQL\n    ADD EVENT E\n        WITH QUERY "SELECT 1 -- one\n\n  FROM t"';
    expect(sourceOf("a.lot", route)).toBe(route);
  });

  test.each([
    ["as it is", "# Script Name: A\r\nx = 1 # one\r\n\r\ny = 2\r\n", "# Script Name: A\nx = 1 # one\n\ny = 2"],
    ["with its header first", "import os\n# Script Name: A\nx = 1", "# Script Name: A\nimport os\nx = 1"],
    ["with a header that ends it first", "x = 1\n# Script Name: A\n", "# Script Name: A\nx = 1"],
    ["without comments at its end", "# Script Name: A\nx = 1 # a // b\n# end\n", "# Script Name: A\nx = 1"],
    ["with a last string whole", '# Script Name: A\nx = """a\n# b"""', '# Script Name: A\nx = """a\n# b"""'],
    ["not at all if it is only comments", "# Script Name: A\n# later\n", undefined],
  ])("a script is sent %s", (_, text, expected) => {
    expect(sourceOf("a.py", text)).toBe(expected);
  });

  test("a cell's scriptName becomes the header", () => {
    const cells = JSON.stringify([{ kind: 2, language: "python", value: "x = 1", scriptName: "Flow" }]);
    expect(sourceOf("a.lotnb", cells)).toBe("# Script Name: Flow\nx = 1");
  });
});

describe("comparing", () => {
  const query = (sql: string) => `DEFINE ROUTE R WITH TYPE MYSQL\n    ADD EVENT E\n        WITH QUERY "${sql}"`;
  const panel = (line: string) => `DEFINE PANEL P\n    ${line}`;
  test.each([
    [true, "action", action("A", 'SET "a" /* long */ WITH 1'), action("A", 'SET "a" WITH 1  ', "", "-- end")],
    [
      false,
      "action",
      action("A", "IF TRUE THEN", "    BREAK", "BREAK"),
      action("A", "IF TRUE THEN", "    BREAK", "    BREAK"),
    ],
    [false, "action", action("A", 'SET "a" WITH "x y"'), action("A", 'SET "a" WITH "x  y"')],
    [false, "action", action("A", 'SET "a" WITH "x//1"'), action("A", 'SET "a" WITH "x//2"')],
    [false, "action", action("A", "SET ? 1"), action("A", "SET @ 1")],
    [false, "route", query("a\nb"), query("a\n\nb")],
    [true, "route", query("a\nb"), query("a \r\nb")],
    [false, "panel", panel("SET COLOR WITH #1166aa"), panel("SET COLOR WITH #1166ab")],
    [true, "panel", panel("WITH TITLE it's // one"), panel("WITH TITLE it's")],
    [true, "python", "# Script Name: A\nx = 1 # a // b\n\ny = 2\n", "# Script Name: A\r\nx = 1 # a\r\ny = 2"],
    [false, "python", 'x = """a\n\nb"""', 'x = """a\nb"""'],
    [false, "python", 'x = "# a"', 'x = "# b"'],
    [false, "python", "if x:\n  y()\nz()", "if x:\n  y()\n  z()"],
  ] as const)("is %s for a %s: %j and %j", (isEqual, kind, a, b) => {
    expect(comparableSource(kind, a) === comparableSource(kind, b)).toBe(isEqual);
  });
});

test("references are every name of another definition, each with the span of its letters", () => {
  const text = lot`
    DEFINE ACTION Fill
    ON TOPIC "fill/start" DO
        CALL ACTION "Weigh"
        CALL PYTHON "Flow.litres"
            WITH (1)
            RETURN AS {litres}
        CALL AGENT "Planner.execute"
            WITH (task = "x")
            RETURN AS {plan}
        TRIGGER "Mail" TO PAYLOAD FOR "Notify"
        SET "row" WITH GET MODEL "Batch" FROM "History"
        PUBLISH MODEL Report TO "fill/report" WITH
            litres = {litres}

    DEFINE MODEL Report FROM Base
        ADD DOUBLE "litres"
        STORE IN "Archive"
            WITH TABLE "fills"

    DEFINE AGENT Planner
        USES LLM ROUTE SiteLlm`;
  const references = projectOfTexts({ "a.lot": text }).entries.flatMap(({ definition }) => referencesOf(definition));
  expect(references.map(keyOf)).toEqual([
    ...["action/Weigh", "python/Flow", "agent/Planner", "route/Mail", "model/Batch", "route/History", "model/Report"],
    ...["model/Base", "route/Archive", "route/SiteLlm"],
  ]);
  expect(references.map(({ span }) => textAt(text, span))).toEqual(references.map(({ name }) => name));
});

test("a glob matches a definition by its name, or by kind and name", () => {
  const matches = nameMatcher(["Legacy*", "rule/*"]);
  expect(matches({ kind: "action", name: "LegacyFill" })).toBe(true);
  expect(matches({ kind: "rule", name: "Guard" })).toBe(true);
  expect(matches({ kind: "action", name: "Guard" })).toBe(false);
});
