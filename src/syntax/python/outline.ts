// What a script offers to `CALL PYTHON`. It claims only what is certain without running the script.
import { memoize } from "../../base/memoize.js";
import { textAt, type Span } from "../../base/span.js";
import type { Cell } from "../../source/source-file.js";
import { tolerantTreeOf } from "./parser-error.js";
import { childNodesOf, spanOfNode, type PythonNode, type PythonTree } from "./tree.js";

export interface PythonOutline {
  /** The top-level functions whose signature is certain: neither decorated nor bound again in another way. */
  readonly functions: ReadonlyMap<string, PythonFunction>;
  /** The names that may come from an import, an assignment, a class, or a decorated or conditional `def`. */
  readonly otherNames: ReadonlySet<string>;
  /** Whether it may define any name at all: it has `import *`, uses `globals()` or its like, or does not parse. */
  readonly isOpen: boolean;
}

export interface PythonFunction {
  readonly name: string;
  readonly span: Span;
  /** Those that can be passed by position. */
  readonly parameters: readonly string[];
  /** How many of `parameters` have no default. */
  readonly requiredCount: number;
  /** Whether it has `*args`. */
  readonly hasRest: boolean;
  /** The statements of its body. */
  readonly body: readonly PythonNode[];
}

export const outlineOf = memoize((cell: Cell): PythonOutline => {
  const { tree, passedOver } = tolerantTreeOf(cell);
  const { otherNames, isOpen, hasError } = bindingsOf(tree, cell.text);
  // A line that the parser did not read may bind any name in it, and leaves the function around it uncertain.
  const unreadWords = passedOver.flatMap((span) => textAt(cell.text, span).match(/[\p{L}_][\p{L}\w]*/gu) ?? []);
  for (const word of unreadWords) otherNames.add(word);
  const functions = new Map<string, PythonFunction>();
  for (const node of tree.topNode.getChildren("FunctionDefinition")) {
    const found = functionAt(node, cell.text);
    if (!found || hasError) continue;
    if (passedOver.some(({ start }) => node.from <= start && start < node.to)) otherNames.add(found.name);
    else functions.set(found.name, found);
  }
  for (const name of otherNames) functions.delete(name);
  return { functions, otherNames, isOpen: isOpen || hasError || unreadWords.some((word) => DYNAMIC_NAMES.has(word)) };
});

/** False only where the script certainly has nothing of that name. */
export function mayDefine({ functions, otherNames, isOpen }: PythonOutline, name: string): boolean {
  return isOpen || functions.has(name) || otherNames.has(name);
}

/** The nodes in which a bare name may be the target of a binding. */
const BINDERS = new Set([
  "ImportStatement",
  "AssignStatement",
  "NamedExpression",
  "TupleExpression",
  "ArrayExpression",
  "ForStatement",
  "WithStatement",
  "CapturePattern",
  "ClassDefinition",
  "FunctionDefinition",
]);

const DYNAMIC_NAMES = new Set(["globals", "vars", "exec", "setattr", "__getattr__"]);

function bindingsOf(tree: PythonTree, text: string): { otherNames: Set<string>; isOpen: boolean; hasError: boolean } {
  const found = { otherNames: new Set<string>(), isOpen: false, hasError: false };
  const ancestors: string[] = [];
  let localScopes = 0;
  const opensScope = (name: string): boolean =>
    name === "Body" && (ancestors.at(-1) === "FunctionDefinition" || ancestors.at(-1) === "ClassDefinition");
  tree.iterate({
    enter(node) {
      const parent = ancestors.at(-1) ?? "";
      if (node.type.isError) found.hasError = true;
      if (node.name === "*" && parent === "ImportStatement") found.isOpen = true;
      if (node.name === "VariableName") {
        const name = text.slice(node.from, node.to);
        const isPlainFunction = parent === "FunctionDefinition" && ancestors.length === 2;
        const isBound = parent === "ScopeStatement" || (localScopes === 0 && BINDERS.has(parent) && !isPlainFunction);
        if (isBound) found.otherNames.add(name);
        if (DYNAMIC_NAMES.has(name)) found.isOpen = true;
      }
      if (opensScope(node.name)) localScopes++;
      ancestors.push(node.name);
    },
    leave(node) {
      ancestors.pop();
      if (opensScope(node.name)) localScopes--;
    },
  });
  return found;
}

function functionAt(node: PythonNode, text: string): PythonFunction | undefined {
  const [name, list, body] = [node.getChild("VariableName"), node.getChild("ParamList"), node.getChild("Body")];
  if (!name || !list || !body) return undefined;
  const parts = childNodesOf(list);
  const star = parts.findIndex((part) => part.name === "*" || part.name === "**");
  const parameters: string[] = [];
  let defaults = 0;
  for (const [index, part] of parts.slice(0, star === -1 ? undefined : star).entries()) {
    if (part.name === "AssignOp") defaults++;
    if (part.name === "VariableName" && parts[index - 1]?.name !== "AssignOp") {
      parameters.push(textAt(text, spanOfNode(part)));
    }
  }
  return {
    name: textAt(text, spanOfNode(name)),
    span: spanOfNode(node),
    parameters,
    requiredCount: parameters.length - defaults,
    hasRest: parts[star]?.name === "*" && parts[star + 1]?.name === "VariableName",
    body: childNodesOf(body).filter((statement) => statement.name !== ":"),
  };
}
