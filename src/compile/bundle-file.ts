import { existsSync, readFileSync } from "node:fs";
import validate from "#generated/bundle.validator.cjs";
import { commandFlagIn } from "../base/command-flags.js";
import { LotError } from "../base/errors.js";
import { keyOf } from "../base/kinds.js";
import { renderJson } from "../base/text.js";
import { buildProject } from "../project/build-project.js";
import { DEFAULT_SETTINGS } from "../project/settings.js";
import { parseSourceFile } from "../source/parse-file.js";
import { loadFormattedFile } from "../workspace/data-file.js";
import { displayPath } from "../workspace/display-path.js";
import { wouldOverwrite, writeAtomically, writeUnlessDifferent } from "../workspace/write-file.js";
import { archiveOf, archiveSizeFault, filesOfArchive, notebookNameOf } from "./archive.js";
import { BUNDLE_FORMAT, type Bundle, type BundledDefinition } from "./bundle.js";

/** Reads what `lot compile` wrote. */
export function loadBundle(path: string): Bundle {
  const bundle = loadFormattedFile(path, BUNDLE_FORMAT, validate) as Bundle;
  const seen = new Set<string>();
  for (const definition of bundle.definitions) {
    const key = keyOf(definition);
    const problem = seen.has(key) ? "is there twice" : problemOf(definition);
    seen.add(key);
    if (problem === undefined) continue;
    throw new LotError("input", `${displayPath(path)}: ${key} ${problem}.`, {
      hint: "Do not edit a bundle: change the project, and run lot compile again.",
    });
  }
  return bundle;
}

/** Checks that a source defines what its `kind` and `name` say. The plan shows those, but the broker acts on the source. */
function problemOf(definition: BundledDefinition): string | undefined {
  const { kind, source } = definition;
  const file = parseSourceFile(kind === "python" ? "source.py" : "source.lot", source);
  const { entries } = buildProject([file], { root: ".", extent: "fragment", settings: DEFAULT_SETTINGS });
  if (entries.map(keyOf).join() !== keyOf(definition)) return "has a source that defines something else";
  return commandFlagIn(source) ? "holds text that a broker reads as part of the command" : undefined;
}

/** Replaces an earlier bundle at `path`, but any other file only with `force`. */
export function saveBundle(path: string, bundle: Bundle, force: boolean): void {
  writeUnlessDifferent(path, `${renderJson(bundle)}\n`, { force: force || isBundleFile(path) });
}

/** Replaces an earlier archive of this project at `path`, but any other file only with `force`. */
export function saveArchive(path: string, project: string, { definitions }: Bundle, force: boolean): void {
  if (definitions.length === 0)
    throw new LotError("input", "There are no definitions, so the archive would empty the broker project.");
  const archive = archiveOf(project, definitions);
  const tooLarge = archiveSizeFault(archive);
  if (tooLarge && !force) throw new LotError("refused", tooLarge, { hint: "--force writes it anyway." });
  if (!force && existsSync(path) && !isArchiveOf(project, path)) throw wouldOverwrite(path);
  writeAtomically(path, archive);
}

function isArchiveOf(project: string, path: string): boolean {
  try {
    return Object.keys(filesOfArchive(readFileSync(path))).join() === notebookNameOf(project);
  } catch {
    return false;
  }
}

function isBundleFile(path: string): boolean {
  try {
    loadFormattedFile(path, BUNDLE_FORMAT, validate);
    return true;
  } catch (error) {
    if (error instanceof LotError) return false;
    throw error;
  }
}
