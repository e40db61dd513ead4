import { memoize } from "../base/memoize.js";
import type { Field, Model } from "../syntax/tree/tree.js";
import { hasWholeOutline } from "../syntax/tree/walk.js";
import { resolveDefinition } from "./lookup.js";
import type { Project } from "./project.js";

export interface ModelFields {
  /** In the order of the JSON: a parent's first, and a redeclared field in the place of the one that it replaces. */
  readonly fields: readonly Field[];
  /** False if an ancestor cannot be resolved or the parents form a cycle, so that there may be more. */
  readonly isComplete: boolean;
}

const knownIn = memoize<Project, Map<Model, ModelFields>>(() => new Map());

/** The fields of a model, with those that it inherits. */
export function allFieldsOf(project: Project, model: Model): ModelFields {
  const known = knownIn(project);
  const found = known.get(model) ?? collectFields(project, model);
  known.set(model, found);
  return found;
}

function collectFields(project: Project, model: Model): ModelFields {
  const lineage = lineageOf(project, model);
  const byName = new Map<string, Field>();
  for (const { fields } of lineage) for (const field of fields) byName.set(field.name.text, field);
  return { fields: [...byName.values()], isComplete: lineage[0]?.parent === undefined && hasWholeOutline(model) };
}

/** A model after its ancestors, the eldest first, as far as they can be resolved. */
export function lineageOf(project: Project, model: Model): Model[] {
  const lineage = new Map<string, Model>();
  let next: Model | undefined = model;
  while (next && !lineage.has(next.name.text)) {
    lineage.set(next.name.text, next);
    next = next.parent && resolveDefinition(project, "model", next.parent.text);
  }
  return [...lineage.values()].reverse();
}

/** Listing the fields of every model in a line of heirs takes the square of its length. */
const MOST_ANCESTORS = 16;

/** A model's fields with those that it inherits, for a check that may stay quiet: undefined unless all are at hand. */
export function knownFieldsOf(project: Project, model: Model): readonly Field[] | undefined {
  let eldest: Model | undefined = model;
  for (let ancestors = 0; eldest?.parent && ancestors < MOST_ANCESTORS; ancestors++) {
    eldest = resolveDefinition(project, "model", eldest.parent.text);
  }
  return eldest && !eldest.parent && hasWholeOutline(model) ? allFieldsOf(project, model).fields : undefined;
}
