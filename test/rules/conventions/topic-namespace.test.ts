import topicNamespace from "../../../rules/conventions/topic-namespace.js";
import { action } from "../../support/snippets.js";
import { testRule } from "../../support/test-rule.js";

const settings = { namespaces: ["alerts/", "plc/line1/#", "site/<name>/out/"] };

testRule(topicNamespace, {
  "marks a first level once": {
    text: action('PUBLISH TOPIC «"alert/a"» WITH 1', 'KEEP TOPIC "alert/b" WITH 1', 'KEEP TOPIC «"x/b"» WITH 1'),
    settings,
    severity: "warning",
    help: "`alerts/`",
  },
  "holds a write to every level of a prefix": { text: action('PUBLISH TOPIC «"plc/line2/a"» WITH 1'), settings },
  "lets an unknown level be anything": {
    text: action(
      'PUBLISH TOPIC "plc/" + {line} + "/a" WITH 1',
      'PUBLISH TOPIC {root} + "/a" WITH 1',
      "PUBLISH TOPIC {topic} WITH 1",
    ),
    settings,
  },
  "lets a blank in a prefix be anything": { text: action('PUBLISH TOPIC "site/north/out/a" WITH 1'), settings },
  "leaves reads, system topics and external topics alone": {
    text: action('PUBLISH TOPIC "$SYS/a" WITH 1', 'PUBLISH TOPIC "erp/a" WITH GET TOPIC "x"'),
    settings: { ...settings, externalTopics: ["erp/#"] },
  },
  "softens the list of a template that nobody adapted": {
    text: action('PUBLISH TOPIC «"x/a"» WITH 1'),
    files: { "AGENTS.md": "For [describe your system].\n\n## Topic Hierarchy\n\n- alerts/ for people\n" },
    severity: "info",
  },
  "does not run without a list": action('PUBLISH TOPIC "x/a" WITH 1'),
});
