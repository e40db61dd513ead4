import { lot } from "../../src/base/dedent.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { ofKind, withoutCasts } from "../queries/nodes.js";

export default defineRule({
  id: "json-from-python-result",
  severity: "info",
  summary: "`GET JSON` reads the result of `CALL PYTHON`.",
  why: "It fails at run time on broker 2.14, where it is an error. Silent on 1.x and from 2.21, which document it.",
  examples: {
    bad: publishing('(GET JSON "peak" IN {result})'),
    good: publishing("{result}"),
    files: { "Spectrum.py": "# Script Name: Spectrum\nfrom vibration import analyse\n" },
  },
  check({ definitions, project, report }) {
    const fails = brokerDoes("fail-on-json-of-python-result", project.settings.brokerVersion);
    if (fails === false) return;
    for (const action of ofKind(definitions, "action")) {
      const unreported = new Set(findStatements(action, "call-python").map(({ result }) => result?.text));
      for (const { span, source } of findExpressions(action, "get-json")) {
        const value = withoutCasts(source);
        if (value.kind !== "variable" || !unreported.delete(value.name.text)) continue;
        report({
          span,
          severity: fails ? "error" : undefined,
          message: `On broker 2.14, \`GET JSON\` fails on \`{${value.name.text}}\`, the result of \`CALL PYTHON\`.`,
          help: "Let the function return the one value that is needed. Brokers 1.x, 2.21 and later are not affected.",
        });
      }
    }
  },
});

function publishing(value: string): string {
  return lot`
    DEFINE ACTION AnalyseVibration
    ON TOPIC "sensors/spindle/samples" DO
        CALL PYTHON "Spectrum.analyse"
            WITH (PAYLOAD)
            RETURN AS {result}
        PUBLISH TOPIC "processed/spindle" WITH ${value}`;
}
