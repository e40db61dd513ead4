// `lot init`: writes the files that a folder lacks, and lists what is left for the user to do. It changes a file that
// exists only where a flag asks for that, but for the diff driver in git's config.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LotError } from "../base/errors.js";
import { counted } from "../base/text.js";
import { formatLot } from "../format/format.js";
import { beyondBaseline, updateBaseline } from "../lint/baseline.js";
import { lintProject } from "../lint/lint-project.js";
import { isOwnRule } from "../lint/own-rules.js";
import { countBySeverity } from "../lint/severity.js";
import { BASELINE_FILE } from "../workspace/config.js";
import { displayPath } from "../workspace/display-path.js";
import { isFolder } from "../workspace/folders.js";
import { refuseWriteOutside } from "../workspace/links.js";
import { loadProjects, type LoadedProject } from "../workspace/load-project.js";
import { spelledAsOnDisk } from "../workspace/spelling.js";
import { writeAtomically } from "../workspace/write-file.js";
import type { Answers, Ask } from "./adopt/questions.js";
import { planAssistantHook, type Assistant } from "./assistant-hooks.js";
import { shellWord } from "./automation-templates.js";
import { planAttributes, setDiffDriver } from "./diff-driver.js";
import { planConfig } from "./plan-config.js";
import { planInit, type CiService } from "./plan-init.js";

export interface InitOptions {
  readonly ci?: CiService;
  readonly hooks?: readonly Assistant[];
  readonly answers: Answers;
  /** Undefined if nobody is there to answer. */
  readonly ask?: Ask;
  /** Called for each file as it is written or kept, so that the question of a baseline comes after the list. */
  readonly onFile: (file: InitEntry) => void;
  readonly confirmBaseline: (question: string) => Promise<boolean>;
}

interface InitEntry {
  /** Relative to the current folder. */
  readonly file: string;
  readonly status: "created" | "updated" | "kept";
}

/** `dir` is as the user typed it, since the commands in `next` repeat it. */
export async function initProject(dir: string, options: InitOptions): Promise<{ files: InitEntry[]; next: string[] }> {
  const folder = spelledAsOnDisk(dir);
  if (existsSync(folder) && !isFolder(folder)) throw new LotError("usage", `${dir} is a file, not a folder.`);
  const hasLot = existsSync(folder) && loadProjects([folder]).some(holdsLot);
  const hooks = (options.hooks ?? []).map((assistant) => planAssistantHook(folder, assistant));
  const config = await planConfig(folder, hasLot, options.answers, options.ask);
  const attributes = planAttributes(folder);
  const plan = [config.file, ...planInit(folder, hasLot, options.ci), attributes, ...hooks];
  for (const { path, text } of plan) if (text !== undefined) refuseWriteOutside(path);
  const files = plan.map(({ path, text, old }) => {
    if (text !== undefined) writeAtomically(path, text, { encoding: old?.encoding });
    const entry: InitEntry = {
      file: displayPath(path),
      status: text === undefined ? "kept" : old ? "updated" : "created",
    };
    options.onFile(entry);
    return entry;
  });
  const driver = setDiffDriver(folder);
  if (driver.kind === "set") {
    const entry: InitEntry = { file: displayPath(driver.configPath), status: "updated" };
    options.onFile(entry);
    files.push(entry);
  }

  const place = dir === "." ? "" : ` ${shellWord(dir)}`;
  const hasExample = plan.some(({ path, text }) => text !== undefined && path.endsWith(".lot"));
  const next = [
    ...config.next,
    ...(hasLot ? await adviseOnExisting(folder, place, options) : []),
    ...(hasExample
      ? [`Try \`lot lint${place}\` and \`lot test${place}\`. Replace the example before you deploy.`]
      : []),
    ...plan.flatMap(({ todo }) => todo ?? []),
    ...(driver.kind === "failed" && attributes.text !== undefined
      ? [`To have git diff show notebooks as text, run \`lot init${place}\` again after \`git init\`.`]
      : []),
  ];
  return { files, next };
}

/** A file that cannot be read may hold LoT too. */
function holdsLot({ project, requested, unreadable }: LoadedProject): boolean {
  return project.files.some(({ path }) => requested.has(path)) || unreadable.some(({ isRequested }) => isRequested);
}

/** What is left to do before the folder's LoT passes the new hooks and CI job. */
async function adviseOnExisting(folder: string, place: string, options: InitOptions): Promise<string[]> {
  // Loaded anew, since a config changes what lint reports.
  const projects = loadProjects([folder]);
  if (projects.some(({ unreadable }) => unreadable.length > 0)) {
    return [`Some files cannot be read. \`lot lint${place}\` names them.`];
  }
  const untidy = projects.flatMap(unformattedFilesOf).length;
  const layout = `\`lot fmt${place}\` would change ${counted(untidy, "file")}. Run it, and commit that alone: CI checks the layout.`;
  return [...(untidy > 0 ? [layout] : []), ...(await offerBaseline(projects, place, options))];
}

function unformattedFilesOf({ project, requested }: LoadedProject): string[] {
  const cells = project.cells.filter(
    ({ file, language, text, number, parsed }) =>
      requested.has(file) && language === "lot" && formatLot(text, { isCell: number !== undefined, parsed }) !== text,
  );
  return [...new Set(cells.map(({ file }) => file))];
}

async function offerBaseline(
  projects: readonly LoadedProject[],
  place: string,
  { confirmBaseline, onFile }: InitOptions,
): Promise<string[]> {
  const runs = projects.map(({ project, requested }) => ({
    project,
    requested,
    findings: lintProject(project, { files: requested }),
  }));
  const { error, warning } = countBySeverity(
    runs.flatMap(({ project, findings }) => beyondBaseline(project, findings)).filter(({ rule }) => !isOwnRule(rule)),
  );
  if (error + warning === 0) return [];
  const found = `\`lot lint${place}\` has ${counted(error, "error")} and ${counted(warning, "warning")} today.`;
  const mayAsk = !runs.some(({ project }) => existsSync(join(project.root, BASELINE_FILE)));
  if (!mayAsk || !(await confirmBaseline(`${found} Accept them in a baseline, so that only new ones count?`))) {
    return [`${found} To have only new ones count, make a baseline: lot lint --update-baseline${place}`];
  }
  for (const { project, requested, findings } of runs.filter((run) => run.findings.length > 0)) {
    onFile({ file: displayPath(updateBaseline(project, requested, findings).path), status: "created" });
  }
  return [];
}
