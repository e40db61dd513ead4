import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { memoize } from "../../src/base/memoize.js";
import type { Project } from "../../src/project/project.js";
import type { TopicPattern } from "../../src/project/topics/pattern.js";
import { topicIndexOf, type IndexedUse } from "../../src/project/topics/topic-index.js";
import { topicTrieOf, type Bucket } from "../../src/project/topics/topic-trie.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { defineRule } from "../define-rule.js";

export default defineRule({
  id: "keep-no-delivery",
  severity: "warning",
  summary: "`KEEP TOPIC` writes a topic that a route is waiting for.",
  why: "A kept value is stored and never sent, so the event does not run and the tag is not written.",
  fix: "unsafe",
  examples: { bad: actionThat("KEEP"), good: actionThat("PUBLISH") },
  check({ definitions, project, report }) {
    if (project.extent === "fragment") return;
    for (const definition of definitions) {
      for (const { statement, pattern, text } of topicUsesOf(project, definition)) {
        if (statement?.kind !== "keep-topic") continue;
        const waiting = starvedListenersOf(project).covering(pattern)[0]?.[0];
        if (!waiting || lastValueReadsOf(project).overlapping(pattern).length > 0) continue;
        const { entry, use } = waiting;
        report({
          span: statement.verbSpan,
          message: `The ${use.via === "tag-write" ? "tag" : "event"} \`${use.block?.name?.text ?? ""}\` of \`${entry.name}\` waits for \`${text}\`, but \`KEEP\` sends nothing.`,
          help: "Write `PUBLISH TOPIC`.",
          fix: unsafeFix(replace(statement.verbSpan, "PUBLISH")),
        });
      }
    }
  },
});

/** The events and writable tags to which nothing in the project may send a message. */
const starvedListenersOf = memoize((project: Project) => {
  const { uses, writes, isMentioned } = topicIndexOf(project);
  const listeners = uses.filter(
    ({ use }) => (use.via === "event-source" || use.via === "tag-write") && !use.isInferred,
  );
  const isSentTo = (pattern: TopicPattern): boolean => writes.overlapping(pattern).some(hasDelivery);
  return topicTrieOf(
    listeners.filter(({ pattern }) => !pattern.includes("#") && !isSentTo(pattern) && !isMentioned(pattern)),
  );
});

const hasDelivery = memoize((writes: Bucket<IndexedUse>) => writes.some(({ use }) => !use.isKept));

/** A model's field that is no trigger takes the last value, as `GET TOPIC` does. */
const lastValueReadsOf = memoize((project: Project) =>
  topicTrieOf(
    topicIndexOf(project).uses.filter(
      ({ use }) => use.role === "get" || (use.via === "bound-field" && !use.field?.isTrigger),
    ),
  ),
);

function actionThat(verb: string): string {
  return lot`
    DEFINE ROUTE KilnHistory WITH TYPE POSTGRESQL
        ADD SQL_CONFIG
            WITH SERVER "db.example"
        ADD EVENT SaveFiring
            WITH SOURCE_TOPIC "history/firing"
            WITH QUERY "INSERT INTO firing (code) VALUES ('{payload.json.code}')"

    DEFINE ACTION ArchiveFiring
    ON TOPIC "kiln/done" DO
        ${verb} TOPIC "history/firing" WITH PAYLOAD`;
}
