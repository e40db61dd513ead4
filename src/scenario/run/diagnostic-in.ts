import type { Diagnostic } from "../../base/diagnostic.js";
import { entriesNamed } from "../../project/lookup.js";
import type { Project } from "../../project/project.js";
import type { CodeLocation } from "../../runtime/host.js";
import { diagnosticAt } from "../../source/diagnostic-at.js";

/** A finding at a place in one of the project's definitions. */
export function diagnosticIn(
  project: Project,
  { definition, span }: CodeLocation,
  details: Parameters<typeof diagnosticAt>[2],
): Diagnostic {
  const [entry] = entriesNamed(project, definition.kind, definition.name.text);
  if (!entry) throw new Error(`${definition.name.text} ran, but is not in the project.`);
  return diagnosticAt(entry.cell, span, details);
}

/** The file, cell and line of a place, as a finding with no message. */
export function lineIn(project: Project, place: CodeLocation): Diagnostic {
  return diagnosticIn(project, place, { rule: "", severity: "info", message: "" });
}
