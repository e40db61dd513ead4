// Expands Things into the ordinary definitions that a broker makes of them.
import { applyEdits, replace } from "../base/edit.js";
import { kindAfterDefine } from "../base/kinds.js";
import { lineStartsOf, positionAt } from "../base/span.js";
import { counted } from "../base/text.js";
import { parseLot } from "../syntax/parse.js";
import type { Definition } from "../syntax/tree/tree.js";

/** A line of a Thing's or a template's source, from 1. */
export interface ThingLine {
  readonly holder: string;
  readonly line: number;
}

export interface Child extends ThingLine {
  /** Its first line is `line` of `holder`, and its others follow as they do there. */
  readonly source: string;
  readonly definition: Definition;
}

/** With a `fault`, a root has no children. */
interface Expansion {
  readonly root: string;
  readonly children: readonly Child[];
  readonly fault?: ThingLine & { readonly message: string };
}

interface Outline {
  readonly name: string;
  readonly isTemplate: boolean;
  /** The template after `OF`. */
  readonly template?: string;
  readonly clauses: readonly Clause[];
}

/** A `WITH` line and all that follows it up to the next, moved to column 0. */
interface Clause extends ThingLine {
  readonly word: string;
  readonly lines: string[];
}

type Values = ReadonlyMap<string, string>;

const MOST_PARTS = 50_000;
const PARAMETER = /^WITH\s+PARAM\s+(\w+)\s*(.*?)\s*$/;
const STRING_OR_PLACEHOLDER = /"(?:[^"\\]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\{\{\s*\w+\s*\}\}/gs;

class ThingFault extends Error {
  readonly at: ThingLine;

  constructor({ holder, line }: ThingLine, message: string) {
    super(message);
    this.at = { holder, line };
  }
}

/** One expansion for each of `sources` that is no template. `isTaken` tells the names that other definitions have. */
export function expandThings(sources: readonly string[], isTaken: (definition: Definition) => boolean): Expansion[] {
  const outlines = sources.flatMap((source) => outlineOf(source) ?? []);
  const templates = new Map(outlines.filter(({ isTemplate }) => isTemplate).map((each) => [each.name, each]));
  return outlines
    .filter(({ isTemplate }) => !isTemplate)
    .map((root) => {
      try {
        const children = childrenOf(root, templates);
        const clash = children.find(({ definition }) => isTaken(definition));
        if (clash) throw new ThingFault(clash, `another definition is named \`${clash.definition.name.text}\``);
        return { root: root.name, children };
      } catch (error) {
        if (!(error instanceof ThingFault)) throw error;
        const message = `lot cannot expand the Thing \`${root.name}\`: ${error.message.replace(/\.$/, "")}.`;
        return { root: root.name, children: [], fault: { ...error.at, message } };
      }
    });
}

function outlineOf(source: string): Outline | undefined {
  const { definitions, comments } = parseLot(source);
  const [thing] = definitions;
  if (thing?.kind !== "thing") return undefined;
  const blanks = comments.map(({ span }) => replace(span, source.slice(span.start, span.end).replace(/[^\n]/g, "")));
  const [, ...body] = applyEdits(source, blanks).split(/\r?\n/);
  const { name, isTemplate, parent } = thing;
  const clauses = clausesOf(body, { holder: name.text, line: 2 });
  return { name: name.text, isTemplate, template: parent?.text, clauses };
}

function clausesOf(lines: readonly string[], first: ThingLine): Clause[] {
  const indent = /^\s*/.exec(lines.find((line) => line.trim() !== "") ?? "")?.[0] ?? "";
  const clauses: Clause[] = [];
  for (const [index, line] of lines.entries()) {
    const text = line.startsWith(indent) ? line.slice(indent.length) : line;
    const word = /^WITH\s+(\w+)/.exec(text)?.[1] ?? (clauses.length === 0 ? text.trim() : "");
    if (word === "") clauses.at(-1)?.lines.push(text);
    else clauses.push({ holder: first.holder, line: first.line + index, word, lines: [text] });
  }
  return clauses;
}

function childrenOf(root: Outline, templates: ReadonlyMap<string, Outline>): Child[] {
  const children: Child[] = [];
  let parts = 0;
  const templateNamed = (name: string, at: ThingLine): Outline => {
    const template = templates.get(name);
    if (!template) throw new ThingFault(at, `no template is named \`${name}\``);
    return template;
  };
  const expand = (outline: Outline, chain: readonly string[], given: Values, above: readonly Outline[]): void => {
    const values = valuesOf(outline, chain, given);
    for (const clause of outline.clauses) {
      if (++parts > MOST_PARTS) throw new ThingFault(clause, `it has more than ${counted(MOST_PARTS, "part")}`);
      if (clause.word === "PARAM" || clause.word === "PANEL") continue;
      if (clause.word !== "THING") {
        children.push(childOf(clause, chain, values));
        continue;
      }
      const [header = "", ...rest] = clause.lines;
      const [, name, of] = /^WITH\s+THING\s+(\w+)\s+OF\s+(\w+)\s*$/.exec(filled(header, values, clause)) ?? [];
      if (name === undefined || of === undefined) throw new ThingFault(clause, "write `WITH THING name OF Template`");
      const template = templateNamed(of, clause);
      if (above.includes(template)) throw new ThingFault(clause, `the template \`${of}\` holds itself`);
      const settings = clausesOf(rest, { holder: clause.holder, line: clause.line + 1 });
      expand(template, [...chain, name], argumentsOf(settings, template, values), [...above, template]);
    }
  };
  if (root.template === undefined) expand(root, [root.name], new Map(), []);
  else {
    const template = templateNamed(root.template, { holder: root.name, line: 1 });
    expand(template, [root.name], argumentsOf(root.clauses, template, builtInsOf([root.name])), [template]);
  }
  return children;
}

function builtInsOf(chain: readonly string[]): Map<string, string> {
  const values = new Map([
    ["thing", chain.at(-1) ?? ""],
    ["path", chain.join("/")],
  ]);
  return chain.length > 1 ? values.set("parent", chain.at(-2) ?? "") : values;
}

/** What each `{{name}}` stands for in one instance. */
function valuesOf({ clauses }: Outline, chain: readonly string[], given: Values): Values {
  const values = builtInsOf(chain);
  for (const clause of clauses.filter(({ word }) => word === "PARAM")) {
    const { name, value } = parameterOf(clause);
    const text = given.get(name) ?? filled(value, values, clause);
    if (text === "") throw new ThingFault(clause, `\`${chain.join("/")}\` gives \`${name}\` no value`);
    values.set(name, text);
  }
  return values;
}

function argumentsOf(clauses: readonly Clause[], template: Outline, outer: Values): Values {
  const known = template.clauses.filter(({ word }) => word === "PARAM").map((clause) => parameterOf(clause).name);
  return new Map(
    clauses.map((clause) => {
      const { name, value } = parameterOf(clause);
      if (!known.includes(name)) throw new ThingFault(clause, `\`${template.name}\` has no parameter \`${name}\``);
      return [name, filled(value, outer, clause)];
    }),
  );
}

function parameterOf(clause: Clause): { name: string; value: string } {
  const [, name, value = ""] = PARAMETER.exec(clause.lines.join("\n").trim()) ?? [];
  if (name === undefined) throw new ThingFault(clause, "write `WITH PARAM name value`");
  if (/^AS\s/.test(value)) throw new ThingFault(clause, "what `WITH PARAM … AS` means is not documented");
  return { name, value };
}

function childOf(clause: Clause, chain: readonly string[], values: Values): Child {
  const { holder, line, word, lines } = clause;
  if (kindAfterDefine(word) === undefined) throw new ThingFault(clause, "this line is no known part of a Thing");
  const text = filled(lines.join("\n"), values, clause);
  const source = text.replace(/^WITH(\s+\w+\s+)/, (_, kind: string) => `DEFINE${kind}${chain.join("_")}_`);
  const { definitions, errors } = parseLot(source);
  const [[definition], [error]] = [definitions, errors];
  if (definition && definition.kind !== "broken" && !error) return { holder, line, source, definition };
  const within = positionAt(lineStartsOf(source), error?.span.start ?? 0).line;
  throw new ThingFault({ holder, line: line + within - 1 }, error?.message ?? "this is no definition");
}

/** A quoted value loses its quotes inside a string, and keeps them outside. */
function filled(text: string, values: Values, at: ThingLine): string {
  return text.replace(STRING_OR_PLACEHOLDER, (part, offset: number) =>
    part.replace(/\{\{\s*(\w+)\s*\}\}/g, (whole, name: string) => {
      const value = values.get(name);
      if (value !== undefined) return whole === part ? value : value.replace(/^(["'])(.*)\1$/s, "$2");
      const line = at.line + text.slice(0, offset).split("\n").length - 1;
      throw new ThingFault({ holder: at.holder, line }, `no parameter is named \`${name}\``);
    }),
  );
}
