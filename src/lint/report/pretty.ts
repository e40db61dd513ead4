// Findings for a person at a terminal. Colour only repeats what the words say.
import type { ChalkInstance } from "chalk";
import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { counted, oneLine, printable } from "../../base/text.js";
import { isOwnRule, ruleNamed, SYNTAX } from "../own-rules.js";
import { SEVERITIES } from "../severity.js";
import { brokenConventionsIn, summarize } from "./conventions.js";
import { drawExcerpt } from "./excerpt.js";
import { forShowing, renderDiagnosticPlace, shownLineOf, type Report } from "./report.js";
import { renderTotals } from "./summary.js";

const MOST_OF_ONE_RULE = 3;
const MOST_SHOWN = 100;

const COLOURS = { error: "red", warning: "yellow", info: "blue" } as const;

export function renderPretty(report: Report, style: ChalkInstance): string {
  const { diagnostics, showsAll } = report;
  const summary = [style.bold(renderTotals(report)), ...adviceOn(diagnostics)].join(" ");
  return diagnostics.length === 0 ? summary : `${renderDiagnostics(diagnostics, style, { showsAll })}\n\n${summary}`;
}

/** Unless it `showsAll`, a convention broken throughout and repeats within a definition are folded, and a flood is cut short, each with a count. */
export function renderDiagnostics(
  diagnostics: readonly Diagnostic[],
  style: ChalkInstance,
  { showsAll = false }: { readonly showsAll?: boolean } = {},
): string {
  if (showsAll) return diagnostics.map((diagnostic) => renderOne(diagnostic, 0, style)).join("\n\n");
  const conventions = brokenConventionsIn(diagnostics);
  const tabled = new Set(conventions.flat());
  const foldedAfter = fold(diagnostics.filter((diagnostic) => !tabled.has(diagnostic)));
  const unfolded = diagnostics.filter((diagnostic) => foldedAfter.has(diagnostic));
  const shown = new Set(bySeverity(unfolded).slice(0, MOST_SHOWN));
  const blocks = unfolded
    .filter((diagnostic) => shown.has(diagnostic))
    .map((diagnostic) => renderOne(diagnostic, foldedAfter.get(diagnostic) ?? 0, style));
  const cut = unfolded.filter((diagnostic) => !shown.has(diagnostic));
  const tables = conventions.map((group) => renderConvention(group, style));
  return [...tables, ...blocks, ...(cut.length > 0 ? [renderCut(cut, foldedAfter)] : [])].join("\n\n");
}

/** The findings to show, each with the number of its like that are folded into it. Every syntax error is its own fault. */
function fold(diagnostics: readonly Diagnostic[]): Map<Diagnostic, number> {
  const groups = groupBy(diagnostics, (each) =>
    each.definition === undefined || each.rule === SYNTAX.id || !isLintRule(each.rule)
      ? each
      : [each.file, each.cell, each.definition, each.rule].join("\0"),
  );
  const foldedAfter = new Map<Diagnostic, number>();
  for (const group of groups.values()) {
    const kept = new Set(bySeverity(group).slice(0, MOST_OF_ONE_RULE));
    const last = group.findLast((each) => kept.has(each));
    for (const each of kept) foldedAfter.set(each, each === last ? group.length - kept.size : 0);
  }
  return foldedAfter;
}

function bySeverity(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return SEVERITIES.flatMap((severity) => diagnostics.filter((diagnostic) => diagnostic.severity === severity));
}

function renderConvention(group: readonly [Diagnostic, ...Diagnostic[]], style: ChalkInstance): string {
  const { finding, rows } = summarize(group);
  const help = `   ${style.cyan("=")} ${style.bold("help:")} ${finding.help ?? ""}`;
  return [renderHeading(finding, style), ...rows.map((row) => `   ${style.cyan("|")} ${row}`), help].join("\n");
}

function renderHeading({ severity, rule, message }: Diagnostic, style: ChalkInstance): string {
  return `${style[COLOURS[severity]].bold(`${severity}[${rule}]`)}${style.bold(`: ${oneLine(message)}`)}`;
}

function renderOne(diagnostic: Diagnostic, foldedCount: number, style: ChalkInstance): string {
  const shown = forShowing(diagnostic);
  const { severity, help, excerpt, definition = "" } = shown;
  const colour = style[COLOURS[severity]].bold;
  const number = String(shownLineOf(diagnostic));
  const margin = " ".repeat(Math.max(2, number.length));
  const lines = [
    renderHeading(shown, style),
    `${margin}${style.cyan("-->")} ${oneLine(renderDiagnosticPlace(diagnostic))}`,
  ];
  if (excerpt && excerpt.text.trim() !== "") {
    const { text, indent, width } = drawExcerpt(excerpt);
    const bar = style.cyan(`${margin} |`);
    lines.push(bar, `${style.cyan(`${number.padStart(margin.length)} |`)} ${text}`);
    lines.push(`${bar} ${" ".repeat(indent)}${colour("^".repeat(width))}`);
  }
  const remark = (label: string, text: string): string =>
    `${margin} ${style.cyan("=")} ${style.bold(`${label}:`)} ${printable(text).replaceAll("\n", `\n${margin}         `)}`;
  if (help !== undefined) lines.push(remark("help", help));
  if (foldedCount > 0) lines.push(remark("note", `${foldedCount} more like this in ${definition.replace("/", " ")}.`));
  return lines.join("\n");
}

function renderCut(cut: readonly Diagnostic[], foldedAfter: ReadonlyMap<Diagnostic, number>): string {
  const countOf = (group: readonly Diagnostic[]): number =>
    group.reduce((sum, diagnostic) => sum + 1 + (foldedAfter.get(diagnostic) ?? 0), 0);
  const byRule = [...groupBy(cut, ({ rule }) => rule)]
    .map(([rule, group]) => ({ rule, count: countOf(group) }))
    .sort((a, b) => b.count - a.count);
  const width = String(byRule[0]?.count).length + 2;
  const rows = byRule.map(({ rule, count }) => `${String(count).padStart(width)}  ${rule}`);
  const how = cut.every(({ rule }) => isLintRule(rule)) ? "`lot lint --all`" : "--format json";
  return [`${counted(countOf(cut), "more finding")} not shown (see ${how}):`, ...rows].join("\n");
}

function adviceOn(diagnostics: readonly Diagnostic[]): string[] {
  const safe = diagnostics.filter(({ fix }) => fix?.safety === "safe").length;
  const unsafe = diagnostics.filter(({ fix }) => fix?.safety === "unsafe").length;
  const advice = [
    safe > 0 && `\`lot lint --fix\` repairs ${safe}`,
    unsafe > 0 && (safe > 0 ? `\`--unsafe-fixes\` ${unsafe} more` : `\`lot lint --unsafe-fixes\` repairs ${unsafe}`),
    diagnostics.some(({ rule }) => !isOwnRule(rule) && isLintRule(rule)) && "`lot rules <id>` explains a rule",
  ].filter((part) => part !== false);
  return advice.length > 0 ? [`${advice.join("; ")}.`] : [];
}

/** Other commands report under ids of their own, which `lot lint` and `lot rules` do not know. */
function isLintRule(id: string): boolean {
  return ruleNamed(id) !== undefined;
}
