import { entriesNamed } from "../../../src/project/lookup.js";
import type { Project } from "../../../src/project/project.js";
import type { Cell } from "../../../src/source/source-file.js";
import { glanceAt, type GlancedFunction } from "../../../src/syntax/python-glance.js";
import type { StringLiteral } from "../../../src/syntax/tree/tree.js";

export interface CalledScript {
  readonly script: string;
  readonly functionName: string;
  readonly cell: Cell;
  /** The function, if a glance finds it. Ask this before `outlineOf`, which parses the script. */
  readonly glanced: GlancedFunction | undefined;
}

/** What the target of a `CALL PYTHON` names; undefined if it is malformed, or the script is missing or defined twice. */
export function calledScriptOf(project: Project, target: StringLiteral): CalledScript | undefined {
  const [script = "", functionName, ...more] = target.text.split(".");
  const [entry, ...others] = entriesNamed(project, "python", script);
  if (!entry || others.length > 0 || !functionName || more.length > 0) return undefined;
  return { script, functionName, cell: entry.cell, glanced: glanceAt(entry.cell).get(functionName) };
}
