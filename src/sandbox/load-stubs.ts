// The stubs of `lot sandbox`, from its flags and its file.
import type { Diagnostic } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { counted } from "../base/text.js";
import type { Project } from "../project/project.js";
import { inSetup } from "../scenario/file/check-scenario.js";
import { diagnosticsOf, MISTAKE } from "../scenario/file/findings.js";
import { loadStubFile } from "../scenario/file/load-scenario.js";
import type { StubSetup } from "../scenario/file/scenario.js";
import { checkSetupFlags } from "../scenario/run/runnable.js";
import { Stubs } from "../scenario/stubs.js";
import { displayPath } from "../workspace/display-path.js";

export interface StubOptions {
  /** An absolute path. */
  readonly stubFile?: string;
  /** These win over the file's. */
  readonly stubs?: StubSetup;
  readonly onSyntaxErrors: (diagnostics: readonly Diagnostic[]) => void;
}

/** Without a `project` any name is taken, since a deploy may bring what calls it. */
export function loadStubs({ stubFile, stubs = {}, onSyntaxErrors }: StubOptions, project: Project | undefined): Stubs {
  if (project) checkSetupFlags(stubs, [project]);
  if (stubFile === undefined) return new Stubs(stubs);
  const file = loadStubFile(stubFile);
  const { stubs: single, sequences, failing } = Array.isArray(file) ? {} : file.shared;
  const fromFile = { stubs: single, sequences, failing };
  const mistakes = Array.isArray(file)
    ? file
    : diagnosticsOf(project ? inSetup(fromFile, project) : [], file.yaml, MISTAKE);
  if (mistakes.length > 0) {
    onSyntaxErrors(mistakes);
    throw new LotError("input", `${displayPath(stubFile)} has ${counted(mistakes.length, "mistake")}.`);
  }
  if (single ?? sequences ?? failing) return new Stubs(fromFile, stubs);
  throw new LotError("input", `${displayPath(stubFile)} holds no stub.`, {
    hint: "Put `stubs`, `sequences` or `failing` at its top level, as in a scenario file.",
  });
}
