// Holds the value of each setting of a route against what the schema says of its key.
import { memoize } from "../../../src/base/memoize.js";
import { didYouMean } from "../../../src/base/near-miss.js";
import { maskSecrets } from "../../../src/base/secrets.js";
import { asCode, listed } from "../../../src/base/text.js";
import { keyFactsOf, type KeyFacts, type Verdict } from "../../../src/project/routes/route-types.js";
import { knownTextOf, matchOf, type PatternMatch } from "../../../src/project/routes/value-patterns.js";
import { numberOf, settingOf } from "../../../src/syntax/tree/settings.js";
import type { Block, Route, Setting } from "../../../src/syntax/tree/tree.js";
import { blocksUnder } from "../../../src/syntax/tree/walk.js";
import type { Finding } from "../../define-rule.js";

export interface ValueProblem {
  readonly block: Block;
  readonly setting: Setting;
  /** Undefined if the value is not known to be wrong, nor to be right. */
  readonly finding?: Finding;
  /** Whether it has the right type, and lies outside the range or the choices of its key. */
  readonly isOutOfRange: boolean;
}

/** The values that are wrong or cannot be judged, in all the blocks of a route. */
export const valueProblemsOf = memoize((route: Route): readonly ValueProblem[] => {
  const problems: ValueProblem[] = [];
  for (const block of blocksUnder(route.blocks)) {
    for (const setting of block.settings) {
      const facts = setting.entryName ? undefined : keyFactsOf(route, block, setting.key.text);
      const text = facts && knownTextOf(setting.value);
      if (!facts || text === undefined) continue;
      const match = facts.patterns && matchOf(facts.patterns, text, route, block);
      const breach = match ? patternBreach(match) : (typeBreach(text, facts) ?? rangeBreach(text, facts, block));
      if (!breach) continue;
      const finding = findingOf(breach, setting, facts, { ...match?.parts, key: setting.key.text, value: text });
      problems.push({ block, setting, finding, isOutOfRange: breach.isOutOfRange ?? false });
    }
  }
  return problems;
});

/** Its texts may hold `{key}`, `{value}` and the names of a pattern's groups in braces. */
interface Breach {
  readonly verdict: Verdict;
  readonly message?: string;
  readonly help?: string;
  readonly isOutOfRange?: true;
}

function patternBreach({ pattern: { limits = {}, verdict, message, help }, parts }: PatternMatch): Breach | undefined {
  for (const [part, [least, most]] of Object.entries(limits)) {
    const number = Number(parts[part] ?? least);
    if (number >= least && number <= most) continue;
    return { verdict: "error", message: `The ${part} in \`{value}\` must be from ${least} to ${most}.`, help };
  }
  return verdict && { verdict, message, help };
}

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** Never an error, since the broker may read more than is documented, such as a name for a number. */
function typeBreach(text: string, { type, help }: KeyFacts): Breach | undefined {
  const takes = (what: string, remedy: string): Breach => {
    return { verdict: "warning", message: `\`{key}\` takes ${what}, not \`{value}\`.`, help: help ?? remedy };
  };
  switch (type) {
    case undefined:
      return { verdict: "unchecked" };
    case "string":
      return undefined;
    case "boolean":
      return /^(?:true|false|0|1)$/i.test(text) ? undefined : takes("a boolean", "Write `true` or `false`.");
    case "number":
      return NUMBER.test(text) ? undefined : takes("a number", "Write digits without a unit, and `.` for a fraction.");
    case "integer":
      return NUMBER.test(text) && Number.isInteger(Number(text))
        ? undefined
        : takes("a whole number", "Write digits only, without a unit.");
  }
}

function rangeBreach(text: string, facts: KeyFacts, block: Block): Breach | undefined {
  const { enum: choices, minimum, maximum, notBelow, verdict = "warning" } = facts;
  const breach = (message: string, help: string): Breach => ({ verdict, message, help, isOutOfRange: true });
  if (choices) {
    if (choices.includes(text) || choices.some((each) => each.toUpperCase() === text.toUpperCase())) return undefined;
    return breach(
      facts.message ?? "`{value}` is not a known value of `{key}`.",
      didYouMean(text, choices) ?? facts.help ?? `Write ${listed(asCode(choices), "or")}.`,
    );
  }
  if (minimum !== undefined && (Number(text) < minimum || Number(text) > (maximum ?? Infinity))) {
    const range = maximum === undefined ? `${minimum} or more` : `from ${minimum} to ${maximum}`;
    return breach(`\`{key}\` must be ${range}.`, facts.help ?? "Correct the number.");
  }
  const low = notBelow === undefined ? undefined : numberOf(settingOf(block, notBelow)?.value);
  if (notBelow === undefined || low === undefined || Number(text) >= low) return undefined;
  return breach(`\`{key}\` {value} is below \`${notBelow}\` ${low}.`, "Swap the two, or correct one.");
}

function findingOf(
  { verdict, message = "", help }: Breach,
  { value }: Setting,
  facts: KeyFacts,
  words: PatternMatch["parts"],
): Finding | undefined {
  if (verdict === "unchecked") return undefined;
  const filled = (text: string): string =>
    text.replace(/\{(\w+)\}/g, (_, name: string) => maskSecrets(words[name] ?? "") || '""');
  const remedy = help ?? facts.help;
  return { span: value.span, severity: verdict, message: filled(message), help: remedy && filled(remedy) };
}
