// NodeIds are passed around as text, in one spelling: `i=85`, `ns=3;s="Tank"."Level"`. node-opcua's own parser is not
// used, since it reads `ns=2;i=12x` as 12.
import type { NodeId } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { GUID } from "../../built-in-types.js";
import { loadClientLibrary } from "../../library.js";

export const ROOT = "i=84";
export const OBJECTS = "i=85";
export const SERVER = "i=2253";

export interface ParsedNodeId {
  /** An index, or the URI after `nsu=`. */
  readonly namespace: number | string;
  /** From `i=`, `s=`, `g=` or `b=` on. */
  readonly identifier: string;
}

const PARTS = /^(?:ns=(\d{1,5});|nsu=([^;]+);)?([isgb])=(.+)$/s;
const BASE64 = /^(?:[\w+/]{4})*(?:[\w+/]{2}(?:==)?|[\w+/]{3}=?)?$/;

/** Whether the text is meant as a NodeId, rather than as a browse path. */
export function looksLikeNodeId(text: string): boolean {
  return /^\s*(?:ns|nsu|svr|[isgb])=/i.test(text);
}

/** Everything after `s=` is the identifier, verbatim. */
export function parseNodeId(text: string): ParsedNodeId | undefined {
  const [, index, uri, kind, value = ""] = PARTS.exec(text) ?? [];
  if (kind === undefined || Number(index ?? 0) > 0xffff) return undefined;
  const namespace = uri?.replace(/%(3b|25)/gi, (code) => decodeURIComponent(code)) ?? Number(index ?? 0);
  switch (kind) {
    case "i":
      return /^\d+$/.test(value) && Number(value) <= 0xffffffff ? { namespace, identifier: `i=${+value}` } : undefined;
    case "g":
      return GUID.test(value) ? { namespace, identifier: `g=${value.toLowerCase()}` } : undefined;
    case "b":
      if (!BASE64.test(value)) return undefined;
      return { namespace, identifier: `b=${Buffer.from(value, "base64").toString("base64")}` };
    default:
      return { namespace, identifier: `s=${value}` };
  }
}

export function requireNodeId(text: string): ParsedNodeId {
  const parsed = parseNodeId(text);
  if (parsed) return parsed;
  throw new LotError("usage", `\`${text}\` is not a NodeId.`, {
    hint: /^nsu?=[^;]*$/.test(text)
      ? "A shell ends the command at `;`. Put the NodeId in quotes: 'ns=2;s=Name'."
      : "Write ns=2;i=1234, ns=2;s=Name, ns=2;g=<guid> or ns=2;b=<base64>. nsu=<uri>; may stand for ns=2;.",
  });
}

/** The one spelling. Undefined if the server has no namespace with that URI. */
export function spellNodeId(
  { namespace, identifier }: ParsedNodeId,
  namespaces: readonly string[],
): string | undefined {
  const index = typeof namespace === "number" ? namespace : namespaces.indexOf(namespace);
  if (index === -1) return undefined;
  return index === 0 ? identifier : `ns=${index};${identifier}`;
}

/** The same node by its namespace's URI, which survives a renumbering. */
export function withNamespaceUri(nodeId: string, namespaces: readonly string[]): string {
  const { namespace, identifier } = requireNodeId(nodeId);
  const uri = typeof namespace === "number" && namespace > 0 ? namespaces[namespace] : undefined;
  return uri ? `nsu=${uri.replace(/[%;]/g, (mark) => encodeURIComponent(mark))};${identifier}` : nodeId;
}

export function textOfNodeId(nodeId: NodeId, namespace = nodeId.namespace): string {
  const { NodeIdType } = loadClientLibrary().NodeId;
  const { identifierType } = nodeId;
  const value = nodeId.value as NodeId["value"] | null;
  const prefix = namespace === 0 ? "" : `ns=${namespace};`;
  if (identifierType === NodeIdType.NUMERIC) return `${prefix}i=${String(value)}`;
  if (identifierType === NodeIdType.STRING) return `${prefix}s=${String(value ?? "")}`;
  if (identifierType === NodeIdType.GUID) return `${prefix}g=${String(value).toLowerCase()}`;
  return `${prefix}b=${(value as Buffer | null)?.toString("base64") ?? ""}`;
}

/** `text` is in the one spelling. */
export function toNodeId(text: string): NodeId {
  const { NodeId } = loadClientLibrary();
  const start = text.startsWith("ns=") ? text.indexOf(";") + 1 : 0;
  const namespace = start === 0 ? 0 : Number(text.slice(3, start - 1));
  const value = text.slice(start + 2);
  switch (text[start]) {
    case "i":
      return new NodeId(NodeId.NodeIdType.NUMERIC, Number(value), namespace);
    case "g":
      return new NodeId(NodeId.NodeIdType.GUID, value, namespace);
    case "b":
      return new NodeId(NodeId.NodeIdType.BYTESTRING, Buffer.from(value, "base64"), namespace);
    default:
      return new NodeId(NodeId.NodeIdType.STRING, value, namespace);
  }
}

/** What to try when the server knows no such node. */
export function unknownNodeHint(nodeId: string): string {
  const [, prefix, name] = /^(ns=\d+;s=)([^"]+)$/.exec(nodeId) ?? [];
  if (prefix === undefined || !name?.includes(".")) return "`lot opcua browse --format csv` lists every NodeId.";
  const quoted = name.replace(/[^.[\]]+(?![^[]*\])/g, '"$&"');
  return `If the NodeId holds quotes, as on a Siemens PLC, the shell may have eaten them. Write '${prefix}${quoted}'.`;
}
