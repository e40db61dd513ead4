// Checks that a broker holds what it should after a change. The old text stays published for a while, so this waits for
// the new one.
import { isSetting, itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import type { PublishedSource } from "../../broker/state/mirror.js";
import { quietMsOf, takeSnapshot } from "../../broker/state/take-snapshot.js";
import { showsSource } from "../plan/rewording.js";
import { hasMaskedCredential, isSameSource } from "../plan/sources.js";

export interface ExpectedState extends BrokerItem {
  readonly isPresent: boolean;
  /** The expected text; undefined if any text will do. */
  readonly source?: string;
  /** The text from before the last command, which the broker may show for some cycles more. */
  readonly former?: string;
  /** Whether the item may have existed before that command, in which case its presence proves nothing. */
  readonly mayHaveExisted?: boolean;
  /** Whether the broker confirmed that command in a reply. */
  readonly isAnswered: boolean;
  /** The mirror's clock when that command was sent. */
  readonly since: number;
}

export type ReadBackResult =
  | { readonly verdict: "confirmed" | "unverified" }
  /** The broker shows the new text in another layout. */
  | { readonly verdict: "reworded" }
  | { readonly verdict: "differs"; readonly isPresent: boolean; readonly shown?: string };

const MAX_CYCLES = 4;

/** The result for each expected state, by `itemKeyOf`. */
export async function readBack(
  session: BrokerSession,
  expectations: readonly ExpectedState[],
  signal?: AbortSignal,
): Promise<Map<string, ReadBackResult>> {
  const results = new Map<string, ReadBackResult>();
  const open = new Map(expectations.map((each) => [itemKeyOf(each), each]));
  for (let cycle = 0; cycle < MAX_CYCLES && open.size > 0 && !signal?.aborted; cycle++) {
    // The broker's listing may lag behind its reply, so wait a little before trying again.
    if (cycle > 0) await session.connection.until(() => false, cycle * quietMsOf(session), signal);
    const snapshot = await takeSnapshot(session, {
      items: [...open.values()],
      needsFresh: true,
      signal,
      isAnswered(itemKey, copy, hasList) {
        const expected = open.get(itemKey);
        if (!expected) return true;
        // Without a listing, an item is known to be absent only after a whole cycle without its source.
        if (!expected.isPresent) return expected.isAnswered || (copy?.isLive === true && copy.time > expected.since);
        if (!hasList && isNeverShown(expected)) return true;
        return isCurrent(expected, copy, hasList) && !isStale(expected, copy.source);
      },
    });
    for (const [itemKey, expected] of open) {
      const { result, isFinal } = judge(expected, snapshot, session.mirror.copies.get(itemKey));
      results.set(itemKey, result);
      if (isFinal) open.delete(itemKey);
    }
  }
  return results;
}

function judge(
  expected: ExpectedState,
  snapshot: Snapshot,
  copy: PublishedSource | undefined,
): { result: ReadBackResult; isFinal: boolean } {
  const { kind, isAnswered } = expected;
  const held = snapshot.held.get(itemKeyOf(expected));
  const isFresh = isCurrent(expected, copy, snapshot.hasList);
  const isListedKind = snapshot.hasList && snapshot.complete.has(kind) && kind !== "rule" && kind !== "thing";
  const isPresent = (held !== undefined && !held.isUnconfirmed) || (expected.isPresent && isFresh && !isListedKind);
  const isProven = isPresent || snapshot.complete.has(kind);
  const final = (result: ReadBackResult): { result: ReadBackResult; isFinal: boolean } => ({
    result,
    isFinal: true,
  });

  if (!isProven) {
    const mayShowYet =
      expected.isPresent && !snapshot.hidden.has(kind) && (snapshot.hasList || snapshot.complete.size > 0);
    return { result: { verdict: "unverified" }, isFinal: !mayShowYet };
  }
  if (isPresent !== expected.isPresent) {
    const isFinal = !isAnswered && (isPresent || snapshot.hasList);
    return { result: { verdict: "differs", isPresent, shown: held?.source }, isFinal };
  }
  if (!isPresent || expected.source === undefined) return final({ verdict: "confirmed" });

  const shown = isSetting(kind) ? held?.source : isFresh ? copy.source : undefined;
  if (shown === undefined) {
    const isPublished = snapshot.readable.has(kind) && !isSetting(kind);
    const isShownEnough = !expected.mayHaveExisted || (isAnswered && !isPublished);
    if (isShownEnough && !(isPublished && isAnswered)) return final({ verdict: "confirmed" });
    return { result: { verdict: "unverified" }, isFinal: !isPublished };
  }
  if (isStale(expected, shown)) return { result: { verdict: "differs", isPresent, shown }, isFinal: isSetting(kind) };
  if (!showsSource(kind, shown, expected.source)) return final({ verdict: "differs", isPresent, shown });
  if (isSameSource(kind, shown, expected.source)) return final({ verdict: "confirmed" });
  // Behind masked credentials, or in another layout, the old text and the new may look the same.
  if (!isAnswered) return final({ verdict: showsSource(kind, shown, expected.former) ? "unverified" : "confirmed" });
  return final({ verdict: hasMaskedCredential(shown) ? "confirmed" : "reworded" });
}

/** Whether `copy` shows the state after the last command. */
function isCurrent(
  expected: ExpectedState,
  copy: PublishedSource | undefined,
  hasList: boolean,
): copy is PublishedSource {
  if (!copy || copy.time <= expected.since) return false;
  if (!hasList) return copy.isLive;
  return copy.isRepublished || (expected.isAnswered && isSameSource(expected.kind, copy.source, expected.source));
}

/**
 * Whether `shown` is still the former text. Not if it differs from the new text only in layout, which a broker may
 * change.
 */
function isStale({ kind, source, former }: ExpectedState, shown: string | undefined): boolean {
  return source !== undefined && showsSource(kind, shown, former) && !showsSource(kind, shown, source);
}

function isNeverShown({ kind }: BrokerItem): boolean {
  return kind === "agent" || kind === "theme-variant";
}
