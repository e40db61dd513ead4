import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import type { Entry, Project } from "../../src/project/project.js";
import { isLiteral } from "../../src/project/topics/pattern.js";
import { topicIndexOf, usesOf, type IndexedUse } from "../../src/project/topics/topic-index.js";
import { topicTrieOf, type Bucket } from "../../src/project/topics/topic-trie.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Model } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { isMeantFor, modelSentBy, writersOf } from "../queries/topics/writers.js";

export default defineRule({
  id: "collapsed-field-topic",
  severity: "warning",
  summary: "A field of a `COLLAPSED` model is read from a topic of its own, which nothing writes.",
  why: "A collapsed model publishes one JSON on its base topic, and none of its fields below it.",
  examples: { bad: readingWeight(" COLLAPSED"), good: readingWeight("") },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      for (const read of topicUsesOf(project, definition)) {
        const field = read.pattern.at(-1);
        if (read.role === "write" || !isLiteral(field) || !collapsedFieldNamesOf(project).has(field)) continue;
        const above = read.pattern.slice(0, -1);
        const sent = topicIndexOf(project)
          .writes.overlapping(above)
          .flatMap((bucket) => collapsedModelsIn(project)(bucket).get(field) ?? [])
          .find(({ write }) => isMeantFor(write.pattern, above));
        if (!sent || writersOf(project, read)?.length !== 0) continue;
        const { model, write } = sent;
        // What goes into the model comes from a device.
        if (readsOf(project)(write.entry).overlapping(read.pattern).length > 0) continue;
        const base = read.text.slice(0, -field.length - 1);
        report({
          span: read.span,
          message: `Nothing writes \`${read.text}\`: \`${model.name.text}\` is \`COLLAPSED\`, so its fields have no topics of their own.`,
          help: `Read \`${base}\`, and take the field with \`GET JSON "${field}" IN …\`. Or remove \`COLLAPSED\`.`,
        });
      }
    }
  },
});

/** For each name of a field, one of the writes that sends a collapsed model with such a field. */
function collapsedModelsAmong(
  project: Project,
  writes: readonly IndexedUse[],
): ReadonlyMap<string, { model: Model; write: IndexedUse }> {
  const writeOf = new Map(writes.map((write) => [modelSentBy(project, write), write]));
  return new Map(
    [...writeOf].flatMap(([model, write]) =>
      model?.isCollapsed
        ? (knownFieldsOf(project, model) ?? []).map(({ name }) => [name.text, { model, write }] as const)
        : [],
    ),
  );
}

const readsOf = memoize((project: Project) =>
  memoize((entry: Entry) => topicTrieOf(usesOf(project, entry).filter(({ use }) => use.role !== "write"))),
);

const collapsedFieldNamesOf = memoize((project: Project) => collapsedModelsAmong(project, topicIndexOf(project).uses));

const collapsedModelsIn = memoize((project: Project) =>
  memoize((bucket: Bucket<IndexedUse>) => collapsedModelsAmong(project, bucket)),
);

function readingWeight(flag: string): string {
  return lot`
    DEFINE MODEL HopperStatus${flag} WITH TOPIC "processed/hopper"
        ADD DOUBLE "weight" WITH TOPIC "sensors/hopper/weight" AS TRIGGER

    DEFINE ACTION ShowWeight
    ON TOPIC "processed/hopper/weight" DO
        PUBLISH TOPIC "hmi/hopper" WITH PAYLOAD`;
}
