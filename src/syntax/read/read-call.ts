// The `CALL` statements, whose `WITH` and `RETURN` clauses stand on the lines under them.
import { remove } from "../../base/edit.js";
import { Fault } from "../errors/fault.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { readArguments, readExpression } from "./read-expression.js";
import { madeBare, readName, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { Expression, Name, NamedArgument, Statement } from "../tree/tree.js";

export function readCall(phrase: Phrase, line: Line, reading: Reading): Statement {
  return phrase.rule === "callAction" ? readCallAction(phrase, line, reading) : readOutsideCall(phrase, line, reading);
}

/** The name after `INPUT`, `OUTPUT` or a call's `RETURN`, which is documented as bare. */
export function readBareVariable(phrase: Phrase, reading: Reading): Name {
  if (phrase.rule !== "name") reading.form("variable-spelling", phrase.span, ...madeBare(phrase));
  return readName(phrase);
}

function readCallAction(phrase: Phrase, line: Line, reading: Reading): Statement {
  let args: NamedArgument[] = [];
  let results: Name[] | undefined;
  readClauses(phrase.parts.slice(1), line, "actionClauses", reading, (clause) => {
    if (clause.rule === "actionArguments") {
      args = clause.parts.map((argument) => readNamedArgument(argument, reading));
      return;
    }
    const as = clause.terminal("AS");
    if (as) reading.form("variable-spelling", as, remove({ start: as.start, end: clause.at(0).first.start }));
    results = clause.parts.map((result) => readBareVariable(result, reading));
  });
  return { kind: "call-action", action: readName(phrase.at(0)), args, results, span: line.span };
}

function readOutsideCall(phrase: Phrase, line: Line, reading: Reading): Statement {
  const isPython = phrase.rule === "callPython";
  let byPosition: Expression[] = [];
  let byName: NamedArgument[] = [];
  let result: Name | undefined;
  const count = readClauses([], line, "callClauses", reading, (clause) => {
    if (clause.rule === "callResult") result = readName(clause.at(0));
    else if (isPython) byPosition = readArguments(clause, reading);
    else {
      const list = clause.inside("namedArguments").partsAs("namedArguments");
      byName = list.map((argument) => readNamedArgument(argument, reading));
    }
  });
  const { span } = line;
  if (count < 2) reading.form("call-without-clause", span);
  const target = readString(phrase.at(0));
  if (isPython) return { kind: "call-python", target, args: byPosition, result, span };
  const service = phrase.terminal("MCP") ? "MCP" : phrase.terminal("LLM") ? "LLM" : "AGENT";
  return { kind: "call-service", service, target, args: byName, result, span };
}

/** Hands `use` the clauses of the call's own line, then those under it, and returns how many there were. */
function readClauses(own: Phrase[], line: Line, rule: string, reading: Reading, use: (clause: Phrase) => void): number {
  const seen: string[] = [];
  const take = (clause: Phrase): void => {
    const word = clause.first.symbol;
    if (seen.includes(word) || seen.includes("RETURN")) {
      const help = "Write one `WITH` line with all the arguments, then one `RETURN` line.";
      throw new Fault({
        span: clause.first,
        message: `This \`${word}\` is one too many, or out of order.`,
        help,
        layoutFault: "misplaced",
      });
    }
    seen.push(word);
    use(clause);
  };
  own.forEach(take);
  for (const child of line.children) {
    reading.leaf(child, rule, (phrase) => {
      if (phrase.rule === rule) reading.form("call-clauses-on-one-line", phrase.at(1).span);
      phrase.partsAs(rule).forEach(take);
    });
  }
  return seen.length;
}

function readNamedArgument(phrase: Phrase, reading: Reading): NamedArgument {
  return { name: readName(phrase.at(0)), value: readExpression(phrase.at(1), reading), span: phrase.span };
}
