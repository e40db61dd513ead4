// What the rules on casts share: which operands need one, what to call them, and how to add it.
import { insert, replace, type Edit } from "../../../src/base/edit.js";
import type { Expression } from "../../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../../src/syntax/tree/walk.js";
import type { Operand } from "./value-kind.js";

export function isTextButNoLiteral({ kind, expression }: Operand): boolean {
  return kind === "text" && (!expression || withoutBrackets(expression).kind !== "string");
}

/** How a sentence starts that is about an operand. It quotes no string, which might be a secret. */
export function subjectOf({ expression }: Operand): string {
  const value = expression && withoutBrackets(expression);
  switch (value?.kind) {
    case "variable":
      return `\`{${value.name.text}}\``;
    case "topic-position":
      return `\`TOPIC POSITION ${value.position.value}\``;
    case "payload":
      return "`PAYLOAD`";
    case "get-topic":
    case "get-json":
    case "get-env":
      return `This \`${value.kind.toUpperCase().replace("-", " ")}\``;
    default:
      return "This value";
  }
}

export function castAdvice({ expression }: Operand): string {
  const value = expression && withoutBrackets(expression);
  if (!value || value.kind === "arithmetic")
    return "`+` joins text: put the arithmetic in brackets, and cast its operands.";
  if (value.kind === "cast") return "Write `AS DOUBLE` or `AS INT` for `AS STRING`.";
  if (value.kind === "payload") return "Write `(PAYLOAD AS DOUBLE)`, or `AS INT`.";
  if (value.kind !== "variable") return "Add `AS DOUBLE` or `AS INT` after it.";
  return `Write \`({${value.name.text}} AS DOUBLE)\`, or cast the value where it is set.`;
}

/** Empty for joined text, where a cast would hide the mistake. The cast is bracketed: after a divisor it comes too late. */
export function castEdits(expression: Expression | undefined): Edit[] {
  const value = expression && withoutBrackets(expression);
  if (!value || value.kind === "arithmetic") return [];
  const { start, end } = value.span;
  if (value.kind === "cast") return [replace({ start: end - "STRING".length, end }, "DOUBLE")];
  return value === expression ? [insert(start, "("), insert(end, " AS DOUBLE)")] : [insert(end, " AS DOUBLE")];
}
