// Reads the few settings that an AGENTS.md states with no room for doubt. All else in it is free prose, and ignored.
import {
  asNamespace,
  DEFAULT_SETTINGS,
  type RuleSetting,
  type SettingOrigin,
  type Settings,
} from "../project/settings.js";
import { listItemsOf, type ListItem } from "../source/markdown-lists.js";
import type { Encoding } from "../source/source-file.js";

const TOPIC_HIERARCHY = /\btopic hierarchy\b/i;
// These must open the heading: "Things we never tested" forbids nothing.
const NEVER = /^\P{L}*never\b/iu;
const DO_NOT = /^\P{L}*(?:don['’]?ts?|do not)\b/iu;
const PROHIBITED = /^\P{L}*prohibited\b/iu;

/** Only the settings that the file makes. */
export function parseConventions(file: string, text: string, encoding?: Encoding): Partial<Settings> {
  // A word processor writes no-break spaces, which Markdown does not take for spaces.
  const plain = text.replace(/\p{Zs}/gu, " ");
  const bullets = listItemsOf(plain);
  const origins = new Map<string, SettingOrigin>();
  const under = (...headings: RegExp[]): ListItem[] =>
    bullets.filter((bullet) => bullet.under.some((title) => headings.some((heading) => heading.test(title))));
  const sets = <Found extends { readonly line: number }>(path: string, found: Found | undefined): found is Found => {
    if (found) origins.set(path, { file, line: found.line });
    return found !== undefined;
  };

  const listed = under(TOPIC_HIERARCHY).flatMap(namespaceIn);
  const internal = listed.filter(({ isInternal }) => isInternal);
  const prefixesOf = (found: typeof listed): string[] => found.map(({ prefix }) => prefix);
  const namespaces = sets("namespaces", listed[0]) ? [...new Set(prefixesOf(listed))] : undefined;
  const internalNamespaces = sets("internalNamespaces", internal[0])
    ? [...new Set([...DEFAULT_SETTINGS.internalNamespaces, ...prefixesOf(internal)])]
    : undefined;

  const rules: Record<string, RuleSetting> = {};
  const competitors = under(DO_NOT, NEVER, PROHIBITED).find((bullet) => /\bcompetitors?\b/i.test(bullet.text));
  if (sets("rules.competitor-mention", competitors)) rules["competitor-mention"] = { severity: "warning" };
  const [polling] = under(DO_NOT, NEVER).flatMap(pollingLimitIn);
  if (sets("rules.fast-polling.minMs", polling)) rules["fast-polling"] = { options: { minMs: polling.minMs } };

  const sys = under(NEVER).find((bullet) => bullet.text.includes("$SYS"));
  const guardsSys = sets("guardsSys", sys);
  const conventions = { file, text, encoding, guardsSys, hasTemplateNamespaces: /\[describe your/i.test(plain) };
  return { namespaces, internalNamespaces, rules, conventions, origins };
}

/** Only a bullet's first token counts: its description may hold example topics. */
function namespaceIn({ text, line }: ListItem): { prefix: string; isInternal: boolean; line: number }[] {
  const plain = text.replace(/`|\*\*/g, "");
  const [token = ""] = /^(?:\[[^\]]*\]|<[^>]*>|\{[^}]*\}|\S)+/.exec(plain) ?? [];
  const prefix = token.replace(/:$/, "");
  if (!/.\/#?$/.test(prefix) || prefix.includes("://")) return [];
  const rest = plain.slice(token.length);
  return [{ prefix: asNamespace(prefix), isInternal: /\bKEEP\b/.test(rest) || /\binternal\b/i.test(rest), line }];
}

function pollingLimitIn({ text, line }: ListItem): { minMs: number; line: number }[] {
  const [, amount, unit] = /faster +than +(\d+(?:\.\d+)?) *(ms|s)\b/i.exec(text.replace(/`|\*\*/g, "")) ?? [];
  if (amount === undefined || !/poll/i.test(text)) return [];
  return [{ minMs: Math.round(Number(amount) * (unit?.length === 1 ? 1000 : 1)), line }];
}
