// The references of many nodes at once, with every page of a paged reply. A node whose references could not all be
// read has a `problem`: it is never taken for a node without children.
import type { BrowseNextResponse, BrowseResponse, BrowseResult, ReferenceDescription } from "node-opcua-client";
import { memoize } from "../../../base/memoize.js";
import { loadClientLibrary } from "../../library.js";
import { isFileSpace, type AddressSpace, type BrowsedReferences, type BrowseReference } from "../address-space.js";
import { inBatches } from "./batches.js";
import { textOfNodeId, toNodeId } from "../nodes/node-id.js";
import type { OpcuaSession } from "../connection/session.js";
import { isGood, isTooLarge, nameOfStatus, ServiceError } from "../connection/status.js";

export interface BrowseOptions {
  readonly type?: keyof typeof REFERENCE_TYPES;
  readonly isInverse?: boolean;
  readonly onProgress?: (done: number) => void;
}

const REFERENCE_TYPES = {
  hierarchical: 33,
  encoding: 38,
  typeDefinition: 40,
  subtype: 45,
  property: 46,
  component: 47,
} as const;
const PAGE_SIZE = 1000;

/**
 * `size` is the references a page that a session asks for. It shrinks when a reply is too large, and stays so. The
 * continuation points in such a reply never arrive, so they cannot be released.
 */
const pagingOf = memoize((_session: OpcuaSession) => ({ size: PAGE_SIZE, hasLostPoints: false }));

const NO_POINTS = "BadNoContinuationPoints";

/** Every field of a reference but its display name and direction. */
const RESULT_MASK = 0b101101;

/** So many pages in a row without a new reference mean that the server will never finish. */
const MAX_IDLE_PAGES = 50;

export async function browse(
  space: AddressSpace,
  nodeIds: readonly string[],
  options: BrowseOptions = {},
): Promise<BrowsedReferences[]> {
  if (!isFileSpace(space)) return browseServer(space, nodeIds, options);
  const type = `i=${REFERENCE_TYPES[options.type ?? "hierarchical"]}`;
  return nodeIds.map((nodeId) => space.browse(nodeId, type, options.isInverse ?? false));
}

function browseServer(
  session: OpcuaSession,
  nodeIds: readonly string[],
  options: BrowseOptions,
): Promise<BrowsedReferences[]> {
  const browseAlone = async (nodeId: string, status: string): Promise<BrowsedReferences> => {
    let problem = status;
    for (let pageSize = pagingOf(session).size >> 1; pageSize > 0 && isTooLarge(problem); pageSize >>= 1) {
      try {
        const [result] = await browseBatch(session, [nodeId], options, pageSize);
        pagingOf(session).size = pageSize;
        if (result) return result;
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        problem = error.status;
      }
    }
    return { references: [], problem };
  };
  return inBatches(session, nodeIds, {
    operation: "browse",
    send: (batch) => browseWithFewPoints(session, batch, options),
    statusOf: ({ problem }) => problem ?? "Good",
    failed: (status, nodeId) => browseAlone(nodeId, status),
    onProgress: options.onProgress,
  });
}

/** Browses with the few continuation points that a session has. Nodes that got none are browsed again in smaller groups. */
async function browseWithFewPoints(
  session: OpcuaSession,
  nodeIds: readonly string[],
  options: BrowseOptions,
): Promise<BrowsedReferences[]> {
  const pageSize = pagingOf(session).size;
  const results = await browseBatch(session, nodeIds, options, pageSize);
  let waiting = results.flatMap(({ problem }, index) => (problem === NO_POINTS ? [index] : []));
  let size = Math.min(session.limits.continuationPoints ?? Infinity, waiting.length);
  while (waiting.length > 0) {
    const turn = waiting.slice(0, size);
    // A single node is browsed without a page size, which needs no continuation point unless the server insists on
    // paging.
    const again = await browseBatch(
      session,
      turn.map((index) => nodeIds[index] ?? ""),
      options,
      size === 1 && pageSize === PAGE_SIZE ? 0 : pageSize,
    );
    for (const [at, index] of turn.entries()) results[index] = again[at] ?? { references: [], problem: NO_POINTS };
    const refused = size === 1 ? [] : turn.filter((index) => results[index]?.problem === NO_POINTS);
    if (refused.length > 0) size = Math.max(1, turn.length - refused.length);
    waiting = [...refused, ...waiting.slice(turn.length)];
  }
  return results;
}

/** Browses once; or twice, in a new session, if the server has run out of continuation points that it never sent. */
async function browseBatch(
  session: OpcuaSession,
  nodeIds: readonly string[],
  options: BrowseOptions,
  pageSize: number,
): Promise<BrowsedReferences[]> {
  const paging = pagingOf(session);
  const results = await browsePages(session, nodeIds, options, pageSize).catch((error: unknown) => {
    paging.hasLostPoints ||= error instanceof ServiceError && isTooLarge(error.status);
    throw error;
  });
  if (!paging.hasLostPoints || results[0]?.problem !== NO_POINTS) return results;
  await session.renew();
  paging.hasLostPoints = false;
  return browseBatch(session, nodeIds, options, pageSize);
}

/** One Browse, then BrowseNext until no continuation point is left. */
async function browsePages(
  session: OpcuaSession,
  nodeIds: readonly string[],
  options: BrowseOptions,
  pageSize: number,
): Promise<BrowsedReferences[]> {
  const { BrowseRequest, BrowseNextRequest, BrowseDirection, makeNodeId } = loadClientLibrary();
  const request = new BrowseRequest({
    requestedMaxReferencesPerNode: pageSize,
    nodesToBrowse: nodeIds.map((nodeId) => ({
      nodeId: toNodeId(nodeId),
      browseDirection: options.isInverse ? BrowseDirection.Inverse : BrowseDirection.Forward,
      referenceTypeId: makeNodeId(REFERENCE_TYPES[options.type ?? "hierarchical"]),
      includeSubtypes: true,
      nodeClassMask: 0,
      resultMask: RESULT_MASK,
    })),
  });
  const readers = nodeIds.map(() => new PageReader(session));
  let open = readers;
  let points: Buffer[] = [];
  try {
    let { results: pages } = await session.send<BrowseResponse>(request);
    for (;;) {
      pages ??= [];
      points = pages.flatMap((page) => pointOf(page) ?? []);
      if (pages.length !== open.length) throw new ServiceError("BadUnknownResponse", "Browse");
      const current = pages;
      open = open.filter((reader, index) => current[index] !== undefined && reader.take(current[index]));
      if (open.length === 0) return readers.map(({ result }) => result);
      const continuationPoints = open.flatMap(({ point }) => point ?? []);
      await release(
        session,
        points.filter((point) => !continuationPoints.includes(point)),
      );
      points = continuationPoints;
      const next = new BrowseNextRequest({ continuationPoints, releaseContinuationPoints: false });
      ({ results: pages } = await session.send<BrowseNextResponse>(next));
    }
  } finally {
    await release(session, points);
  }
}

/** Gathers the pages of one node. */
class PageReader {
  readonly result: BrowsedReferences = { references: [] };
  point: Buffer | undefined;
  readonly #session: OpcuaSession;
  #seen: Set<string> | undefined;
  #idlePages = 0;

  constructor(session: OpcuaSession) {
    this.#session = session;
  }

  /** Whether there is another page to ask for. */
  take(page: BrowseResult): boolean {
    const { references } = this.result;
    const status = nameOfStatus(page.statusCode);
    if (!isGood(status)) this.result.problem = status;
    for (const description of page.references ?? []) {
      const reference = referenceOf(description, this.#session.namespaces);
      if (reference) references.push(reference);
    }
    this.point = pointOf(page);
    if (!this.point) return false;

    this.#seen ??= new Set();
    const before = this.#seen.size;
    for (const { nodeId } of page.references ?? []) this.#seen.add(nodeId.toString());
    this.#idlePages = this.#seen.size > before ? 0 : this.#idlePages + 1;
    if (this.#idlePages < MAX_IDLE_PAGES) return true;
    this.result.problem = "BadContinuationPointInvalid";
    return false;
  }
}

/** A page's continuation point. On the last page it is null on some servers, and empty on others. */
function pointOf(page: BrowseResult): Buffer | undefined {
  const point = page.continuationPoint as Buffer | null;
  return point?.length ? point : undefined;
}

async function release(session: OpcuaSession, continuationPoints: Buffer[]): Promise<void> {
  if (continuationPoints.length === 0) return;
  const { BrowseNextRequest } = loadClientLibrary();
  await session
    .send(new BrowseNextRequest({ continuationPoints, releaseContinuationPoints: true }))
    .catch(() => undefined);
}

/** Undefined for a node on another server. */
function referenceOf(description: ReferenceDescription, namespaces: readonly string[]): BrowseReference | undefined {
  const nodeId = localId(description.nodeId, namespaces);
  if (nodeId === undefined) return undefined;
  const { referenceTypeId, typeDefinition } = description;
  return {
    nodeId,
    name: description.browseName.name ?? nodeId,
    nodeClass: loadClientLibrary().NodeClass[description.nodeClass] ?? "Unspecified",
    typeDefinition: typeDefinition.isEmpty() ? undefined : localId(typeDefinition, namespaces),
    referenceType: textOfNodeId(referenceTypeId),
    isProperty: referenceTypeId.namespace === 0 && referenceTypeId.value === REFERENCE_TYPES.property,
  };
}

function localId(nodeId: ReferenceDescription["nodeId"], namespaces: readonly string[]): string | undefined {
  const namespace = nodeId.namespaceUri ? namespaces.indexOf(nodeId.namespaceUri) : nodeId.namespace;
  return nodeId.serverIndex || namespace === -1 ? undefined : textOfNodeId(nodeId, namespace);
}
