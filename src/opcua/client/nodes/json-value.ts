// A structure as it is typed on the command line: JSON whose numbers stay text, since JSON.parse would round a 64-bit
// integer.
import { parseTree, type Node, type NodeType, type ParseError } from "jsonc-parser";
import { LotError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/near-miss.js";
import { listed } from "../../../base/text.js";

export interface JsonValue {
  readonly type: NodeType;
  /** A string without its quotes, and anything else as it was typed. */
  readonly text: string;
  readonly items: readonly JsonValue[];
  readonly members: ReadonlyMap<string, JsonValue>;
}

/** Undefined if the text is not JSON. */
export function parseJsonValue(text: string): JsonValue | undefined {
  const convert = ({ type, value, offset, length, children = [] }: Node): JsonValue => {
    const members = new Map<string, JsonValue>();
    for (const [key, member] of type === "object" ? children.map((property) => property.children ?? []) : []) {
      const name = key?.value as string;
      if (members.has(name)) throw notSent(`The member \`${name}\` is given twice.`);
      if (member) members.set(name, convert(member));
    }
    const typed = type === "string" ? (value as string) : text.slice(offset, offset + length);
    return { type, text: typed, items: type === "array" ? children.map(convert) : [], members };
  };
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  return tree && errors.length === 0 ? convert(tree) : undefined;
}

/** The members that are given for the structure `label`. There is at least one. */
export function membersOf(json: JsonValue | undefined, label: string): JsonValue["members"] {
  if (json?.members.size) return json.members;
  throw notSent(
    `${label} is a structure, and the value names none of its members.`,
    `Give its members as JSON, in quotes for the shell: '{"Name": 5}'. Those left out stay as they are.`,
  );
}

export function unknownMember(label: string, name: string, known: readonly string[]): LotError {
  return notSent(`${label} has no member \`${name}\`.`, didYouMean(name, known) ?? `It has ${listed(known)}.`);
}

export function notSent(message: string, hint?: string): LotError {
  return new LotError("usage", `${message} Nothing was sent.`, { hint });
}
