// Statements that take blocks, and the order in which their lines may follow each other.
import { LIMITS } from "../../base/limits.js";
import { isNearMiss } from "../../base/near-miss.js";
import { Fault } from "../errors/fault.js";
import { notUpperCase } from "../errors/keyword-typos.js";
import type { Phrase } from "../match/phrase.js";
import type { Line } from "../scan/layout.js";
import type { Branch, Clause, Statement } from "../tree/tree.js";
import { readCall } from "./read-call.js";
import { readExpression } from "./read-expression.js";
import { readSendModel } from "./read-send-model.js";
import { readNameOrValue, readStatement, readStorage } from "./read-statement.js";
import { readName } from "./read-token.js";
import type { Reading } from "./reading.js";

/** The statements under `opener`, which must have some. */
export function readBlock(opener: Line, reading: Reading): Statement[] {
  const statements: Statement[] = [];
  const siblings = new Siblings(reading.childrenOf(opener, "a statement"));
  let isAfterBadLine = false;
  for (let line = siblings.take(); line; line = siblings.take()) {
    const current = line;
    const read: Statement | undefined = reading.line(line, "statement", (phrase) => {
      if (!isAfterBadLine || !(phrase.rule in OPENER_OF)) return readLine(phrase, current, siblings, reading);
      // The bad line may have been meant as this one's opener, so only the block is checked.
      return errorNode(current, current.children.length > 0 ? readBlock(current, reading) : []);
    });
    const statement = read ?? errorNode(line, readUnderBadLine(line, reading));
    isAfterBadLine = statement.kind === "error";
    if (isAfterBadLine) line.state = "bad-statement";
    statements.push(statement);
  }
  return statements;
}

/** The statements under a line that is bad, or that should have opened a block and does not. They get no errors. */
export function readUnderBadLine(line: Line, reading: Reading): Statement[] {
  return line.depth > LIMITS.nesting ? [] : reading.quietly(() => readBlock(line, reading));
}

function errorNode({ span }: Line, body: readonly Statement[]): Statement {
  return { kind: "error", body, span };
}

/** An `ON ERROR` line and its block. */
export function readOnError(line: Line, reading: Reading): Clause {
  reading.newer(line.span, "ON ERROR");
  return { body: reading.within("action", () => readBlock(line, reading)), span: line.span };
}

/** The lines of one block, taken in order. */
export class Siblings {
  private readonly lines: readonly Line[];
  private index = 0;

  constructor(lines: readonly Line[]) {
    this.lines = lines;
  }

  take(): Line | undefined {
    return this.lines[this.index++];
  }

  /** The next line if it starts with one of `words`, in any letter case. */
  takeIf(...words: string[]): Line | undefined {
    const first = this.lines[this.index]?.tokens[0];
    const word = first?.symbol === "<name>" ? first.text.toUpperCase() : first?.text;
    return word !== undefined && words.includes(word) ? this.take() : undefined;
  }

  /** The next line if it starts with `word`, or with a typo for it. */
  takeIfNear(word: string): Line | undefined {
    const text = this.lines[this.index]?.tokens[0].text ?? "";
    return text === word || isNearMiss(text, word) ? this.take() : undefined;
  }
}

/** The lines that only go on with an earlier one, and which. */
const OPENER_OF: Readonly<Record<string, string>> = { elseIf: "IF", else: "IF", until: "REPEAT", catch: "TRY" };

function readLine(phrase: Phrase, line: Line, siblings: Siblings, reading: Reading): Statement {
  const { span } = line;
  switch (phrase.rule) {
    case "if":
      return readIf(phrase, line, siblings, reading);
    case "repeat":
      return readRepeat(line, siblings, reading);
    case "try":
      return readTry(line, siblings, reading);
    case "switch":
      return readSwitch(phrase, line, reading);
    case "for": {
      reading.newer(phrase.first, "FOR");
      const items = readNameOrValue(phrase.at(1), reading);
      return { kind: "for", name: readName(phrase.at(0)), items, body: readBlock(line, reading), span };
    }
    case "while":
      reading.newer(phrase.first, "WHILE");
      return { kind: "while", ...readBranch(phrase, line, reading) };
    case "sendModel":
      return readSendModel(phrase, line, reading);
    case "callAction":
    case "callPython":
    case "callService":
      return readCall(phrase, line, reading);
    case "storage":
      reading.form(phrase.terminal("STORE") ? "store-in-action" : "fetch-from", span);
      return readStorage(phrase, line, reading);
    default: {
      const opener = OPENER_OF[phrase.rule];
      if (opener !== undefined) throw new Fault(stray(line, opener));
      const statement = readStatement(phrase, reading);
      reading.refuseChildren(line);
      return statement;
    }
  }
}

export function stray({ tokens: [first] }: Line, opener: string): Fault["problem"] {
  return {
    span: first,
    message: `This \`${first.text}\` has no \`${opener}\` to belong to.`,
    help: `Put it right after the block of its \`${opener}\`, in the same column as that \`${opener}\`.`,
    layoutFault: "misplaced",
  };
}

function readBranch(phrase: Phrase, line: Line, reading: Reading): Branch {
  return { condition: readExpression(phrase.at(0), reading), body: readBlock(line, reading), span: line.span };
}

function readIf(phrase: Phrase, line: Line, siblings: Siblings, reading: Reading): Statement {
  const branches = [readBranch(phrase, line, reading)];
  const finals: Clause[] = [];
  const badBranches: Statement[] = [];
  while (finals.length === 0) {
    const next = siblings.takeIf("ELSE", "ELIF");
    if (!next) break;
    reading.line(next, "statement", (branch) => {
      if (branch.rule === "elseIf") branches.push(readBranch(branch, next, reading));
      else if (branch.rule === "else") finals.push({ body: readBlock(next, reading), span: next.span });
      else throw new Fault(notUpperCase(next.tokens[0]));
    });
    if (next.state === "read") continue;
    next.state = "bad-statement";
    badBranches.push(errorNode(next, readUnderBadLine(next, reading)));
  }
  const [bad] = badBranches;
  const otherwise = bad ? { body: [...badBranches, ...(finals[0]?.body ?? [])], span: bad.span } : finals[0];
  return { kind: "if", branches, otherwise, span: line.span };
}

function readRepeat(line: Line, siblings: Siblings, reading: Reading): Statement {
  const closer = siblings.takeIfNear("UNTIL");
  const body = readBlockBefore(closer, "UNTIL", line, reading);
  const repeat =
    closer &&
    reading.leaf(closer, "until", (phrase): Statement => {
      const until = readExpression(phrase.at(0), reading);
      return { kind: "repeat", body, until, untilSpan: closer.span, span: line.span };
    });
  return repeat ?? errorNode(line, body);
}

function readTry(line: Line, siblings: Siblings, reading: Reading): Statement {
  reading.newer(line.span, "TRY");
  const closer = siblings.takeIfNear("CATCH");
  const body = readBlockBefore(closer, "CATCH", line, reading);
  const attempt =
    closer &&
    reading.line(closer, "catch", (): Statement => {
      return { kind: "try", body, handler: { body: readBlock(closer, reading), span: closer.span }, span: line.span };
    });
  return attempt ?? errorNode(line, body);
}

/** The block of a line that needs `word` after it. Where that is missing because it is indented, that is the one error. */
function readBlockBefore(closer: Line | undefined, word: string, opener: Line, reading: Reading): Statement[] {
  if (closer) return readBlock(opener, reading);
  const [{ text }] = opener.tokens;
  const what = word === "UNTIL" ? "`UNTIL` and a condition" : "`CATCH` and a block";
  reading.layoutError(
    "no-closer",
    opener.span,
    `This \`${text}\` has no \`${word}\`.`,
    `Write ${what} after its block, in the same column as \`${text}\`.`,
  );
  return opener.children.some(({ tokens }) => tokens[0].symbol === word) ? [] : readBlock(opener, reading);
}

function readSwitch(phrase: Phrase, line: Line, reading: Reading): Statement {
  reading.newer(phrase.first, "SWITCH");
  const subject = readExpression(phrase.at(0), reading);
  const cases: Branch[] = [];
  const defaults: Clause[] = [];
  for (const child of reading.childrenOf(line, "`CASE value THEN` lines")) {
    reading.line(child, "switchLine", (branch) => {
      if (defaults.length > 0 || (branch.rule === "default" && child === line.children[0])) {
        const help = "Write the `CASE` lines first, then at most one `DEFAULT`.";
        throw new Fault({ span: branch.first, message: `This \`${branch.first.text}\` is out of order.`, help });
      }
      if (branch.rule === "case") cases.push(readBranch(branch, child, reading));
      else defaults.push({ body: readBlock(child, reading), span: child.span });
    });
  }
  return { kind: "switch", subject, cases, otherwise: defaults[0], span: line.span };
}
