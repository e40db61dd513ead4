import type { Span } from "../../base/span.js";
import { explainMismatch } from "../errors/explain.js";
import { Fault } from "../errors/fault.js";
import { nestedTooDeeply } from "../scan/lexical-problems.js";
import type { Item } from "../scan/token.js";
import type { Part } from "./part.js";
import { matchShape } from "./shapes.js";

/** The tokens that one rule of the grammar matched. */
export class Phrase {
  // Declared only: defining fields before the constructor sets them doubles the cost of the commonest allocation.
  declare private readonly part: Part;
  declare private readonly items: readonly Item[];
  /** The whole logical line, for error messages. */
  declare private readonly line: readonly Item[];

  private constructor(part: Part, items: readonly Item[], line: readonly Item[]) {
    this.part = part;
    this.items = items;
    this.line = line;
  }

  /** Throws a Fault that says what to write instead, unless all of `items` match `rule`. */
  static match(rule: string, items: readonly Item[], line = items, bracket?: Item): Phrase {
    const match = matchShape(rule, items);
    if (match.kind === "match") return new Phrase(match.part, items, line);
    if (match.kind === "too-deep") throw new Fault(nestedTooDeeply(required(items[0])));
    throw new Fault(explainMismatch({ rule, items, at: match.at, line, bracket }));
  }

  get rule(): string {
    return this.part.rule;
  }

  get first(): Item {
    return required(this.items[this.part.from]);
  }

  get last(): Item {
    return required(this.items[this.part.to - 1]);
  }

  /** The token before it, within the same brackets. */
  get previous(): Item | undefined {
    return this.items[this.part.from - 1];
  }

  get next(): Item | undefined {
    return this.items[this.part.to];
  }

  get span(): Span {
    return { start: this.first.start, end: this.last.end };
  }

  /** The phrases of the rules that this one names. */
  get parts(): Phrase[] {
    return this.part.parts.map((part) => new Phrase(part, this.items, this.line));
  }

  /** The tokens that its rule spells out itself. */
  get terminals(): Item[] {
    return this.part.terminals.map((index) => required(this.items[index]));
  }

  /** The symbols of its terminals, as in `NOT EQUALS`. */
  get spelling(): string {
    return this.terminals.map(({ symbol }) => symbol).join(" ");
  }

  /** How many `parts` it has. */
  get size(): number {
    return this.part.parts.length;
  }

  /** A part that the rule always has; a negative index counts from the end. */
  at(index: number): Phrase {
    const { parts } = this.part;
    return new Phrase(required(parts[index < 0 ? parts.length + index : index]), this.items, this.line);
  }

  find(rule: string): Phrase | undefined {
    for (const part of this.part.parts) if (part.rule === rule) return new Phrase(part, this.items, this.line);
    return undefined;
  }

  terminal(symbol: string): Item | undefined {
    for (const index of this.part.terminals) if (this.items[index]?.symbol === symbol) return this.items[index];
    return undefined;
  }

  /** Its parts if it is of `rule`; else itself, the one part that `rule` passed on. */
  partsAs(rule: string): Phrase[] {
    return this.rule === rule ? this.parts : [this];
  }

  /** What stands between the brackets that end it, matched against `rule`. */
  inside(rule: string): Phrase {
    const bracket = this.last;
    return Phrase.match(rule, bracket.kind === "bracketed" ? bracket.items : [], this.line, bracket);
  }
}

function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("The grammar and its reader disagree.");
  return value;
}
