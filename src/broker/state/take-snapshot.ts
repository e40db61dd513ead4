// Reads what a broker holds now. Nothing marks the end of the broker's republishing, so the wait ends when every item
// that was asked for has arrived, or else after one cycle.
import { LotError } from "../../base/errors.js";
import { isBuiltInRule } from "../../language/access/built-in-rules.js";
import { canonicalKindOf, isSetting, itemKeyOf, type BrokerItem, type ItemKind } from "../protocol/item.js";
import { isThingTemplate, type DeployedItem, type Snapshot } from "../protocol/snapshot.js";
import { TOPICS } from "../protocol/topics.js";
import { NO_ANSWER_HINT, type BrokerSession } from "../session.js";
import { listItems, projectOwners, type BrokerListing } from "./listing.js";
import type { PublishedSource } from "./mirror.js";

export interface SnapshotRequest {
  /** The items to wait for. Anything else that the broker publishes meanwhile is in the snapshot too. */
  readonly items?: readonly BrokerItem[];
  /** Kinds of which every item is waited for. */
  readonly kinds?: readonly ItemKind[];
  /** Do not accept a retained source, since the item may have changed seconds ago. */
  readonly needsFresh?: boolean;
  /**
   * Decides whether an item needs no more waiting, so that the wait can end early even without a listing. `copy` is
   * undefined until the broker has published the item.
   */
  readonly isAnswered?: (itemKey: string, copy: PublishedSource | undefined, hasList: boolean) => boolean;
  /** Accept sources that arrived after this value of the mirror's clock. By default, only those from now on. */
  readonly since?: number;
  readonly signal?: AbortSignal;
}

const READABLE_KINDS: readonly ItemKind[] = ["route", "model", "action", "thing", "panel", "rule"];
/** Kinds that cannot be read back: broker 2.x does not publish their source. */
export const UNREADABLE_KINDS: readonly ItemKind[] = ["python", "agent", "theme", "theme-variant"];
/** Kinds of which `-listEntities` may omit some items, such as built-in rules and the templates of Things. */
const PERHAPS_UNLISTED: readonly ItemKind[] = ["thing", "theme", "panel", "rule"];
const MAX_CONNECTIONS = 3;
const SLICES_PER_CYCLE = 18;
const QUIET_SLICES_AT_END = 4;

/** How long without a new source counts as a pause in the broker's publishing: 500 ms at the default cycle of 9 s. */
export function quietMsOf({ timing }: BrokerSession): number {
  return timing.settleMs / SLICES_PER_CYCLE;
}

export async function takeSnapshot(session: BrokerSession, request: SnapshotRequest): Promise<Snapshot> {
  const kinds = new Set([...(request.kinds ?? []), ...(request.items ?? []).map(({ kind }) => canonicalKindOf(kind))]);
  for (let attempt = 0; attempt < MAX_CONNECTIONS; attempt++) {
    await session.reconnectIfLost();
    const listing = await listItems(session, kinds, request.items);
    const since = request.since ?? session.mirror.clock;
    if (listing.hasDefinitions) await awaitListed(session, listing, since, request);
    else await awaitCycle(session, request);
    if (session.connection.isOpen) return snapshotOf(session, listing, since);
  }
  throw session.noAnswerError("-updateData");
}

async function awaitListed(
  session: BrokerSession,
  listing: BrokerListing,
  since: number,
  request: SnapshotRequest,
): Promise<void> {
  const { mirror } = session;
  const isAnswered = (itemKey: string, copy: PublishedSource | undefined): boolean =>
    request.isAnswered?.(itemKey, copy, true) ?? (copy !== undefined && copy.isRepublished && copy.time > since);
  const openAmong = (items: readonly BrokerItem[]): Set<string> =>
    new Set(items.map(itemKeyOf).filter((itemKey) => !isAnswered(itemKey, mirror.copies.get(itemKey))));

  const asked = new Set(request.items?.map(itemKeyOf));
  const things = [...listing.items.values()].filter(({ kind }) => kind === "thing");
  const listed = openAmong(
    [...listing.items.values()].filter(
      (item) =>
        READABLE_KINDS.includes(item.kind) &&
        (asked.has(itemKeyOf(item)) || (request.kinds?.includes(item.kind) === true && !parentOf(item, things))),
    ),
  );
  const unlisted = openAmong((request.items ?? []).filter((item) => mayBeUnlisted(item, listing)));
  // The names of rules that the listing omits are unknown, so the wait for them ends only when the broker pauses.
  const wantsAllRules = request.kinds?.includes("rule") === true && !listsBuiltInRules(listing);
  const needsCycle = wantsAllRules || [...unlisted].some((itemKey) => itemKey.startsWith("rule/"));
  const isComplete = (): boolean => listed.size + unlisted.size === 0 && !wantsAllRules;
  const isEnough = (): boolean =>
    [...listed].every((itemKey) => !request.needsFresh && mirror.copies.has(itemKey)) &&
    (!needsCycle || mirror.republishedAt > since);

  session.requestRepublish();
  await listenInSlices(session, request.signal, {
    onCopy(itemKey, copy) {
      if (isAnswered(itemKey, copy)) for (const open of [listed, unlisted]) open.delete(itemKey);
    },
    isComplete,
    isEnough,
  });
}

async function awaitCycle(session: BrokerSession, { items = [], isAnswered, signal }: SnapshotRequest): Promise<void> {
  const { connection, mirror } = session;
  const definitions = items.filter(({ kind }) => !isSetting(kind)).map(itemKeyOf);
  const open = new Set(definitions.filter((itemKey) => !isAnswered?.(itemKey, mirror.copies.get(itemKey), false)));
  const isComplete = (): boolean => isAnswered !== undefined && open.size === 0;
  if (isComplete()) return;
  await listenInSlices(session, signal, {
    // An earlier message could be a retained one and would prove nothing, so wait before asking the broker to
    // republish.
    async start() {
      while (session.msUntilLive >= 0 && connection.isOpen && !signal?.aborted) {
        await connection.until(() => false, session.msUntilLive + 1, signal);
      }
      session.requestRepublish();
      await connection.until(() => connection.isAcknowledged, session.timing.timeoutMs, signal);
    },
    onCopy(itemKey, copy) {
      if (isAnswered?.(itemKey, copy, false)) open.delete(itemKey);
    },
    isComplete,
    isEnough: () => false,
  });
}

interface Listener {
  readonly start?: () => Promise<void>;
  readonly onCopy: (itemKey: string, copy: PublishedSource) => void;
  /** Ends the wait at once. */
  readonly isComplete: () => boolean;
  /** Ends the wait at the next pause in the broker's publishing. */
  readonly isEnough: () => boolean;
}

/** Listens for one cycle, and for longer only while new sources keep arriving, as they do over a slow link. */
async function listenInSlices(
  session: BrokerSession,
  signal: AbortSignal | undefined,
  listener: Listener,
): Promise<void> {
  const { connection, mirror } = session;
  const start = mirror.clock;
  const quietMs = quietMsOf(session);
  let news = 0;
  mirror.onCopy = (itemKey, copy, previous) => {
    if (!previous || previous.time <= start || (copy.isLive && !previous.isLive)) news++;
    listener.onCopy(itemKey, copy);
  };
  try {
    await listener.start?.();
    for (let [slices, quiet] = [1, 0]; connection.isOpen && !signal?.aborted && !listener.isComplete(); slices++) {
      const before = news;
      await connection.until(listener.isComplete, quietMs, signal);
      quiet = news === before ? quiet + 1 : 0;
      if ((quiet > 0 && listener.isEnough()) || (slices >= SLICES_PER_CYCLE && quiet >= QUIET_SLICES_AT_END)) return;
    }
  } finally {
    mirror.onCopy = undefined;
  }
}

function mayBeUnlisted(item: BrokerItem, listing: BrokerListing): boolean {
  const kind = canonicalKindOf(item.kind);
  if (listing.items.has(itemKeyOf(item))) return false;
  if (listing.isPaged) return READABLE_KINDS.includes(kind);
  if (kind === "rule" && isBuiltInRule(item, undefined)) return true;
  return kind === "thing" || (!listing.kinds.has(kind) && (READABLE_KINDS.includes(kind) || kind === "theme"));
}

function listsBuiltInRules({ items }: BrokerListing): boolean {
  return [...items.values()].some((item) => isBuiltInRule(item, undefined));
}

/** The Thing that an item belongs to. The listing may not say, but the broker names a Thing's children `<Thing>_…`. */
export function parentOf({ kind, name }: BrokerItem, things: readonly BrokerItem[]): BrokerItem | undefined {
  if (kind === "thing" || kind === "python" || isSetting(kind)) return undefined;
  return things.find((thing) => name.startsWith(`${thing.name}_`));
}

function snapshotOf(session: BrokerSession, listing: BrokerListing, since: number): Snapshot {
  const { mirror } = session;
  const { hasDefinitions: hasList, isPaged } = listing;
  if (!hasList && !mirror.payloads.has(TOPICS.version)) {
    throw new LotError("unreachable", `${session.address.url} shows neither its version nor what it holds.`, {
      hint: NO_ANSWER_HINT,
    });
  }
  const held = new Map<string, DeployedItem>(listing.items);
  const kindsSeen = new Set<ItemKind>();
  for (const [itemKey, { kind, name, source, time, isLive, isRepublished }] of mirror.copies) {
    const listed = listing.items.get(itemKey);
    const isCurrent = time > since && (hasList ? isRepublished : isLive);
    if (isCurrent) kindsSeen.add(canonicalKindOf(kind));
    if (listed) held.set(itemKey, { ...listed, kind, source });
    else if (!hasList || isPaged) held.set(itemKey, { kind, name, source, isUnconfirmed: !isCurrent });
    else if (isCurrent && (PERHAPS_UNLISTED.includes(canonicalKindOf(kind)) || !listing.kinds.has(kind)))
      held.set(itemKey, { kind, name, source });
  }

  const projects = projectOwners(session);
  const roots = [...held.values()].filter(
    ({ kind, source, isUnconfirmed }) => kind === "thing" && !isUnconfirmed && !isThingTemplate(source),
  );
  for (const [itemKey, item] of held) {
    const root = parentOf(item, roots);
    // The retained map of owners may be older than the list.
    const owner = item.owner ?? (item.isAdHoc ? undefined : projects.get(itemKey));
    if (owner ?? root) held.set(itemKey, { ...item, owner: owner ?? { kind: "thing", name: root?.name ?? "" } });
  }

  const readable = new Set(READABLE_KINDS).add("visu").add("env");
  if (mirror.payloads.has(TOPICS.pythonScripts)) readable.add("python");
  const republishes = !hasList && mirror.liveAt > 0;
  const complete = new Set([...(isPaged ? [] : listing.kinds), ...kindsSeen, ...(republishes ? readable : [])]);
  if (!listing.kinds.has("env")) complete.delete("env");
  if (complete.has("panel")) complete.add("visu");
  const mayBeHidden: readonly ItemKind[] = [...UNREADABLE_KINDS, "env", "secret"];
  return {
    held,
    readable,
    hidden: new Set(mayBeHidden.filter((kind) => !complete.has(kind) && !(kind === "python" && readable.has(kind)))),
    complete,
    hasList,
    isPaged,
    version: session.version,
    isCommunity: isCommunity(session),
    isInCluster: Boolean(mirror.payloads.get(TOPICS.clusterRole)?.payload),
    since,
  };
}

/**
 * Whether the broker has the Community licence. The licence topic's keys are not documented, so its whole text is
 * searched.
 */
export function isCommunity({ mirror }: BrokerSession): boolean {
  return /community/i.test(mirror.payloads.get(TOPICS.license)?.payload ?? "");
}
