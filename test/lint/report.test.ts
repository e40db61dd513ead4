import { createRequire } from "node:module";
import { resolve } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { Chalk } from "chalk";
import { SaxesParser } from "saxes";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { renderReport, REPORT_FORMATS, type ReportFormat } from "../../src/lint/report/index.js";
import { diagnosticAt } from "../../src/source/diagnostic-at.js";
import { parseSourceFile } from "../../src/source/parse-file.js";
import { notebook } from "../support/folder.js";

/** A finding on the first `mark` in the last cell of a file. */
function finding(name: string, text: string, mark: string, details: Partial<Diagnostic> = {}): Diagnostic {
  const cell = parseSourceFile(resolve(name), text).cells.at(-1);
  const start = cell.text.indexOf(mark);
  const defaults = {
    rule: "topic-case",
    severity: "warning",
    message: "It is wrong.",
    definition: "action/A",
  } as const;
  return diagnosticAt(cell, { start, end: start + mark.length }, { ...defaults, ...details });
}

const render = (format: ReportFormat, diagnostics: Diagnostic[], showsAll = false) =>
  renderReport(format, { diagnostics, fileCount: 3, showsAll }, new Chalk({ level: 0 }));

const THREE = [
  finding("lines/a b.lot", "one\n\t溫度 two", "two", {
    severity: "error",
    help: "Write it right.",
    fix: { safety: "safe", edits: [] },
  }),
  finding("b.lotnb", notebook("x", "one\n  two"), "two"),
  finding("c.lotnb.md", "Prose\n\n```lot\none\n  two\n```", "two", { severity: "info" }),
];

const HOSTILE = finding("a,b%.lot", "x \u001b[2J\u0000 y", "y", {
  message: 'A <b> & "c"\n::error::d\u001b\ud800 100%',
});

describe("pretty", () => {
  test("shows place, excerpt and help, with the underline under the right columns of the screen", () => {
    expect(render("pretty", THREE).split("\n")).toEqual([
      "error[topic-case]: It is wrong.",
      "  --> lines/a b.lot:2:5",
      "   |",
      " 2 |     溫度 two",
      "   |          ^^^",
      "   = help: Write it right.",
      "",
      "warning[topic-case]: It is wrong.",
      "  --> b.lotnb, cell 2, line 2:3",
      "   |",
      " 2 |   two",
      "   |   ^^^",
      "",
      "info[topic-case]: It is wrong.",
      "  --> c.lotnb.md:5:3",
      "   |",
      " 5 |   two",
      "   |   ^^^",
      "",
      "1 error, 1 warning and 1 info in 3 files. `lot lint --fix` repairs 1; `lot rules <id>` explains a rule.",
    ]);
  });

  test("gives a convention that is broken throughout one row for each name", () => {
    const names = ["Line", "Temp", "Line", "Line", "Temp", "Line"];
    const many = names.map((written, index) =>
      finding(`${index}.lot`, written, written, { respellings: [{ written, meant: written.toLowerCase() }] }),
    );
    expect(render("pretty", many).split("\n").slice(0, 4)).toEqual([
      "warning[topic-case]: 2 names break this convention, in 6 findings.",
      "   | Name         Findings  First at",
      "   | Line → line  4         0.lot:1:1",
      "   | Temp → temp  2         1.lot:1:1",
    ]);
    expect(render("pretty", many)).toContain("6 warnings in 3 files");
    expect(render("pretty", many, true).match(/-->/g)).toHaveLength(6);
    expect(render("pretty", many.slice(1)).match(/-->/g)).toHaveLength(5);
  });

  test("folds more than three findings of one rule in one definition", () => {
    const five = [1, 2, 3, 4, 5].map(() => ({ ...THREE[1] }));
    expect(render("pretty", five).match(/-->/g)).toHaveLength(3);
    expect(render("pretty", five)).toContain("= note: 2 more like this in action A.\n\n5 warnings");
    expect(render("pretty", five, true).match(/-->/g)).toHaveLength(5);
  });

  test("cuts a flood short with a count, and an error is never what it cuts", () => {
    const flood = [
      ...Array.from({ length: 150 }, (_, index) => ({ ...THREE[1], definition: `action/A${index}` })),
      THREE[0],
    ];
    const text = render("pretty", flood);
    expect(text.match(/-->/g)).toHaveLength(100);
    expect(text).toContain("error[topic-case]");
    expect(text).toContain("51 more findings not shown (see `lot lint --all`):\n  51  topic-case");
  });

  test("shows only the part of a long line that matters", () => {
    const [, , , line, underline] = render("pretty", [
      finding("a.lot", `${"a".repeat(5000)}X${"b".repeat(5000)}`, "X"),
    ]).split("\n");
    expect(line.length).toBeLessThan(200);
    expect(line[underline.indexOf("^")]).toBe("X");
  });

  test("lets no text steer the terminal or start a line", () => {
    expect(render("pretty", [HOSTILE])).not.toContain("\u001b");
    expect(render("pretty", [HOSTILE])).not.toMatch(/^::/m);
  });
});

test("JSON counts lines within the cell, and leaves out what does not apply", () => {
  const place = { line: 2, endLine: 2, rule: "topic-case", message: "It is wrong." };
  expect(JSON.parse(render("json", THREE))).toEqual({
    diagnostics: [
      {
        ...place,
        file: "lines/a b.lot",
        column: 5,
        endColumn: 8,
        severity: "error",
        help: "Write it right.",
        fix: "safe",
      },
      { ...place, file: "b.lotnb", cell: 2, column: 3, endColumn: 6, severity: "warning" },
      { ...place, file: "c.lotnb.md", cell: 2, column: 3, endColumn: 6, severity: "info" },
    ],
    summary: { files: 3, errors: 1, warnings: 1, infos: 1, unchecked: 0 },
  });
});

test("GitHub annotations point at the file's line, and escape what would end one", () => {
  expect(
    render("github", [...THREE, HOSTILE])
      .split("\n")
      .slice(0, -1),
  ).toEqual([
    "::error file=lines/a b.lot,line=2,endLine=2,col=5,endColumn=8,title=topic-case::lines/a b.lot:2:5: [topic-case] It is wrong. Write it right.",
    "::warning file=b.lotnb,line=10,endLine=10,title=topic-case::b.lotnb, cell 2, line 2:3: [topic-case] It is wrong.",
    "::notice file=c.lotnb.md,line=5,endLine=5,col=3,endColumn=6,title=topic-case::c.lotnb.md:5:3: [topic-case] It is wrong.",
    '::warning file=a%2Cb%25.lot,line=1,endLine=1,col=9,endColumn=10,title=topic-case::a,b%25.lot:1:9: [topic-case] A <b> & "c"%0A::error::d␛\ud800 100%25',
  ]);
});

test("GitLab fingerprints differ between findings, and outlast a move to another line", () => {
  const issuesOf = (diagnostics: Diagnostic[]) => JSON.parse(render("gitlab", diagnostics));
  const [first, second] = issuesOf([THREE[1], THREE[1]]);
  expect(first).toMatchObject({
    check_name: "topic-case",
    severity: "minor",
    location: { path: "b.lotnb", lines: { begin: 10 } },
  });
  expect(second.fingerprint).not.toBe(first.fingerprint);
  expect(issuesOf([{ ...THREE[1], line: 40, fileLine: 20 }])[0].fingerprint).toBe(first.fingerprint);
});

describe("SARIF", () => {
  // The package's own ajv reads the older draft that the standard's schema is written in.
  const fromPackage = createRequire(createRequire(import.meta.url).resolve("@microsoft/jest-sarif/package.json"));
  const Ajv = fromPackage("ajv");
  const ajv = new Ajv({ schemaId: "auto", allErrors: true, logger: false });
  ajv.addMetaSchema(fromPackage("ajv/lib/refs/json-schema-draft-04.json"));
  const validate = ajv.compile(fromPackage("./lib/schemas/sarif-2.1.0-rtm.5.json"));

  test.each([[[]], [[...THREE, HOSTILE, { ...THREE[0], rule: "syntax", definition: undefined }]]])(
    "is valid by the standard's schema (%#)",
    (diagnostics) => {
      const log = JSON.parse(render("sarif", diagnostics));
      validate(log);
      expect(validate.errors).toBeNull();
      expect(validate({ ...log, runs: [{ results: [] }] })).toBe(false);
    },
  );

  test("points at the file's line", () => {
    const { results } = JSON.parse(render("sarif", THREE)).runs[0];
    expect(results.map(({ locations }) => locations[0].physicalLocation)).toEqual([
      {
        artifactLocation: { uri: "lines/a%20b.lot" },
        region: { startLine: 2, startColumn: 5, endLine: 2, endColumn: 8 },
      },
      { artifactLocation: { uri: "b.lotnb" }, region: { startLine: 10, endLine: 10 } },
      { artifactLocation: { uri: "c.lotnb.md" }, region: { startLine: 5, startColumn: 3, endLine: 5, endColumn: 6 } },
    ]);
  });
});

describe("JUnit", () => {
  function tagsOf(xml: string) {
    const tags = [];
    const parser = new SaxesParser();
    parser.on("opentag", ({ name, attributes }) => tags.push({ tag: name, ...attributes }));
    parser.write(xml).close();
    return tags;
  }

  test("is well-formed whatever a message holds, and an info fails no case", () => {
    const tags = tagsOf(render("junit", [...THREE, HOSTILE]));
    expect(tags[0]).toMatchObject({ tag: "testsuites", tests: "4", failures: "3" });
    expect(tags).toContainEqual(expect.objectContaining({ tag: "testcase", file: "b.lotnb", line: "10" }));
    expect(tags.at(-1)).toMatchObject({ tag: "failure", message: 'A <b> & "c"\n::error::d␛\ufffd 100%' });
  });

  test("has one passing case when nothing is found", () => {
    expect(tagsOf(render("junit", []))[0]).toMatchObject({ tests: "1", failures: "0" });
  });
});

test.each(REPORT_FORMATS)("%s shows no password, even if a rule quotes one", (format) => {
  const leaky = finding("a.lot", 'WITH PASSWORD "hunter2"', "WITH", { message: "See mqtt://ci:hunter2@127.0.0.1." });
  expect(render(format, [leaky])).toContain("127.0.0.1");
  expect(render(format, [leaky])).not.toContain("hunter2");
});
