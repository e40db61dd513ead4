// Turns the body of an access rule into a closure that tells whether it allows.
import { memoize } from "../../base/memoize.js";
import type { AccessRule, Decision } from "../../syntax/tree/tree.js";
import type { Run } from "../run.js";
import { asBool } from "../values/value.js";
import { compileExpression } from "./expression.js";
import { newScope } from "./scope.js";
import { compileBlock } from "./statement.js";

export const compileRule = memoize(({ decision }: AccessRule) => compileDecision(decision));

function compileDecision(node: Decision): (run: Run) => boolean {
  const scope = newScope({ isRule: true });
  if (node.kind !== "if") {
    const afterwards = compileBlock(node.kind === "deny" ? node.afterwards : [], scope);
    return (run) => {
      run.step(node);
      afterwards(run);
      return node.kind === "allow";
    };
  }
  const branches = node.branches.map(({ condition, decision }) => ({
    condition: compileExpression(condition, scope),
    decide: compileDecision(decision),
  }));
  const otherwise = node.otherwise && compileDecision(node.otherwise);
  // An IF without an ELSE gives the opposite verdict: it does not fall through to a weaker rule.
  const opposite = firstVerdictOf(node) === "deny";
  return (run) => {
    run.step(node);
    const index = branches.findIndex(({ condition }) => asBool(condition(run)));
    run.branch(node, index === -1 ? branches.length : index);
    return (branches[index]?.decide ?? otherwise)?.(run) ?? opposite;
  };
}

function firstVerdictOf(node: Decision): Decision["kind"] {
  return node.kind === "if" && node.branches[0] ? firstVerdictOf(node.branches[0].decision) : node.kind;
}
