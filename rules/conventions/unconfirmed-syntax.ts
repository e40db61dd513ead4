import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { closestWord } from "../../src/base/near-miss.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { findExpressions, findStatements } from "../../src/syntax/tree/find.js";
import type { Definition, ExpressionOf, Form } from "../../src/syntax/tree/tree.js";
import { withoutBrackets } from "../../src/syntax/tree/walk.js";
import { defineRule } from "../define-rule.js";
import { formFix } from "../queries/forms/form-fix.js";
import { FORM_MEANINGS, isDiscouraged, type UnconfirmedForm } from "../queries/forms/form-meanings.js";
import { foreignCallIn } from "../queries/forms/method-advice.js";
import { olderFormOf } from "../queries/forms/newer-forms.js";
import { judged, looksLikePattern } from "../queries/nodes.js";

export default defineRule<{ allow: readonly string[] }>({
  id: "unconfirmed-syntax",
  severity: "warning",
  summary: "A form that parses, but is old, newer than broker 2.22, or confirmed by no source.",
  why:
    "The broker may refuse it, or fail at the first run. A form that probably works is advice, and `prefix-trim` and " +
    "`object-literal` are errors from `brokerVersion` 2.0. Old forms are silent on 1.x, and newer ones after 2.22.0. " +
    "A definition gets one finding for each form, which the message names.",
  fix: "safe",
  options: {
    allow: {
      default: [],
      description: "The forms that you have seen work, by name, such as `single-equals`.",
      problem,
    },
  },
  examples: { bad: trimming("TRIM PAYLOAD"), good: trimming("PAYLOAD TRIM") },
  check({ cell, definitions, options, project, report }) {
    const { brokerVersion } = project.settings;
    const isRefusalCertain = brokerDoes("refuse-prefix-trim-and-object-literals", brokerVersion) === true;
    for (const definition of judged(definitions)) {
      for (const [name, forms] of groupBy(unconfirmedFormsOf(definition), (form) => form.name)) {
        const { subject, verdict, help, isOld, outcome, isFixAGuess } = FORM_MEANINGS[name];
        if (options.allow.includes(name) || (isOld && brokerDoes("take-old-forms", brokerVersion))) continue;
        if (name === "newer-syntax" && brokerDoes("take-newer-forms", brokerVersion) !== false) continue;
        const [{ span, detail }] = forms;
        const olderForm = name === "newer-syntax" ? olderFormOf(definition, forms[0]) : undefined;
        const standing = isOld ? "is a form of broker 1.x, and unconfirmed on 2.x" : "is not confirmed to work";
        // What replaces a refused form is not known to work on 1.x, which a project without a version may still run.
        const isSafe = !isFixAGuess && (outcome !== "refused" || isRefusalCertain);
        report({
          span,
          severity: !outcome ? "info" : outcome === "refused" && isRefusalCertain ? "error" : undefined,
          message: `${detail ? `\`${detail}\`` : subject} ${verdict ?? standing} (${name}).`,
          help: olderForm ? `${olderForm} If your broker is later, set \`brokerVersion\`.` : help,
          fix: formFix(forms, isSafe ? "safe" : "unsafe", cell.text),
        });
      }
    }
  },
});

function problem(names: unknown): string | undefined {
  const unknown = (names as unknown[]).map(String).find((name) => !Object.hasOwn(FORM_MEANINGS, name));
  if (unknown === undefined) return undefined;
  const meant = closestWord(unknown, Object.keys(FORM_MEANINGS));
  return `no form is named \`${unknown}\`. ${meant ? `Did you mean \`${meant}\`?` : "Each message ends in the name of its form."}`;
}

type Found = Omit<Form, "name"> & { readonly name: UnconfirmedForm };

function unconfirmedFormsOf(definition: Definition): Found[] {
  const found = definition.forms.length > 0 ? notedFormsOf(definition) : [];
  for (const read of findExpressions(definition, "get-topic")) {
    if (isAmbiguous(read)) found.push({ name: "ambiguous-get-topic", span: read.span });
  }
  for (const set of findStatements(definition, "set")) {
    const value = withoutBrackets(set.value);
    if (value.kind === "cast" && value.type === "ARRAY" && withoutBrackets(value.operand).kind === "get-topic") {
      found.push({ name: "get-topic-as-array", span: value.span });
    }
  }
  return found;
}

function notedFormsOf(definition: Definition): Found[] {
  // `MATCHES` before a pattern is a mistake with a rule of its own.
  const beforePatterns = findExpressions(definition, "comparison").filter(({ operator, right }) => {
    const operand = withoutBrackets(right);
    return operator === "matches" && operand.kind === "string" && looksLikePattern(operand);
  });
  const taken = new Set(beforePatterns.map(({ operatorSpan }) => operatorSpan.start));
  // So is a call that no broker has, which a later `brokerVersion` would not mend.
  const foreign = new Set(
    findExpressions(definition, "access")
      .filter(foreignCallIn)
      .map(({ span }) => span.start),
  );
  const hasOwnRule = ({ name, span }: Form): boolean =>
    (name === "plain-matches" && taken.has(span.start)) || (name === "newer-syntax" && foreign.has(span.start));
  return definition.forms.flatMap((form): Found[] =>
    isDiscouraged(form.name) || hasOwnRule(form) ? [] : [{ ...form, name: form.name }],
  );
}

/** A variable after a string that ends in a separator plainly goes on with the topic. */
function isAmbiguous({ topic }: ExpressionOf<"get-topic">): boolean {
  if (topic.kind !== "arithmetic") return false;
  const before = topic.steps.at(-2)?.operand ?? topic.first;
  return topic.steps.at(-1)?.operand.kind === "variable" && before.kind === "string" && /[^/_.-]$/.test(before.text);
}

function trimming(value: string): string {
  return lot`
    DEFINE ACTION TidyBarcode
    ON TOPIC "sensors/scanner/text" DO
        PUBLISH TOPIC "processed/scanner/code" WITH ${value}`;
}
