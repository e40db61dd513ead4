import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { ofKind, writtenNameOf } from "../queries/nodes.js";
import { wordsOf } from "../queries/words/names.js";
import { VERBS } from "../queries/words/verbs.js";

export default defineRule<{ verbs: readonly string[] }>({
  id: "action-verb-first",
  severity: "off",
  summary: "The name of an action does not start with a verb.",
  why: "A verb tells an action from a model at a glance. The rule is off by default, since no list of verbs is complete.",
  options: { verbs: { default: [], description: "More verbs, beside the common English ones." } },
  examples: { bad: heartbeat({ name: "Heartbeat" }), good: heartbeat({ name: "SendHeartbeat" }) },
  check({ cell, definitions, options, report }) {
    for (const action of ofKind(definitions, "action")) {
      const name = writtenNameOf(cell, action);
      const words = wordsOf(name.text);
      const [first] = words;
      if (first === undefined || VERBS.has(first) || options.verbs.some((verb) => verb.toLowerCase() === first))
        continue;
      report({
        span: name.span,
        message: `\`${name.text}\` does not start with a known verb.`,
        help: `Start with what it does, such as \`Send\` or \`Check\`, or add \`${first}\` to the option \`verbs\`.`,
      });
    }
  },
});
