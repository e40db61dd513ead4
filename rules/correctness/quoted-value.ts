import { lot } from "../../src/base/dedent.js";
import { variablesOf } from "../../src/language/variables.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Action, Expression } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { ofKind, sidesOf } from "../queries/nodes.js";

export default defineRule({
  id: "quoted-value",
  severity: "warning",
  summary:
    "A string stands where a value is meant: a keyword, a variable or a topic in quotes, or a route's placeholder in an action.",
  why: "An action takes a string as it is. Only `SET` names a variable in quotes, and only routes fill in `{payload}`.",
  needsContext: true,
  examples: { bad: publishing('"Door is {payload}"'), good: publishing('"Door is " + PAYLOAD') },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      // What is only kept may be a template, for a `REPLACE` elsewhere.
      for (const { value } of findStatements(action, "publish-topic"))
        sentAsText(action, withoutBrackets(value)).forEach(report);
      for (const { source } of findExpressions(action, "get-json")) {
        const json = withoutBrackets(source);
        if (json.kind !== "string" || /^\s*[[{]/.test(json.text)) continue;
        const help = variableHelp(action, json.text) ?? 'Read it from `PAYLOAD`, a `{variable}` or `(GET TOPIC "…")`.';
        report({ span: json.span, message: "`GET JSON` looks in this very text, which is no JSON.", help });
      }
      for (const { side, other } of findExpressions(action, "comparison").flatMap(sidesOf)) {
        const help = side.kind === "string" && other.kind === "string" && variableHelp(action, side.text);
        if (help) report({ span: side.span, message: "This compares two fixed texts, and reads no variable.", help });
      }
    }
  },
});

function variableHelp(action: Action, name: string): string | undefined {
  return variablesOf(action).has(name) ? `For the variable, write \`{${name}}\`.` : undefined;
}

function sentAsText(action: Action, value: Expression): Finding[] {
  if (value.kind !== "string") return [];
  const { span, text } = value;
  if (text === "PAYLOAD")
    return [{ span, message: "This sends the word `PAYLOAD`, and not the message.", help: "Drop the quotes." }];
  const [placeholder, name = ""] = /\{(payload|timestamp|topic)(?:\.[\w.]+)?\}/i.exec(text) ?? [];
  // `braces-in-string` reports the name of a variable.
  if (!placeholder || variablesOf(action).has(name)) return [];
  const help = 'Join the parts, as in `"at " + TIMESTAMP "ISO" + ": " + PAYLOAD`.';
  return [{ span, message: `An action does not fill in \`${placeholder}\`, so it is sent as it is.`, help }];
}

function publishing(value: string): string {
  return lot`
    DEFINE ACTION LogDoor
    ON TOPIC "sensors/oven/door" DO
        PUBLISH TOPIC "system/door_log" WITH ${value}`;
}
