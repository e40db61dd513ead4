import { lot } from "../../src/base/dedent.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { RESERVED_WORDS } from "../../src/syntax/keywords.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";

/** Words that the broker reserves although actions and models have no use for them. The full list is not published. */
const ALSO_RESERVED = new Set(["DEVICE", "EVENT", "UNIT", "TAG", "TYPE", "ALARM", "METRIC"]);

export default defineRule({
  id: "reserved-name",
  severity: "warning",
  summary: "A model's name is a keyword, in any letter case.",
  why: "Broker 2.21 and later refuse the model, so there it is an error. Silent on 1.x.",
  examples: { bad: modelNamed("Device"), good: modelNamed("DeviceStatus") },
  check({ definitions, project, report }) {
    const isRefused = brokerDoes("refuse-keyword-as-model-name", project.settings.brokerVersion);
    if (isRefused === false) return;
    for (const { name } of ofKind(definitions, "model")) {
      const word = name.text.toUpperCase();
      if (!RESERVED_WORDS.has(word) && !ALSO_RESERVED.has(word)) continue;
      report({
        span: name.span,
        severity: isRefused ? "error" : undefined,
        message: `Broker 2.21 and later refuse a model named \`${name.text}\`, since \`${word}\` is a keyword.`,
        help: `Add a second word, as in \`${name.text}Record\`.`,
      });
    }
  },
});

function modelNamed(name: string): string {
  return lot`
    DEFINE MODEL ${name} COLLAPSED
        ADD STRING "serial_number"`;
}
