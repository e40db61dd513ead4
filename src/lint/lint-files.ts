// Decides what of each file the rules get to see.
import { basename } from "node:path";
import type { LintRule } from "../../rules/define-rule.js";
import type { Diagnostic } from "../base/diagnostic.js";
import { buildProject } from "../project/build-project.js";
import { cellsOf } from "../project/cells.js";
import type { Project } from "../project/project.js";
import { cellOfText } from "../source/diagnostic-at.js";
import { PLAIN_UTF8 } from "../source/encoding.js";
import type { Cell, SourceFile } from "../source/source-file.js";
import { displayPath } from "../workspace/display-path.js";
import { lintCell } from "./cell/lint-cell.js";
import { examplesIn } from "./examples.js";
import { activeRulesOf, type ActiveRule } from "./rule-settings.js";

export function lintFiles(
  project: Project,
  rules: readonly LintRule[],
  isAsked: (file: string) => boolean,
): Diagnostic[] {
  const activeIn = activeRulesOf(project, rules);
  const { conventions } = project.settings;
  const found = project.cells.flatMap((cell) => {
    if (!isAsked(cell.file) || cell.file === conventions?.file) return [];
    const active = activeIn(cell.file);
    if (cell.source.kind !== "markdown") return lintCell(project, cell, active);
    if (/^(?:AGENTS|CLAUDE)\.md$/i.test(basename(cell.file))) return lintCell(project, cell, forConventions(active));
    const inExamples = examplesIn(cell).flatMap(({ code, inMarkdown }) =>
      lintAlone(project, code, active).map(inMarkdown),
    );
    return [...lintCell(project, cell, active), ...inExamples];
  });
  for (const cell of project.dataFiles.filter(({ path }) => isAsked(path)).flatMap(cellsOf))
    found.push(
      ...lintCell(
        project,
        cell,
        activeIn(cell.file).filter(({ rule }) => rule.id === "file-encoding"),
      ),
    );
  if (conventions?.text === undefined || !isAsked(conventions.file)) return found;
  const cell = cellOfText(conventions.file, conventions.text, "markdown");
  return [...found, ...lintAlone(project, cell, forConventions(activeIn(cell.file)), conventions.encoding)];
}

/** Instructions for an assistant quote what they forbid, so only a credential and their encoding count against them. */
function forConventions(active: readonly ActiveRule[]): ActiveRule[] {
  return active.filter(({ rule }) => rule.id === "hardcoded-credential" || rule.id === "file-encoding");
}

function lintAlone(
  { root, settings }: Project,
  cell: Cell,
  active: readonly ActiveRule[],
  encoding = PLAIN_UTF8,
): Diagnostic[] {
  const kind = cell.language === "lot" ? "lot" : "markdown";
  const file: SourceFile = {
    path: cell.file,
    name: displayPath(cell.file),
    kind,
    text: cell.text,
    encoding,
    cells: [cell],
  };
  const fragment = buildProject([file], { root, extent: "fragment", settings });
  return fragment.cells.flatMap((each) => lintCell(fragment, each, active));
}
