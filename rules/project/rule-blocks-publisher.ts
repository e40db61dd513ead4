import { lot } from "../../src/base/dedent.js";
import { memoize } from "../../src/base/memoize.js";
import type { KnownClient } from "../../src/language/access/conditions.js";
import { certainlyAllows } from "../../src/language/access/verdict.js";
import { placeOf } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import type { TopicPattern } from "../../src/project/topics/pattern.js";
import type { Bucket } from "../../src/project/topics/topic-trie.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { isInUnreadText } from "../../src/project/unread-text.js";
import { defineRule } from "../define-rule.js";
import { rulesOfScope, type RuleEntry } from "../queries/rule-index.js";

const CHECKED_WRITES = new Set(["publish-model", "event-destination", "tag-value"]);

export default defineRule({
  id: "rule-blocks-publisher",
  severity: "warning",
  summary: "A `Publish` rule denies what a route or a `PUBLISH MODEL` of the project publishes.",
  why: "On broker 2.14.3 these pass through the rules under an empty user name, unlike `PUBLISH TOPIC`, so their messages are dropped. Admit that name only while anonymous login is off.",
  examples: {
    bad: modelGuardedBy('USER IN GROUP "quality"'),
    good: modelGuardedBy('USER IN GROUP "quality" OR USER IS ""'),
  },
  check({ definitions, project, report }) {
    // A rule that we cannot read may be the one that decides.
    if (isInUnreadText(project, "Publish")) return;
    for (const definition of definitions) {
      const reported = new Set<RuleEntry>();
      for (const { via, isKept, pattern, span, text, statement } of topicUsesOf(project, definition)) {
        const blocker = CHECKED_WRITES.has(via) && !isKept ? blockerOf(project, pattern) : undefined;
        if (!blocker || reported.has(blocker)) continue;
        reported.add(blocker);
        report({
          span: statement?.kind === "send-model" ? statement.model.span : span,
          message: `The rule \`${blocker.entry.name}\` (${placeOf(blocker.entry)}) blocks \`${text}\`: ${statement ? "`PUBLISH MODEL`" : "a route"} publishes under an empty user name.`,
          help: 'Let the rule allow `USER IS ""`, and keep anonymous login off.',
        });
      }
    }
  },
});

function blockerOf(project: Project, pattern: TopicPattern): RuleEntry | undefined {
  const rules = rulesOfScope(project, "Publish");
  const denials = rules.covering(pattern).flatMap((bucket) => firstDenialIn(bucket) ?? []);
  return denials.find(({ rule }) =>
    rules.overlapping(pattern).every(([first]) => first.rule.priority.value >= rule.priority.value),
  );
}

const firstDenialIn = memoize((bucket: Bucket<RuleEntry>) =>
  bucket.find(({ rule }) => certainlyAllows(rule, NAMELESS_USER) === false),
);

const NAMELESS_USER: KnownClient = { user: "", hasTag: () => false, isInGroup: () => false };

function modelGuardedBy(condition: string): string {
  return lot`
    DEFINE MODEL ScrapRecord COLLAPSED
        ADD STRING "reason"

    DEFINE ACTION ReportScrap
    ON TOPIC "press/scrap" DO
        PUBLISH MODEL ScrapRecord TO "quality/scrap" WITH
            reason = PAYLOAD

    DEFINE RULE GuardQuality WITH PRIORITY 200 FOR Publish TO TOPIC "quality/#"
        IF ${condition} THEN
            ALLOW
        ELSE
            DENY`;
}
