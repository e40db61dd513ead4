import { lot } from "../../src/base/dedent.js";
import { closestWord, didYouMean } from "../../src/base/near-miss.js";
import { asCode, listed } from "../../src/base/text.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { eventNameOf, referencesOf, type Reference } from "../../src/language/references.js";
import { variablesOf } from "../../src/language/variables.js";
import { originalOf } from "../../src/project/copies.js";
import { placeOf, resolveDefinition } from "../../src/project/lookup.js";
import { knownFieldsOf } from "../../src/project/model-fields.js";
import type { Project } from "../../src/project/project.js";
import { routesWithStatusRead } from "../../src/project/references/names.js";
import { mayDefine } from "../../src/syntax/python/outline.js";
import { findExpressions } from "../../src/syntax/tree/find.js";
import type { Definition, Name, PanelLine, Statement, StringLiteral } from "../../src/syntax/tree/tree.js";
import { statementsOf } from "../../src/syntax/tree/walk.js";
import { defineRule, type Finding } from "../define-rule.js";
import { foreignCallIn } from "../queries/forms/method-advice.js";
import { calledScriptOf } from "../queries/references/called-script.js";
import { renderCycle } from "../queries/references/cycles.js";
import { closestEntry, isMissing } from "../queries/references/missing-names.js";
import { referenceCyclesOf } from "../queries/references/reference-cycles.js";
import { eventNamesOf, eventSentAsData } from "../queries/references/triggered-events.js";

/** No source says what the broker does when the name after one of these is missing. */
const UNCHECKED = new Set(["CALL AGENT", "USES LLM", "WITH AGENTS", "EXTENDS", "GET PROTO", "PAYLOAD IS"]);

const TARGET_FORMS = { PYTHON: "Script.function", MCP: "Route.tool", LLM: "Route.generate", AGENT: "Agent.execute" };

export default defineRule({
  id: "undefined-reference",
  severity: "error",
  summary:
    "A definition names an action, model, route, event, template, script or function that the project lacks, or needs itself.",
  why: "The broker refuses it, or it fails at its first run. List what exists only on the broker in `externalNames`. Without a `lot.config.json` the rest of the project may lie elsewhere, so a missing name is a warning. So is one in a panel, where only that control stops working.",
  examples: { bad: modelFrom("PumpStats"), good: modelFrom("PumpStatus") },
  check({ definitions, project, report }) {
    const severity = project.extent === "declared" ? undefined : "warning";
    for (const definition of definitions) {
      // Of two findings on a line only the first is kept, so a malformed target is not also called missing.
      for (const statement of statementsOf(definition)) {
        const malformed = malformedTarget(statement);
        const member = missingMember(project, statement);
        if (malformed) report(malformed);
        else if (member) report({ ...member, severity });
      }
      for (const line of definition.kind === "panel" ? definition.knownLines : []) {
        const member = missingInPanel(project, line);
        if (member) report({ ...member, severity: "warning" });
      }
      unknownOwners(project, definition).forEach(report);
      const inOriginal = referencesOf(originalOf(project, definition));
      for (const [index, reference] of referencesOf(definition).entries()) {
        if (UNCHECKED.has(reference.via)) continue;
        const cycle = referenceCyclesOf(project).get(inOriginal[index] ?? reference);
        if (cycle) report(cycleFinding(reference, cycle));
        else if (isMissing(project, reference.kind, reference.name))
          report({
            ...missingFinding(project, reference),
            severity: definition.kind === "panel" ? "warning" : severity,
          });
      }
    }
  },
});

/** The names before a dot that stand for nothing, as in `Math.PI` or `msg.payload`. */
function unknownOwners(project: Project, definition: Definition): Finding[] {
  // Where the dot itself is refused, `unconfirmed-syntax` says so. A call after it is left to `foreign-method`.
  if (brokerDoes("take-newer-forms", project.settings.brokerVersion) === false) return [];
  const calls = new Set(
    findExpressions(definition, "access").flatMap((each) => (foreignCallIn(each) ? each.span.start : [])),
  );
  return routesWithStatusRead(definition)
    .filter(({ text, span }) => text !== "ERROR" && !calls.has(span.start) && isMissing(project, "route", text))
    .map(({ text, span }) => {
      const variables = definition.kind === "action" ? variablesOf(definition).keys() : [];
      const route = closestEntry(project, "route", text);
      return {
        span,
        severity: "warning",
        message: `\`${text}\` is neither a variable of this action nor a route.`,
        help:
          didYouMean(text, [...variables, ...(route ? [route.name] : [])]) ??
          "LoT has no libraries or global objects. Read the message as `PAYLOAD`, and write a constant as a number.",
      };
    });
}

function malformedTarget(statement: Statement): Finding | undefined {
  if (statement.kind !== "call-python" && statement.kind !== "call-service") return undefined;
  if (/^[^.]+\.[^.]+$/.test(statement.target.text)) return undefined;
  const service = statement.kind === "call-python" ? "PYTHON" : statement.service;
  return {
    span: statement.target.span,
    message: `The target of \`CALL ${service}\` must be two names with one dot between them.`,
    help: `Write it as \`"${TARGET_FORMS[service]}"\`.`,
  };
}

function missingMember(project: Project, statement: Statement): Finding | undefined {
  if (statement.kind === "call-python") return missingFunction(project, statement.target);
  return statement.kind === "trigger-route" && eventSentAsData(project, statement) === undefined
    ? missingEvent(project, statement.route, eventNameOf(statement))
    : undefined;
}

function missingInPanel(project: Project, line: PanelLine): Finding | undefined {
  if (line.kind === "trigger-route") return missingEvent(project, line.route, line.event);
  const lacking = (
    owner: Name,
    role: string,
    known: readonly { name: Name }[] | undefined,
    used: readonly Name[],
  ): Finding | undefined => {
    const names = known?.map(({ name }) => name.text);
    const name = names && used.find(({ text }) => !names.includes(text));
    return (
      name && {
        span: name.span,
        message: `\`${owner.text}\` has no ${role} \`${name.text}\`.`,
        help: didYouMean(name.text, names) ?? `It has ${listed(asCode(names)) || "none"}.`,
      }
    );
  };
  if (line.kind === "invoke-action") {
    return lacking(line.action, "input", resolveDefinition(project, "action", line.action.text)?.inputs, line.inputs);
  }
  if (!("model" in line) || !line.field) return undefined;
  const model = resolveDefinition(project, "model", line.model.text);
  const fields = model && knownFieldsOf(project, model);
  // A model without fields takes those of whatever JSON it receives.
  return fields?.length ? lacking(line.model, "field", fields, [line.field]) : undefined;
}

function missingFunction(project: Project, target: StringLiteral): Finding | undefined {
  const called = calledScriptOf(project, target);
  if (!called || project.extent === "fragment") return undefined;
  const { outline } = called;
  if (mayDefine(outline, called.functionName)) return undefined;
  const meant = closestWord(called.functionName, outline.functions.keys());
  return {
    span: { start: target.span.start + target.raw.indexOf(".") + 2, end: target.span.end - 1 },
    message: `The script \`${called.script}\` has no function \`${called.functionName}\`.`,
    help: meant ? `Did you mean \`${meant}\`?` : "Define it at the top level of the script.",
  };
}

function missingEvent(project: Project, name: Name, event: Name | undefined): Finding | undefined {
  const route = resolveDefinition(project, "route", name.text);
  if (!route || !event || project.extent === "fragment" || eventNamesOf(route).has(event.text)) return undefined;
  const meant = closestWord(event.text, eventNamesOf(route));
  return {
    span: event.span,
    message: `The route \`${route.name.text}\` has no event or mapping \`${event.text}\`.`,
    help: meant ? `Did you mean \`${meant}\`?` : `Add \`ADD EVENT ${event.text}\` to the route.`,
  };
}

function cycleFinding({ kind, span }: Reference, names: readonly string[]): Finding {
  return {
    span,
    message: `${kind === "model" ? "A model inherits from" : "An action calls"} itself: ${renderCycle(names)}.`,
    help: "Each must be deployed before the other, which no order can do. Move what they share into a definition of its own.",
  };
}

/** The names that other languages give to the types of a field. */
const FIELD_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(?:STRING|STR|TEXT|VARCHAR|DATE|TIME|DATETIME|TIMESTAMP)$/i, "STRING"],
  [/^(?:INTEGER|LONG|U?INT\d*)$/i, "INT"],
  [/^(?:NUMBER|DECIMAL|REAL|DOUBLE|FLOAT\d*)$/i, "DOUBLE"],
  [/^BOOL(?:EAN)?$/i, "BOOL"],
  [/^(?:OBJECT|JSON)$/i, "OBJECT"],
  [/^(?:ARRAY|LIST)$/i, "ARRAY"],
];

function missingFinding(project: Project, { kind, name, span, via }: Reference): Finding {
  const type = via === "ADD" ? FIELD_TYPES.find(([pattern]) => pattern.test(name))?.[1] : undefined;
  if (type) return { span, message: `\`${name}\` is neither a field's type nor a model.`, help: `Write \`${type}\`.` };
  const meant = closestEntry(project, kind, name);
  return {
    span,
    message: `No ${kind === "python" ? "script" : kind} is named \`${name}\`.`,
    help: meant
      ? `Did you mean \`${meant.name}\` (${placeOf(meant)})?`
      : "Define it. If it exists only on the broker, list it in `externalNames` in lot.config.json.",
  };
}

function modelFrom(parent: string): string {
  return lot`
    DEFINE MODEL PumpStatus COLLAPSED
        ADD BOOL "running"

    DEFINE MODEL DosingPumpStatus FROM ${parent}
        ADD DOUBLE "litres"`;
}
