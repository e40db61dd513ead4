import { entriesNamed } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import type { Cell } from "../../../src/source/source-file.js";
import { outlineOf, type PythonOutline } from "../../../src/syntax/python/outline.js";
import type { StringLiteral } from "../../../src/syntax/tree/tree.js";

export interface CalledScript {
  readonly script: string;
  readonly functionName: string;
  readonly cell: Cell;
  readonly outline: PythonOutline;
}

/** What the target of a `CALL PYTHON` names; undefined if it is malformed, or the script is missing or defined twice. */
export function calledScriptOf(project: Project, target: StringLiteral): CalledScript | undefined {
  const [script = "", functionName, ...more] = target.text.split(".");
  const [entry, ...others] = entriesNamed(project, "python", script);
  if (!entry || others.length > 0 || !functionName || more.length > 0) return undefined;
  return { script, functionName, cell: entry.cell, outline: outlineOf(entry.cell) };
}
