import {
  CodeActionKind,
  CodeActionTriggerKind,
  type CodeAction,
  type CodeActionParams,
  type Position,
  type Range,
} from "vscode-languageserver";
import type { Diagnostic } from "../base/diagnostic.js";
import { fixProject } from "../lint/fix/fix-project.js";
import { editOfSuppression, editsOfFix } from "../lint/fix/quick-fixes.js";
import { projectToLint } from "../lint/run-lint.js";
import { findingsOf, placeFinding } from "./diagnostics.js";
import type { Session, Subject } from "./session.js";

export const FIX_ALL = `${CodeActionKind.SourceFixAll}.lot`;

/** Each quick fix is tried out before it is offered, which a selection of a whole file must not make slow. */
const MOST_FINDINGS = 50;

export function codeActions(session: Session, { textDocument, range, context }: CodeActionParams): CodeAction[] {
  const subject = session.subjectOf(textDocument.uri);
  // A file that its project leaves out has no findings.
  if (!subject || !session.projects.holding(subject.path)) return [];
  const findings = findingsOf(subject.loaded).findings.filter(
    ({ file, cell }) => file === subject.path && (subject.cell === undefined || cell === subject.cell),
  );
  const isAskedFor = (kind: string): boolean | undefined =>
    context.only?.some((each) => kind === each || kind.startsWith(`${each}.`));
  // Editors ask by themselves at each move of the cursor, and then show only quick fixes.
  const wantsFixAll = isAskedFor(FIX_ALL) ?? context.triggerKind !== CodeActionTriggerKind.Automatic;
  return [
    ...(isAskedFor(CodeActionKind.QuickFix) === false ? [] : quickFixes(session, subject, findings, range)),
    ...(wantsFixAll ? fixAll(session, subject, textDocument.uri) : []),
  ];
}

function quickFixes(session: Session, subject: Subject, findings: readonly Diagnostic[], range: Range): CodeAction[] {
  const project = projectToLint(subject.loaded);
  const here = findings
    .map((finding) => ({ finding, diagnostic: placeFinding(session, subject.loaded.project, finding).diagnostic }))
    .filter(
      ({ diagnostic }) => !isBefore(diagnostic.range.end, range.start) && !isBefore(range.end, diagnostic.range.start),
    )
    .slice(0, MOST_FINDINGS);
  const fixes = here.flatMap(({ finding, diagnostic }) => {
    const edits = editsOfFix(project, finding);
    if (!edits) return [];
    const isSafe = finding.fix?.safety === "safe";
    const title = `${isSafe ? "Fix" : "Fix (unsafe, may change behaviour)"}: ${finding.help ?? finding.message}`;
    return { title, diagnostics: [diagnostic], isPreferred: isSafe, edit: session.workspaceEditOf(edits) };
  });
  const suppressions = here.flatMap(({ finding, diagnostic }) => {
    const cell = subject.cells.find(({ number }) => number === finding.cell);
    const edit = cell && editOfSuppression(project, cell, finding);
    if (!edit) return [];
    return {
      title: `Disable ${finding.rule} for this line`,
      diagnostics: [diagnostic],
      edit: session.workspaceEditOf([edit]),
    };
  });
  return [...fixes, ...suppressions].map((action) => ({ ...action, kind: CodeActionKind.QuickFix }));
}

/** It changes no other document: on saving a notebook, an editor asks for all its cells at once. */
function fixAll(session: Session, subject: Subject, uri: string): CodeAction[] {
  const { changed } = fixProject(projectToLint(subject.loaded), {
    files: new Set([subject.path]),
    mayChange: (file, cell) => file === subject.path && (subject.cell === undefined || cell === subject.cell),
  });
  return changed.map(({ after }) => ({
    title: "Apply all safe fixes",
    kind: FIX_ALL,
    edit: { changes: { [uri]: session.editsTowards(subject, after) } },
  }));
}

function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}
