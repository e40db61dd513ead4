// What must hold for any file that lot can read. A LotError in here is a failure, since the file was accepted.
import assert from "node:assert/strict";
import { Chalk } from "chalk";
import { SaxesParser } from "saxes";
import { LotError } from "../../src/base/errors.js";
import { textAt } from "../../src/base/span.js";
import { printable } from "../../src/base/text.js";
import { graphDocumentOf } from "../../src/project/graph/graph-document.js";
import { renderDot, renderMermaid } from "../../src/project/graph/render-diagram.js";
import { renderGraphText } from "../../src/project/graph/render-text.js";
import { compile } from "../../src/compile/compile.js";
import { areSameCells, readCells, renderCells } from "../../src/convert/convert.js";
import { formatFile } from "../../src/format/format-file.js";
import { renderTextDiff } from "../../src/format/file-diff.js";
import { fixProject } from "../../src/lint/fix/fix-project.js";
import { lintProject } from "../../src/lint/lint-project.js";
import { renderReport, REPORT_FORMATS } from "../../src/lint/report/index.js";
import { topicGraphOf } from "../../src/project/graph/topic-graph.js";
import type { Project } from "../../src/project/project.js";
import { decodeText } from "../../src/workspace/text-file.js";
import { projectOfTexts } from "../support/project.js";

const PLAIN = new Chalk({ level: 0 });

/** Undefined if the input is refused with a message. */
export function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof LotError) return undefined;
    throw error;
  }
}

function law(name: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (error instanceof LotError) assert.fail(`${name}: ${error.message}`);
    throw error;
  }
}

function same(actual: unknown, expected: unknown, name: string): void {
  const [a, b] = [JSON.stringify(actual), JSON.stringify(expected)];
  assert(a === b, `${name}\n  got      ${a?.slice(0, 2000)}\n  expected ${b?.slice(0, 2000)}`);
}

export function checkSource(name: string, text: string): void {
  const project = unlessRefused(() => projectOfTexts({ [name]: text }));
  if (!project) return;
  law("lint", () => checkLint(project));
  law("graph", () => checkGraph(project));
  law("fmt", () => checkFormat(name, project));
  law("--fix", () => checkFixes(project, text.length % 2 === 0));
  unlessRefused(() => compile(project));
}

export function checkLint(project: Project): void {
  const diagnostics = lintProject(project);
  for (const { rule, message, line, column, endLine, endColumn } of diagnostics) {
    assert(rule !== "internal-error", message);
    assert(line >= 1 && column >= 1 && (endLine > line || endColumn >= column), `${rule} has a place`);
  }
  for (const format of REPORT_FORMATS) {
    const report = renderReport(format, { diagnostics, fileCount: 1 }, PLAIN);
    assert(report === printable(report), `the ${format} report cannot steer a terminal`);
    if (format === "junit") new SaxesParser().write(report).close();
    if (format === "github") same(report.split("\n").length, diagnostics.length + 1, "an annotation is one line");
  }
}

function checkGraph(project: Project): void {
  const document = graphDocumentOf(topicGraphOf(project), String);
  for (const text of [renderGraphText(document, PLAIN), renderDot(document), renderMermaid(document)]) {
    assert(text === printable(text), "the graph cannot steer a terminal");
  }
}

const treesOf = ({ cells }: Project) =>
  JSON.stringify(
    cells.map(({ parsed }) => parsed.definitions.map((each) => (each.kind === "broken" ? each.kind : each))),
    (key, value) => (typeof value?.start === "number" || key === "lineStart" || key === "edits" ? undefined : value),
  );
const commentsOf = ({ cells }: Project) =>
  cells.flatMap(({ text, parsed }) => parsed.comments.map(({ span }) => textAt(text, span)));
const errorCountOf = ({ cells }: Project) => cells.flatMap(({ parsed }) => parsed.errors).length;

function checkFormat(name: string, project: Project): void {
  const [file] = project.files;
  if (file.kind === "python" || file.kind === "markdown") return;
  const formatted = formatFile(file, project.cells);
  if (formatted === file) return;
  const after = projectOfTexts({ [name]: formatted.text });
  same(formatFile(after.files[0], after.cells).text, formatted.text, "fmt settles in one pass");
  same(JSON.parse(treesOf(after)), JSON.parse(treesOf(project)), "fmt keeps the syntax tree");
  const diff = renderTextDiff(name, file.cells[0].text, formatted.cells[0].text, PLAIN);
  assert(diff === printable(diff), "the diff cannot steer a terminal");
}

function checkFixes(project: Project, isUnsafeAllowed: boolean): void {
  const fixed = fixProject(project, { isUnsafeAllowed });
  if (fixed.changed.length === 0) return;
  same(fixProject(fixed.project, { isUnsafeAllowed }).fixedCount, 0, "fixes settle");
  if (errorCountOf(project) > 0) return;
  same(errorCountOf(fixed.project), 0, "fixes leave valid LoT");
  const kept = commentsOf(fixed.project).join("\n");
  const words = commentsOf(project).flatMap((comment) => comment.match(/\w+/g) ?? []);
  const lost = words.filter((word) => !kept.includes(word));
  if (!words.includes("disable")) same(lost, [], "fixes keep every comment");
}

export function checkConvert(from: "lot" | "lotnb" | "md", text: string): void {
  if (/\r(?!\n)/.test(text)) return;
  const cells = unlessRefused(() => readCells(from, "source", text, (name) => `# Script Name: ${name.slice(0, -3)}`));
  if (!cells) return;
  for (const to of ["lot", "lotnb", "md"] as const) {
    law("convert", () => {
      const { text: rendered, scripts } = renderCells(to, cells);
      const stored = (each: string) => decodeText(Buffer.from(each), "twin").text;
      const back = readCells(to, "twin", stored(rendered), (name) => stored(scripts.get(name)));
      if (!areSameCells(back, cells)) same(back, cells, `convert keeps the cells from ${from} to ${to}`);
    });
  }
}
