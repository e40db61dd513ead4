// Finds out what other clients do to a plan's items while it is applied. A broker has no lock, so there are two signs
// only: it shows a text that is not ours, or it confirms more changes to a name than we have asked for.
import { KINDS } from "../../base/kinds.js";
import { groupBy } from "../../base/group-by.js";
import { removeVerbOf } from "../../broker/protocol/command.js";
import { isSetting, itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import { textField } from "../../broker/protocol/lenient-json.js";
import { answersVerb, envelopeIn } from "../../broker/protocol/reply-matcher.js";
import { replyOfSentence, wholeWord, type Reply } from "../../broker/protocol/reply.js";
import { mayHold, surelyHolds, type Snapshot } from "../../broker/protocol/snapshot.js";
import type { BrokerSession } from "../../broker/session.js";
import { takeSnapshot } from "../../broker/state/take-snapshot.js";
import type { Change } from "../plan/change.js";
import { showsSource } from "../plan/rewording.js";

export class OtherClients {
  readonly #session: BrokerSession;
  readonly #changes: ReadonlyMap<string, Change>;
  readonly #itemsByName: ReadonlyMap<string, readonly BrokerItem[]>;
  readonly #startedAt: number;
  readonly #changed = new Set<string>();
  /** By name: how many more changes the broker has confirmed than we have sent. */
  readonly #surplus = new Map<string, number>();
  /** By `itemKeyOf`: the surplus when the item was last read. */
  readonly #surplusWhenRead = new Map<string, number>();
  #lastReply: string | undefined;

  constructor(session: BrokerSession, changes: readonly Change[], wanted: readonly BrokerItem[]) {
    this.#session = session;
    this.#changes = new Map(changes.map((change) => [itemKeyOf(change), change]));
    this.#itemsByName = groupBy([...changes, ...wanted], ({ name }) => name);
    this.#startedAt = session.mirror.clock;
    session.mirror.onReply = (payload) => {
      this.#countReply(payload);
    };
  }

  /** Whether the item is known to hold someone else's change, which must be left alone. */
  haveChanged(item: BrokerItem): boolean {
    return this.#changed.has(itemKeyOf(item));
  }

  markChanged(item: BrokerItem): void {
    this.#changed.add(itemKeyOf(item));
  }

  /** Whether the broker has confirmed a change to the item that we did not send. */
  wereHeardOn({ name }: BrokerItem): boolean {
    return (this.#surplus.get(name) ?? 0) > 0;
  }

  /** The same for an item whose text cannot be read. A sentence of broker 1.x is too unsure a sign for that. */
  haveChangedUnseen(item: BrokerItem, { readable }: Snapshot): boolean {
    return this.wereHeardOn(item) && !readable.has(item.kind) && this.#session.dialect !== "text";
  }

  /** Takes note of our own command, whose reply is no sign of another client. */
  noteCommand(items: readonly BrokerItem[], { verdict, message }: Reply): void {
    if (verdict !== "success" && verdict !== "unanswered") return;
    // The reply to several Things need not name them all.
    const named = items.filter(({ name }) => wholeWord(name).test(message));
    for (const { name } of named.length > 0 ? named : items) this.#addSurplus(name, -1);
  }

  /** Takes note of a text that the broker shows. It is someone else's if it is neither side of our change. */
  noteShown(item: BrokerItem, shown: string | undefined): void {
    const change = this.#changes.get(itemKeyOf(item));
    if (!change || shown === undefined) return;
    const ours = [change.after, change.before?.source, change.before?.shown];
    if (!ours.some((source) => showsSource(change.kind, shown, source))) this.markChanged(item);
  }

  /** Reads only those of `items` that there is a new sign for, and so costs nothing while nobody else acts. */
  async checkSigns(items: readonly BrokerItem[], isPresent: (item: BrokerItem) => boolean): Promise<void> {
    for (const item of items) {
      const copy = this.#session.mirror.copies.get(itemKeyOf(item));
      if (copy?.isRepublished && copy.time > this.#startedAt) this.noteShown(item, copy.source);
    }
    const suspects = items.filter(
      (item) =>
        this.#changes.has(itemKeyOf(item)) &&
        !this.haveChanged(item) &&
        (this.#surplus.get(item.name) ?? 0) > (this.#surplusWhenRead.get(itemKeyOf(item)) ?? 0),
    );
    for (const gone of await this.read(suspects)) if (isPresent(gone)) this.markChanged(gone);
  }

  /** Reads `items` anew. Returns those that are missing although the change was to update them. */
  async read(items: readonly BrokerItem[]): Promise<BrokerItem[]> {
    if (items.length === 0) return [];
    const since = this.#session.mirror.clock;
    const snapshot = await takeFreshSnapshot(this.#session, items, since, true);
    for (const item of items) {
      const itemKey = itemKeyOf(item);
      this.#surplusWhenRead.set(itemKey, Math.max(this.#surplus.get(item.name) ?? 0, 0));
      const isFresh = isSetting(item.kind) || this.#session.mirror.copies.get(itemKey)?.isRepublished;
      if (surelyHolds(item, snapshot) && isFresh) this.noteShown(item, snapshot.held.get(itemKey)?.source);
      if (this.haveChangedUnseen(item, snapshot)) this.markChanged(item);
    }
    return items.filter((item) => !mayHold(item, snapshot) && this.#changes.get(itemKeyOf(item))?.op === "update");
  }

  #countReply(payload: string): void {
    const envelope = envelopeIn(payload);
    // A broker may answer one command more than once.
    const identity = textField(envelope, "requestId") ?? payload;
    if (identity === this.#lastReply) return;
    this.#lastReply = identity;
    if (envelope ? envelope.success !== true : !CHANGE_WORDS.test(payload)) return;
    const entity = textField(envelope, "entityName");
    const words = entity === undefined ? (textField(envelope, "message") ?? payload).match(/[\w-]+/g) : [entity];
    for (const name of new Set(words)) {
      const isChanged = (item: BrokerItem): boolean =>
        envelope
          ? verbsOn(item).some((verb) => answersVerb(envelope, verb))
          : replyOfSentence(payload, [name]).verdict === "success";
      if (this.#itemsByName.get(name)?.some(isChanged)) this.#addSurplus(name, 1);
    }
  }

  #addSurplus(name: string, count: number): void {
    this.#surplus.set(name, (this.#surplus.get(name) ?? 0) + count);
  }
}

const CHANGE_WORDS = /\b(?:added|created|updated|removed|deleted|enabled|disabled|set)\b/i;

/** The commands that change an item. */
export function verbsOn({ kind }: BrokerItem): string[] {
  const add = isSetting(kind) ? `-set${kind}` : KINDS[kind].add;
  return [add, removeVerbOf(kind) ?? add, `-enable${kind}`, `-disable${kind}`];
}

/** A snapshot that ends as soon as the broker has published each of `items` after `since`. */
export function takeFreshSnapshot(
  session: BrokerSession,
  items: readonly BrokerItem[],
  since: number,
  needsFresh: boolean,
): Promise<Snapshot> {
  return takeSnapshot(session, {
    items,
    since,
    needsFresh,
    isAnswered: (_, copy, hasList) =>
      copy !== undefined && copy.time > since && (hasList ? copy.isRepublished : copy.isLive),
  });
}
