// Reads lot.config.json. Rule ids and options are checked by the linter, which knows the rules.
import { dirname, resolve } from "node:path";
import { visit } from "jsonc-parser";
import validate from "#generated/config.validator.cjs";
import type { Severity } from "../base/diagnostic.js";
import { LotError } from "../base/errors.js";
import { findEmbeddedSecrets } from "../base/secrets.js";
import {
  asNamespace,
  type RuleSetting,
  type RuleSettings,
  type SettingOrigin,
  type Settings,
  type Target,
} from "../project/settings.js";
import { checkedJson } from "../source/data/checked-json.js";
import { displayPath } from "./display-path.js";

export const CONFIG_FILE = "lot.config.json";
export const BASELINE_FILE = "lot.baseline.json";

export interface Config {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** Only those that the file makes. */
  readonly settings: Partial<Settings>;
}

type WrittenRule = Severity | "off" | Options | readonly [Severity | "off", Options];
type WrittenRules = Readonly<Record<string, WrittenRule>>;
type Options = Readonly<Record<string, unknown>>;

/** What the schema admits. */
interface WrittenConfig extends Partial<Omit<Settings, "rules" | "overrides">> {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly rules?: WrittenRules;
  readonly overrides?: readonly { readonly files: readonly string[]; readonly rules: WrittenRules }[];
}

export function parseConfig(path: string, text: string): Config {
  const written = checkedJson(displayPath(path), text, validate) as WrittenConfig;
  const origins = originsIn(path, text);
  checkValues(written, origins);
  const { include, exclude, rules = {}, overrides = [], targets = {} } = written;
  const settings = {
    brokerVersion: written.brokerVersion,
    namespaces: written.namespaces?.map(asNamespace),
    internalNamespaces: written.internalNamespaces?.map(asNamespace),
    externalTopics: written.externalTopics,
    externalNames: written.externalNames,
    rules: mapValues(rules, asRuleSetting),
    overrides: overrides.map(({ files, rules }) => ({ files, rules: mapValues(rules, asRuleSetting) })),
    targets: mapValues(targets, (target) => withAbsolutePaths(target, dirname(path))),
    origins,
  };
  return { include, exclude, settings };
}

/** `later` wins, for the severity and for each option. */
export function mergeRuleSettings(earlier: RuleSettings, later: RuleSettings): RuleSettings {
  const merged = Object.entries(later).map(([id, { severity, options }]): [string, RuleSetting] => [
    id,
    { severity: severity ?? earlier[id]?.severity, options: { ...earlier[id]?.options, ...options } },
  ]);
  return { ...earlier, ...Object.fromEntries(merged) };
}

/** An error in the setting at `path`, such as `rules.topic-case`, that names the line on which it was made. */
export function settingError(origins: Settings["origins"], path: string, message: string, hint: string): LotError {
  const origin = origins?.get(path);
  return new LotError("input", origin ? `${displayPath(origin.file)}:${origin.line}: ${message}` : message, { hint });
}

export const BROKER_VERSION_HINT = 'Write at least two of its numbers: "2.14" or "2.14.3".';

export function isBrokerVersion(text: string): boolean {
  return /^\d+(?:\.\d+){1,3}(?:[-+]\S+)?$/.test(text);
}

function checkValues({ brokerVersion, targets = {} }: WrittenConfig, origins: Settings["origins"]): void {
  if (brokerVersion !== undefined && !isBrokerVersion(brokerVersion)) {
    const message = `\`${brokerVersion}\` is not a broker version.`;
    throw settingError(origins, "brokerVersion", message, BROKER_VERSION_HINT);
  }
  for (const [name, { url, passwordEnv, secrets = {} }] of Object.entries(targets)) {
    if (findEmbeddedSecrets(url).length > 0) {
      const hint = "Take it out, and name the environment variable that holds it in `passwordEnv`.";
      throw settingError(origins, `targets.${name}.url`, `The URL of target \`${name}\` holds a password.`, hint);
    }
    const variables = Object.entries(secrets).map(([key, value]) => [`secrets.${key}`, value] as const);
    for (const [key, value] of [["passwordEnv", passwordEnv] as const, ...variables]) {
      if (value === undefined || /^[A-Za-z_]\w*$/.test(value)) continue;
      // It may be the password itself, so the message does not quote it.
      const message = `\`${key}\` of target \`${name}\` is not the name of an environment variable.`;
      throw settingError(
        origins,
        `targets.${name}.${key}`,
        message,
        "Give a name such as DEPOT_PASSWORD, not a value.",
      );
    }
  }
}

function asRuleSetting(written: WrittenRule): RuleSetting {
  if (typeof written === "string") return { severity: written };
  return isPair(written) ? { severity: written[0], options: written[1] } : { options: written };
}

function isPair(written: WrittenRule): written is readonly [Severity | "off", Options] {
  return Array.isArray(written);
}

function withAbsolutePaths(target: Target, folder: string): Target {
  const absolute = (path: string | undefined): string | undefined => path && resolve(folder, path);
  return { ...target, ca: absolute(target.ca), cert: absolute(target.cert), key: absolute(target.key) };
}

function originsIn(file: string, text: string): Map<string, SettingOrigin> {
  const origins = new Map<string, SettingOrigin>();
  visit(text, {
    onObjectProperty(key, _offset, _length, line, _column, pathOf) {
      // An option has the same path whether or not a severity stands before it in a list.
      const steps = pathOf().filter((step, index) => typeof step === "string" || index === 1);
      origins.set([...steps, key].join("."), { file, line: line + 1 });
    },
  });
  return origins;
}

function mapValues<From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}
