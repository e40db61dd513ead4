import { closestWord } from "../../src/base/near-miss.js";
import { PERMISSION_TAGS } from "../../src/language/access/built-in-rules.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { ruleAllowing } from "../examples.js";

export default defineRule<{ permissions: readonly string[] }>({
  id: "unknown-permission",
  severity: "warning",
  summary: "`USER HAS` names a permission that the broker does not have.",
  why: "From 2.21 the test is false for every user, without any message, so it is an error there. Silent on 1.x, where a site can make its own permissions.",
  options: { permissions: { default: [], description: "More permissions that the broker has." } },
  examples: {
    bad: ruleAllowing("USER HAS AllowedRecipeChanges"),
    good: ruleAllowing('USER IN GROUP "recipe-editors"'),
  },
  check({ definitions, project, options, report }) {
    const areTagsFixed = brokerDoes("have-fixed-permission-tags", project.settings.brokerVersion);
    if (areTagsFixed === false) return;
    const known = [...PERMISSION_TAGS, ...options.permissions];
    for (const definition of definitions) {
      for (const test of findExpressions(definition, "user-has")) {
        if (known.includes(test.permission.text)) continue;
        const meant = closestWord(test.permission.text, known);
        report({
          span: test.permission.span,
          message: `Broker 2.21 and later have no permission \`${test.permission.text}\`, so this is false for every user.`,
          help: meant ? `Did you mean \`${meant}\`?` : "Put the users in a group, and test it with `USER IN GROUP`.",
          severity: areTagsFixed ? "error" : undefined,
        });
      }
    }
  },
});
