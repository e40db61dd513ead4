import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { memoize } from "../../src/base/memoize.js";
import type { Project } from "../../src/project/project.js";
import type { IndexedUse } from "../../src/project/topics/topic-index.js";
import type { Bucket } from "../../src/project/topics/topic-trie.js";
import { allTopicUsesOf } from "../../src/project/topics/topic-uses.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { modelSentBy, writersOf, writesAnyTopic } from "../queries/topics/writers.js";

export default defineRule({
  id: "unretained-topic",
  severity: "warning",
  summary: "`TOPIC EXISTS` tests a topic that the project writes, but never with `RETAIN`.",
  why: "The test sees only retained messages, so it is false for a topic that is kept or published without `RETAIN`. If a client retains a message there, list the topic in `externalTopics`.",
  examples: { bad: enrolling(""), good: enrolling(" RETAIN") },
  check({ definitions, project, report }) {
    for (const definition of definitions) {
      const tests = findExpressions(definition, "topic-exists");
      if (tests.length === 0 || writesAnyTopic(project)) continue;
      const usesAt = groupBy(allTopicUsesOf(project, definition), ({ span }) => span);
      for (const { topic, span } of tests) {
        const read = usesAt.get(topic.span)?.[0];
        const writers = read && writersOf(project, read);
        const writer = writers?.[0]?.[0];
        if (!read || !writer || !writers.every(neverRetainsIn(project))) continue;
        report({
          span,
          message: `\`TOPIC EXISTS\` sees only retained messages, and \`${writer.entry.name}\` writes \`${read.text}\` without \`RETAIN\`.`,
          help: "Write it with `PUBLISH TOPIC … RETAIN`, or compare its value, from `GET TOPIC`.",
        });
      }
    }
  },
});

const neverRetainsIn = memoize((project: Project) =>
  memoize((writes: Bucket<IndexedUse>) =>
    writes.every((write) => {
      const { statement } = write.use;
      if (statement?.kind === "publish-topic") return !statement.retain;
      return statement?.kind === "keep-topic" || modelSentBy(project, write)?.retain === false;
    }),
  ),
);

function enrolling(flag: string): string {
  return lot`
    DEFINE ACTION EnrolScale
    ON TOPIC "hmi/enrol/+" DO
        PUBLISH TOPIC "config/scales/+" WITH "enrolled"${flag}

    DEFINE RULE AdmitScales WITH PRIORITY 200 FOR Publish TO TOPIC "scales/#"
        IF TOPIC EXISTS "config/scales/" + CLIENTID THEN
            ALLOW
        ELSE
            DENY`;
}
