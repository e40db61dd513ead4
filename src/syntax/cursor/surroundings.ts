// Finds out what kind of line belongs at a place, by letting the parser read the definition with a stand-in there.
import { parseLot } from "../parse.js";
import { readDefinition } from "../read/read-definition.js";
import { Reading } from "../read/reading.js";
import type { Phrase } from "../match/phrase.js";
import type { Line } from "../scan/layout.js";
import { scan } from "../scan/scanner.js";
import type { Token } from "../scan/token.js";
import type { Definition, Thing } from "../tree/tree.js";
import { treeOf } from "../tree/walk.js";
import { HEADER_RULES } from "./next-symbols.js";

/** Its tokens and trees are of a text of their own, in which the line starts at `lineOffset`. */
export interface Surroundings {
  /** The start rules of lot.ohm that the line may match. None inside a comment, a string or a panel. */
  readonly rules: readonly string[];
  /** The tokens of the lines above that it carries on. */
  readonly carried: readonly Token[];
  /** The line that opens its block, and the one before it in that block. */
  readonly parent?: Line;
  readonly previous?: Line;
  /** The other lines of its definition; in a Thing, of its clause. */
  readonly definition?: Definition;
  readonly thing?: Thing;
  readonly lineOffset: number;
}

/** The parser reads the lines of a list only if the first starts with this word. Elsewhere any word would do. */
const STAND_IN = "ADD";

/** For a line that starts with the white space `indent`. `above` ends with a line end, and `below` starts with one. */
export function surroundingsOf(above: string, indent: string, below: string): Surroundings {
  const end = below.indexOf("\nDEFINE");
  const own = above.slice(above.lastIndexOf("\nDEFINE") + 1);
  const thing = /^DEFINE\s+THING\b/.test(own) ? treeOf(parseLot(own).definitions[0]) : undefined;
  if (thing?.kind === "thing" && indent !== "") return { ...inThing(thing, own, indent), thing };
  const found = read(own, indent, end === -1 ? below : below.slice(0, end));
  return indent === "" ? { ...found, rules: [...found.rules, ...HEADER_RULES] } : found;
}

/** A clause is read as the definition that it will become, with the name of each placeholder for its value. */
function inThing({ clauses }: Thing, above: string, indent: string): Surroundings {
  const clause = clauses.at(-1);
  if (clause?.kind !== "definition") return { rules: ["thingClause"], carried: [], lineOffset: 0 };
  const { start } = clause.body.span;
  const margin = above.slice(above.lastIndexOf("\n", start) + 1, start);
  const text = `DEFINE${above.slice(start + "WITH".length)}`.replaceAll(`\n${margin}`, "\n");
  const found = read(text.replace(/\{\{\s*(\w+)\s*\}\}/g, "$1"), indent.slice(margin.length), "");
  return indent.length > margin.length ? found : { ...found, rules: [...found.rules, "thingClause"] };
}

function read(above: string, indent: string, below: string): Surroundings {
  const [text, lineOffset] = [above + indent + STAND_IN + below, above.length + indent.length];
  const section = [...scan(text)].find(({ tokens }) => tokens.some(({ start }) => start === lineOffset));
  const reading = new RecordedReading();
  const definition = section?.isDefinition ? treeOf(readDefinition(text, section, reading)) : undefined;
  const lines = [...reading.rules.keys()].filter(({ span }) => span.start <= lineOffset);
  const line = lines.find(({ span }) => lineOffset < span.end);
  const rule = line && reading.rules.get(line);
  if (!line || rule === undefined) return { rules: [], carried: [], definition, lineOffset };
  const nearest = lines.findLast((each) => each !== line && each.depth <= line.depth);
  return {
    rules: [rule],
    carried: line.tokens.filter(({ start }) => start < lineOffset),
    parent: lines.findLast(({ depth }) => depth < line.depth),
    previous: nearest?.depth === line.depth ? nearest : undefined,
    definition,
    lineOffset,
  };
}

class RecordedReading extends Reading {
  /** The start rule that each line was matched against. */
  readonly rules = new Map<Line, string>();

  override line<Result>(line: Line, rule: string, build: (phrase: Phrase) => Result): Result | undefined {
    if (!this.rules.has(line)) this.rules.set(line, rule);
    return super.line(line, rule, build);
  }
}
