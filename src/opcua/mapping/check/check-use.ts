// What is wrong with one use of a node, given what the server says of it. Pure.
import type { Span } from "../../../base/span.js";
import { isGood, isMissingNode } from "../../client/connection/status.js";
import { isAbstract } from "../../client/nodes/data-types.js";
import type { NotFound, Resolution } from "../../client/nodes/resolve.js";
import { dimensionsOf, type VariableInfo } from "../../client/nodes/variables.js";
import { driftOf, type NodeNote } from "../route/node-notes.js";
import type { KnownUse } from "../route/route-uses.js";
import { builtInOfLotType, lotTypeOf } from "../tags/data-types.js";
import type { RouteFinding } from "./finding.js";
import { roundingFindings } from "./rounding.js";

/** `variable` is undefined if the node is not a variable. */
export function checkNodeUse(
  use: KnownUse,
  resolution: Resolution,
  variable: VariableInfo | undefined,
  note: NodeNote | undefined,
): RouteFinding[] {
  const drift = note && driftOf(note, use.address, resolution.node);
  if (note && drift !== undefined) return [drifted(use, note, drift)];
  if (!resolution.node) return [unresolved(use, resolution)];
  if (variable)
    return [...typeFindings(use, variable), ...accessFindings(use, variable), ...roundingFindings(use, variable)];
  const message = `${use.label} names ${use.address}, which has no value: its class is ${resolution.node.nodeClass}.`;
  return [{ rule: "opcua-wrong-type", span: use.spans.address, message, help: "Name one of the variables below it." }];
}

function unresolved({ label, spans }: KnownUse, { status, message, hint }: NotFound): RouteFinding {
  const isMissing = isMissingNode(status) || status === "BadNoMatch" || status === "BadTooManyMatches";
  const help = status === "BadNodeIdUnknown" ? "`lot opcua browse` lists what the server has now." : hint;
  return {
    rule: isMissing ? "opcua-missing-node" : "opcua-bad-status",
    span: spans.address,
    message: `${label}: ${message}`,
    help,
  };
}

function drifted({ label, spans }: KnownUse, { nodeId }: NodeNote, drift: string): RouteFinding {
  const help =
    nodeId === undefined
      ? "If the node was only renamed, correct the comment that records its path."
      : `Write ${nodeId} here and in the comment that records the path, or let \`lot opcua map --update\` do it.`;
  return { rule: "opcua-missing-node", span: spans.address, message: `${label} ${drift}`, help };
}

function accessFindings(use: KnownUse, variable: VariableInfo): RouteFinding[] {
  const { label, spans } = use;
  const findings: RouteFinding[] = [];
  if (use.isWritten && variable.canWrite === false) {
    findings.push({
      rule: "opcua-not-writable",
      span: spans.isWritten,
      message: `${label} writes to ${use.address}, which the server does not let this login write.`,
      help: "Allow writing in the PLC's project, or take the write out of the route.",
    });
  }
  const status = variable.problem ?? variable.reading?.status ?? "Good";
  if (!isGood(status)) {
    const help = "The node exists, so look at the device behind it and at this login's rights.";
    findings.push({ rule: "opcua-bad-status", span: spans.address, message: `${label} reads ${status}.`, help });
  }
  return findings;
}

function typeFindings({ label, dataType: written, isArray, spans }: KnownUse, variable: VariableInfo): RouteFinding[] {
  const { dataType, reading, valueRank } = variable;
  if (!dataType) return [];
  const wrong = (span: Span, message: string, help: string): RouteFinding[] => [
    { rule: "opcua-wrong-type", span, message: `${label} ${message}.`, help },
  ];
  const isOpen = dataType.base === undefined || isAbstract(dataType);
  const actual = isOpen ? reading?.wireType : dataType.base;
  const onServer = actual === dataType.name ? actual : `${dataType.name} (${isOpen ? "now " : ""}${actual ?? ""})`;
  const dimensions = dimensionsOf(variable);
  if (actual !== undefined && written !== undefined) {
    const right = lotTypeOf(actual);
    const claim = written === "" ? "has no DATA_TYPE, and" : `says ${written}, but`;
    // Whether the broker publishes these types as text is not documented, so a STRING tag on one is not reported.
    const mayBeText = (actual === "DateTime" || actual === "LocalizedText") && builtInOfLotType(written) === "String";
    if (right === undefined && !mayBeText) {
      const help =
        actual === "Structure"
          ? "Map its member variables instead."
          : "Offer the value as a number or a string in the PLC.";
      return wrong(
        spans.dataType,
        `${claim} the node is of type ${onServer}, for which no DATA_TYPE is documented`,
        help,
      );
    }
    if (right !== undefined && builtInOfLotType(written) !== builtInOfLotType(right))
      return wrong(spans.dataType, `${claim} the node is of type ${onServer}`, `Write "${right}".`);
  }
  if (dimensions > 1)
    return wrong(spans.isArray, "names a matrix, and a tag holds one value or one array", "Map its elements instead.");
  const isShapeKnown = valueRank === -1 || valueRank === 1 || reading?.dimensions !== undefined;
  if (isArray === undefined || !isShapeKnown || isArray === (dimensions === 1)) return [];
  return isArray
    ? wrong(spans.isArray, "says IS_ARRAY, but the node holds one value", "Take IS_ARRAY out.")
    : wrong(spans.isArray, "names an array", "Add `WITH IS_ARRAY true`.");
}
