// A lint rule knows nothing of files, notebooks, colour, suppressions or the severity that the user chose.
import type { Fix, Respelling, Severity } from "../src/base/diagnostic.js";
import type { Span } from "../src/base/span.js";
import type { Project, ProjectCell } from "../src/project/project.js";
import type { Encoding } from "../src/source/source-file.js";
import type { Definition } from "../src/syntax/tree/tree.js";

export type RuleOptions = Readonly<Record<string, unknown>>;

export interface LintRule<Options extends RuleOptions = RuleOptions> {
  /** Users' configs and comments name it, so it never changes. */
  readonly id: string;
  /** `off` makes it opt-in. */
  readonly severity: Severity | "off";
  /** What it finds, in one sentence. */
  readonly summary: string;
  /** What goes wrong otherwise, and on which broker versions. */
  readonly why: string;
  /** The safest fix that it offers, if any. */
  readonly fix?: Fix["safety"];
  /**
   * Whether it judges a line by others: by the action's trigger, or by the settings beside it. Such a rule is silent
   * wherever a line with a syntax error may be one of those.
   */
  readonly needsContext?: boolean;
  /** Whether it judges how the file is saved, so that a syntax error never silences it. */
  readonly isAboutFile?: boolean;
  readonly options?: { readonly [Name in keyof Options]: OptionSpec<Options[Name]> };
  /** The tests lint both: `bad` must get a finding of this rule, and `good` none. */
  readonly examples: Examples;
  /** Runs once for each cell of any language, and for each child of a Thing. Analyses of the whole project are memoized queries. */
  check(context: RuleContext<Options>): void;
}

/** A value from the config must have the JSON type of the default, and a list must hold strings. */
export interface OptionSpec<Value> {
  readonly default: Value;
  readonly description: string;
  /** What else is wrong with a value of the right JSON type, if anything. It takes the place of the check of a list. */
  readonly problem?: (value: unknown) => string | undefined;
}

export interface Examples {
  readonly bad: string;
  readonly good: string;
  /** The encoding of the file that holds `bad`, if not UTF-8. */
  readonly badCharset?: Encoding["charset"];
  /** The language of both, if not LoT. Each is then one cell of a notebook. */
  readonly language?: "python" | "markdown";
  /** Whether LoT examples are a notebook's cell, not a `.lot` file. */
  readonly isCell?: boolean;
  /** Other files of the project, by name, without which the rule would be quiet: `lot.config.json`, or a script. */
  readonly files?: Readonly<Record<string, string>>;
}

export interface RuleContext<Options extends RuleOptions = RuleOptions> {
  readonly cell: ProjectCell;
  /** The cell's definitions, with the good lines of those that have a syntax error. */
  readonly definitions: readonly Definition[];
  readonly project: Project;
  readonly options: Options;
  /** Of several findings on one line, only the first of the most severe is kept. */
  readonly report: (finding: Finding) => void;
}

export interface Finding {
  /** A range of the cell's text. */
  readonly span: Span;
  /** What is wrong, in the user's own names. It never quotes a secret. */
  readonly message: string;
  /** What to type. */
  readonly help?: string;
  readonly fix?: Fix;
  /** For a rule on how names are spelled. Pretty output folds many such findings into a row for each name. */
  readonly respellings?: readonly Respelling[];
  /** For a clause that is less or more sure than its rule. A severity set by the user wins. */
  readonly severity?: Severity;
}

export function defineRule<Options extends RuleOptions = RuleOptions>(rule: LintRule<Options>): LintRule<Options> {
  return rule;
}

/** The rules of one folder, in the order of the docs. */
export interface RuleGroup {
  readonly title: string;
  readonly rules: readonly LintRule[];
}
