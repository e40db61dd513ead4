import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import { placeOf } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import { isLiteral } from "../../src/project/topics/pattern.js";
import { topicIndexOf, type IndexedUse } from "../../src/project/topics/topic-index.js";
import type { TopicUse } from "../../src/project/topics/topic-use.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import type { Definition } from "../../src/syntax/tree/tree.js";
import { defineRule } from "../define-rule.js";
import { typosAmong } from "../queries/topics/level-typos.js";
import { writersOf } from "../queries/topics/writers.js";

export default defineRule({
  id: "topic-typo",
  severity: "warning",
  summary: "A topic is read that nothing writes, while the project writes one that is spelled almost the same.",
  why: "The read waits for a value that never comes. A topic without such a neighbour is not reported, since devices publish most topics; list those that have one in `externalTopics`.",
  examples: { bad: actionsReading("recipie"), good: actionsReading("recipe") },
  check({ definitions, project, report }) {
    if (project.extent === "fragment") return;
    for (const definition of definitions) {
      for (const read of topicUsesOf(project, definition)) {
        const typo =
          read.role !== "write" && writersOf(project, read)?.length === 0 && typoIn(project, definition, read);
        if (!typo) continue;
        report({
          span: read.span,
          message: `Nothing in the project writes \`${read.text}\`, but \`${typo.write.entry.name}\` writes \`${typo.write.use.text}\`.`,
          help: `Did you mean \`${typo.meant}\` (${placeOf({ cell: typo.write.entry.cell, header: typo.write.use.span })})? If a device publishes this topic, list it in \`externalTopics\`.`,
        });
      }
    }
  },
});

function typoIn(
  project: Project,
  reader: Definition,
  read: TopicUse,
): { meant: string; write: IndexedUse } | undefined {
  const { writes, mentionedLevels } = topicIndexOf(project);
  // An action that turns `Temperature` into `temperature` is doing its job.
  const isTrigger = read.trigger !== undefined || read.field?.isTrigger === true;
  const isOwn = ({ entry }: IndexedUse): boolean =>
    isTrigger && entry.kind === reader.kind && entry.name === reader.name.text;
  for (const [index, level] of read.pattern.entries()) {
    if (!isLiteral(level) || mentionedLevels.has(level)) continue;
    for (const meant of typosOf(project)(level)) {
      const buckets = writes.overlapping(read.pattern.with(index, meant));
      const write = buckets
        .map((bucket) => bucket.find((each) => !each.use.isInferred && !isOwn(each)))
        .find((each) => each);
      if (write) return { meant, write };
    }
  }
  return undefined;
}

const typosOf = memoize((project: Project) => {
  const written = new Set<string>();
  for (const { use, pattern } of topicIndexOf(project).uses) {
    if (use.role !== "write" || use.isInferred) continue;
    for (const level of pattern) if (isLiteral(level)) written.add(level);
  }
  return typosAmong(written);
});

function actionsReading(level: string): string {
  return lot`
    DEFINE ACTION RememberRecipe
    ON TOPIC "hmi/mixer/choice" DO
        KEEP TOPIC "state/mixer/recipe" WITH PAYLOAD

    DEFINE ACTION StartMixer
    ON TOPIC "hmi/mixer/start" DO
        PUBLISH TOPIC "commands/mixer" WITH (GET TOPIC "state/mixer/${level}")`;
}
