import { defineRule } from "../define-rule.js";
import { forwardingTo } from "../examples.js";
import { unsetReadsOf } from "../queries/actions/unset-reads.js";
import { variablesOf } from "../../src/language/variables.js";
import { ofKind } from "../queries/nodes.js";
import { suggestionFor } from "../queries/words/suggestion.js";

/** What an action writes for the values that a route, or another language, has a name for. */
const BUILT_IN_VALUES: readonly (readonly [RegExp, string])[] = [
  [/^(?:payload|msg)$/i, "PAYLOAD"],
  [/^(?:timestamp|now)$/i, 'TIMESTAMP "ISO"'],
  [/^(?:source_)?topic$/i, "TOPIC POSITION 1"],
  [/^clientid$/i, "CLIENTID"],
  [/^env$/, 'GET ENV "NAME"'],
  [/^secret$/, 'GET SECRET "NAME"'],
];

export default defineRule({
  id: "variable-before-set",
  severity: "error",
  summary: "An action reads a variable that nothing has set.",
  why:
    "A variable lasts for one run of one action, and its name is case-sensitive. The broker compiles an action when " +
    "it first runs, so a typo shows only after the deploy. A variable that only some paths set is a warning.",
  needsContext: true,
  examples: { bad: forwardingTo('"processed/doors/" + {oven}'), good: forwardingTo('"processed/doors/" + {oven_id}') },
  check({ cell, definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      const reads = unsetReadsOf(action, cell.text);
      if (reads.length === 0) continue;
      const variables = variablesOf(action);
      const known = [...variables.values()].filter(({ writes }) => writes.length > 0).map(({ name }) => name);
      for (const { name, isSometimesSet } of reads) {
        const { span, text } = name;
        if (isSometimesSet) {
          const help = "Give it a value before the `IF`, or set it in every branch and in an `ELSE`.";
          report({ span, severity: "warning", message: `\`${text}\` is set on only some of the paths to here.`, help });
        } else if (variables.get(text)?.writes.length) {
          const help = "Set it before this line. To carry a value from run to run, use `KEEP TOPIC` and `GET TOPIC`.";
          report({ span, message: `\`${text}\` is read before it is set.`, help });
        } else {
          const meant = suggestionFor(text, known);
          const builtIn = BUILT_IN_VALUES.find(([pattern]) => pattern.test(text))?.[1];
          const help = builtIn
            ? `Write \`${builtIn}\`, without braces: placeholders belong in routes.`
            : meant
              ? `Did you mean \`${meant}\`?`
              : `Add \`SET "${text}" WITH …\` before this line.`;
          report({ span, message: `\`${action.name.text}\` never sets \`${text}\`.`, help });
        }
      }
    }
  },
});
