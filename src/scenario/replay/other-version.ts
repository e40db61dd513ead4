// The version that `--against` names: a folder, a bundle or a git revision.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import type { BundledDefinition } from "../../compile/bundle.js";
import { loadBundle } from "../../compile/bundle-file.js";
import { isProjectFile } from "../../compile/load-runnable.js";
import { buildProject } from "../../project/build-project.js";
import type { Project } from "../../project/project.js";
import { fileKindOf, parseSourceFile } from "../../source/parse-file.js";
import { findScriptHeader } from "../../source/script-header.js";
import { isFolder, isWithin } from "../../workspace/folders.js";
import { loadProjectToRun, type RunnableOptions } from "../run/runnable.js";

/** A path that exists comes before a revision of the same name. `label` says which it was. */
export function loadOtherVersion(
  name: string,
  here: Project,
  options: RunnableOptions,
): { project: Project; label: string } {
  if (isFolder(name)) return { project: loadProjectToRun([name], options), label: `the folder ${name}` };
  if (!existsSync(name)) return { project: loadRevision(name, here.root, options), label: `the revision ${name}` };
  if (fileKindOf(name)) return { project: loadProjectToRun([name], options), label: `the file ${name}` };
  const label = `the bundle ${name}`;
  return { project: projectOfSources(loadBundle(resolve(name)).definitions, here, label), label };
}

/** Definitions that have no files, with the settings of the project here. Errors call them `label`. */
export function projectOfSources(
  definitions: readonly Pick<BundledDefinition, "kind" | "name" | "source">[],
  here: Project,
  label: string,
): Project {
  const files = definitions.map(({ kind, name, source }) => {
    const text = kind === "python" && !findScriptHeader(source) ? `# Script Name: ${name}\n${source}` : source;
    return parseSourceFile(
      join(here.root, `${kind} ${encodeURIComponent(name)}.${kind === "python" ? "py" : "lot"}`),
      text,
    );
  });
  const project = buildProject(files, { ...here, dataFiles: [] });
  const broken = project.cells.find(({ parsed }) => parsed.errors.length > 0);
  if (!broken) return project;
  const { name = "a definition" } = broken.entries[0] ?? {};
  throw new LotError(
    "refused",
    `lot cannot read ${name} of ${label}, so it cannot run that version: ${broken.parsed.errors[0]?.message ?? ""}`,
  );
}

/** The project's folder as it was then. Only git's objects are read: the working tree and the index stay as they are. */
function loadRevision(revision: string, root: string, options: RunnableOptions): Project {
  const git = (args: readonly string[], input?: string): Buffer => {
    const { status, stdout, stderr, error } = spawnSync("git", args, { cwd: root, input, maxBuffer: Infinity });
    if (status === 0) return stdout;
    const cause = error ? "git did not start" : (stderr.toString().trim().split("\n")[0] ?? "");
    throw new LotError("input", `\`${revision}\` is no folder, bundle or git revision (${cause}).`, {
      hint: "Name a commit, branch or tag, such as HEAD; a folder with the other version; or what `lot compile -o` wrote.",
    });
  };
  const commit = git(["rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`])
    .toString()
    .trim();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "lot-revision-")));
  try {
    const paths = git(["ls-tree", "-r", "-z", "--name-only", commit])
      .toString()
      .split("\0")
      .filter(
        (path) =>
          (isProjectFile(`/${path}`) || fileKindOf(path)) &&
          !path.includes("\n") &&
          isWithin(folder, join(folder, path)),
      );
    const objects = git(
      ["cat-file", "--batch", "--follow-symlinks"],
      paths.map((path) => `${commit}:./${path}\n`).join(""),
    );
    let offset = 0;
    for (const path of paths) {
      const start = objects.indexOf("\n", offset) + 1;
      const [, size] = /^\w+ blob (\d+)\n$/.exec(objects.toString("latin1", offset, start)) ?? [];
      if (size === undefined) throw new LotError("input", `In ${revision}, ${path} is no file that git holds.`);
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), objects.subarray(start, start + Number(size)));
      offset = start + Number(size) + 1;
    }
    // It ends the search for a config, as the root of a repository does.
    mkdirSync(join(folder, ".git"));
    return loadProjectToRun([folder], options);
  } catch (error) {
    if (!(error instanceof LotError)) throw error;
    throw new LotError(error.kind, `In ${revision}: ${error.message.replaceAll(folder, "the project's folder")}`, {
      hint: error.hint,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
