// The types that a Python function returns, where its own text settles them.
import { groupBy } from "../../base/group-by.js";
import { LIMITS } from "../../base/limits.js";
import { textAt, type Span } from "../../base/span.js";
import type { PythonFunction } from "./outline.js";
import { childNodesOf, spanOfNode, type PythonNode } from "./tree.js";

export type PythonType = "dict" | "list" | "tuple" | "number" | "bool";

const TYPE_OF_NODE: Readonly<Record<string, PythonType>> = {
  DictionaryExpression: "dict",
  DictionaryComprehensionExpression: "dict",
  ArrayExpression: "list",
  ArrayComprehensionExpression: "list",
  TupleExpression: "tuple",
  Number: "number",
  Boolean: "bool",
};

const TYPE_OF_CALL: readonly (readonly [RegExp, PythonType])[] = [
  [/^(?:int|float|round|len|abs|sum|math\.(?!is)\w+|statistics\.(?:f?mean|p?stdev|p?variance)|time\.time)$/, "number"],
  [/^dict$/, "dict"],
  [/^(?:list|sorted)$/, "list"],
  [/^(?:bool|any|all|isinstance)$/, "bool"],
];

/** Each `return` whose value is certainly no text. `text` is that of the script. */
export function nonTextReturnsOf(
  text: string,
  { body, parameters }: PythonFunction,
): { span: Span; type: PythonType }[] {
  const sourceOf = (node: PythonNode): string => textAt(text, spanOfNode(node));
  const nodes = ownNodesOf(body);
  const bindings = groupBy(nodes.filter(mayBind), sourceOf);
  const known = new Map<string, PythonType | undefined>();

  function typeOfVariable(name: string, depth: number): PythonType | undefined {
    if (known.has(name) || parameters.includes(name)) return known.get(name);
    known.set(name, undefined);
    const types = (bindings.get(name) ?? []).map((target) => {
      const value =
        target.nextSibling?.name === "AssignOp" && !target.prevSibling ? target.nextSibling.nextSibling : null;
      return target.parent?.name === "AssignStatement" && value && !value.nextSibling
        ? typeOf(value, depth)
        : undefined;
    });
    return known.set(name, new Set(types).size === 1 ? types[0] : undefined).get(name);
  }

  function typeOf(node: PythonNode | undefined, depth: number): PythonType | undefined {
    if (!node || depth > LIMITS.nesting) return undefined;
    if (node.name in TYPE_OF_NODE) return TYPE_OF_NODE[node.name];
    if (node.name === "VariableName") return typeOfVariable(sourceOf(node), depth + 1);
    const [first, second, third] = childNodesOf(node);
    if (node.name === "ParenthesizedExpression") return typeOf(second, depth + 1);
    if (!first || !second) return undefined;
    if (node.name === "CallExpression") return TYPE_OF_CALL.find(([names]) => names.test(sourceOf(first)))?.[1];
    if (node.name === "UnaryExpression") return first.name === "not" ? "bool" : "number";
    if (node.name !== "BinaryExpression") return undefined;
    if (second.name === "CompareOp") return "bool";
    if (second.name !== "ArithOp") return undefined;
    // Text can be joined, repeated and formatted, but neither subtracted nor divided.
    if (/^(?:-|\/\/?|\*\*)$/.test(sourceOf(second))) return "number";
    const sides = [first, third].map((side) => typeOf(side, depth + 1) === "number");
    return (sourceOf(second) === "+" ? sides.includes(true) : !sides.includes(false)) ? "number" : undefined;
  }

  return nodes.flatMap((node) => {
    if (node.name !== "ReturnStatement") return [];
    const [, value, comma] = childNodesOf(node);
    const type = comma?.name === "," ? "tuple" : typeOf(value, 0);
    return type ? { span: spanOfNode(node), type } : [];
  });
}

/** The nodes of a body, less those of the functions and classes in it. */
function ownNodesOf(body: readonly PythonNode[]): PythonNode[] {
  const nodes = [...body];
  for (const node of nodes) {
    if (node.name === "FunctionDefinition" || node.name === "ClassDefinition") continue;
    for (const child of childNodesOf(node)) nodes.push(child);
  }
  return nodes;
}

const BINDERS = /^(?:(?:For|With|Scope|Import|Try)Statement|NamedExpression|CapturePattern)$/;

/** Whether it is a name that may be given a value here. */
function mayBind(node: PythonNode): boolean {
  if (node.name !== "VariableName" || node.prevSibling?.name === "in") return false;
  const target = node.parent?.name === "TupleExpression" ? node.parent : node;
  const parent = target.parent;
  if (parent?.name !== "AssignStatement") return BINDERS.test(parent?.name ?? "");
  return target.to <= (parent.getChildren("AssignOp").at(-1)?.from ?? 0);
}
