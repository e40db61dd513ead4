import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { textAt } from "../../src/base/span.js";
import { fixProject } from "../../src/lint/fix/fix-project.js";
import { lintProject } from "../../src/lint/lint-project.js";
import type { Project } from "../../src/project/project.js";
import { CASES } from "../support/cases.js";
import { notebook } from "../support/folder.js";
import { projectOfTexts } from "../support/project.js";

const RUNS = { seed: 20_260_105, numRuns: 120 };

// A comment at the end of a line would become part of a string that spans lines.
const sources = CASES.filter(({ kind }) => kind !== "reject")
  .map(({ source }) => source)
  .filter((source) => source.split("\n").every((line) => line.replace(/\\./g, "").split('"').length % 2 === 1))
  .filter((source) => !source.includes("/*"));

/** One to three cases as one text, with comments strewn in, and other indentation and names to give the fixes work. */
const texts = fc
  .record({
    parts: fc.array(fc.constantFrom(...sources), { minLength: 1, maxLength: 3 }),
    commentEvery: fc.integer({ min: 1, max: 5 }),
    indent: fc.constantFrom("    ", "  ", "\t"),
    hasBadNames: fc.boolean(),
  })
  .map(({ parts, commentEvery, indent, hasBadNames }) =>
    parts
      .join("\n")
      .split("\n")
      .map((line) => line.replace(/^(?: {4})+/, (spaces) => indent.repeat(spaces.length / 4)))
      .map((line) => (hasBadNames ? line.replace(/(SET "|\{)([a-z]+)("|\})/g, "$1$2Now$3") : line))
      .map((line, index) => (index % commentEvery === 0 && line !== "" ? `${line} -- note ${index}` : line))
      .join("\n"),
  );

const commentsOf = ({ cells: [cell] }: Project) => cell.parsed.comments.map(({ span }) => textAt(cell.text, span));
const errorsOf = (project: Project) => project.cells.flatMap(({ parsed }) => parsed.errors);
const notesIn = (comments: string[]) => comments.flatMap((comment) => comment.match(/note \d+/g) ?? []).sort();

test("fixes leave valid LoT, keep every comment, and settle", () => {
  let fixes = 0;
  fc.assert(
    fc.property(texts, fc.boolean(), (text, isUnsafeAllowed) => {
      const project = projectOfTexts({ "main.lot": text });
      fc.pre(errorsOf(project).length === 0);
      const result = fixProject(project, { isUnsafeAllowed });
      fixes += result.fixedCount;
      expect(errorsOf(result.project)).toEqual([]);
      expect(notesIn(commentsOf(result.project))).toEqual(notesIn(commentsOf(project)));
      expect(result.diagnostics.filter(({ rule }) => rule === "internal-error")).toEqual([]);
      expect(fixProject(result.project, { isUnsafeAllowed }).changed).toEqual([]);
    }),
    RUNS,
  );
  expect(fixes).toBeGreaterThan(RUNS.numRuns);
});

test("fixes give the same text with CRLF and in a notebook, and keep a twin equal", () => {
  const rules = { "notebook-cell": { severity: "off" as const } };
  const fixed = (files: Record<string, string>) =>
    fixProject(projectOfTexts(files, { rules }), { isUnsafeAllowed: true }).project;
  fc.assert(
    fc.property(texts, (text) => {
      const expected = fixed({ "main.lot": text });
      const crlf = fixed({ "main.lot": text.replaceAll("\n", "\r\n") });
      expect(crlf.cells[0].text).toBe(expected.cells[0].text.replaceAll("\n", "\r\n"));
      expect(fixed({ "main.lotnb": notebook(text) }).cells[0].text).toBe(expected.cells[0].text);

      fc.pre(!lintProject(projectOfTexts({ "main.lot": text })).some(({ rule }) => rule === "duplicate-name"));
      const twins = fixed({ "main.lot": text, "main.lotnb": notebook(text) });
      expect(twins.cells.map((cell) => cell.text)).toEqual([expected.cells[0].text, expected.cells[0].text]);
    }),
    { ...RUNS, numRuns: 60 },
  );
});
