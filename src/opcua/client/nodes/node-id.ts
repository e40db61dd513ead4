// NodeIds are passed around as text, in one spelling: `i=85`, `ns=3;s="Tank"."Level"`.
import type { NodeId } from "node-opcua-client";
import { LotError } from "../../../base/errors.js";
import { parseNodeId, type ParsedNodeId } from "../../../language/literals/node-id.js";
import { loadClientLibrary } from "../../library.js";
import { isMissingNode } from "../connection/status.js";

export const ROOT = "i=84";
export const OBJECTS = "i=85";
export const SERVER = "i=2253";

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

/**
 * Whether a NodeId had bytes that are not UTF-8, such as an umlaut in Latin-1. They were decoded as U+FFFD, so the
 * server does not know the NodeId that is sent back.
 */
export function isGarbled(nodeId: string): boolean {
  return nodeId.includes("\ufffd");
}

/** The status of a request for a node, and its cause where that is known. */
export function explainStatus(nodeId: string, status: string): string {
  return isGarbled(nodeId) && isMissingNode(status) ? `${status}, since its NodeId is not UTF-8` : status;
}

/** What to try when the server knows no such node. */
export function unknownNodeHint(nodeId: string): string {
  const [, prefix, name] = /^(ns=\d+;s=)([^"]+)$/.exec(nodeId) ?? [];
  if (prefix === undefined || !name?.includes(".")) return "`lot opcua browse --format csv` lists every NodeId.";
  const quoted = name.replace(/[^.[\]]+(?![^[]*\])/g, '"$&"');
  return `If the NodeId holds quotes, as on a Siemens PLC, the shell may have eaten them. Write '${prefix}${quoted}'.`;
}
