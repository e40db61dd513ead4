// Finds the nodes that a route names, also in a namespace that the server has given another index.
import { groupBy } from "../../../base/group-by.js";
import { counted } from "../../../base/text.js";
import { parseNodeId } from "../../../language/literals/node-id.js";
import { isFileSpace, type AddressSpace } from "../../client/address-space.js";
import { spellNodeId } from "../../client/nodes/node-id.js";
import { findByIds, type Resolution } from "../../client/nodes/resolve.js";
import { resolveAddresses } from "../../client/route-config.js";
import { shiftsOf, type NamespaceNote } from "../route/namespace-notes.js";
import type { KnownUse } from "../route/route-uses.js";
import type { RouteFinding } from "./finding.js";

/** For each index that has moved, where to; undefined if its namespace is gone. */
type Moves = Map<number, number | undefined>;

const SAMPLES = 5;

/**
 * Resolves the route's addresses. A namespace that has moved is reported once, and its nodes are looked up at the new
 * index.
 */
export async function followShifts(
  space: AddressSpace,
  uses: readonly KnownUse[],
  notes: readonly NamespaceNote[],
  browseRoot: readonly string[] | undefined,
): Promise<{ resolved: Map<KnownUse, Resolution>; shifts: RouteFinding[] }> {
  const moves: Moves = new Map();
  const recorded = recordedShifts(space, notes, uses, moves);
  let resolved = await resolveUses(space, uses, moves, browseRoot);
  const guessed = await guessedShifts(space, notes, resolved, moves);
  if (guessed.length > 0) resolved = await resolveUses(space, uses, moves, browseRoot);
  // A model's file does not know the indexes either, so the route's may well be right.
  return { resolved, shifts: isFileSpace(space) && space.hasGuessedIndexes ? recorded : [...recorded, ...guessed] };
}

function recordedShifts(
  space: AddressSpace,
  notes: readonly NamespaceNote[],
  uses: readonly KnownUse[],
  moves: Moves,
): RouteFinding[] {
  return shiftsOf(notes, space.namespaces).flatMap((shift): RouteFinding[] => {
    const { index, uri, newIndex } = shift;
    const count = uses.filter((use) => indexOf(use) === index).length;
    if (count === 0) return [];
    moves.set(index, newIndex);
    const now = space.namespaces[index];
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
  });
}

/**
 * Finds a moved namespace that no comment records: all the route's nodes in it are missing, and exactly one other
 * namespace has them.
 */
async function guessedShifts(
  space: AddressSpace,
  notes: readonly NamespaceNote[],
  resolved: ReadonlyMap<KnownUse, Resolution>,
  moves: Moves,
): Promise<RouteFinding[]> {
  const noted = new Set(notes.map(({ index }) => index));
  const findings: RouteFinding[] = [];
  for (const [index, group] of groupBy(resolved, ([use]) => indexOf(use))) {
    if (!index || noted.has(index) || group.some(([, { node }]) => node)) continue;
    // Numeric identifiers are not sampled: the same number in another namespace proves nothing.
    const samples = group.flatMap(([use]) => /;([sgb]=.*)$/s.exec(use.address)?.[1] ?? []).slice(0, SAMPLES);
    const others = space.namespaces.flatMap((_, other) => (other === 0 || other === index ? [] : [other]));
    const found = await findByIds(
      space,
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
      message: `The server has none of this route's nodes in ns=${index}, but has them in ns=${newIndex} (${space.namespaces[newIndex] ?? ""}).`,
      help: `Write ns=${newIndex} in ${counted(group.length, "address", "addresses")}.`,
    });
  }
  return findings;
}

/** Leaves out the uses in a namespace that is gone. */
async function resolveUses(
  space: AddressSpace,
  uses: readonly KnownUse[],
  moves: Moves,
  browseRoot: readonly string[] | undefined,
): Promise<Map<KnownUse, Resolution>> {
  const resolved = new Map<KnownUse, Resolution>();
  const isPath = (use: KnownUse): boolean =>
    browseRoot !== undefined && (use.tag !== undefined || !parseNodeId(use.address));
  for (const [byPath, group] of groupBy(uses, isPath)) {
    const addressed = group.flatMap((use) => {
      const parsed = byPath ? undefined : parseNodeId(use.address);
      if (typeof parsed?.namespace !== "number" || !moves.has(parsed.namespace)) return [{ use, address: use.address }];
      const namespace = moves.get(parsed.namespace);
      return namespace === undefined ? [] : [{ use, address: spellNodeId({ ...parsed, namespace }, []) ?? "" }];
    });
    const resolutions = await resolveAddresses(
      space,
      addressed.map(({ address }) => address),
      byPath ? browseRoot : undefined,
    );
    for (const [index, { use }] of addressed.entries()) if (resolutions[index]) resolved.set(use, resolutions[index]);
  }
  return resolved;
}

function indexOf({ address }: KnownUse): number | undefined {
  const namespace = parseNodeId(address)?.namespace;
  return typeof namespace === "number" ? namespace : undefined;
}
