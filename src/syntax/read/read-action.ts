// An action's lines in column 0: inputs or triggers, DO, RETURN, ON ERROR and DESCRIPTION, in that order.
import type { Span } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import type { Phrase } from "../match/phrase.js";
import type { Line } from "../scan/layout.js";
import type { Action, Body, Clause, Handler, Input, Name, StringLiteral, Trigger } from "../tree/tree.js";
import { statementsUnder } from "../tree/walk.js";
import { readBlock, readOnError, readUnderBadLine } from "./read-block.js";
import { readBareVariable } from "./read-call.js";
import { readStatement, readVariableType } from "./read-statement.js";
import { readName, readString } from "./read-token.js";
import { readTrigger } from "./read-trigger.js";
import type { Reading } from "./reading.js";

export function readAction(header: Line, rest: readonly Line[], reading: Reading): Body<Action> | undefined {
  const action = new ActionLines(header, rest, reading);
  const name = reading.line(header, "actionHeader", (phrase) => {
    const [, opening] = phrase.parts;
    if (opening) action.add(opening, header);
    else action.refuseChildren(header);
    return readName(phrase.at(0));
  });
  if (!name) action.loseTrack();
  for (const line of rest) {
    const isRead = !action.isUnindented(line) && reading.line(line, "actionLine", (phrase) => action.add(phrase, line));
    if (!isRead) action.loseTrack();
  }
  action.requireBody();
  const { inputs, outputs, onError, description } = action;
  const handlers = reading.errors.length > 0 ? action.recoveredHandlers([header, ...rest]) : action.handlers;
  return name && { kind: "action", name, inputs, handlers, outputs: outputs ?? [], onError, description };
}

const COLUMN_0_WORDS = new Set(["ON", "INPUT", "DO", "RETURN", "DESCRIPTION"]);
const BODY_WORDS = /^(?:SET|PUBLISH|KEEP|DELETE|TRIGGER|IF|ELSE|ELIF|CALL|REPEAT|LOOP|ITERATE|UNTIL|OUTPUT|WITH)$/;

class ActionLines {
  readonly inputs: Input[] = [];
  readonly handlers: Handler[] = [];
  outputs: Name[] | undefined;
  onError: Clause | undefined;
  description: StringLiteral | undefined;
  private readonly reading: Reading;
  /** The last line that ends in `DO`. */
  private readonly lastOpener: Line | undefined;
  /** The triggers that wait for their `DO`. */
  private triggers: Trigger[] = [];
  /** The line that a missing `DO` would be reported on; undefined once there is a body, or a bad line that may have held it. */
  private needsDo: Span | undefined;
  private hasLostTrack = false;

  constructor(header: Line, rest: readonly Line[], reading: Reading) {
    this.lastOpener = rest.findLast(({ tokens }) => tokens.at(-1)?.symbol === "DO");
    this.reading = reading;
    this.needsDo = header.span;
  }

  add(phrase: Phrase, line: Line): true {
    if (phrase.rule === "description" && this.needsDo && line.span.start < (this.lastOpener?.span.start ?? 0)) {
      throw outOfPlace(phrase, "Put `DESCRIPTION` last, after all the statements.");
    }
    if (phrase.rule === "returns" || phrase.rule === "onError" || phrase.rule === "description") {
      this.requireBody();
      this.addEnding(phrase, line);
      return true;
    }
    for (const piece of phrase.partsAs("triggers")) {
      if (piece.rule === "do") this.addBody(piece, line);
      else if (piece.rule === "input") this.addInput(piece, line);
      else this.addTrigger(piece, line);
    }
    if (this.needsDo) this.refuseChildren(line);
    return true;
  }

  /** Its handlers, and one more for the triggers and statements that an error has left without a `DO`. */
  recoveredHandlers(lines: readonly Line[]): Handler[] {
    const body = lines
      .filter(
        ({ tokens, children }) => tokens[0].symbol !== "RETURN" && children.every(({ state }) => state === "unread"),
      )
      .flatMap((line) => readUnderBadLine(line, this.reading));
    const { handlers, triggers } = this;
    return statementsUnder(body).some(({ kind }) => kind !== "error") || triggers.length > 0
      ? [...handlers, { triggers, body }]
      : handlers;
  }

  /** After a bad line, what is missing or out of order may only be its consequence. */
  loseTrack(): void {
    this.hasLostTrack = true;
    this.needsDo = undefined;
  }

  requireBody(): void {
    if (!this.needsDo) return;
    const help =
      this.triggers.length > 0
        ? "End the trigger with `DO`, and indent the statements under it."
        : 'Add a trigger such as `ON TOPIC "a/b" DO`, or `DO` alone for a callable action, and statements under it.';
    this.reading.error(this.needsDo, "`DO` is missing.", help);
    this.loseTrack();
  }

  /** Under a line that opens no block, a statement means that `DO` is missing, and a trigger that it is indented. */
  refuseChildren({ children: [child] }: Line): void {
    if (!child) return;
    const [first] = child.tokens;
    if (!COLUMN_0_WORDS.has(first.symbol)) {
      this.requireBody();
      return;
    }
    const what = first.symbol === "ON" ? "A trigger" : `\`${first.text}\``;
    this.reading.error(first, `${what} must not be indented.`, "Move it to column 0, level with `DEFINE`.");
    this.loseTrack();
  }

  /** Reports the first of a run of statements in column 0. */
  isUnindented({ tokens: [first], problem }: Line): boolean {
    if (problem || !BODY_WORDS.test(first.symbol)) return false;
    if (this.triggers.length > 0) this.requireBody();
    const lastFault = this.reading.errors.at(-1)?.layoutFault;
    if (this.hasLostTrack || lastFault === "no-block" || lastFault === "column-0") return true;
    const help =
      first.symbol === "OUTPUT"
        ? "After the body, write `RETURN` in column 0, and indent `OUTPUT name` under it."
        : "Indent it under `DO`.";
    this.reading.layoutError("column-0", first, `\`${first.text}\` cannot stand in column 0.`, help);
    return true;
  }

  private addInput(phrase: Phrase, line: Line): void {
    if (this.handlers.length > 0 || this.triggers.length > 0) {
      throw outOfPlace(phrase, "Only a callable action has inputs: they come before its `DO`, and it has no trigger.");
    }
    const name = readBareVariable(phrase.at(0), this.reading);
    this.inputs.push({ name, type: readVariableType(phrase.at(1), this.reading), span: phrase.span });
    this.needsDo = line.span;
  }

  private addTrigger(phrase: Phrase, line: Line): void {
    if (this.inputs.length > 0) throw outOfPlace(phrase, "An action has either `INPUT` lines or a trigger, not both.");
    if (this.hasEnding || (this.handlers[0]?.triggers.length === 0 && !this.hasLostTrack)) {
      throw outOfPlace(phrase, "Put the trigger right after `DEFINE`, or start another action with `DEFINE ACTION`.");
    }
    if (this.handlers.length > 0 || this.triggers.length > 0) this.reading.form("several-triggers", phrase.span);
    this.triggers.push(readTrigger(phrase, this.reading));
    this.needsDo = line.span;
  }

  private addBody(phrase: Phrase, line: Line): void {
    if (!this.needsDo && !this.hasLostTrack) throw outOfPlace(phrase, "An action has one `DO`. Remove this one.");
    const [inline] = phrase.parts;
    const { triggers } = this;
    this.triggers = [];
    this.needsDo = undefined;
    this.hasLostTrack = false;
    if (inline) {
      this.reading.form("statement-on-do-line", inline.span);
      this.handlers.push({ triggers, body: [readStatement(inline, this.reading)] });
      this.reading.refuseChildren(line, "Move the statement after `DO` to a line of its own, level with this one.");
    } else {
      this.handlers.push({ triggers, body: readBlock(line, this.reading) });
    }
  }

  private addEnding(phrase: Phrase, line: Line): void {
    const { reading } = this;
    const order = "After the body come `RETURN`, then `ON ERROR` and `DESCRIPTION`, each at most once.";
    if (phrase.rule === "returns") {
      if (this.hasEnding) throw outOfPlace(phrase, order);
      this.outputs = reading
        .childrenOf(line, "`OUTPUT name` lines")
        .flatMap((child) => reading.leaf(child, "output", (output) => readBareVariable(output.at(0), reading)) ?? []);
    } else if (phrase.rule === "onError") {
      if (this.onError) throw outOfPlace(phrase, order);
      this.onError = readOnError(line, reading);
    } else {
      if (this.description) throw outOfPlace(phrase, order);
      this.description = readString(phrase.at(0));
      reading.refuseChildren(line, "Put `DESCRIPTION` last, after all the statements.");
    }
  }

  private get hasEnding(): boolean {
    return !this.hasLostTrack && (this.outputs ?? this.onError ?? this.description) !== undefined;
  }
}

function outOfPlace({ first }: Phrase, help: string): Fault {
  return new Fault({ span: first, message: `This \`${first.text}\` line is out of place.`, help });
}
