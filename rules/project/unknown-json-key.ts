import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import { asCode, someOf } from "../../src/base/text.js";
import { resolveDefinition } from "../../src/project/lookup.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import type { Project } from "../../src/project/project.js";
import type { IndexedUse } from "../../src/project/topics/topic-index.js";
import type { Bucket } from "../../src/project/topics/topic-trie.js";
import type { Field, Model } from "../../src/syntax/tree/tree.js";
import { fieldsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { jsonReadsOf, type JsonRead } from "../queries/topics/json-reads.js";
import { isMeantFor, modelSentBy, writersOf, writesAnyTopic } from "../queries/topics/writers.js";
import { suggestionFor } from "../queries/words/suggestion.js";

export default defineRule({
  id: "unknown-json-key",
  severity: "warning",
  summary: "A JSON key is read from a topic that only models write, and none of them has such a field.",
  why: "The read gives `null`, or 0 after a cast, and no error. If a device publishes on the topic too, list it in `externalTopics`.",
  needsContext: true,
  examples: { bad: reading("weight"), good: reading("weight_kg") },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      for (const read of jsonReadsOf(project, definition)) {
        const finding = missingKey(project, read);
        if (finding && !writesAnyTopic(project)) report(finding);
      }
    }
  },
});

/** The fields that a JSON object may have, by name. */
type Members = ReadonlyMap<string, readonly Field[]>;

function missingKey(project: Project, { keys, from }: JsonRead): Finding | undefined {
  // A whole branch of topics is likely to have devices on it too.
  if (from.length === 0 || from.some(({ widestPattern }) => widestPattern.includes("#"))) return undefined;
  const sent = from.flatMap((read) => {
    const known = writersOf(project, read)?.map(jsonSentIn(project));
    return known?.some((each) => each?.sender && isMeantFor(each.sender.use.pattern, read.pattern))
      ? known
      : [undefined];
  });
  if (!sent.every((each) => each !== undefined)) return undefined;
  const sender = sent.find((each) => each.sender)?.sender?.entry.name ?? "";

  let objects: readonly (Members | undefined)[] = sent.map(({ members }) => members);
  for (const [depth, { text, span }] of keys.entries()) {
    if (!objects.every((each) => each !== undefined) || !/^[\p{L}_][\p{L}\w -]*$/u.test(text)) return undefined;
    const fields = objects.map((members) => members.get(text)).filter((each) => each !== undefined);
    if (fields.length > 0) {
      objects = fields.map(membersUnder(project));
      continue;
    }
    const names = [...new Set(objects.flatMap((members) => firstNamesOf(members)))];
    // A field's own name may hold a dot.
    if (names.some((name) => name.startsWith(`${text}.`))) return undefined;
    const meant = suggestionFor(text, names) ?? names.find((name) => name.startsWith(text) || text.startsWith(name));
    return {
      span,
      message: `The JSON that \`${sender}\` publishes on \`${from[0]?.text ?? ""}\` has no key \`${keys
        .slice(0, depth + 1)
        .map((key) => key.text)
        .join(".")}\`.`,
      help: meant ? `Did you mean \`${meant}\`?` : `It has ${someOf(asCode(names))}.`,
    };
  }
  return undefined;
}

const MOST_SUGGESTED = 100;

const firstNamesOf = memoize((members: Members) => [...members.keys()].slice(0, MOST_SUGGESTED));

/** Undefined unless every write is the JSON of a model whose fields are known. `sender` is a write that really happens. */
const jsonSentIn = memoize((project: Project) =>
  memoize((writes: Bucket<IndexedUse>): { members: Members; sender?: IndexedUse } | undefined => {
    const models = writes.map((write) => modelSentBy(project, write));
    const members = membersOf([...new Set(models)].map((model) => fieldsOf(project, model)));
    // A model with a topic and no trigger publishes nothing there by itself.
    const sender = writes.find(
      ({ use }, index) =>
        use.statement ?? fieldsUnder(fieldsOf(project, models[index]) ?? []).some(({ isTrigger }) => isTrigger),
    );
    return members && { members, sender };
  }),
);

const membersUnder = memoize((project: Project) =>
  memoize((fields: readonly Field[]) =>
    membersOf(
      fields.map(({ type, model, children }) => {
        if (type === "ARRAY") return undefined;
        return model ? fieldsOf(project, resolveDefinition(project, "model", model.text)) : children;
      }),
    ),
  ),
);

function fieldsOf(project: Project, model: Model | undefined): readonly Field[] | undefined {
  return model && model.format !== "PROTOBUF" ? knownFieldsOf(project, model) : undefined;
}

/** A model or an object that declares no fields may hold anything. */
function membersOf(objects: readonly (readonly Field[] | undefined)[]): Members | undefined {
  if (objects.some((fields) => !fields?.length)) return undefined;
  return groupBy(
    objects.flatMap((fields) => fields ?? []),
    ({ name }) => name.text,
  );
}

function reading(key: string): string {
  return lot`
    DEFINE MODEL HopperStatus COLLAPSED WITH TOPIC "processed/hopper"
        ADD DOUBLE "weight_kg" WITH TOPIC "sensors/hopper/weight" AS TRIGGER

    DEFINE ACTION ShowWeight
    ON TOPIC "processed/hopper" DO
        PUBLISH TOPIC "hmi/hopper" WITH GET JSON "${key}" IN PAYLOAD`;
}
