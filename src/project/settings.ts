import type { Severity } from "../base/diagnostic.js";
import type { Encoding } from "../source/source-file.js";

/** The settings in force: `lot.config.json` over AGENTS.md over the defaults. */
export interface Settings {
  readonly brokerVersion?: string;
  /** The topic prefixes that may be written, if anyone has listed them. */
  readonly namespaces?: readonly string[];
  readonly internalNamespaces: readonly string[];
  /** Filters for topics that others own. */
  readonly externalTopics: readonly string[];
  /** Definitions that exist on the broker only, as names or globs. */
  readonly externalNames: readonly string[];
  readonly rules: RuleSettings;
  readonly overrides: readonly { readonly files: readonly string[]; readonly rules: RuleSettings }[];
  readonly targets: Readonly<Record<string, Target>>;
  /** What AGENTS.md says beyond the settings above; undefined if there is none. */
  readonly conventions?: Conventions;
  /** Where each setting that is no default was made, by its path: `brokerVersion`, `rules.fast-polling.minMs`. */
  readonly origins?: ReadonlyMap<string, SettingOrigin>;
}

export interface SettingOrigin {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
}

export type RuleSettings = Readonly<Record<string, RuleSetting>>;

export interface RuleSetting {
  readonly severity?: Severity | "off";
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface Conventions {
  /** The absolute path of AGENTS.md, or of the file that stands in for it. */
  readonly file: string;
  readonly text?: string;
  readonly encoding?: Encoding;
  /** Whether it says never to leave `$SYS` open. */
  readonly guardsSys: boolean;
  /** Whether the namespaces are those of a template that nobody has adapted. */
  readonly hasTemplateNamespaces: boolean;
}

/** A broker that the project is deployed to. It never holds a password. */
export interface Target {
  readonly url: string;
  readonly username?: string;
  /** The environment variable that holds the password. */
  readonly passwordEnv?: string;
  /** Absolute paths. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly protocol?: 1 | 2;
  /** Globs for the project's files that go to this broker; without them, all do. */
  readonly include?: readonly string[];
  /** Globs on `Name` or `kind/Name`. */
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  /** As `--project`. */
  readonly project?: string;
  /** As `--refuse-drift`. */
  readonly refuseDrift?: boolean;
  readonly env?: Readonly<Record<string, string>>;
  /** For each secret of the broker, the local environment variable that holds its value. */
  readonly secrets?: Readonly<Record<string, string>>;
}

export const DEFAULT_SETTINGS: Settings = {
  internalNamespaces: ["state/", "cache/"],
  externalTopics: [],
  externalNames: [],
  rules: {},
  overrides: [],
  targets: {},
};

/** `plc/<line>/#` as `plc/+/`: a prefix that ends in `/`, with `+` for a level that may be anything. */
export function asNamespace(prefix: string): string {
  const levels = prefix.replace(/\/#?$/, "").split("/");
  return levels.map((level) => (/[[<{].*[\]>}]/.test(level) ? "+/" : `${level}/`)).join("");
}
