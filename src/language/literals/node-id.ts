// The text form of an OPC UA NodeId, as in the `ADDRESS` of a tag. node-opcua's own parser is not used, since it reads
// `ns=2;i=12x` as 12.

export interface ParsedNodeId {
  /** An index, or the URI after `nsu=`. */
  readonly namespace: number | string;
  /** From `i=`, `s=`, `g=` or `b=` on. */
  readonly identifier: string;
}

/** What is wrong with text that has the parts of a NodeId. */
interface NodeIdFault {
  readonly message: string;
  readonly help: string;
}

export const GUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

const PARTS = /^(?:ns=(\d+);|nsu=([^;]+);)?([isgb])=(.+)$/s;
const VALUE_FORMS: Readonly<Record<string, RegExp>> = { i: /^\d+$/, s: /./s, g: GUID, b: /^[A-Za-z\d+/]+={0,2}$/ };
const BASE64 = /^(?:[^=]{4})*(?:[^=]{2}(?:==)?|[^=]{3}=?)?$/;

export function parseNodeId(text: string): ParsedNodeId | undefined {
  const result = readNodeId(text);
  return result && "identifier" in result ? result : undefined;
}

/** Undefined if the text does not even have the form of a NodeId. Everything after `s=` is the identifier, verbatim. */
export function readNodeId(text: string): ParsedNodeId | NodeIdFault | undefined {
  const [, index = "0", uri, kind, value = ""] = PARTS.exec(text) ?? [];
  if (kind === undefined || !VALUE_FORMS[kind]?.test(value)) return undefined;
  if (Number(index) > 0xffff) {
    return { message: `The namespace index ${index} is out of range.`, help: "Use an index from 0 to 65535." };
  }
  const namespace = uri?.replace(/%(3b|25)/gi, (code) => decodeURIComponent(code)) ?? Number(index);
  switch (kind) {
    case "i":
      if (Number(value) <= 0xffff_ffff) return { namespace, identifier: `i=${Number(value)}` };
      return { message: `The identifier ${value} is above 4294967295.`, help: `If it is text, write \`s=${value}\`.` };
    case "g":
      return { namespace, identifier: `g=${value.toLowerCase()}` };
    case "b":
      if (BASE64.test(value)) return { namespace, identifier: `b=${Buffer.from(value, "base64").toString("base64")}` };
      return {
        message: `\`${value}\` has a length that Base64 cannot have.`,
        help: `If it is a name, write \`s=${value}\`.`,
      };
    default:
      return { namespace, identifier: `s=${value}` };
  }
}

/** Whether the text is meant as a NodeId, rather than as a browse path. */
export function looksLikeNodeId(text: string): boolean {
  return /^\s*(?:ns|nsu|svr|[isgb])=/i.test(text);
}
