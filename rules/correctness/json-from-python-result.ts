import { lot } from "../../src/base/dedent.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Action, Expression } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { onlyValueOf } from "../queries/actions/only-value.js";
import { ofKind, parentsIn, withoutCasts } from "../queries/nodes.js";

export default defineRule({
  id: "json-from-python-result",
  severity: "info",
  summary: "`GET JSON` reads the result of `CALL PYTHON`.",
  why: "It fails at run time on broker 2.14, where it is an error. With `brokerVersion` 2.22.0, a read with a cast other than `AS STRING` is a warning if it is in brackets or reads a copy of the result. Otherwise silent on 1.x and from 2.21, which document it.",
  examples: {
    bad: publishing('(GET JSON "peak" IN {result})'),
    good: publishing("{result}"),
    files: { "Spectrum.py": "# Script Name: Spectrum\nfrom vibration import analyse\n" },
  },
  check({ definitions, project, report }) {
    if (brokerDoes("fail-on-cast-json-of-python-result", project.settings.brokerVersion))
      ofKind(definitions, "action").flatMap(failingCasts).forEach(report);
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

function failingCasts(action: Action): Finding[] {
  const results = new Set(findStatements(action, "call-python").map(({ result }) => result?.text));
  const isResult = (value: Expression): boolean => value.kind === "variable" && results.has(value.name.text);
  return findExpressions(action, "cast").flatMap((cast): Finding[] => {
    const read = withoutBrackets(cast.operand);
    if (cast.type === "STRING" || read.kind !== "get-json") return [];
    const source = withoutBrackets(read.source);
    const message = "On broker 2.22.0, this read of a Python result fails at run time:";
    if (!isResult(source)) {
      const help = "Read the variable that `RETURN AS` names.";
      return isResult(onlyValueOf(action, source))
        ? [{ span: cast.span, severity: "warning", message: `${message} it casts, and reads a copy.`, help }]
        : [];
    }
    const help = 'Drop the brackets: `SET "value" WITH GET JSON "key" IN {result} AS DOUBLE`, on a line of its own.';
    return parentsIn(action).get(cast)?.kind === "group"
      ? [{ span: cast.span, severity: "warning", message: `${message} it casts, and is in brackets.`, help }]
      : [];
  });
}

function publishing(value: string): string {
  return lot`
    DEFINE ACTION AnalyseVibration
    ON TOPIC "sensors/spindle/samples" DO
        CALL PYTHON "Spectrum.analyse"
            WITH (PAYLOAD)
            RETURN AS {result}
        PUBLISH TOPIC "processed/spindle" WITH ${value}`;
}
