// Decides what a folder lacks beside its config. It writes nothing.
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { relativePath } from "../base/paths.js";
import type { DecodedText } from "../source/encoding.js";
import { displayPath } from "../workspace/display-path.js";
import { foldersUpToRepository, isFile } from "../workspace/folders.js";
import { loadSettings } from "../workspace/load-settings.js";
import { renderGithubWorkflow, renderGitlabJob, renderPreCommitConfig } from "./automation-templates.js";
import { stageIn } from "./gitlab-stage.js";
import { EXAMPLE, EXAMPLE_TEST, renderAgentsFile } from "./project-templates.js";

export type CiService = "github" | "gitlab" | "none";

/** A file to write, or with no `text`, one that exists and already fills that role. */
export interface InitFile {
  readonly path: string;
  readonly text?: string;
  /** What the file holds now, where `text` is that with something added. */
  readonly old?: DecodedText;
  /** What is left for the user to do about it. */
  readonly todo?: string | undefined;
}

export function planInit(folder: string, hasLot: boolean, ci: CiService | undefined): InitFile[] {
  const { folders, isInRepository } = foldersUpToRepository(folder);
  const repository = (isInRepository ? folders.at(-1) : undefined) ?? folder;
  const agents = planAgentsFile(folder, hasLot);
  const hasExample = !hasLot && agents.text !== undefined && !exists(join(folder, "example.test.yml"));
  const example = [
    create(join(folder, "example.lot"), EXAMPLE),
    create(join(folder, "example.test.yml"), EXAMPLE_TEST),
  ];
  return [
    agents,
    ...(hasExample ? example : []),
    planHooks(folder, repository),
    ...planJob(folder, repository, ci, hasExample),
  ];
}

function planAgentsFile(folder: string, hasLot: boolean): InitFile {
  const { conventions, origins } = loadSettings(folder).settings;
  const path = conventions?.file;
  // lint reads only one such file, so a new AGENTS.md would silence what a CLAUDE.md sets.
  const setsSomething = [...(origins?.values() ?? [])].some(({ file }) => file === path);
  if (path === undefined || (basename(path) !== "AGENTS.md" && !setsSomething)) {
    return create(join(folder, "AGENTS.md"), renderAgentsFile({ listsTopics: !hasLot }));
  }
  const todo = `Add a line to ${displayPath(path)} that tells an assistant to run \`lot lint\` after each change.`;
  return { path, todo: mentionsLot(path) ? undefined : todo };
}

function planHooks(folder: string, repository: string): InitFile {
  const name = ".pre-commit-config.yaml";
  const text = renderPreCommitConfig(relativePath(folder, repository));
  const path = [repository, folder].map((place) => join(place, name)).find(exists);
  if (path === undefined) {
    return {
      path: join(folder, name),
      text,
      todo: `${move(folder, repository, name)}Turn the hooks on: pre-commit install`,
    };
  }
  const entry = text.slice(text.indexOf("  - repo: local")).trimEnd();
  return { path, todo: mentionsLot(path) ? undefined : `Add this under \`repos:\` in ${displayPath(path)}:\n${entry}` };
}

function planJob(folder: string, repository: string, ci: CiService | undefined, hasTests: boolean): InitFile[] {
  const pipeline = join(repository, ".gitlab-ci.yml");
  const service = ci ?? (exists(pipeline) ? "gitlab" : "github");
  if (service === "none") return [];
  if (service === "gitlab" && mentionsLot(pipeline)) return [{ path: pipeline }];
  const isIncluded = service === "gitlab" && exists(pipeline);
  const name = service === "github" ? ".github/workflows/lot.yml" : isIncluded ? "lot.gitlab-ci.yml" : ".gitlab-ci.yml";
  const kept = [repository, folder].map((place) => join(place, name)).find(exists);
  if (kept !== undefined) return [{ path: kept }];
  const path = join(folder, name);
  const facts = { folder: relativePath(folder, repository), hasTests };
  const text =
    service === "github"
      ? renderGithubWorkflow(facts)
      : renderGitlabJob(facts, isIncluded ? stageIn(pipeline) : "test");
  const first = isIncluded
    ? `Add \`include: ${relativePath(path, repository)}\` to ${displayPath(pipeline)}. `
    : move(folder, repository, name);
  const todo = `${first}Set the CI variable LOT_PACKAGE to lot's tarball or git URL: the job installs lot from there.`;
  return [{ path, text, todo }];
}

/** The advice to move a file to the repository's root. `init` writes nothing outside the folder that it was given. */
function move(folder: string, repository: string, name: string): string {
  if (folder === repository) return "";
  return `Move ${displayPath(join(folder, name))} to ${displayPath(join(repository, name))}, where it is looked for. `;
}

function create(path: string, text: string): InitFile {
  return exists(path) ? { path } : { path, text };
}

/** Unlike `existsSync`, true for a broken symbolic link too, which must not be overwritten. */
export function exists(path: string): boolean {
  return existsSync(join(path, "..")) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function mentionsLot(path: string): boolean {
  return isFile(path) && /\blot[ -]lint\b|lot\.gitlab-ci/.test(readFileSync(path, "utf8"));
}
