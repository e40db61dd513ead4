// JSON and YAML as one kind of tree, whose strings know where they stand.
import { parseTree, type Node as JsonNode, type ParseError } from "jsonc-parser";
import { memoize } from "../../base/memoize.js";
import { shifted } from "../../base/span.js";
import { loadYaml } from "../../source/lazy-libraries.cjs";
import type { Name } from "../../syntax/tree/tree.js";
import type { ProjectCell } from "../project.js";

export interface DataNode {
  readonly string?: DataString;
  readonly items: readonly DataNode[];
  readonly members: readonly { readonly key: DataString; readonly value: DataNode }[];
}

/** `span` is what stands between its quotes, which differs from `text` if it has escapes. */
export interface DataString extends Name {
  readonly cell: ProjectCell;
}

const EMPTY: DataNode = { items: [], members: [] };

/** Aliases of aliases multiply. */
const MOST_NODES = 1_000_000;

/** Undefined if the file does not parse, or is past a limit. */
export const dataTreeOf = memoize((cell: ProjectCell): DataNode | undefined => {
  try {
    const { text } = cell;
    return cell.file.endsWith(".json")
      ? jsonTreeIn({ cell, text, span: { start: 0, end: text.length } })
      : yamlTreeOf(cell);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
});

export function dataMemberOf({ members }: DataNode, key: string): DataNode | undefined {
  return members.find((member) => member.key.text === key)?.value;
}

export function jsonTreeIn({ cell, text, span }: DataString): DataNode | undefined {
  const stringOf = ({ value, offset, length }: JsonNode): DataString => {
    return { cell, text: String(value), span: shifted({ start: offset + 1, end: offset + length - 1 }, span.start) };
  };
  const convert = (node: JsonNode): DataNode => {
    const { type, children = [] } = node;
    if (type === "string") return { ...EMPTY, string: stringOf(node) };
    if (type !== "object") return { ...EMPTY, items: children.map(convert) };
    const members = children.flatMap(({ children: [key, value] = [] }) =>
      key && value ? { key: stringOf(key), value: convert(value) } : [],
    );
    return { ...EMPTY, members };
  };
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors);
  return tree && errors.length === 0 ? convert(tree) : undefined;
}

function yamlTreeOf(cell: ProjectCell): DataNode | undefined {
  const { parseDocument, isAlias, isMap, isScalar, isSeq } = loadYaml();
  const document = parseDocument(cell.text);
  let count = 0;
  const convert = (node: unknown): DataNode => {
    if (++count > MOST_NODES) throw new RangeError("The file has too many nodes.");
    if (isAlias(node)) return convert(node.resolve(document));
    if (isSeq(node)) return { ...EMPTY, items: node.items.map(convert) };
    if (isMap(node)) {
      const members = node.items.flatMap((pair) => {
        const [key, value] = [convert(pair.key).string, convert(pair.value)];
        if (key?.text === "<<") return [value, ...value.items].flatMap((merged) => merged.members);
        return key ? { key, value } : [];
      });
      return { ...EMPTY, members };
    }
    if (!isScalar(node) || typeof node.value !== "string" || !node.range) return EMPTY;
    const quote = node.type === "QUOTE_DOUBLE" || node.type === "QUOTE_SINGLE" ? 1 : 0;
    return {
      ...EMPTY,
      string: { cell, text: node.value, span: { start: node.range[0] + quote, end: node.range[1] - quote } },
    };
  };
  return document.errors.length === 0 ? convert(document.contents) : undefined;
}
