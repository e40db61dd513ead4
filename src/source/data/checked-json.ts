import type { ValidateFunction } from "ajv";
import type { Node } from "jsonc-parser";
import { LotError } from "../../base/errors.js";
import { memberOf, parseJson, placeIn } from "./json-text.js";
import { explainSchemaErrors, type SchemaProblem } from "./schema-errors.js";

/** The value of a JSON text. Bad JSON, a repeated key and a breach of the schema are errors that name line and column. */
export function checkedJson(name: string, text: string, validate?: ValidateFunction): unknown {
  const { value, tree } = parseJson(name, text);
  const repeated = findRepeatedKey(tree);
  if (repeated) {
    const message = `${placeIn(name, text, repeated.offset)}: The key \`${String(repeated.value)}\` is given twice.`;
    throw new LotError("input", message, { hint: "Merge the two, or delete one." });
  }
  if (!validate || validate(value)) return value;
  const problems = explainSchemaErrors(validate.errors ?? [])
    .map((problem) => ({ ...problem, offset: offsetOf(tree, problem) }))
    .sort((a, b) => a.offset - b.offset);
  const isAlone = problems.length === 1;
  const lines = problems.map(({ offset, message, help }) =>
    [`${placeIn(name, text, offset)}:`, message, ...(help === undefined || isAlone ? [] : [help])].join(" "),
  );
  throw new LotError("input", lines.join("\n"), { hint: isAlone ? problems[0]?.help : undefined });
}

function findRepeatedKey(node: Node): Node | undefined {
  const keys = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key && keys.has(key.value)) return key;
    keys.add(key?.value);
    const inner = findRepeatedKey(child);
    if (inner) return inner;
  }
  return undefined;
}

function offsetOf(tree: Node, { path, isKey }: SchemaProblem): number {
  let node = tree;
  for (const step of path) {
    const child = node.type === "array" ? node.children?.[Number(step)] : memberOf(node, String(step));
    if (!child) return node.offset;
    node = child;
  }
  return isKey && node.parent?.type === "property" ? node.parent.offset : node.offset;
}
