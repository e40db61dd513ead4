// Every place where a model's field, or a JSON key that may be one, is written.
import { groupBy } from "../../base/group-by.js";
import { memoize } from "../../base/memoize.js";
import { encloses, type Span } from "../../base/span.js";
import { placeholdersIn } from "../../language/literals/placeholder.js";
import { findExpressions, findStatements } from "../../syntax/tree/find.js";
import { nameInString, namesIn } from "../../syntax/tree/names.js";
import type { Expression, Field, Name } from "../../syntax/tree/tree.js";
import { expressionsUnder, fieldsUnder, treeOf } from "../../syntax/tree/walk.js";
import type { CellSpan, Entry, Project, ProjectCell } from "../project.js";
import { patternOfText } from "../topics/pattern.js";
import {
  keysIn,
  keysOf,
  payloadOfEvent,
  payloadOfModel,
  payloadOfValue,
  payloadOnTopic,
  payloadUnder,
  UNTRACED,
  type TracedPayload,
} from "./payloads.js";

/** A run of keys, each within the one before it. */
export interface KeyPath {
  /** Undefined in a scenario. */
  readonly entry?: Entry;
  readonly cell: ProjectCell;
  /** Ranges of `cell`. None if the path is computed at run time. */
  readonly keys: readonly Name[];
  readonly span: Span;
  /** What the first key is looked up in. */
  readonly payload: () => TracedPayload;
}

/** One key of a path, with the fields that it stands for. */
export interface FieldOccurrence extends CellSpan {
  readonly entry?: Entry;
  readonly fields: readonly Field[];
  /** What holds the key. */
  readonly payload: TracedPayload;
}

/** Each place where `name` stands as a key, whatever model it may belong to. */
export function fieldOccurrencesOf(project: Project, name: string): FieldOccurrence[] {
  return (pathsByKey(project).get(name) ?? []).flatMap(({ path }) => occurrencesAlong(project, path, name));
}

/** The reads whose key is computed, and so may be any field of their payload. */
export function computedKeyReadsOf(project: Project): KeyPath[] {
  return pathsOf(project).filter(({ keys }) => keys.length === 0);
}

export function occurrencesAlong(
  project: Project,
  { entry, cell, keys, payload: start }: KeyPath,
  name: string,
): FieldOccurrence[] {
  let payload = start();
  return keys.flatMap(({ text, span }) => {
    const fields = payload.shapes.flatMap((shape) => shape.fields.filter((field) => field.name.text === text));
    const occurrence = { entry, cell, span, fields, payload };
    payload = payloadUnder(project, payload, text);
    return text === name ? occurrence : [];
  });
}

const pathsOf = memoize((project: Project) => project.entries.flatMap((entry) => keyPathsIn(project, entry)));

const pathsByKey = memoize((project: Project) =>
  groupBy(
    pathsOf(project).flatMap((path) =>
      Array.from(new Set(path.keys.map(({ text }) => text)), (key) => ({ key, path })),
    ),
    ({ key }) => key,
  ),
);

export function keyPathsIn(project: Project, entry: Entry): KeyPath[] {
  const definition = treeOf(entry.definition);
  if (!definition) return [];
  const paths: KeyPath[] = [];
  const add = (keys: readonly Name[], payload: () => TracedPayload, span = keys[0]?.span): void => {
    if (span) paths.push({ entry, cell: entry.cell, keys, span, payload });
  };
  const ofModel = (name: Name) => () => payloadOfModel(project, name.text);

  for (const { model, fields } of findStatements(definition, "send-model"))
    for (const { path } of fields) add(path, ofModel(model));
  for (const read of [...findExpressions(definition, "get-json"), ...findExpressions(definition, "access")]) {
    const keys = keysOf(read);
    const source = () => payloadOfValue(project, definition, read.kind === "access" ? read.target : read.source);
    add(keys ?? [], source, keys ? undefined : read.span);
  }
  for (const { name, path, span } of findStatements(definition, "set")) {
    const target = { kind: "variable", name, span } as const;
    add(keysOf({ kind: "access", target, suffixes: path, span }) ?? [], () =>
      payloadOfValue(project, definition, target),
    );
  }
  // After `WHERE`, a bare name is a column, which is a field of the model that is fetched.
  const columns = new Set<Expression>();
  for (const { model, where } of findExpressions(definition, "get-model")) {
    for (const part of expressionsUnder(where ? [where] : [])) {
      if (part.kind !== "name") continue;
      columns.add(part);
      add([part.name], ofModel(model));
    }
  }
  for (const { field, model } of findExpressions(definition, "get-proto"))
    add(keysIn(nameInString(field)), model ? ofModel(model) : () => UNTRACED);

  if (definition.kind === "model") {
    const within = (fields: readonly Field[]) => (): TracedPayload => ({
      shapes: [{ model: definition, fields }],
      hasOthers: false,
      isUntraced: false,
    });
    const all = fieldsUnder(definition.fields);
    for (const field of all) add([field.name], within([field]));
    for (const use of [...findExpressions(definition, "name"), ...findExpressions(definition, "variable")]) {
      if (columns.has(use)) continue;
      // A name means the nearest field: one of the object that it stands in, else one of the model.
      const around = all.findLast(({ children }) => children.some(({ span }) => encloses(span, use.span)))?.children;
      add(
        [use.name],
        around?.some(({ name }) => name.text === use.name.text) ? within(around) : ofModel(definition.name),
      );
    }
  } else if (definition.kind === "route") {
    for (const event of definition.blocks) {
      for (const keys of placeholdersIn(event).map((name) => payloadKeysOf(namesIn(name, "."))))
        add(keys, () => payloadOfEvent(project, definition, event));
    }
  } else if (definition.kind === "panel") {
    for (const line of definition.knownLines) {
      if ("model" in line && line.field) add([line.field], ofModel(line.model));
      if (line.kind === "bind-topic" && line.jsonPath)
        add(keysIn(line.jsonPath), () => payloadOnTopic(project, patternOfText(line.topic.text)));
    }
  }
  return paths;
}

/** Of `{payload.json.a.b}`, `{value.json.a}`, or the short `{a}`. */
function payloadKeysOf(parts: readonly Name[]): readonly Name[] {
  const [head = "", second] = parts.map(({ text }) => text);
  if (second === undefined) return /^(?:payload|value|topic|source_topic|timestamp)$/.test(head) ? [] : parts;
  return /^(?:payload|value)$/.test(head) && second === "json"
    ? parts.slice(2).filter(({ text }) => !/^\d+$/.test(text))
    : [];
}
