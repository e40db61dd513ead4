import { brokerDoes } from "../../src/language/broker-versions.js";
import { entriesNamed } from "../../src/project/lookup.js";
import type { Project } from "../../src/project/project.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { heartbeat } from "../examples.js";
import { adviceOnMethod, CALL_PYTHON, foreignCallIn } from "../queries/forms/method-advice.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "foreign-method",
  severity: "error",
  summary: "A call after a dot has lower-case letters, as in JavaScript or Python.",
  why: "No broker has such a method or library. Those after 2.22 have methods, and all are in capitals.",
  examples: {
    bad: heartbeat({ value: 'Math.floor(GET TOPIC "state/speed")' }),
    good: heartbeat({ value: '(GET TOPIC "state/speed" AS INT)' }),
  },
  check({ definitions, project, report }) {
    for (const definition of judged(definitions)) {
      for (const access of findExpressions(definition, "access")) {
        const method = foreignCallIn(access);
        if (!method) continue;
        const owner = access.target.kind === "name" ? access.target.name.text : "";
        report({
          span: method.span,
          message: `LoT has no \`${owner}.${method.text}(…)\`, on any broker.`,
          help: helpFor(project, owner, method.text),
        });
      }
    }
  },
});

function helpFor(project: Project, owner: string, method: string): string {
  if (entriesNamed(project, "python", owner).length > 0)
    return `Write \`CALL PYTHON "${owner}.${method}"\`, with \`WITH (…)\` and \`RETURN AS {name}\` under it.`;
  // `Math.log` is a logarithm, and `console.log` is not.
  const advice = /^math$/i.test(owner) && /^log/i.test(method) ? undefined : adviceOnMethod(method);
  const hasMethods = brokerDoes("take-newer-forms", project.settings.brokerVersion);
  if (!advice?.newer || !hasMethods) return advice?.help ?? CALL_PYTHON;
  return `Write \`${advice.newer.startsWith(".") ? "{x}" : ""}${advice.newer}\`.`;
}
