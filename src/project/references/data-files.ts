// The names, topics and keys that a project's scenarios, config and baseline spell out.
import { KINDS_IN_ORDER, type DefinitionKind } from "../../base/kinds.js";
import { memoize } from "../../base/memoize.js";
import type { SourceFile } from "../../source/source-file.js";
import { findExpressions } from "../../syntax/tree/find.js";
import { namesIn } from "../../syntax/tree/names.js";
import type { Name } from "../../syntax/tree/tree.js";
import { treeOf } from "../../syntax/tree/walk.js";
import { cellsOf } from "../cells.js";
import type { Project } from "../project.js";
import { patternOfText } from "../topics/pattern.js";
import { dataMemberOf, dataTreeOf, jsonTreeIn, type DataNode, type DataString } from "./data-tree.js";
import type { KeyPath } from "./fields.js";
import type { TextSearch } from "./json-as-text.js";
import { nameOccurrencesOf } from "./names.js";
import { payloadOfModel, payloadOnTopic, unionOfPayloads, UNTRACED, type TracedPayload } from "./payloads.js";

export interface DataReferences {
  /** Each stands for a definition of one of `kinds`. */
  readonly names: (DataString & { readonly kinds: readonly DefinitionKind[] })[];
  /** Globs on `Name` or `kind/Name`. */
  readonly globs: DataString[];
  readonly topics: DataString[];
  readonly keyPaths: KeyPath[];
  readonly searches: TextSearch[];
  /** The inputs and outputs of actions. */
  readonly variables: (DataString & { readonly action: string })[];
  /** The files that do not parse. */
  readonly unreadable: SourceFile[];
}

export const dataReferencesOf = memoize((project: Project): DataReferences => {
  const found: DataReferences = {
    names: [],
    globs: [],
    topics: [],
    keyPaths: [],
    searches: [],
    variables: [],
    unreadable: [],
  };
  for (const file of project.dataFiles) {
    const [cell] = cellsOf(file);
    const tree = cell && dataTreeOf(cell);
    if (!tree) found.unreadable.push(file);
    else if (file.path.endsWith(".json")) readConfigOrBaseline(tree, found);
    else readScenario(project, tree, "", found);
  }
  return found;
});

/** The names of a scenario's tests. None if it does not parse. */
export function scenarioTestsOf(file: SourceFile): DataString[] {
  const [cell] = cellsOf(file);
  const tree = cell && dataTreeOf(cell);
  const tests = tree && dataMemberOf(tree, "tests");
  return tests?.items.flatMap((test) => dataMemberOf(test, "name")?.string ?? []) ?? [];
}

/** The baseline has the shape `files`, file, `kind/Name`. */
function readConfigOrBaseline(config: DataNode, { globs, topics }: DataReferences): void {
  const stringsAt = (node: DataNode, key: string): DataString[] =>
    dataMemberOf(node, key)?.items.flatMap(({ string }) => string ?? []) ?? [];
  for (const { value } of dataMemberOf(config, "files")?.members ?? [])
    globs.push(...value.members.map(({ key }) => key));
  topics.push(...stringsAt(config, "externalTopics"));
  for (const { value } of dataMemberOf(config, "targets")?.members ?? [])
    globs.push(...stringsAt(value, "only"), ...stringsAt(value, "skip"));
}

/** `step` is the key that `node` stands under. */
function readScenario(project: Project, node: DataNode, step: string, found: DataReferences): void {
  const name = (string: DataString | undefined, ...kinds: DefinitionKind[]): void => {
    if (string) found.names.push({ ...string, kinds });
  };
  /** `Owner.name`, where the name may be a model's: as its table, or as what `GET MODEL` fetches. */
  const ownerAndName = (string: DataString | undefined): DataString | undefined => {
    const [owner, member] = string ? namesIn(string, ".").map((part) => ({ ...part, cell: string.cell })) : [];
    name(owner, "python", "route", "agent");
    const model = isTableOfModel(project, owner?.text, member?.text) ? member : undefined;
    name(model, "model");
    return model;
  };
  const onTopic = (topic: DataString) => (): TracedPayload => payloadOnTopic(project, patternOfText(topic.text));
  const stringAt = (key: string): string | undefined => dataMemberOf(node, key)?.string?.text;
  // The topic of `expectForward` is on the other side of a bridge.
  const topic = step === "expectForward" ? undefined : dataMemberOf(node, "topic")?.string;
  if (topic) found.topics.push(topic);

  for (const item of node.items) readScenario(project, item, step, found);
  for (const { key, value } of node.members) {
    const addKeys = (within: DataNode, payload: () => TracedPayload): void =>
      void found.keyPaths.push(...keyPathsUnder(within, payload));
    switch (key.text) {
      case "route":
      case "action":
        name(value.string, key.text);
        break;
      case "in":
        name(value.string, ...KINDS_IN_ORDER);
        break;
      case "table":
        if (isTableOfModel(project, stringAt("route"), value.string?.text)) name(value.string, "model");
        break;
      case "target":
        ownerAndName(value.string);
        break;
      case "without":
        found.globs.push(...value.items.flatMap(({ string }) => string ?? []));
        break;
      case "given":
        for (const given of value.members) {
          found.topics.push(given.key);
          addKeys(given.value, onTopic(given.key));
        }
        break;
      case "stub":
      case "stubs":
      case "sequences":
      case "failing":
        for (const stub of value.members) {
          const model = ownerAndName(stub.key);
          if (model) addKeys(stub.value, () => payloadOfModel(project, model.text));
        }
        break;
      case "with":
      case "returns":
        for (const each of value.members) {
          found.variables.push({ ...each.key, action: stringAt("action") ?? "" });
          addKeys(each.value, () => UNTRACED);
        }
        break;
      case "row":
        addKeys(value, () => payloadOfRows(project, stringAt("route"), stringAt("table")));
        break;
      case "contains":
        if (topic && value.string) found.searches.push({ ...value.string, payload: onTopic(topic) });
        else addKeys(value, topic ? onTopic(topic) : () => UNTRACED);
        break;
      case "payload":
      case "body":
      case "args":
      case "query":
        addKeys(value, topic ? onTopic(topic) : () => UNTRACED);
        break;
      case "env":
      case "secrets":
      case "headers":
        break;
      default:
        readScenario(project, value, key.text, found);
    }
  }
}

/** The models that a route stores or fetches, each with its table, which by default has the model's name. */
function tablesOf(project: Project, route: string | undefined): { model: string; table?: string }[] {
  const entries = new Set(nameOccurrencesOf(project, "route", route ?? "").map(({ entry }) => entry));
  return [...entries].flatMap(({ definition }) => {
    const tree = treeOf(definition);
    if (!tree) return [];
    const stored = tree.kind === "model" ? tree.storage.filter((each) => each.route.text === route) : [];
    const fetched = findExpressions(tree, "get-model").filter((each) => each.route.text === route);
    return [
      ...stored.map(({ table }) => ({ model: tree.name.text, table: table?.text })),
      ...fetched.map(({ model }) => ({ model: model.text })),
    ];
  });
}

function isTableOfModel(project: Project, route: string | undefined, name: string | undefined): boolean {
  return tablesOf(project, route).some(({ model, table }) => model === name && table === undefined);
}

function payloadOfRows(project: Project, route: string | undefined, table: string | undefined): TracedPayload {
  const models = tablesOf(project, route).filter((each) => table === undefined || table === (each.table ?? each.model));
  return unionOfPayloads(models.map(({ model }) => payloadOfModel(project, model)));
}

/** A string may be JSON too, or a piece of it, whose keys are of unknown depth. */
function keyPathsUnder(node: DataNode, payload: () => TracedPayload, above: readonly Name[] = []): KeyPath[] {
  const { string, items, members } = node;
  if (string) {
    const inner = /^\s*[[{]/.test(string.text) ? jsonTreeIn(string) : undefined;
    if (inner) return keyPathsUnder(inner, payload, above);
    return Array.from(string.text.matchAll(/"(\w+)"\s*:/g), ({ 1: text = "" }) => ({
      cell: string.cell,
      keys: [{ text, span: string.span }],
      span: string.span,
      payload: () => unionOfPayloads([payload(), UNTRACED]),
    }));
  }
  return [
    ...items.flatMap((item) => keyPathsUnder(item, payload, above)),
    ...members.flatMap(({ key, value }) => [
      { cell: key.cell, keys: [...above, key], span: key.span, payload },
      ...keyPathsUnder(value, payload, [...above, key]),
    ]),
  ];
}
