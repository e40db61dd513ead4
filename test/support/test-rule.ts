// Holds every rule to one standard: exact places, the same with CRLF and in a notebook, and fixes that parse and settle.
import { describe, expect, test } from "@jest/globals";
import type { LintRule } from "../../rules/define-rule.js";
import type { Diagnostic, Severity } from "../../src/base/diagnostic.js";
import { applyEdits, insert } from "../../src/base/edit.js";
import { lineStartsOf } from "../../src/base/span.js";
import { fixProject } from "../../src/lint/fix/fix-project.js";
import { lintEveryCopy } from "../../src/lint/lint-project.js";
import { isOwnRule } from "../../src/lint/own-rules.js";
import { withFiles, withSettings } from "../../src/project/build-project.js";
import type { Project } from "../../src/project/project.js";
import type { Settings } from "../../src/project/settings.js";
import type { Encoding } from "../../src/source/source-file.js";
import { mergeRuleSettings } from "../../src/workspace/config.js";
import { displayPath } from "../../src/workspace/display-path.js";
import { notebook } from "./folder.js";
import { projectOfTexts } from "./project.js";

export interface RuleCase {
  /** `«…»` marks each expected finding. It is the file `main.lot`, and then the one cell of `main.lotnb`. */
  text: string;
  /** The project's other files, which may have marks too, and may be `lot.config.json` or `AGENTS.md`. */
  files?: Record<string, string>;
  settings?: Partial<Settings>;
  options?: Record<string, unknown>;
  /** By default `declared`. */
  extent?: Project["extent"];
  /** Python and Markdown are a notebook's cell. */
  language?: "python" | "markdown";
  /** True or false tries the text only as a notebook's cell, or only as a file of its own. */
  isCell?: boolean;
  /** The encoding of every file, if not UTF-8. */
  charset?: Encoding["charset"];
  /** Of every finding, or of each in order. */
  severity?: Severity | Severity[];
  /** What the first finding's message, and its help, must hold. */
  message?: string | RegExp;
  help?: string | RegExp;
  /** The text after all fixes, the unsafe ones too. */
  fixed?: string;
  /** Whether the text has a syntax error on purpose. */
  isBroken?: boolean;
}

const EXTENSIONS = { lot: "lot", python: "py", markdown: "md" };

export function testRule(rule: LintRule, cases: Record<string, string | RuleCase>): void {
  describe(rule.id, () => {
    for (const [name, given] of Object.entries(cases)) {
      const ruleCase = typeof given === "string" ? { text: given } : given;
      const forms = ruleCase.isCell === undefined && !ruleCase.language ? [false, true] : [ruleCase.isCell ?? true];
      test(name, () => {
        for (const isCell of forms) for (const lineEnd of ["\n", "\r\n"]) checkCase(rule, ruleCase, isCell, lineEnd);
      });
    }
  });
}

/** The project of a case, with its rule switched on. */
export function projectOfCase(rule: LintRule, ruleCase: RuleCase): Project {
  const { text, files = {}, settings, options, extent, language = "lot", isCell = language !== "lot" } = ruleCase;
  const main = isCell ? notebook({ language, value: text }) : text;
  const texts = Object.entries({ ...files, [mainFileOf(language, isCell)]: main });
  const project = projectOfTexts(
    Object.fromEntries(texts.map(([name, content]) => [name, withoutMarks(content)])),
    settings,
    extent,
  );
  const { rules } = project.settings;
  const severity = rules[rule.id]?.severity ?? (rule.severity === "off" ? "warning" : undefined);
  const { charset } = ruleCase;
  const saved = charset
    ? withFiles(
        project,
        project.files.map((file) => ({ ...file, encoding: { charset, hasBom: false } })),
      )
    : project;
  return withSettings(saved, { rules: mergeRuleSettings(rules, { [rule.id]: { severity, options } }) });
}

function checkCase(rule: LintRule, ruleCase: RuleCase, isCell: boolean, lineEnd: string): void {
  const { files = {}, language = "lot", severity, message, help, fixed, isBroken } = ruleCase;
  const withLineEnds = (text: string) => text.replace(/\r?\n/g, lineEnd);
  const text = withLineEnds(ruleCase.text);
  const main = mainFileOf(language, isCell);
  const project = projectOfCase(rule, { ...ruleCase, text, isCell });
  const all = lintEveryCopy(project, { rules: [rule] });
  const found = all.filter((diagnostic) => diagnostic.rule === rule.id);
  const expectsQuiet = ![text, ...Object.values(files)].some((each) => each.includes("«"));

  // A quiet case with a typing error in it would pass for the wrong reason.
  const faults = all.filter(
    (each) => isOwnRule(each.rule) && (each.rule !== "syntax" || displayPath(each.file) === main),
  );
  expect(faults.filter((each) => !isBroken || each.rule !== "syntax").map(described)).toEqual([]);
  const foundIn = (name: string) => found.filter(({ file }) => displayPath(file) === name);
  expect(withMarks(withoutMarks(text), foundIn(main))).toBe(text);
  for (const [name, content] of Object.entries(files)) {
    const cells = project.cells.filter(({ file }) => displayPath(file) === name);
    if (cells[0]?.number === undefined) expect(withMarks(withoutMarks(content), foundIn(name))).toBe(content);
    else {
      const marked = projectOfTexts({ [name]: content }).cells.map((cell) => cell.text);
      const inCell = (number?: number) => foundIn(name).filter(({ cell }) => cell === number);
      expect(cells.map((cell) => withMarks(cell.text, inCell(cell.number)))).toEqual(marked);
    }
  }
  if (severity) {
    expect(expectsQuiet).toBe(false);
    expect(found.map((each) => each.severity)).toEqual(Array.isArray(severity) ? severity : found.map(() => severity));
  }
  if (message) expect(found[0]?.message).toMatch(message);
  if (help) expect(found[0]?.help).toMatch(help);

  if (fixed === undefined && !found.some(({ fix }) => fix)) return;
  if (found.some(({ fix }) => fix)) expect(rule.fix).toBeDefined();
  if (found.some(({ fix }) => fix?.safety === "safe")) expect(rule.fix).toBe("safe");
  const result = fixProject(project, { rules: [rule], isUnsafeAllowed: true });
  // Linted afresh, a fix that was refused or that never settles is still on offer.
  const left = lintEveryCopy(result.project, { rules: [rule] }).filter(({ fix }) => fix);
  expect(left.map(described)).toEqual([]);
  if (fixed === undefined) return;
  const fixedText = result.project.cells.find(({ file }) => displayPath(file) === main)?.text;
  // A text of one line shows no line end that a fix could keep.
  expect(fixedText).toBe(text.includes("\n") ? withLineEnds(fixed) : fixed);
}

function mainFileOf(language: keyof typeof EXTENSIONS, isCell: boolean): string {
  return `main.${isCell ? "lotnb" : EXTENSIONS[language]}`;
}

function withoutMarks(text: string): string {
  return text.replace(/[«»]/g, "");
}

function withMarks(text: string, diagnostics: Diagnostic[]): string {
  const starts = lineStartsOf(text);
  const marks = diagnostics.flatMap(({ line, column, endLine, endColumn }) => [
    insert(starts[line - 1] + column - 1, "«"),
    insert(starts[endLine - 1] + endColumn - 1, "»"),
  ]);
  return applyEdits(text, marks);
}

function described({ file, line, rule, message }: Diagnostic): string {
  return `${displayPath(file)}:${line} ${rule}: ${message}`;
}
