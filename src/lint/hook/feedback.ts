// What an assistant is told of the files that it has just written. It changes no file.
import { basename, dirname, join } from "node:path";
import type { Diagnostic } from "../../base/diagnostic.js";
import { errorMessage, LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { relativePath, renderPlace } from "../../base/paths.js";
import { maskSecrets } from "../../base/secrets.js";
import { counted, oneLine } from "../../base/text.js";
import { fileKindOf } from "../../source/parse-file.js";
import { CONFIG_FILE } from "../../workspace/config.js";
import { isFile, isWithin, nearestFolderWith } from "../../workspace/folders.js";
import { realPathOf } from "../../workspace/links.js";
import { loadProject, mayBeScript } from "../../workspace/load-project.js";
import { Workspace } from "../../workspace/workspace.js";
import { lintLoaded } from "../run-lint.js";
import type { EditEvent } from "./event.js";

interface Remark {
  readonly rank: (typeof RANKS)[number];
  readonly text: string;
}

const RANKS = ["unreadable", "error", "error elsewhere", "warning"] as const;

/** Claude Code's limit for a hook's text. */
const MOST_CHARACTERS = 10_000;
const MOST_CHARACTERS_A_REMARK = 1000;
const ROOM_FOR_LAST_LINE = 100;

/** The errors and warnings of the edited files, and the errors in the rest of their projects. Undefined if there is none. */
export function feedbackOn({ folder, paths }: EditEvent, workspace = new Workspace()): string | undefined {
  const byProject = groupBy(paths.filter(mayBelongToProject), (path) => projectFolderOf(path, folder));
  const remarks = [...byProject].flatMap(([root, edited]) => {
    try {
      return remarksOn(root, edited, folder, workspace);
    } catch (error) {
      // Only a config can make plain Markdown part of a project, and this one may not be readable.
      return edited.every((path) => fileKindOf(path) === "markdown") ? [] : unreadable(error);
    }
  });
  return remarks.length > 0 ? renderRemarks(remarks) : undefined;
}

/** Spares the edit of any other file the cost of loading a project. */
function mayBelongToProject(path: string): boolean {
  if (!isFile(path)) return false;
  const kind = fileKindOf(path);
  return kind === "python" ? mayBeScript(path) : kind !== undefined || basename(path) === CONFIG_FILE;
}

/** With no config, the project is what `lot lint` would take in the assistant's own folder. */
function projectFolderOf(path: string, folder: string): string {
  return nearestFolderWith(CONFIG_FILE, dirname(path)) ?? (isWithin(folder, path) ? folder : dirname(path));
}

function remarksOn(root: string, edited: readonly string[], folder: string, workspace: Workspace): Remark[] {
  const realPaths = new Set(edited.map(realPathOf));
  const loaded = loadProject([root], workspace);
  const members = [join(root, CONFIG_FILE), ...[...loaded.project.files, ...loaded.unreadable].map(({ path }) => path)];
  const editedMembers = new Set(members.filter((path) => realPaths.has(realPathOf(path))));
  if (editedMembers.size === 0) return [];
  // Linted apart from the rest, an edited twin has its findings at its own lines, not at those of the other copy.
  const findingsIn = (requested: ReadonlySet<string>): readonly Diagnostic[] =>
    lintLoaded({ ...loaded, requested }, {}).fresh;
  const others = new Set([...loaded.requested].filter((path) => !editedMembers.has(path)));
  return [
    ...loaded.unreadable.map(unreadable),
    ...findingsIn(editedMembers).flatMap((each) =>
      each.severity === "info" ? [] : { rank: each.severity, text: renderFinding(each, folder) },
    ),
    ...findingsIn(others).flatMap((each): Remark[] =>
      each.severity === "error" ? [{ rank: "error elsewhere", text: renderFinding(each, folder) }] : [],
    ),
  ];
}

function unreadable(error: unknown): Remark {
  const hint = error instanceof LotError && error.hint !== undefined ? ` Help: ${error.hint}` : "";
  return { rank: "unreadable", text: `Not linted: ${errorMessage(error)}${hint}` };
}

function renderFinding(
  { file, cell, line, column, severity, rule, message, help, alsoIn = [] }: Diagnostic,
  folder: string,
): string {
  const place = renderPlace({ file: relativePath(file, folder), cell, line, column });
  const copies = alsoIn.map((copy) => ` (also in ${relativePath(copy, folder)})`).join("");
  return `${place}${copies}: ${severity} [${rule}] ${message}${help === undefined ? "" : ` Help: ${help}`}`;
}

/** It only states facts, since a host may take an order in a hook's text for a prompt injection. */
function renderRemarks(remarks: readonly Remark[]): string {
  let text = `After this edit, \`lot lint\` has ${counted(remarks.length, "finding")} in the edited files or the rest of their project:`;
  const sorted = remarks.toSorted((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank));
  for (const [index, remark] of sorted.entries()) {
    const characters = Array.from(oneLine(maskSecrets(remark.text)));
    const cut = characters.length > MOST_CHARACTERS_A_REMARK ? "…" : "";
    const line = `\n- ${characters.slice(0, MOST_CHARACTERS_A_REMARK).join("")}${cut}`;
    if (text.length + line.length > MOST_CHARACTERS - ROOM_FOR_LAST_LINE) {
      return `${text}\nLeft out for lack of room: ${counted(sorted.length - index, "more finding")}. \`lot lint --all\` lists them.`;
    }
    text += line;
  }
  return text;
}
