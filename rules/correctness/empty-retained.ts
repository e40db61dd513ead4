import { lot } from "../../src/base/dedent.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { onlyValueOf } from "../queries/actions/only-value.js";
import { judged } from "../queries/nodes.js";

export default defineRule({
  id: "empty-retained",
  severity: "warning",
  summary: 'An action publishes `""` with `RETAIN`.',
  why: "An MQTT client clears a retained message that way, but broker 2.22.0 drops such a publish, and the old message stays.",
  examples: { bad: clearingWith('""'), good: clearingWith('"none"') },
  check({ definitions, report }) {
    for (const definition of judged(definitions)) {
      for (const { value, retain } of findStatements(definition, "publish-topic")) {
        const sent = retain ? onlyValueOf(definition, value) : undefined;
        if (sent?.kind !== "string" || sent.text !== "") continue;
        report({
          span: value.span,
          message: "Broker 2.22.0 drops an empty message with `RETAIN`, so the old one stays on the topic.",
          help: 'Publish a marker such as `"none"`.',
        });
      }
    }
  },
});

function clearingWith(value: string): string {
  return lot`
    DEFINE ACTION ClearJamAlert
    ON TOPIC "hmi/packer/acknowledge" DO
        PUBLISH TOPIC "alerts/packer/jam" WITH ${value} RETAIN`;
}
