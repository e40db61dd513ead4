// Compares a route with the live server. It only reads, and never a structure's value.
import type { Diagnostic } from "../../base/diagnostic.js";
import { groupBy } from "../../base/group-by.js";
import { keyOf } from "../../base/kinds.js";
import type { Span } from "../../base/span.js";
import { counted } from "../../base/text.js";
import type { Entry } from "../../project/project.js";
import { diagnosticAt } from "../../source/diagnostic-at.js";
import type { Route } from "../../syntax/tree.js";
import { isAbstract } from "../client/data-types.js";
import { isVariable } from "../client/listing.js";
import { parseNodeId, spellNodeId } from "../client/node-id.js";
import { findByIds, type NotFound, type Resolution } from "../client/resolve.js";
import { resolveAddresses } from "../client/route-config.js";
import type { Session } from "../client/session.js";
import { isGood, isMissingNode } from "../client/status.js";
import { describeVariables, dimensionsOf, type Variable } from "../client/variables.js";
import { builtInOf, lotTypeOf } from "./data-types.js";
import { namespaceNotesOf, shiftsOf } from "./namespace-notes.js";
import { driftOf, followNodeNotes, noteFinder, type NodeNote } from "./node-notes.js";
import { nodeUsesOf, type NodeUse } from "./route-uses.js";

export interface RouteCheck {
  readonly diagnostics: readonly Diagnostic[];
  readonly checkedCount: number;
  /** Tags and events whose node only the broker knows. */
  readonly unchecked: readonly string[];
}

interface Finding {
  readonly rule: `opcua-${"missing-node" | "wrong-type" | "not-writable" | "namespace-shift" | "bad-status"}`;
  readonly span: Span;
  readonly message: string;
  readonly help?: string;
}

type Use = NodeUse & { readonly address: string };

/** For each index that has moved, where to; undefined if its namespace is gone. */
type Moves = Map<number, number | undefined>;

const SAMPLES = 5;

export async function checkRoute(
  session: Session,
  entry: Entry,
  route: Route,
  browseRoot: readonly string[] | undefined,
): Promise<RouteCheck> {
  const all = nodeUsesOf(route);
  const uses = all.filter((use): use is Use => use.address !== undefined);
  const moves: Moves = new Map();
  const findings = recordedShifts(session, entry, uses, moves);
  let resolved = await resolveUses(session, uses, moves, browseRoot);
  const guessed = await guessedShifts(session, entry, resolved, moves);
  if (guessed.length > 0) resolved = await resolveUses(session, uses, moves, browseRoot);
  findings.push(...guessed);

  const nodes = [...resolved.values()].flatMap(({ node }) => (node && isVariable(node) ? [node] : []));
  const described = await describeVariables(session, nodes, { values: "plain", withRanks: true });
  const variables = new Map(described.map((variable) => [variable.node, variable]));
  const noteOf = noteFinder(await followNodeNotes(session, entry.cell.text, entry.cell.parsed.comments, entry.span));
  for (const [use, resolution] of resolved) {
    const variable = resolution.node && variables.get(resolution.node);
    const note = noteOf(use);
    const drift = note && driftOf(note, use.address, resolution.node);
    if (drift !== undefined && note) findings.push(drifted(use, note, drift));
    else if (variable) findings.push(...judge(use, variable));
    else if (!resolution.node) findings.push(unresolved(use, resolution));
    else {
      const message = `${use.label} names ${use.address}, which has no value: its class is ${resolution.node.nodeClass}.`;
      findings.push({
        rule: "opcua-wrong-type",
        span: use.spans.address,
        message,
        help: "Name one of the variables below it.",
      });
    }
  }
  return {
    diagnostics: findings
      .sort((a, b) => a.span.start - b.span.start)
      .map(({ span, ...finding }) =>
        diagnosticAt(entry.cell, span, {
          ...finding,
          severity: finding.rule === "opcua-bad-status" ? "warning" : "error",
          definition: keyOf(entry),
        }),
      ),
    checkedCount: uses.length,
    unchecked: all.filter(({ address }) => address === undefined).map(({ label }) => label),
  };
}

/** A shift is reported once. The nodes of that namespace are then checked where they are now. */
function recordedShifts(session: Session, { cell, span }: Entry, uses: readonly Use[], moves: Moves): Finding[] {
  return shiftsOf(namespaceNotesOf(cell.text, cell.parsed.comments, span), session.namespaces).flatMap(
    (shift): Finding[] => {
      const { index, uri, newIndex } = shift;
      const count = uses.filter((use) => indexOf(use) === index).length;
      if (count === 0) return [];
      moves.set(index, newIndex);
      const now = session.namespaces[index];
      const effect = `The route has ${counted(count, "address", "addresses")} in ns=${index}, which is now ${now ?? "unused"}`;
      return [
        {
          rule: "opcua-namespace-shift",
          span: shift.span,
          message: `${newIndex === undefined ? `The server has no namespace ${uri}` : `The namespace ${uri} has moved from ns=${index} to ns=${newIndex}`}. ${effect}.`,
          help:
            newIndex === undefined
              ? "Check that this is the right server. If the namespace was only renamed, correct this comment."
              : `Write ns=${newIndex} in those addresses and in this comment, or let \`lot opcua map --update\` do it.`,
        },
      ];
    },
  );
}

/** With no comment to go by: all the named nodes of a namespace are missing, and exactly one other has them. */
async function guessedShifts(
  session: Session,
  { cell, span }: Entry,
  resolved: ReadonlyMap<Use, Resolution>,
  moves: Moves,
): Promise<Finding[]> {
  const noted = new Set(namespaceNotesOf(cell.text, cell.parsed.comments, span).map(({ index }) => index));
  const findings: Finding[] = [];
  for (const [index, group] of groupBy(resolved, ([use]) => indexOf(use))) {
    if (!index || noted.has(index) || group.some(([, { node }]) => node)) continue;
    // The same number in another namespace proves nothing.
    const samples = group.flatMap(([use]) => /;([sgb]=.*)$/s.exec(use.address)?.[1] ?? []).slice(0, SAMPLES);
    const others = session.namespaces.flatMap((_, other) => (other === 0 || other === index ? [] : [other]));
    const found = await findByIds(
      session,
      others.flatMap((other) => samples.map((identifier) => `ns=${other};${identifier}`)),
    );
    const hits = (at: number): number =>
      found.slice(at * samples.length, (at + 1) * samples.length).filter(({ node }) => node).length;
    const [newIndex, ...rivals] = others.filter((_, at) => hits(at) * 2 > samples.length);
    if (newIndex === undefined || rivals.length > 0) continue;
    moves.set(index, newIndex);
    findings.push({
      rule: "opcua-namespace-shift",
      span: group[0][0].spans.address,
      message: `The server has none of this route's nodes in ns=${index}, but has them in ns=${newIndex} (${session.namespaces[newIndex] ?? ""}).`,
      help: `Write ns=${newIndex} in ${counted(group.length, "address", "addresses")}.`,
    });
  }
  return findings;
}

/** Leaves out the uses in a namespace that is gone. */
async function resolveUses(
  session: Session,
  uses: readonly Use[],
  moves: Moves,
  browseRoot: readonly string[] | undefined,
): Promise<Map<Use, Resolution>> {
  const resolved = new Map<Use, Resolution>();
  const isPath = (use: Use): boolean =>
    browseRoot !== undefined && (use.tag !== undefined || !parseNodeId(use.address));
  for (const [byPath, group] of groupBy(uses, isPath)) {
    const addressed = group.flatMap((use) => {
      const parsed = byPath ? undefined : parseNodeId(use.address);
      if (typeof parsed?.namespace !== "number" || !moves.has(parsed.namespace)) return [{ use, address: use.address }];
      const namespace = moves.get(parsed.namespace);
      return namespace === undefined ? [] : [{ use, address: spellNodeId({ ...parsed, namespace }, []) ?? "" }];
    });
    const resolutions = await resolveAddresses(
      session,
      addressed.map(({ address }) => address),
      byPath ? browseRoot : undefined,
    );
    for (const [index, { use }] of addressed.entries()) if (resolutions[index]) resolved.set(use, resolutions[index]);
  }
  return resolved;
}

function indexOf({ address }: Use): number | undefined {
  const namespace = parseNodeId(address)?.namespace;
  return typeof namespace === "number" ? namespace : undefined;
}

function unresolved({ label, spans }: Use, { status, message, hint }: NotFound): Finding {
  const isMissing = isMissingNode(status) || status === "BadNoMatch" || status === "BadTooManyMatches";
  const help = status === "BadNodeIdUnknown" ? "`lot opcua browse` lists what the server has now." : hint;
  return {
    rule: isMissing ? "opcua-missing-node" : "opcua-bad-status",
    span: spans.address,
    message: `${label}: ${message}`,
    help,
  };
}

function drifted({ label, spans }: Use, { nodeId }: NodeNote, drift: string): Finding {
  const help =
    nodeId === undefined
      ? "If the node was only renamed, correct the comment that records its path."
      : `Write ${nodeId} here and in the comment that records the path, or let \`lot opcua map --update\` do it.`;
  return { rule: "opcua-missing-node", span: spans.address, message: `${label} ${drift}`, help };
}

function judge(use: Use, variable: Variable): Finding[] {
  const { label, spans } = use;
  const findings = typeFindings(use, variable);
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

function typeFindings({ label, dataType: written, isArray, spans }: Use, variable: Variable): Finding[] {
  const { dataType, reading, valueRank } = variable;
  if (!dataType) return [];
  const wrong = (span: Span, message: string, help: string): Finding[] => [
    { rule: "opcua-wrong-type", span, message: `${label} ${message}.`, help },
  ];
  const isOpen = dataType.base === undefined || isAbstract(dataType);
  const actual = isOpen ? reading?.wireType : dataType.base;
  const onServer = actual === dataType.name ? actual : `${dataType.name} (${isOpen ? "now " : ""}${actual ?? ""})`;
  const dimensions = dimensionsOf(variable);
  if (actual !== undefined && written !== undefined) {
    const right = lotTypeOf(actual);
    const claim = written === "" ? "has no DATA_TYPE, and" : `says ${written}, but`;
    // The broker may well publish these as text. No source says so, and none says that it does not.
    const mayBeText = (actual === "DateTime" || actual === "LocalizedText") && builtInOf(written) === "String";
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
    if (right !== undefined && builtInOf(written) !== builtInOf(right))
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
