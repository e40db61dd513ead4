import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { isPascalCase, toPascalCase } from "../queries/words/names.js";
import { judged } from "../queries/nodes.js";
import { renameDefinition } from "../queries/references/rename.js";

export default defineRule({
  id: "entity-name-case",
  severity: "warning",
  summary: "The name of an action, model, route or rule is not in PascalCase.",
  why: "Names are case-sensitive, and one style spares everyone a guess. The fix renames the references too; the broker keeps the old name until it is removed.",
  fix: "unsafe",
  examples: { bad: heartbeat({ name: "send_heartbeat" }), good: heartbeat({ name: "SendHeartbeat" }) },
  check({ definitions, project, report }) {
    for (const { kind, name } of judged(definitions)) {
      if (isPascalCase(name.text)) continue;
      const meant = toPascalCase(name.text);
      const edits = meant === undefined ? undefined : renameDefinition(project, kind, name.text, meant);
      report({
        span: name.span,
        message: `The ${kind} name \`${name.text}\` is not in PascalCase.`,
        help: meant ? `Write \`${meant}\`.` : "Start it with a capital letter, and use only letters and digits.",
        fix: edits && { safety: "unsafe", edits },
      });
    }
  },
});
