import { codeBlock, codeSpan } from "../../../base/markdown-code.js";
import { maskSecrets } from "../../../base/secrets.js";
import { textAt } from "../../../base/span.js";
import { outlineOf } from "../../../syntax/python/outline.js";
import type { Field } from "../../../syntax/tree/tree.js";
import { treeOf } from "../../../syntax/tree/walk.js";
import { entriesNamed, placeOf } from "../../lookup.js";
import { allFieldsOf } from "../../model-fields.js";
import type { CellSpan, Entry, Project } from "../../project.js";
import { nameOccurrencesIn, nameOccurrencesOf } from "../../references/names.js";
import { placesOf, type SymbolFinder } from "./symbol.js";

export const findName: SymbolFinder = (project, entry, underCursor) => {
  for (const { kind, name, span, isCertain } of nameOccurrencesIn(entry)) {
    const place = underCursor(span);
    const entries = entriesNamed(project, kind, name);
    if (!place || (!isCertain && entries.length === 0)) continue;
    const placesWhere = (isDefinition: boolean): CellSpan[] =>
      nameOccurrencesOf(project, kind, name)
        .filter(({ via }) => (via === "DEFINE") === isDefinition)
        .flatMap((each) => placesOf(project, each.entry, each.span));
    const written = textAt(place.cell.text, place.span);
    // A path such as `dock.ReportOpen` names a clause of an instance, and only its last part is that clause's name.
    const path = written.slice(0, written.lastIndexOf(".") + 1);
    return {
      place,
      definitions: placesWhere(true),
      uses: placesWhere(false),
      description:
        entries.map((each) => describe(project, each)).join("\n\n") || `The project has no ${kind} ${codeSpan(name)}.`,
      renameTo: written.includes("{{")
        ? undefined
        : (text) => ({ kind, from: name, to: text.startsWith(path) ? text.slice(path.length) : text }),
    };
  }
  return undefined;
};

function describe(project: Project, entry: Entry): string {
  const lines = [textAt(entry.cell.text, entry.header), ...interfaceOf(project, entry)];
  const code = codeBlock(maskSecrets(lines.join("\n")), entry.kind === "python" ? "python" : "lot");
  return `${code}\n${codeSpan(placeOf(entry))}`;
}

/** What a definition takes and gives, as lines of its own language. */
function interfaceOf(project: Project, { kind, cell, definition, header }: Entry): string[] {
  if (kind === "python")
    return Array.from(
      outlineOf(cell).functions.values(),
      ({ name, parameters }) => `def ${name}(${parameters.join(", ")})`,
    );
  const tree = treeOf(definition);
  switch (tree?.kind) {
    case "action": {
      const openings = [...tree.inputs, ...tree.handlers.flatMap(({ triggers }) => triggers)];
      return [
        ...openings.filter(({ span }) => span.start >= header.end).map(({ span }) => textAt(cell.text, span)),
        ...(tree.outputs.length > 0 ? ["RETURN", ...tree.outputs.map(({ text }) => `    OUTPUT ${text}`)] : []),
        ...(tree.description ? [`DESCRIPTION ${textAt(cell.text, tree.description.span)}`] : []),
      ];
    }
    case "model":
      return allFieldsOf(project, tree).fields.flatMap((field) => fieldLines(field, "    "));
    case "route":
      return tree.blocks.flatMap(({ name, span }) => (name ? `    ${textAt(cell.text, span)}` : []));
    case "thing":
      return tree.clauses.flatMap((each) => (each.kind === "parameter" ? `    WITH PARAM ${each.name.text}` : []));
    default:
      return [];
  }
}

/** A field and those in it, without where their values come from. */
export function fieldLines({ name, type, model, children }: Field, indent: string): string[] {
  const words = ["ADD", type, model?.text, JSON.stringify(name.text)].filter((word) => word !== undefined);
  return [indent + words.join(" "), ...children.flatMap((child) => fieldLines(child, `${indent}    `))];
}
