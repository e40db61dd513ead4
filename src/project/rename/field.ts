// Renames a field in its model, in the models that inherit it, and wherever their JSON or its topic is read.
import { LotError } from "../../base/errors.js";
import { didYouMean } from "../../base/near-miss.js";
import type { Field, Model } from "../../syntax/tree/tree.js";
import { settingOf } from "../../syntax/tree/settings.js";
import { fieldsUnder, treeOf } from "../../syntax/tree/walk.js";
import { definitionsOf, entriesNamed } from "../lookup.js";
import { allFieldsOf } from "../model-fields.js";
import type { Entry, Project } from "../project.js";
import { computedKeyReadsOf, fieldOccurrencesOf, occurrencesAlong } from "../references/fields.js";
import { handOversOf, textSearchesOf } from "../references/json-as-text.js";
import { nameOccurrencesOf } from "../references/names.js";
import { payloadOfModel, payloadOnTopic, type TracedPayload } from "../references/payloads.js";
import { patternOfText } from "../topics/pattern.js";
import { isExternalTopic, topicIndexOf, usesOf } from "../topics/topic-index.js";
import type { TopicUse } from "../topics/topic-use.js";
import { readableDataOf, RenameDraft, requireBareName, withSiblingInstances, wordPattern } from "./draft.js";
import { moveTopics } from "./topic.js";

export function renameField(draft: RenameDraft, from: string, to: string): void {
  const { project } = draft;
  const old = from.split(".").at(-1) ?? "";
  if (old === to) throw new LotError("usage", "The old name and the new one are the same.");
  requireBareName(to);
  const { fields, models } = familyOf(draft, from, to);

  const holders = holdersOf(project, models);
  const holdsField = ({ shapes }: TracedPayload): boolean =>
    shapes.some((shape) =>
      fieldsUnder(shape.fields).some((field) => fields.has(field) || holders.has(field.model?.text ?? "")),
    );

  const { keyPaths, searches } = readableDataOf(draft);
  const data = keyPaths.filter(({ keys }) => keys.at(-1)?.text === old);
  for (const occurrence of [
    ...fieldOccurrencesOf(project, old),
    ...data.flatMap((path) => occurrencesAlong(project, path, old)),
  ]) {
    const { hasOthers, isUntraced } = occurrence.payload;
    const ours = occurrence.fields.filter((field) => fields.has(field));
    if (ours.length > 0 && ours.length === occurrence.fields.length && !hasOthers && !isUntraced)
      draft.replace(occurrence, old, to);
    else if (ours.length > 0) draft.cannotFollow(occurrence, "Other JSON than this model's may arrive here too.");
    else if (isUntraced) draft.cannotFollow(occurrence, "lot cannot tell whether this key is the model's.");
  }
  for (const read of computedKeyReadsOf(project)) {
    if (holdsField(read.payload())) draft.cannotFollow(read, "This key is computed, and may be the field.");
  }
  const word = wordPattern(old);
  for (const search of [...textSearchesOf(project), ...searches]) {
    if (search.text.search(word) !== -1 && holdsField(search.payload()))
      draft.cannotFollow(search, "This text is looked for in the model's JSON, and may mean the field.");
  }
  for (const { entry, event } of handOversOf(project).filter(({ payload }) => holdsField(payload))) {
    const template = settingOf(event, "TEMPLATE_PATH")?.value;
    if (template)
      draft.cannotFollow(
        { cell: entry.cell, span: template.span },
        "This template may have a placeholder for the field.",
      );
    draft.sharedWith.add(`those who get the JSON from \`${entry.name}\``);
  }
  for (const { entry, definition } of definitionsOf(project, "panel")) {
    for (const line of definition.knownLines) {
      if (line.kind === "set-columns" && wordPattern(old).test(line.text))
        draft.cannotFollow({ cell: entry.cell, span: line.span }, "This column may show the field.");
    }
  }
  draft.searchUnreadText((text) => wordPattern(old).test(text), ["broken", "thing", "visu"]);
  draft.searchPython(wordPattern(old));
  followFieldTopics(draft, fields, old, to);
  noteOutsiders(draft, models, holdsField);
}

/** The names of the models, and of all that have one of them nested in them, at any depth. */
function holdersOf(project: Project, models: readonly Model[]): Set<string> {
  const names = new Set(models.map(({ name }) => name.text));
  for (const name of names) {
    for (const { entry, via } of nameOccurrencesOf(project, "model", name))
      if (via === "ADD" || via === "FROM") names.add(entry.name);
  }
  return names;
}

/** The declarations that are one field: along a line of heirs, and in all instances of a Thing's clause. */
function familyOf(draft: RenameDraft, from: string, to: string): { fields: Set<Field>; models: Model[] } {
  const { project } = draft;
  const [modelName = "", ...path] = from.split(".");
  const siblingsIn = (model: Model): readonly Field[] =>
    path
      .slice(0, -1)
      .reduce(
        (fields, key) => fields.find(({ name }) => name.text === key)?.children ?? [],
        allFieldsOf(project, model).fields,
      );
  const named = (model: Model, name: string | undefined): Field | undefined =>
    siblingsIn(model).find((field) => field.name.text === name);
  const hasField = (model: Model): boolean => named(model, path.at(-1)) !== undefined;
  const modelsAmong = (entries: readonly Entry[]): Model[] =>
    entries
      .map(({ definition }) => treeOf(definition))
      .filter((tree) => tree?.kind === "model")
      .filter(hasField);

  const starts = entriesNamed(project, "model", modelName);
  const clauses = project.childCells.filter(
    ({ expanded }) => starts.length === 0 && expanded?.child.clause.name.text === modelName,
  );
  const models = new Set(modelsAmong([...starts, ...clauses.flatMap(({ entries }) => entries)]));
  if (models.size === 0) throw unknownField(project, modelName, path);
  if (new Set(clauses.map(({ expanded }) => expanded?.child.clause)).size > 1) {
    throw new LotError("usage", `Several Things have a model named \`${modelName}\`.`, {
      hint: "Write the full name of one of its instances.",
    });
  }
  for (const model of models) {
    const own = withSiblingInstances(project, entriesNamed(project, "model", model.name.text));
    const heirs = nameOccurrencesOf(project, "model", model.name.text)
      .filter(({ via }) => via === "FROM")
      .map(({ entry }) => entry);
    for (const relative of modelsAmong([...own, ...heirs, ...entriesNamed(project, "model", model.parent?.text ?? "")]))
      models.add(relative);
    for (const { cell, name, header: span, definition } of [...own, ...heirs]) {
      const tree = treeOf(definition);
      if (tree?.kind !== "model") continue;
      if (named(tree, to)) draft.isTakenAt({ cell, span }, `\`${name}\` has a field \`${to}\`.`);
      if (!allFieldsOf(project, tree).isComplete)
        draft.cannotFollow({ cell, span }, "Not all fields of this model are known.");
    }
  }
  return { models: [...models], fields: new Set([...models].flatMap((model) => named(model, path.at(-1)) ?? [])) };
}

function unknownField(project: Project, model: string, path: readonly string[]): LotError {
  if (path.length === 0)
    return new LotError("usage", "A field is named with its model.", { hint: `Write \`Model.${model}\`.` });
  const fields = payloadOfModel(project, model).shapes[0]?.fields;
  if (!fields)
    return new LotError("input", `The project has no model named \`${model}\`.`, {
      hint: didYouMean(model, project.entriesByName.get("model")?.keys() ?? []),
    });
  const hint = didYouMean(
    path.at(-1) ?? "",
    fieldsUnder(fields).map(({ name }) => name.text),
  );
  return new LotError("input", `\`${model}\` has no field \`${path.join(".")}\`.`, { hint });
}

/** A model that is not collapsed publishes each field on a topic of its own too. */
function followFieldTopics(draft: RenameDraft, fields: ReadonlySet<Field>, from: string, to: string): void {
  const isOurs = (use: TopicUse | undefined): boolean =>
    use?.via === "model-field" && use.field !== undefined && fields.has(use.field);
  const uses = draft.project.entries.flatMap((entry) => usesOf(draft.project, entry)).filter(({ use }) => isOurs(use));
  const bases = uses.map(({ use }) =>
    patternOfText(use.text)
      .slice(0, -1)
      .map((level) => level ?? "+")
      .join("/"),
  );
  for (const base of new Set(bases)) moveTopics(draft, `${base}/${from}`, `${base}/${to}`, ({ use }) => isOurs(use));
}

function noteOutsiders(
  draft: RenameDraft,
  models: readonly Model[],
  holdsField: (payload: TracedPayload) => boolean,
): void {
  const { project } = draft;
  for (const { name, storage, topic, fields } of models) {
    const vias = nameOccurrencesOf(project, "model", name.text).map(({ via }) => via);
    if (storage.length > 0 || vias.includes("GET MODEL")) draft.sharedWith.add(`the table of \`${name.text}\``);
    const isFilledHere =
      vias.some((via) => via.endsWith(" MODEL") || via === "FROM" || via === "ADD") ||
      fieldsUnder(fields).some(({ source }) => source);
    if ((topic && !isFilledHere) || vias.includes("PAYLOAD IS") || vias.includes("GET PROTO"))
      draft.sharedWith.add(`the clients that send \`${name.text}\``);
  }
  for (const { entry, use, pattern } of topicIndexOf(project).uses) {
    const isHandedOn = use.via === "bridge-out" || (use.role === "write" && isExternalTopic(project, pattern));
    if (isHandedOn && holdsField(payloadOnTopic(project, pattern)))
      draft.sharedWith.add(`those who get \`${use.text}\` from \`${entry.name}\``);
  }
}
