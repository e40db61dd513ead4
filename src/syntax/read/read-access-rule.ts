import { Fault } from "../errors/fault.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { Siblings, stray } from "./read-block.js";
import { readExpression } from "./read-expression.js";
import { readStatement } from "./read-statement.js";
import { optional, readName, readNumber, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { AccessRule, Body, Decision, DecisionBranch, Statement } from "../tree/tree.js";

export function readAccessRule(header: Line, reading: Reading): Body<AccessRule> | undefined {
  reading.place = "rule";
  return reading.line(header, "ruleHeader", (phrase) => {
    const priority = readNumber(phrase.at(1));
    if (!priority.isInteger) {
      throw new Fault({
        span: priority.span,
        message: "A priority is a whole number.",
        help: "Write one such as `100`.",
      });
    }
    const [name, scope, topic] = [
      readName(phrase.at(0)),
      readName(phrase.at(2)),
      optional(phrase.parts[3], readString),
    ];
    const decision = readDecision(header, reading);
    return decision && { kind: "rule", name, priority, scope, topic, decision };
  });
}

/** The one decision under `opener`. */
function readDecision(opener: Line, reading: Reading): Decision | undefined {
  const siblings = new Siblings(reading.childrenOf(opener, "`ALLOW`, `DENY` or an `IF`"));
  const first = siblings.take();
  const decision =
    first &&
    reading.line(first, "ruleLine", (phrase) => {
      if (phrase.rule === "ruleIf") return readIf(phrase, first, siblings, reading);
      if (phrase.rule !== "verdict") throw new Fault(stray(first, "IF"));
      reading.refuseChildren(first);
      return readVerdict(phrase, phrase.terminal("DENY") ? readAfterDeny(siblings, reading) : []);
    });
  const extra = siblings.take();
  if (decision && extra) refuseExtra(extra, reading);
  else for (let line = extra; line; line = siblings.take()) readAfterBadLine(line, reading);
  return decision;
}

function readVerdict(phrase: Phrase, afterwards: Statement[] = []): Decision {
  const { span } = phrase;
  return phrase.terminal("ALLOW") ? { kind: "allow", span } : { kind: "deny", afterwards, span };
}

function readAfterDeny(siblings: Siblings, reading: Reading): Statement[] {
  const statements: Statement[] = [];
  for (let line = siblings.takeIf("PUBLISH", "KEEP"); line; line = siblings.takeIf("PUBLISH", "KEEP")) {
    reading.newer(line.span, "a statement after DENY");
    const statement = reading.leaf(line, "afterDeny", (phrase) =>
      reading.within("action", () => readStatement(phrase, reading)),
    );
    if (statement) statements.push(statement);
  }
  return statements;
}

function readIf(phrase: Phrase, line: Line, siblings: Siblings, reading: Reading): Decision {
  const branches: DecisionBranch[] = [];
  const finals: (Decision | undefined)[] = [];
  const addBranch = (branch: Phrase, at: Line): void => {
    const condition = branch.rule === "ruleElse" ? undefined : readExpression(branch.at(0), reading);
    const decision = readOutcome(branch, at, reading);
    if (!condition) finals.push(decision);
    else if (decision) branches.push({ condition, decision, span: at.span });
  };
  addBranch(phrase, line);
  while (finals.length === 0) {
    const next = siblings.takeIf("ELSE");
    if (!next) break;
    reading.line(next, "ruleLine", (branch) => {
      addBranch(branch, next);
    });
  }
  return { kind: "if", branches, otherwise: finals[0], span: line.span };
}

/** The verdict at the end of a `THEN` or `ELSE` line, or else the decision under it. */
function readOutcome(phrase: Phrase, line: Line, reading: Reading): Decision | undefined {
  const verdict = phrase.find("verdict");
  if (!verdict) return readDecision(line, reading);
  reading.refuseChildren(line);
  return readVerdict(verdict);
}

function refuseExtra(line: Line, reading: Reading): void {
  reading.line(line, "ruleLine", (phrase) => {
    if (phrase.first.symbol === "ELSE") throw new Fault(stray(line, "IF"));
    const help = "A block of a rule holds one `ALLOW`, `DENY` or `IF`. For the other case, write `ELSE`.";
    throw new Fault({
      span: phrase.first,
      message: "The rule has already decided before this line.",
      help,
      layoutFault: "misplaced",
    });
  });
}

/** The bad line may have been the `IF` that this one goes on with. */
function readAfterBadLine(line: Line, reading: Reading): void {
  reading.line(line, "ruleLine", (phrase) => {
    if (phrase.rule !== "verdict") readOutcome(phrase, line, reading);
  });
}
