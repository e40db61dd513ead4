// Turns an expression into a closure.
import type { Expression, ExpressionOf } from "../../../syntax/tree/tree.js";
import { Run } from "../../run.js";
import { dataOf } from "../../values/json.js";
import { replaceText } from "../../values/methods.js";
import { numericOperand } from "../../values/operators.js";
import { newRegexMatcher } from "../../values/regex-matcher.js";
import { asBool, isEmpty, Structure, asString, type LotValue } from "../../values/value.js";
import { compileModelTest } from "../models/payload-test.js";
import { stringEvaluator, compileVariable, type CompileOperand, type Evaluate, type Scope } from "../scope.js";
import { compileArithmetic, compileComparison, compileFunction } from "./arithmetic.js";
import { compileCast, compileTypeTest } from "./casts.js";
import { compileGetModel } from "./get-model.js";
import { compileAccess } from "./members.js";
import { compileRead } from "./reads.js";

export function compileExpression(node: Expression, scope: Scope): Evaluate {
  const compile: CompileOperand = (operand) => compileExpression(operand, scope);
  switch (node.kind) {
    case "string":
      return constant(node.text);
    case "number":
      if (!node.isInteger || Number.isSafeInteger(node.value))
        return constant(node.isInteger ? BigInt(node.value) : node.value);
      return (run) => run.decline("a literal above 2^53, which would lose digits. Write it as text");
    case "boolean":
      return constant(node.value);
    case "empty":
      return constant(undefined);
    case "null":
      return constant(null);
    case "variable":
    case "name":
      return compileVariable(node.name, scope);
    case "group":
      return compile(node.inner);
    case "result":
      return (run) => run.result;
    case "arithmetic":
      return compileArithmetic(node, scope, compile);
    case "comparison":
      return compileComparison(node, scope, compile);
    case "function":
      return compileFunction(node, compile);
    case "cast":
      return compileCast(node, scope, compile);
    case "type-test":
      return compileTypeTest(node, compile);
    case "model-test":
      return compileModelTest(node);
    case "access":
      return compileAccess(node, scope, compile);
    case "get-model":
      return compileGetModel(node, compile);
    case "conditional":
      return compileConditional(node, scope);
    case "negate": {
      const operand = compile(node.operand);
      return (run) => -numericOperand(operand(run), run);
    }
    case "not": {
      const operand = compile(node.operand);
      return (run) => {
        const value = operand(run);
        return isEmpty(value) ? run.fail("`NOT` was given an empty value.") : !asBool(value);
      };
    }
    case "logical": {
      const operands = node.operands.map(compile);
      const decisive = node.operator === "OR";
      return (run) => {
        for (const operand of operands) if (asBool(operand(run)) === decisive) return decisive;
        return !decisive;
      };
    }
    case "trim": {
      const operand = compile(node.operand);
      return (run) => asString(operand(run)).trim();
    }
    case "replace": {
      const [search, replacement, source] = [compile(node.search), compile(node.replacement), compile(node.source)];
      return (run) => replaceText(asString(source(run)), asString(search(run)), asString(replacement(run)));
    }
    case "filter": {
      const [source, match] = [compile(node.source), newRegexMatcher()];
      return (run) => match(asString(source(run)), node.pattern.text, run)[0] ?? "";
    }
    case "chain": {
      const steps = [node.first, ...node.steps].map(compile);
      return (run) => {
        const outer = run.result;
        for (const step of steps) run.result = step(run);
        const { result } = run;
        run.result = outer;
        return result;
      };
    }
    case "array": {
      const items = node.items.map(compile);
      return (run) => new Structure(items.map((item) => dataOf(item(run))));
    }
    case "object": {
      const entries = node.entries.map(({ key, value }) => [key.text, compile(value)] as const);
      return (run) => new Structure(Object.fromEntries(entries.map(([key, value]) => [key, dataOf(value(run))])));
    }
    case "split":
      return (run) => run.decline("`SPLIT`: what it gives is not documented");
    case "get-proto":
      return (run) => run.decline("`GET PROTO`: the broker's protobuf schema is not known");
    default:
      return compileRead(node, scope, compile);
  }
}

export function compileText(node: Expression, scope: Scope): (run: Run) => string {
  return node.kind === "string" ? () => node.text : stringEvaluator(compileExpression(node, scope));
}

function constant(value: LotValue): Evaluate {
  return () => value;
}

function compileConditional(node: ExpressionOf<"conditional">, scope: Scope): Evaluate {
  const branches = node.branches.map(({ condition, value }) => ({
    condition: compileExpression(condition, scope),
    value: compileExpression(value, scope),
  }));
  const otherwise = node.otherwise && compileExpression(node.otherwise, scope);
  return (run) => {
    const index = branches.findIndex(({ condition }) => asBool(condition(run)));
    run.branch(node, index === -1 ? branches.length : index);
    return (branches[index]?.value ?? otherwise)?.(run);
  };
}
