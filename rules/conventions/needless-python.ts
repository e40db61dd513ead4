import { lot } from "../../src/base/dedent.js";
import { textAt } from "../../src/base/span.js";
import type { PythonFunction } from "../../src/syntax/python/outline.js";
import { childNodesOf, spanOfNode, type PythonNode } from "../../src/syntax/python/tree.js";
import { findStatements } from "../../src/syntax/tree/find.js";
import { defineRule } from "../define-rule.js";
import { ofKind } from "../queries/nodes.js";
import { calledScriptOf } from "../queries/references/called-script.js";

export default defineRule({
  id: "needless-python",
  severity: "info",
  summary: "`CALL PYTHON` calls a function that does only arithmetic and comparisons.",
  why: "LoT does that itself, without the cost of a call or a second language to review.",
  examples: {
    bad: lot`
      DEFINE ACTION ConvertLength
      ON TOPIC "sensors/saw/inches" DO
          CALL PYTHON "Units.to_millimetres"
              WITH (PAYLOAD)
              RETURN AS {length}
          PUBLISH TOPIC "processed/saw/millimetres" WITH {length}`,
    good: lot`
      DEFINE ACTION ConvertLength
      ON TOPIC "sensors/saw/inches" DO
          PUBLISH TOPIC "processed/saw/millimetres" WITH ((PAYLOAD AS DOUBLE) * 25.4)`,
    files: { "Units.py": "# Script Name: Units\ndef to_millimetres(inches):\n    return float(inches) * 25.4\n" },
  },
  check({ definitions, project, report }) {
    for (const { target } of ofKind(definitions, "action").flatMap((action) => findStatements(action, "call-python"))) {
      const called = calledScriptOf(project, target);
      if (!called) continue;
      const callee = called.outline.functions.get(called.functionName);
      if (!callee || !isPlainArithmetic(callee, called.cell.text)) continue;
      report({
        span: target.span,
        message: `\`${target.text}\` does nothing that LoT cannot do.`,
        help: "Write its expression in a `SET`, or in an action with `INPUT` and `OUTPUT`.",
      });
    }
  },
});

const CONTAINERS = new Set([
  "ReturnStatement",
  "ParenthesizedExpression",
  "BinaryExpression",
  "UnaryExpression",
  "ArgList",
]);
const LEAVES = new Set(["return", "(", ")", "Number", "Boolean"]);
const OPERATORS = new Set(["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!="]);

function isPlainArithmetic({ body, parameters }: PythonFunction, text: string): boolean {
  const isDocstring = body[0]?.name === "ExpressionStatement" && body[0].firstChild?.name === "String";
  const pending = body.slice(isDocstring ? 1 : 0);
  if (pending.length !== 1 || pending[0]?.name !== "ReturnStatement" || childNodesOf(pending[0]).length !== 2)
    return false;
  const textOf = (node: PythonNode | null | undefined): string => (node ? textAt(text, spanOfNode(node)) : "");
  for (const node of pending) {
    if (CONTAINERS.has(node.name)) pending.push(...childNodesOf(node));
    else if (node.name === "CallExpression") {
      if (!node.lastChild || !["float", "int"].includes(textOf(node.firstChild))) return false;
      pending.push(node.lastChild);
    } else if (node.name === "String") {
      // LoT can join and compare text, but neither format nor repeat it.
      if (["%", "*"].includes(textOf(node.parent?.getChild("ArithOp")))) return false;
    } else if (node.name === "VariableName") {
      if (!parameters.includes(textOf(node))) return false;
    } else if (!LEAVES.has(node.name) && !(node.name.endsWith("Op") && OPERATORS.has(textOf(node)))) return false;
  }
  return true;
}
