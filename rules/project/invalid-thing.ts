import { lot } from "../../src/base/dedent.js";
import { groupBy } from "../../src/base/group-by.js";
import { mayBeDisabled } from "../../src/base/kinds.js";
import { memoize } from "../../src/base/memoize.js";
import { didYouMean } from "../../src/base/near-miss.js";
import type { Span } from "../../src/base/span.js";
import { brokerDoes } from "../../src/language/broker-versions.js";
import { refusalOf } from "../../src/language/things/expand.js";
import { badClausesOf, faultsOf } from "../../src/language/things/faults.js";
import { clausesOf } from "../../src/language/things/instance.js";
import { withUnusedTemplates } from "../../src/project/build-project.js";
import { firstCopyOf, spanInCopy } from "../../src/project/copies.js";
import { definitionsOf, resolveDefinition } from "../../src/project/lookup.js";
import type { Entry, Project } from "../../src/project/project.js";
import type { Name, ParameterClause, Thing, ThingClause } from "../../src/syntax/tree/tree.js";
import { defineRule, type Finding } from "../define-rule.js";

export default defineRule({
  id: "invalid-thing",
  severity: "error",
  summary: "A Thing has a clause, parameter, placeholder or dotted name that the broker cannot expand.",
  why:
    "The broker refuses the whole Thing. An argument that its template does not declare, `WITH DISABLE` of " +
    "nothing, and a form that is newer than `brokerVersion` are warnings; a parameter that nothing uses is advice. The definitions in a Thing are checked by " +
    "the other rules, once for each instance, and a finding stands on the template's line.",
  examples: { bad: chillerTesting("max_celcius"), good: chillerTesting("max_celsius") },
  check({ cell, project, report }) {
    for (const entry of cell.entries) {
      const thing = entry.definition;
      if (thing?.kind !== "thing") continue;
      const original = firstCopyOf(project, entry);
      for (const { span, message, help } of faultsOf(thing)) report({ span, message, help });
      for (const { span, message, help } of instanceFaultsOf(project).get(original.definition) ?? []) {
        report({ span: spanInCopy(original, entry, span), message, help });
      }
      if (thing.parent) templateFindings(project, thing.parent, thing.clauses).forEach(report);
      for (const { template, args } of clausesOf(thing.clauses, "instance"))
        templateFindings(project, template, args).forEach(report);
      disableFindings(project, thing, original).forEach(report);
      versionFindings(thing, project.settings.brokerVersion).forEach(report);
      if (!thing.parent) unusedParameters(project, thing).forEach(report);
    }
  },
});

const instanceFaultsOf = memoize((project: Project) =>
  groupBy(
    withUnusedTemplates(project)
      .expansions.filter(
        ({ root, instances }) => [root, ...instances.map(({ thing }) => thing)].flatMap(badClausesOf).length === 0,
      )
      .flatMap(({ faults }) => faults),
    ({ thing }): Entry["definition"] => thing,
  ),
);

function templateFindings(project: Project, name: Name, args: readonly ThingClause[]): Finding[] {
  const template = resolveDefinition(project, "thing", name.text);
  if (!template) return [];
  if (!template.isTemplate) {
    const help = `Write \`DEFINE THING TEMPLATE ${name.text}\` there, if it is not to be deployed itself.`;
    return [{ span: name.span, message: `\`${name.text}\` is a root, and only a template may follow \`OF\`.`, help }];
  }
  if (badClausesOf(template).length > 0) return [];
  const declared = ["path", ...parametersOf(template).map((each) => each.name.text)];
  return clausesOf(args, "parameter")
    .filter((argument) => !declared.includes(argument.name.text))
    .map(({ name: { text, span } }) => ({
      span,
      severity: "warning",
      message: `The template \`${name.text}\` has no parameter \`${text}\`.`,
      help: didYouMean(text, declared) ?? `Declare it there with \`WITH PARAM ${text}\`, or remove this line.`,
    }));
}

function disableFindings(project: Project, root: Thing, original: Entry): Finding[] {
  const clauses = clausesOf(root.clauses, "disable");
  const expansion = clauses.length > 0 && project.expansions.find((each) => each.root === original.definition);
  if (!expansion || refusalOf(expansion)) return [];
  const paths = expansion.children
    .filter(({ kind, instance }) => mayBeDisabled(kind) && instance.thing.isTemplate)
    .map(({ instance, clause }) => [...instance.names.slice(1), clause.name.text].join("."));
  return clauses
    .filter(({ path }) => !paths.includes(path.text))
    .map(({ path }) => ({
      span: path.span,
      severity: "warning",
      message: `\`${path.text}\` is no action, route or agent that this Thing gets from a template.`,
      help:
        didYouMean(path.text, paths) ??
        "Write the instance names below the root, then the clause's, with dots between.",
    }));
}

function versionFindings({ header, clauses }: Thing, version: string | undefined): Finding[] {
  if (version === undefined) return [];
  const unknownTo = (span: Span, what: string, help: string): Finding => {
    return { span, severity: "warning", message: `No source shows ${what} on broker ${version}.`, help };
  };
  if (brokerDoes("have-things", version) === false)
    return [unknownTo(header, "Things", "They came with 2.21. Write each definition out.")];
  if (brokerDoes("take-newer-forms", version) !== false) return [];
  const help = "It belongs to the release after 2.22. Make the instance from a template that lacks the clause.";
  return clausesOf(clauses, "disable").map(({ span }) => unknownTo(span, "`WITH DISABLE`", help));
}

function unusedParameters(project: Project, thing: Thing): Finding[] {
  if (faultsOf(thing).length > 0) return [];
  const texts = [
    ...clausesOf(thing.clauses, "definition").map(({ body }) => body),
    ...clausesOf(thing.clauses, "instance")
      .flatMap(({ args }) => clausesOf(args, "parameter"))
      .flatMap(({ value }) => value ?? []),
    ...parametersOf(thing).flatMap(({ value }) => value ?? []),
  ];
  const used = new Set(texts.flatMap(({ placeholders }) => placeholders.map(({ name }) => name)));
  const hasInstances = clausesOf(thing.clauses, "instance").length > 0;
  const mayBeInherited = (name: string): boolean =>
    hasInstances && (name === "path" || project.extent !== "declared" || requiredNamesOf(project).has(name));
  return parametersOf(thing)
    .filter(({ name }) => !used.has(name.text) && !mayBeInherited(name.text))
    .map(({ name: { text, span } }) => ({
      span,
      severity: "info",
      message: `Nothing uses the parameter \`${text}\`.`,
      help: `Write \`{{${text}}}\` where its value belongs, or remove it.`,
    }));
}

/** A parameter with no default takes the value of that name in an instance around it. */
const requiredNamesOf = memoize((project: Project) => {
  const parameters = definitionsOf(project, "thing").flatMap(({ definition }) => parametersOf(definition));
  return new Set(parameters.flatMap(({ name, value }) => (value ? [] : name.text)));
});

function parametersOf({ clauses }: Thing): ParameterClause[] {
  return clausesOf(clauses, "parameter");
}

function chillerTesting(placeholder: string): string {
  return lot`
    DEFINE THING TEMPLATE Chiller
        WITH PARAM max_celsius 4
        WITH ACTION WarnWarm
        ON TOPIC "{{path}}/celsius" DO
            IF (PAYLOAD AS DOUBLE) > {{${placeholder}}} THEN
                PUBLISH TOPIC "{{path}}/warning" WITH "warm"

    DEFINE THING dairy OF Chiller`;
}
