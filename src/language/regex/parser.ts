// Reads a .NET regular expression, and spells it for JavaScript. It refuses only what .NET refuses.
import { characterSource, readCharacter, readClass, readShorthand, WORD } from "./characters.js";
import { RegexReader, RegexSyntaxError } from "./reader.js";

export type ParsedRegex =
  /** `source` needs JavaScript's flag `v`. */
  | { readonly kind: "valid"; readonly source: string; readonly ignoresCase: boolean }
  /** .NET takes it, and it cannot run here. */
  | { readonly kind: "unsupported"; readonly message: string }
  | { readonly kind: "invalid"; readonly message: string; readonly help: string };

export function parseRegex(pattern: string): ParsedRegex {
  try {
    return new RegexParser(pattern).parse();
  } catch (error) {
    if (!(error instanceof RegexSyntaxError)) throw error;
    return { kind: "invalid", message: error.message, help: error.help };
  }
}

const END = String.raw`(?![\s\S])`;
const END_OR_LAST_LINE_FEED = String.raw`(?=\n?${END})`;

/** What .NET means by these where no option changes them. */
const SYMBOLS: Readonly<Record<string, string>> = {
  ".": String.raw`[^\n]`,
  "^": "^",
  $: END_OR_LAST_LINE_FEED,
  "\\A": "^",
  "\\z": END,
  "\\Z": END_OR_LAST_LINE_FEED,
  "\\b": `(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}])`,
  "\\B": `(?<=[${WORD}])(?=[${WORD}])|(?<![${WORD}])(?![${WORD}])`,
};

const NAME = String.raw`[${WORD}\u200c\u200d]+`;
const QUANTIFIER = /[*+?]|\{(\d+)(?:,(\d*))?\}/y;
const NAMED_GROUP = new RegExp(`\\?(?:<(${NAME})?(?:-(${NAME}))?>|'(${NAME})?(?:-(${NAME}))?')`, "uy");
const NUMBER_OR_NAME = String.raw`\d+|(?!\d)${NAME}`;
const BACKREFERENCE = new RegExp(String.raw`\\(?:k?<(${NUMBER_OR_NAME})>|k?'(${NUMBER_OR_NAME})'|([1-9])(?!\d))`, "uy");
const MAX_COUNT = 2 ** 31 - 1;

/** A piece of JavaScript's source, or a backreference, which can be spelled only once every group is known. */
type Part = string | { readonly group: string };

class RegexParser {
  private readonly reader: RegexReader;
  private readonly parts: Part[] = [];
  /** The name of each capturing group, in the order of their brackets. Undefined for one without. */
  private readonly captures: (string | undefined)[] = [];
  /** For each open group, the options around it and the text that closes it. */
  private readonly openGroups: { readonly options: string; readonly closer: string }[] = [];
  /** The letters of the options that are on. */
  private options = "";
  private ignoresCase = false;

  constructor(pattern: string) {
    this.reader = new RegexReader(pattern);
  }

  parse(): ParsedRegex {
    const { reader } = this;
    this.skipComments();
    while (!reader.isAtEnd) {
      if (reader.take(/\|/y)) this.parts.push("|");
      else if (reader.take(/\(/y)) this.openGroup();
      else {
        this.parts.push(this.readAtom());
        this.readQuantifier();
      }
      this.skipComments();
    }
    if (this.openGroups.length > 0) {
      throw new RegexSyntaxError("A `(` is never closed", "Add its `)`, or write `\\(` to match one.");
    }
    const groups = groupsByName(this.captures);
    const source = this.parts.map((part) => (typeof part === "string" ? part : this.reference(part.group, groups)));
    if (reader.unsupported) return { kind: "unsupported", message: `${reader.unsupported} is not supported` };
    return { kind: "valid", source: source.join(""), ignoresCase: this.ignoresCase };
  }

  private skipComments(): void {
    const comment = this.options.includes("x") ? /\(\?#[^)]*\)|[ \t\n\f\r]+|#[^\n]*/y : /\(\?#[^)]*\)/y;
    while (this.reader.take(comment));
  }

  /** Reads what a quantifier may follow. Of a group, that is its `)`. */
  private readAtom(): Part {
    const { reader } = this;
    const [stray] = reader.take(QUANTIFIER) ?? [];
    if (stray !== undefined) {
      const help = `Write \`.*\` for any text, or \`\\${stray}\` to match the sign itself.`;
      throw new RegexSyntaxError(`\`${stray}\` has nothing to repeat`, help);
    }
    if (reader.take(/\)/y)) return this.closeGroup();
    if (reader.take(/\[/y)) return readClass(reader);
    if (reader.take(/\\G/y)) return reader.cannotRun("The anchor for the end of the last match");
    const [symbol] = reader.take(/[.^$]|\\[AzZbB]/y) ?? [];
    // JavaScript repeats an anchor only inside a group.
    if (symbol !== undefined) return `(?:${this.symbolSource(symbol)})`;
    const [, angled, quoted, digit] = reader.take(BACKREFERENCE) ?? [];
    const group = angled ?? quoted ?? digit;
    if (group !== undefined) return { group };
    // `\12` is a backreference if there are that many groups, and else an octal code.
    const [number] = reader.take(/\\[1-9]\d+/y) ?? [];
    if (number !== undefined) return { group: number };
    if (reader.take(/\\k/y)) throw new RegexSyntaxError("`\\k` lacks the name of a group", "Write `\\k<name>`.");
    return readShorthand(reader) ?? characterSource(readCharacter(reader));
  }

  private symbolSource(symbol: string): string {
    if (symbol === "." && this.options.includes("s")) return String.raw`[\s\S]`;
    if (symbol === "^" && this.options.includes("m")) return String.raw`(?<![^\n])`;
    if (symbol === "$" && this.options.includes("m")) return String.raw`(?![^\n])`;
    return SYMBOLS[symbol] ?? "";
  }

  private readQuantifier(): void {
    this.skipComments();
    const [quantifier, least = "0", most = ""] = this.reader.take(QUANTIFIER) ?? [];
    if (quantifier === undefined) return;
    if (Number(least) > Number(most || MAX_COUNT) || Number(most) > MAX_COUNT) {
      const help = `Write the smaller number first, and none above ${MAX_COUNT}.`;
      throw new RegexSyntaxError(`Nothing can be repeated \`${quantifier}\` times`, help);
    }
    this.skipComments();
    this.parts.push(quantifier, this.reader.take(/\?/y)?.[0] ?? "");
    this.skipComments();
    const [second] = this.reader.take(QUANTIFIER) ?? [];
    if (second === undefined) return;
    throw new RegexSyntaxError(`\`${second}\` repeats a repetition`, "Remove it, or put the first in `(?:…)`.");
  }

  /** Reads what follows a `(`. */
  private openGroup(): void {
    const { reader } = this;
    const [, letters, end] = reader.take(/\?(?!\))([imnsx+-]*)([:)])/iy) ?? [];
    if (end !== ")") this.push(letters === undefined ? this.readOpener() : "(?:");
    if (letters !== undefined) this.setOptions(letters.toLowerCase());
  }

  private push(opener: string): void {
    // JavaScript repeats a look-around only inside a group.
    const isLookAround = /[=!]$/.test(opener);
    this.parts.push(isLookAround ? `(?:${opener}` : opener);
    this.openGroups.push({ options: this.options, closer: isLookAround ? "))" : ")" });
  }

  private readOpener(): string {
    const { reader } = this;
    const [lookAround] = reader.take(/\?<?[=!]/y) ?? [];
    if (lookAround !== undefined) return `(${lookAround}`;
    if (reader.take(/\?>/y)) return reader.cannotRun("An atomic group");
    if (reader.take(/\?(?=\()/y)) return reader.cannotRun("A conditional group");
    const [header, angled, angledOther, quoted, quotedOther] = reader.take(NAMED_GROUP) ?? [];
    const [name, other] = [angled ?? quoted, angledOther ?? quotedOther];
    if (header !== undefined && ((name ?? other) === undefined || /^(?:0+$|\d+\D)/.test(name ?? ""))) {
      throw new RegexSyntaxError(`\`(${header}\` has no valid name`, "Start the group's name with a letter.");
    }
    if (other !== undefined) this.parts.push(reader.cannotRun("A balancing group"), { group: other });
    if (header === undefined) refuseUnknownOpener(reader);
    if (name === undefined && (header !== undefined || this.options.includes("n"))) return "(?:";
    this.captures.push(name);
    return "(";
  }

  private setOptions(letters: string): void {
    for (const [, sign, names = ""] of letters.matchAll(/([+-]?)([a-z]*)/g)) {
      const others = this.options.replace(new RegExp(`[${names}]`, "g"), "");
      this.options = sign === "-" ? others : others + names;
    }
    const ignoresCase = this.options.includes("i");
    if (this.parts.length === 0) this.ignoresCase = ignoresCase;
    else if (ignoresCase !== this.ignoresCase) this.reader.cannotRun("Ignoring letter case in only a part");
  }

  private closeGroup(): string {
    const group = this.openGroups.pop();
    if (!group) throw new RegexSyntaxError("A `)` closes nothing", "Add its `(`, or write `\\)` to match one.");
    this.options = group.options;
    return group.closer;
  }

  private reference(written: string, groups: ReadonlyMap<string, readonly number[]>): string {
    const name = withoutLeadingZeros(written.replace(/^\\/, ""));
    const [position, ...others] = groups.get(name) ?? [];
    if (name === "0") return this.reader.cannotRun("A backreference to the whole match");
    if (others.length > 0) return this.reader.cannotRun("A backreference to several groups");
    if (position !== undefined) return `(?:\\${position})`;
    if (/^\\[1-7]/.test(written)) return this.reader.cannotRun("An octal code without a leading 0");
    throw new RegexSyntaxError(`It refers to a group \`${name}\`, and has none`, "Name a group that the pattern has.");
  }
}

function refuseUnknownOpener(reader: RegexReader): void {
  const [opener] = reader.take(/\?(?:P?<|.?)/suy) ?? [];
  if (opener === undefined) return;
  if (opener === "?P<") throw new RegexSyntaxError("`(?P<` is Python's way to name a group", "Write `(?<name>…)`.");
  const help = "Write `(?:…)` for a plain group, `(?<name>…)` for a named one, or `(?i)` to ignore letter case.";
  throw new RegexSyntaxError(`What follows \`(${opener}\` opens no kind of group`, help);
}

/**
 * For each name and each number of .NET, the positions of its groups, from 1. JavaScript numbers groups by position;
 * .NET numbers those without a name first.
 */
function groupsByName(captures: readonly (string | undefined)[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  let number = 0;
  for (const [index, name] of captures.entries()) {
    const key = name === undefined ? String(++number) : withoutLeadingZeros(name);
    groups.set(key, [...(groups.get(key) ?? []), index + 1].slice(0, 2));
  }
  for (const [name, positions] of [...groups]) {
    if (/^\d/.test(name)) continue;
    while (groups.has(String(++number)));
    groups.set(String(number), positions);
  }
  return groups;
}

function withoutLeadingZeros(name: string): string {
  return name.replace(/^0+(?=\d)/, "");
}
