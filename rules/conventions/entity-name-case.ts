import { renamingFix } from "../../src/base/diagnostic.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { judged, writtenNameOf } from "../queries/nodes.js";
import { isPascalCase, toPascalCase } from "../queries/words/names.js";

export default defineRule({
  id: "entity-name-case",
  severity: "warning",
  summary: "The name of an action, model, route or rule is not in PascalCase.",
  why: "Names are case-sensitive, and one style spares everyone a guess. The fix is that of `lot rename`; the broker keeps the old name until it is removed.",
  fix: "unsafe",
  examples: { bad: heartbeat({ name: "send_heartbeat" }), good: heartbeat({ name: "SendHeartbeat" }) },
  check({ cell, definitions, report }) {
    for (const definition of judged(definitions)) {
      const [{ kind }, name] = [definition, writtenNameOf(cell, definition)];
      if (isPascalCase(name.text)) continue;
      const meant = toPascalCase(name.text);
      report({
        span: name.span,
        message: `The ${kind} name \`${name.text}\` is not in PascalCase.`,
        help: meant ? `Write \`${meant}\`.` : "Start it with a capital letter, and use only letters and digits.",
        respellings: [{ written: name.text, meant }],
        fix:
          meant === undefined
            ? undefined
            : renamingFix("unsafe", {
                kind,
                from: definition.name.text,
                to: definition.name.text.slice(0, -name.text.length) + meant,
              }),
      });
    }
  },
});
