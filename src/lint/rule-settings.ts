// The user's severity and options for each rule, checked against the rules that there are.
import type { LintRule, OptionSpec, RuleOptions } from "../../rules/define-rule.js";
import type { Severity } from "../base/diagnostic.js";
import { closestWord } from "../base/near-miss.js";
import { asCode, listed } from "../base/text.js";
import { withSettings } from "../project/build-project.js";
import { fileMatcher } from "../project/file-matcher.js";
import type { Project } from "../project/project.js";
import type { RuleSettings, Settings } from "../project/settings.js";
import { mergeRuleSettings, settingError } from "../workspace/config.js";
import { isOwnRule } from "./own-rules.js";

export interface ActiveRule {
  readonly rule: LintRule;
  readonly options: RuleOptions;
  /** Set by the user, and then that of every finding. */
  readonly chosenSeverity?: Severity;
  readonly defaultSeverity: Severity;
}

/** Gives the rules that are on in a file, after the overrides that match it. */
export function activeRulesOf(
  { root, aliases, files, settings }: Project,
  rules: readonly LintRule[],
): (file: string) => readonly ActiveRule[] {
  const overrides = settings.overrides.map((each) => ({
    ...each,
    matches: fileMatcher({ root, aliases, files }, each.files),
  }));
  const everywhere = activeRules(rules, settings.rules);
  return (file) => {
    const matching = overrides.filter(({ matches }) => matches(file)).map((override) => override.rules);
    return matching.length === 0 ? everywhere : activeRules(rules, matching.reduce(mergeRuleSettings, settings.rules));
  };
}

function activeRules(rules: readonly LintRule[], settings: RuleSettings): ActiveRule[] {
  return rules.flatMap((rule) => {
    const { severity, options } = settings[rule.id] ?? {};
    const inForce = severity ?? rule.severity;
    if (inForce === "off") return [];
    const defaults = Object.entries(rule.options ?? {}).map(([name, spec]) => [name, spec.default] as const);
    const chosenSeverity = severity === undefined ? undefined : inForce;
    return [
      { rule, options: { ...Object.fromEntries(defaults), ...options }, chosenSeverity, defaultSeverity: inForce },
    ];
  });
}

/** A rule that is off by default gets warnings. An override that turns one off for some files still holds. */
export function withRulesOn(project: Project, rules: readonly LintRule[]): Project {
  const settings = { ...project.settings.rules };
  for (const { id, severity: standard } of rules) {
    const { severity = standard, options } = settings[id] ?? {};
    if (severity === "off") settings[id] = { severity: standard === "off" ? "warning" : undefined, options };
  }
  return withSettings(project, { rules: settings });
}

/** Throws for an unknown rule, an unknown option, or a value of the wrong type. */
export function checkRuleSettings(settings: Settings, rules: readonly LintRule[]): void {
  const sections = [
    { path: "rules", section: settings.rules },
    ...settings.overrides.map((override, index) => ({ path: `overrides.${index}.rules`, section: override.rules })),
  ];
  for (const { path, section } of sections) {
    for (const [id, { options = {} }] of Object.entries(section)) {
      const rule = rules.find((each) => each.id === id);
      const fail = (key: string, message: string, hint: string): never => {
        throw settingError(settings.origins, `${path}.${key}`, message, hint);
      };
      if (isOwnRule(id)) fail(id, `\`${id}\` has no settings, and cannot be turned off.`, "Delete this entry.");
      if (!rule) fail(id, `No rule is named \`${id}\`.`, unknownRuleHint(id, rules));
      for (const [name, value] of Object.entries(options)) {
        const problem = optionProblem(rule?.options ?? {}, name, value);
        if (problem === undefined) continue;
        fail(
          `${id}.${name}`,
          `Option \`${name}\` of \`${id}\` ${problem}`,
          `\`lot rules ${id}\` explains its options.`,
        );
      }
    }
  }
}

export function unknownRuleHint(id: string, rules: readonly { readonly id: string }[]): string {
  const guess = closestWord(
    id,
    rules.map((rule) => rule.id),
  );
  return guess === undefined ? "`lot rules` lists them all." : `Did you mean \`${guess}\`?`;
}

function optionProblem(
  specs: Readonly<Record<string, OptionSpec<unknown>>>,
  name: string,
  value: unknown,
): string | undefined {
  const spec = Object.hasOwn(specs, name) ? specs[name] : undefined;
  if (!spec) {
    const names = asCode(Object.keys(specs));
    return `does not exist. The rule has ${names.length === 0 ? "none" : listed(names)}.`;
  }
  if (typeNameOf(value) !== typeNameOf(spec.default)) return `must be ${typeNameOf(spec.default)}.`;
  if (spec.problem) {
    const problem = spec.problem(value);
    return problem === undefined ? undefined : `is wrong: ${problem.replace(/(?<![.?])$/, ".")}`;
  }
  return Array.isArray(value) && value.some((item) => typeof item !== "string") ? "must hold only strings." : undefined;
}

function typeNameOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "boolean") return "true or false";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
