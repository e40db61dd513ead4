import { lot } from "../../src/base/dedent.js";
import { safeFix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { blockFactsOf } from "../../src/project/routes/route-types.js";
import { defineRule } from "../define-rule.js";
import { routesOfType } from "../queries/route-blocks.js";

export default defineRule({
  id: "single-quoted-number",
  severity: "warning",
  summary: "A bridge setting is a number in single quotes.",
  why: "Broker 2.14 refuses the whole bridge, so nothing is forwarded; from that version it is an error. Silent on 1.x, whose samples use this form.",
  fix: "safe",
  examples: { bad: bridgeWithPort("'8883'"), good: bridgeWithPort("8883") },
  check({ definitions, project, report }) {
    const isRefused = brokerDoes("refuse-single-quoted-numbers", project.settings.brokerVersion);
    if (isRefused === false) return;
    for (const route of routesOfType(definitions, "MQTT_BRIDGE")) {
      for (const block of route.blocks) {
        for (const { key, value } of block.settings) {
          if (value.kind !== "string" || value.quote !== "'" || !/^-?\d+(?:\.\d+)?$/.test(value.text)) continue;
          // Digits that are text, such as a client id, would lose their leading zeros as a number.
          const isText = blockFactsOf(route, block)?.keys.get(key.text)?.type === "string";
          const gap = key.span.end === value.span.start ? " " : "";
          report({
            span: value.span,
            message: `Broker 2.14 and later refuse a number in single quotes for \`${key.text}\`.`,
            help: isText ? "Use double quotes." : "Remove the quotes.",
            fix: safeFix(replace(value.span, isText ? `"${value.text}"` : gap + value.text)),
            severity: isRefused ? "error" : undefined,
          });
        }
      }
    }
  },
});

function bridgeWithPort(port: string): string {
  return lot`
    DEFINE ROUTE DepotBridge WITH TYPE MQTT_BRIDGE
        ADD DESTINATION_CONFIG
            WITH BROKER_ADDRESS "depot.example"
            WITH BROKER_PORT ${port}`;
}
