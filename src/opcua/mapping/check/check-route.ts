// Compares a route with the live server or a NodeSet. It only reads, and never a structure's value.
import type { Diagnostic } from "../../../base/diagnostic.js";
import { keyOf } from "../../../base/kinds.js";
import type { Entry } from "../../../project/project.js";
import { diagnosticAt } from "../../../source/diagnostic-at.js";
import type { Route } from "../../../syntax/tree/tree.js";
import type { AddressSpace } from "../../client/address-space.js";
import { isAbstract } from "../../client/nodes/data-types.js";
import { isVariable } from "../../client/nodes/listing.js";
import { describeVariables } from "../../client/nodes/variables.js";
import { namespaceNotesOf } from "../route/namespace-notes.js";
import { followNodeNotes, noteFinder } from "../route/node-notes.js";
import { nodeUsesOf, type KnownUse } from "../route/route-uses.js";
import { checkNodeUse } from "./check-use.js";
import type { RouteFinding } from "./finding.js";
import { followShifts } from "./follow-shifts.js";

export interface RouteCheck {
  readonly diagnostics: readonly Diagnostic[];
  readonly checkedCount: number;
  /** Tags and events whose node only the broker knows. */
  readonly unchecked: readonly string[];
  /** Those whose node exists, and has a type that neither its definition nor a value shows. */
  readonly untyped: readonly string[];
}

/** Rules that are not errors. A value near 0, for one, may be only the noise of a machine at rest. */
const LOWER_SEVERITIES: Partial<Record<RouteFinding["rule"], Diagnostic["severity"]>> = {
  "opcua-bad-status": "warning",
  "opcua-rounded-to-zero": "info",
};

export async function checkRoute(
  space: AddressSpace,
  entry: Entry,
  route: Route,
  browseRoot: readonly string[] | undefined,
): Promise<RouteCheck> {
  const all = nodeUsesOf(route);
  const uses = all.filter((use): use is KnownUse => use.address !== undefined);
  const { text, parsed } = entry.cell;
  const namespaceNotes = namespaceNotesOf(text, parsed.comments, entry.span);
  const { resolved, shifts } = await followShifts(space, uses, namespaceNotes, browseRoot);

  const nodes = [...resolved.values()].flatMap(({ node }) => (node && isVariable(node) ? [node] : []));
  const described = await describeVariables(space, nodes, { values: "plain", withRanks: true });
  const variables = new Map(described.map((variable) => [variable.node, variable]));
  const noteOf = noteFinder(await followNodeNotes(space, text, parsed.comments, entry.span));
  const faults = [...resolved].flatMap(([use, resolution]) =>
    checkNodeUse(use, resolution, resolution.node && variables.get(resolution.node), noteOf(use)),
  );
  return {
    diagnostics: [...shifts, ...faults]
      .sort((a, b) => a.span.start - b.span.start)
      .map(({ span, ...finding }) =>
        diagnosticAt(entry.cell, span, {
          ...finding,
          severity: LOWER_SEVERITIES[finding.rule] ?? "error",
          definition: keyOf(entry),
        }),
      ),
    checkedCount: uses.length,
    untyped: [...resolved].flatMap(([{ label }, { node }]) => {
      const { dataType, reading } = (node && variables.get(node)) ?? {};
      return dataType && (dataType.base === undefined || isAbstract(dataType)) && !reading?.wireType ? [label] : [];
    }),
    unchecked: all.filter(({ address }) => address === undefined).map(({ label }) => label),
  };
}
