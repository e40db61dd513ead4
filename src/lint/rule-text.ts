// The rules' own documentation, for `lot rules` in a terminal and as JSON.
import type { ChalkInstance } from "chalk";
import { RULE_GROUPS } from "../../rules/index.js";
import { OWN_RULES, type RuleFacts } from "./own-rules.js";

/** Every id that a finding of `lot lint` may carry. */
const DOCUMENTED_GROUPS: readonly { readonly title: string; readonly rules: readonly RuleFacts[] }[] = [
  { title: "Always on", rules: OWN_RULES },
  ...RULE_GROUPS,
];

export const DOCUMENTED_RULES: readonly RuleFacts[] = DOCUMENTED_GROUPS.flatMap(({ rules }) => rules);

const TEXT_WIDTH = 100;

export function renderRuleList(style: ChalkInstance): string {
  const width = Math.max(...DOCUMENTED_RULES.map(({ id }) => id.length));
  const rowOf = ({ id, severity, fix, summary }: RuleFacts): string =>
    `  ${style.cyan(id.padEnd(width))}  ${severity.padEnd(7)}  ${(fix ? `${fix} fix` : "").padEnd(10)}  ${summary}`;
  const groups = DOCUMENTED_GROUPS.map(({ title, rules }) => [style.bold(title), ...rules.map(rowOf)].join("\n"));
  const advice =
    "These are the defaults. `lot rules <id>` explains a rule; `lot rules --settings` shows what is in force.";
  return [...groups, advice].join("\n\n");
}

export function renderRule(rule: RuleFacts, style: ChalkInstance): string {
  const { id, summary, why, options = {}, examples } = rule;
  const section = (title: string, body: string): string => `${style.bold(title)}\n${body.replace(/^(?=.)/gm, "    ")}`;
  const optionLines = Object.entries(options).map(
    ([name, spec]) => `${name} (default ${JSON.stringify(spec.default)})\n    ${spec.description}`,
  );
  return [
    `${style.bold(id)}: ${summary}\n${renderDefaults(rule)}`,
    wrapped(why),
    ...(optionLines.length > 0 ? [section("Options", optionLines.join("\n"))] : []),
    ...Object.entries(examples?.files ?? {}).map(([name, text]) => section(`Given ${name}`, text.trimEnd())),
    ...(examples
      ? [
          section(examples.badCharset ? `Bad, saved as ${examples.badCharset}` : "Bad", examples.bad),
          section("Good", examples.good),
        ]
      : []),
  ].join("\n\n");
}

/** `Default: warning. Fix: safe.` */
function renderDefaults({ severity, fix }: RuleFacts): string {
  return `Default: ${severity}. Fix: ${fix ?? "none"}.`;
}

export function ruleAsJson(rule: RuleFacts): object {
  const { id, severity, fix, summary, why, options, examples } = rule;
  const group = DOCUMENTED_GROUPS.find(({ rules }) => rules.includes(rule))?.title;
  return { id, group, severity, fix, summary, why, options, examples };
}

export function wrapped(paragraph: string): string {
  return paragraph.replace(new RegExp(`(?=.{${TEXT_WIDTH + 1}})(.{1,${TEXT_WIDTH}}) `, "g"), "$1\n");
}
