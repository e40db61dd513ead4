import { asCode, listed } from "../../src/base/text.js";
import { isSystemTopic, mayMatch, type Level } from "../../src/project/topics/pattern.js";
import { isExternalTopic } from "../../src/project/topics/topic-index.js";
import { topicUsesOf } from "../../src/project/topics/topic-uses.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { judged } from "../queries/nodes.js";
import { filtersUnder } from "../queries/topics/namespaces.js";
import { suggestionFor } from "../queries/words/suggestion.js";

export default defineRule({
  id: "topic-namespace",
  severity: "warning",
  summary: "A topic is written outside the project's namespaces.",
  why:
    "Dashboards, bridges and access rules go by prefix, and miss what lies elsewhere. The rule runs only if " +
    "`namespaces` is set, or AGENTS.md lists them under Topic Hierarchy.",
  examples: {
    bad: heartbeat({ topic: "status/heartbeat" }),
    good: heartbeat({ topic: "system/heartbeat" }),
    files: { "lot.config.json": '{ "namespaces": ["sensors/", "system/"] }' },
  },
  check({ definitions, project, report }) {
    const { namespaces, conventions } = project.settings;
    if (!namespaces?.length) return;
    for (const definition of judged(definitions)) {
      const reported = new Set<Level | undefined>();
      for (const use of topicUsesOf(project, definition)) {
        const { pattern } = use;
        if (use.role !== "write" || pattern.length === 0 || reported.has(pattern[0])) continue;
        if (isSystemTopic(pattern) || isExternalTopic(project, use.pattern)) continue;
        if (filtersUnder(namespaces).some((filter) => mayMatch(pattern, filter))) continue;
        reported.add(pattern[0]);
        const meant = suggestionFor(`${pattern[0] ?? ""}/`, namespaces);
        const choices = listed(asCode(namespaces), "or");
        report({
          span: use.span,
          severity: conventions?.hasTemplateNamespaces ? "info" : undefined,
          message: `\`${use.text}\` lies in none of the project's namespaces.`,
          help: meant ? `Did you mean \`${meant}\`?` : `Put it under ${choices}, or add its prefix to that list.`,
        });
      }
    }
  },
});
