import { lot } from "../../src/base/dedent.js";
import { unsafeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { mustMatch } from "../../src/project/topics/pattern.js";
import { topicIndexOf } from "../../src/project/topics/topic-index.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { defineRule } from "../define-rule.js";
import { filtersUnder } from "../queries/topics/namespaces.js";
import { ofKind } from "../queries/nodes.js";

export default defineRule({
  id: "publish-internal-state",
  severity: "warning",
  summary: "`PUBLISH TOPIC` writes under one of `internalNamespaces`, and nothing in the project listens.",
  why: "It sends the action's working state to every subscriber. `KEEP TOPIC` stores it for `GET TOPIC` and tells no one. A write with `RETAIN` is left alone: it outlives a restart.",
  fix: "unsafe",
  examples: { bad: storedBy("PUBLISH"), good: storedBy("KEEP") },
  check({ definitions, project, report }) {
    const internal = filtersUnder(project.settings.internalNamespaces);
    for (const action of ofKind(definitions, "action")) {
      for (const { statement, role, pattern, span, text } of topicUsesOf(project, action)) {
        if (statement?.kind !== "publish-topic" || statement.retain || role !== "write") continue;
        if (!internal.some((filter) => pattern.length >= filter.length && mustMatch(pattern, filter))) continue;
        const index = topicIndexOf(project);
        if (index.listens.overlapping(pattern).length > 0 || index.isMentioned(pattern)) continue;
        report({
          span: { start: statement.span.start, end: span.end },
          message: `\`${text}\` is internal state, and is sent to every subscriber.`,
          help: `Write \`KEEP TOPIC\`${statement.qos === undefined ? "" : `, without \`QOS${statement.qos}\``}.`,
          fix: statement.qos === undefined ? unsafeFix(replace(statement.verbSpan, "KEEP")) : undefined,
        });
      }
    }
  },
});

function storedBy(verb: string): string {
  return lot`
    DEFINE ACTION RememberTool
    ON TOPIC "sensors/lathe/tool" DO
        ${verb} TOPIC "state/lathe/tool" WITH PAYLOAD`;
}
