import { unsafeFix, type Fix } from "../../src/base/diagnostic.js";
import { replace } from "../../src/base/edit.js";
import { bracedNamesIn, namesInStringsOf, variablesOf, type BracedName } from "../../src/language/variables.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Expression, StringLiteral } from "../../src/syntax/tree/tree.js";
import { expressionsUnder } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { forwardingTo } from "../examples.js";
import { ofKind, parentsIn } from "../queries/nodes.js";

export default defineRule({
  id: "braces-in-string",
  severity: "warning",
  summary: "A string in an action holds `{name}`, and the action has a variable of that name.",
  why:
    "Routes fill in placeholders, but nothing shows that actions do: expect the braces to be sent as they are. " +
    "A template that the action fills in with `REPLACE` is left alone.",
  fix: "unsafe",
  examples: { bad: forwardingTo('"processed/doors/{oven_id}"'), good: forwardingTo('"processed/doors/" + {oven_id}') },
  check({ definitions, report }) {
    for (const action of ofKind(definitions, "action")) {
      if (namesInStringsOf(action).size === 0) continue;
      const searches = expressionsUnder(findExpressions(action, "replace").map(({ search }) => search));
      const searched = searches.flatMap((part) => (part.kind === "string" ? bracedNamesIn(part) : []));
      const filledIn = new Set(searched.map(({ text }) => text));
      for (const literal of findExpressions(action, "string")) {
        const names = bracedNamesIn(literal).filter(
          ({ text }) => variablesOf(action).get(text)?.writes.length && !filledIn.has(text),
        );
        if (!names[0]) continue;
        const variable = `{${names[0].text}}`;
        const start = literal.span.start + 1 + names[0].offset;
        report({
          span: { start, end: start + variable.length },
          message: `\`${variable}\` inside a string is plain text, not the variable's value.`,
          help: `Join the parts: \`"…" + ${variable} + "…"\`.`,
          fix: joinFix(literal, names, parentsIn(action).get(literal)),
        });
      }
    }
  },
});

/** The places where a sum needs no brackets. */
const TAKES_A_SUM = new Set([undefined, "group", "comparison", "conditional", "get-topic"]);

function joinFix(literal: StringLiteral, names: readonly BracedName[], parent?: Expression): Fix | undefined {
  // A piece that ends in \" makes the action fail at its first run.
  if (literal.raw.includes('"') || takesOnlyALiteral(parent, literal)) return undefined;
  const pieces: string[] = [];
  let done = 0;
  for (const { text, offset } of names) {
    if (offset > done) pieces.push(`"${literal.raw.slice(done, offset)}"`);
    pieces.push(`{${text}}`);
    done = offset + text.length + 2;
  }
  if (done < literal.raw.length) pieces.push(`"${literal.raw.slice(done)}"`);

  // Two variables in a row would be added if they are numbers, unless text comes first.
  const isInSum = parent?.kind === "arithmetic" && parent.steps.every(({ operator }) => operator === "+");
  const leading = pieces.slice(0, isInSum && parent.first !== literal ? 1 : 2);
  if ((isInSum || pieces.length > 1) && leading.every((piece) => piece.startsWith("{"))) pieces.unshift('""');
  const joined = pieces.join(" + ");
  const standsBare = pieces.length === 1 || isInSum || TAKES_A_SUM.has(parent?.kind);
  return unsafeFix(replace(literal.span, standsBare ? joined : `(${joined})`));
}

function takesOnlyALiteral(parent: Expression | undefined, literal: StringLiteral): boolean {
  switch (parent?.kind) {
    case "filter":
    case "split":
    case "get-proto":
      return parent.source !== literal;
    case "object":
    case "timestamp":
    case "user-in-group":
      return true;
    default:
      return false;
  }
}
