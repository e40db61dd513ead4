import { codeBlock } from "../../../base/markdown-code.js";
import type { Field } from "../../../syntax/tree/tree.js";
import { treeOf } from "../../../syntax/tree/walk.js";
import type { CellSpan } from "../../project.js";
import { fieldOccurrencesOf, keyPathsIn, occurrencesAlong, type FieldOccurrence } from "../../references/fields.js";
import { fieldLines } from "./name.js";
import { placesOf, type SymbolFinder } from "./symbol.js";

/** A field of a model, or a JSON key that is known to be one. */
export const findField: SymbolFinder = (project, entry, underCursor) => {
  for (const path of keyPathsIn(project, entry)) {
    for (const key of path.keys) {
      const place = underCursor(key.span);
      if (!place) continue;
      const fields = occurrencesAlong(project, path, key.text).find(({ span }) => span === key.span)?.fields ?? [];
      const all = fieldOccurrencesOf(project, key.text).filter((each) => each.fields.some((it) => fields.includes(it)));
      const isDeclaration = ({ span }: FieldOccurrence): boolean => fields.some(({ name }) => name.span === span);
      const placesAmong = (occurrences: readonly FieldOccurrence[]): CellSpan[] =>
        occurrences.flatMap((each) => (each.entry ? placesOf(project, each.entry, each.span) : []));
      const declarations = all.filter(isDeclaration);
      const [model, field] = [treeOf(declarations[0]?.entry?.definition), declarations[0]?.fields[0]];
      if (model?.kind !== "model" || !field) return undefined;
      const from = [model.name.text, ...pathTo(field, model.fields)].join(".");
      return {
        place,
        definitions: placesAmong(declarations),
        uses: placesAmong(all.filter((each) => !isDeclaration(each))),
        description: codeBlock([`DEFINE MODEL ${model.name.text}`, ...fieldLines(field, "    ")].join("\n"), "lot"),
        renameTo: (to) => ({ kind: "field", from, to }),
      };
    }
  }
  return undefined;
};

function pathTo(field: Field, among: readonly Field[]): string[] {
  if (among.includes(field)) return [field.name.text];
  return among.flatMap(({ name, children }) => {
    const inner = pathTo(field, children);
    return inner.length > 0 ? [name.text, ...inner] : [];
  });
}
