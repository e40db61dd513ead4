import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { lot } from "../../src/base/dedent.js";
import { areSameCells, readCells, renderCells } from "../../src/convert/convert.js";
import { formatLot } from "../../src/format/format.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { PLAIN_UTF8, encodeText } from "../../src/source/encoding.js";
import { decodeText } from "../../src/workspace/text-file.js";
import { parseLot } from "../../src/syntax/parse.js";
import { projectOfTexts } from "../support/project.js";

const code = (value, language = "lot", more = {}) => ({ kind: 2, language, value, ...more });
const prose = (value) => ({ kind: 1, language: "markdown", value });
const action = (name) => `DEFINE ACTION ${name}\nON START DO\n    PUBLISH TOPIC "system/up" WITH 1`;
const read = (text) => readCells("lot", "a.lot", text, () => "");

/** Through the bytes of a file and back. */
function thereAndBack(format, cells) {
  const stored = (text) => decodeText(encodeText(text, PLAIN_UTF8, "a"), "a").text;
  const { text, scripts } = renderCells(format, cells);
  return readCells(format, "a", stored(text), (name) => stored(scripts.get(name)));
}

const PLANT = [
  prose("# Ovens\n\nTwo of them."),
  code("# Script Name: Flow\ndef rate(): pass", "python"),
  code(action("SayHello")),
  code("ls", "shellscript"),
];

test("a .lot has the code as it is, and all else as comments", () => {
  const { text, scripts, warnings } = renderCells("lot", PLANT);
  expect(text).toBe(
    "-- %% markdown\n-- # Ovens\n--\n-- Two of them.\n\n-- %% python Flow.py\n\n" +
      `-- %%\n${action("SayHello")}\n\n-- %% code shellscript\n-- ls\n`,
  );
  expect([...scripts]).toEqual([["Flow.py", "# Script Name: Flow\ndef rate(): pass\n"]]);
  expect(warnings).toEqual([]);
});

test("Markdown has markers only where it needs them", () => {
  expect(renderCells("md", [prose("A"), prose("B"), code("x"), prose("```lot\ny\n```")]).text).toBe(
    "A\n\n<!-- %% markdown -->\nB\n<!-- %% end -->\n\n```lot\nx\n```\n\n" +
      "<!-- %% markdown -->\n```lot\ny\n```\n<!-- %% end -->\n",
  );
});

test("a notebook from Windows gives files with its line ends", () => {
  const cells = PLANT.map((cell) => ({ ...cell, value: cell.value.replaceAll("\n", "\r\n") }));
  for (const format of ["lot", "md"]) expect(renderCells(format, cells).text).not.toMatch(/(?<!\r)\n/);
});

test("a bare file has only the definitions", () => {
  const { text, scripts } = renderCells("lot", [...PLANT, code(""), code(`\n${action("B")}\n`)], { isBare: true });
  expect(text).toBe(`${action("SayHello")}\n\n${action("B")}\n`);
  expect([...scripts.keys()]).toEqual(["Flow.py"]);
  expect(JSON.parse(renderCells("lotnb", PLANT, { isBare: true }).text)).toEqual(PLANT.slice(1, 3));
});

test("scripts of one name get a file each, and a script named by its cell gets a header", () => {
  const script = (name, body) => code(`# Script Name: ${name}\n${body}`, "python");
  const cells = [script("Flow", "a"), script("flow", "b"), code("c", "python", { scriptName: "Flow" })];
  const { scripts } = renderCells("lot", cells);
  expect([...scripts.keys()]).toEqual(["Flow.py", "flow.2.py", "Flow.3.py"]);
  expect(scripts.get("Flow.3.py")).toBe("# Script Name: Flow\nc\n");
});

test("a script with no usable name stays in comments, with a warning", () => {
  const { scripts, warnings } = renderCells("lot", [code("# Script Name: ../up\nx = 1", "python")]);
  expect(scripts.size).toBe(0);
  expect(warnings).toEqual(["Cell 1 is Python with no valid `# Script Name:`, so the result does not deploy it."]);
});

test("a definition in a cell that no broker loads stays in comments, with a warning", () => {
  const { text, warnings } = renderCells("lot", [code(action("A"), "lot", { kind: "2" })]);
  expect(parseLot(text).definitions).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/^Cell 1 looks like a definition/)]);
});

describe("reading a .lot", () => {
  test("without markers gives one cell a definition, each with its comments", () => {
    const text = `-- %% Ovens\n${action("A")}\n    -- of A\n\n-- of B\n\n${action("B")} -- also\nDEFINE oops\n`;
    expect(read(text)).toEqual([
      code(`-- %% Ovens\n${action("A")}\n    -- of A`),
      code(`-- of B\n\n${action("B")} -- also`),
      code("DEFINE oops"),
    ]);
  });

  test("gives a cell to code that was typed above the first marker or below prose", () => {
    const text = `${action("A")}\n-- %% markdown\n-- Note\n${action("B")}\n`;
    expect(read(text)).toEqual([code(action("A")), prose("Note"), code(action("B"))]);
  });

  test("takes no path for a script", () => {
    expect(read("-- %% python ../up.py\n")).toEqual([code("-- %% python ../up.py")]);
  });
});

describe("a cell keeps to itself in a .lot", () => {
  const sourcesOf = (cells) => projectOfTexts({ "a.lot": renderCells("lot", cells).text }).entries.map((e) => e.source);

  test("loose statements do not join the action above", () => {
    const cells = [code(action("A")), code(`    PUBLISH TOPIC "valve/open" WITH 1\n${action("B")}`)];
    expect(sourcesOf(cells)).toEqual([action("A"), action("B")]);
    expect(renderCells("lot", cells).warnings).toEqual([
      expect.stringMatching(/^Cell 2 has text outside any definition/),
    ]);
  });

  test.each([`${action("A")}\n/* open`, 'DEFINE ROUTE R WITH TYPE X\n    ADD C\n        WITH Q "open'])(
    "%j does not reach into the prose below",
    (open) => {
      expect(sourcesOf([code(open), prose(`*/ "\n${action("Doc")}`), code(action("B"))])).toEqual([action("B")]);
    },
  );

  test("a comment does not join the panel above", () => {
    const panel = 'DEFINE PANEL P\n    WITH TITLE "a"';
    expect(sourcesOf([code(panel), code(`--note\n${action("B")}`)])).toEqual([panel, action("B")]);
  });

  test("prose suppresses nothing", () => {
    const cells = [prose("lot-disable topic-case"), code(action("SayHello").replace("system/up", "System/Up"))];
    const findings = lintProject(projectOfTexts({ "a.lot": renderCells("lot", cells).text }));
    expect(findings.map(({ rule }) => rule)).toContain("topic-case");
  });
});

describe("for any cells", () => {
  // prettier-ignore
  const fragment = fc.constantFrom(
    "", " ", "\t", "text", "é°😀", "\r", "\0", "\ud800", "\ufeff", "\u2028", "\\u{d}", "/*", "*/", '"', "'", "--", "--x", "-- !! x",
    "-- %%", "-- %%2", "-- %% markdown", "%% markdown", "%%", "-- %% python A.py", "<!-- %% end -->", "<!-- %% code -->",
    "<!--", "-->", "<pre>", "```", "```lot", "````python", "~~~", "- item", "> quote", "    indented", "lot-disable syntax",
    "<<<<<<< HEAD\n=======\n>>>>>>> b", "# Script Name: A", "# Script Name: a", "DEFINE PANEL P", "  DEFINE ACTION In",
    "DEFINE ROUTE R WITH TYPE X", '    PUBLISH TOPIC "a" WITH 2', action("A"), action("B"),
  );
  const text = fc
    .array(fc.tuple(fragment, fc.constantFrom("\n", "\n", "\r\n", "\n\n", "")), { maxLength: 5 })
    .map((parts) => parts.flat().join(""));
  const type = fc.constantFrom(
    ...[code(""), code(""), code(""), prose(""), prose(""), code("", "python"), code("", "shellscript")],
    ...[code("", "markdown"), code("", "LoT"), code("", "a b`{"), code("", "escaped"), { kind: 1, language: "lot" }],
    ...[{ language: "lot" }, { kind: 2 }, code("", "python", { scriptName: "A" }), code("", "lot", { id: '*/ --> "' })],
  );
  const cells = fc.array(
    fc.tuple(type, text).map(([cell, value]) => ({ ...cell, value })),
    { maxLength: 5 },
  );

  test.each(["lot", "md", "lotnb"])("they come back from %s unchanged", (format) => {
    const property = fc.property(cells, (given) => void expect(thereAndBack(format, given)).toEqual(given));
    fc.assert(property, { seed: 7, numRuns: 600 });
  });

  test("a twin defines nothing that the notebook does not, and all that it does unless there is a warning", () => {
    const validIn = (files) =>
      projectOfTexts(files).cells.flatMap(({ entries }) =>
        entries.filter(({ definition }) => definition && definition.kind !== "broken").map(({ source }) => source),
      );
    const property = fc.property(cells, (given) => {
      const wanted = validIn({ "a.lotnb": JSON.stringify(given) });
      expect(validIn({ "a.lotnb.md": renderCells("md", given).text })).toEqual(wanted);
      const { text, warnings } = renderCells("lot", given);
      if (warnings.length === 0) expect(validIn({ "a.lot": text })).toEqual(wanted);
      else expect(wanted).toEqual(expect.arrayContaining(validIn({ "a.lot": text })));
    });
    fc.assert(property, { seed: 8, numRuns: 400 });
  });
});

test("a notebook and both its twins count as one project", () => {
  const cells = [...PLANT, code("x = 1", "python", { scriptName: "Named" }), code(action("Late")), prose("The end")];
  const { text, scripts } = renderCells("lot", cells);
  const twins = { "a.lot": text, "a.lotnb.md": renderCells("md", cells).text, ...Object.fromEntries(scripts) };
  const { entries } = projectOfTexts({ "a.lotnb": JSON.stringify(cells), ...twins });
  expect(entries.map(({ name }) => name).sort()).toEqual(["Flow", "Late", "Named", "SayHello"]);
  expect(parseLot(text).definitions.flatMap(({ forms }) => forms)).toEqual([]);
});

test("formatting a notebook and its .lot leaves them twins", () => {
  const untidy = lot`
    DEFINE ACTION A
    ON START DO
      SET "x"  WITH 1`;
  const cells = [
    prose("a hard break  \n\n  indented "),
    code(`\n\n${untidy}  \n\n`),
    code(""),
    code(`-- B \n${untidy}`),
  ];
  const formatted = cells.map((cell) => (cell.kind === 2 ? code(formatLot(cell.value, { isCell: true })) : cell));
  expect(read(formatLot(renderCells("lot", cells).text))).toEqual(formatted);
});

test("a number that JSON cannot write back does not make a twin stale", () => {
  const cell = { kind: 2, language: "lot", value: "" };
  expect(areSameCells([{ ...cell, size: Infinity, shift: -0 }], [{ ...cell, size: null, shift: 0 }])).toBe(true);
  expect(areSameCells([{ ...cell, size: 1 }], [{ ...cell, size: null }])).toBe(false);
});
