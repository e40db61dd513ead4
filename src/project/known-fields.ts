import type { Field, Model } from "../syntax/tree.js";
import { resolveDefinition } from "./lookup.js";
import { allFieldsOf } from "./model-fields.js";
import type { Project } from "./project.js";

/** Listing the fields of every model in a line of heirs takes the square of its length. */
const MOST_ANCESTORS = 16;

/** A model's fields with those that it inherits, for a check that may stay quiet: undefined unless all are at hand. */
export function knownFieldsOf(project: Project, model: Model): readonly Field[] | undefined {
  let eldest: Model | undefined = model;
  for (let ancestors = 0; eldest?.parent && ancestors < MOST_ANCESTORS; ancestors++) {
    eldest = resolveDefinition(project, "model", eldest.parent.text);
  }
  return eldest && !eldest.parent ? allFieldsOf(project, model).fields : undefined;
}
