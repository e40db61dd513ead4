// The means that the conformance checks share. All that they make has a random name, and is removed again.
import { randomBytes } from "node:crypto";
import { addCommand, removeCommand, type Command } from "../../broker/protocol/command.js";
import { slotOf, type Item } from "../../broker/protocol/item.js";
import type { Reply } from "../../broker/protocol/reply.js";
import type { Session } from "../../broker/session.js";
import type { Wanted } from "../plan/change.js";
import { readBack, type Expectation, type Finding } from "../apply/read-back.js";

export class Trial {
  readonly session: Session;
  /** Starts every name. */
  readonly prefix = `LotCheck${randomBytes(4).toString("hex")}`;
  /** Nothing publishes here, so nothing that listens here ever runs. */
  readonly topic = `lot-conformance/${this.prefix.toLowerCase()}`;
  readonly #signal: AbortSignal | undefined;
  readonly #made = new Map<string, Item>();
  #since = 0;

  constructor(session: Session, signal: AbortSignal | undefined) {
    this.session = session;
    this.#signal = signal;
  }

  get isText(): boolean {
    return this.session.dialect === "text";
  }

  send(command: Command): Promise<Reply> {
    this.#signal?.throwIfAborted();
    this.#since = this.session.mirror.clock;
    return this.session.send(command);
  }

  add(item: Wanted): Promise<Reply> {
    this.willRemove(item);
    return this.send(addCommand([item]));
  }

  /** Even what is refused is removed at the end: a refusal may leave something behind. */
  willRemove({ kind, name }: Item): void {
    this.#made.set(slotOf({ kind, name }), { kind, name });
  }

  /** Whether the broker shows `item` after the last command, or with `isPresent: false` that it is gone. */
  async look(item: Item & { source?: string }, more: Partial<Expectation> = {}): Promise<Finding> {
    const expected = { ...item, isPresent: true, isAnswered: true, since: this.#since, ...more };
    const findings = await readBack(this.session, [expected], this.#signal);
    this.#signal?.throwIfAborted();
    return findings.get(slotOf(item)) ?? { verdict: "unverified" };
  }

  /** Returns what may still be on the broker. */
  async cleanUp(): Promise<Item[]> {
    for (const item of [...this.#made.values()].reverse()) {
      const { verdict } = await this.session.ask(removeCommand(item));
      if (verdict !== "failure" && verdict !== "unanswered") this.#made.delete(slotOf(item));
    }
    const doubtful = this.leftovers.map((item) => ({ ...item, isPresent: false, isAnswered: false, since: 0 }));
    for (const [slot, { verdict }] of await readBack(this.session, doubtful))
      if (verdict === "confirmed") this.#made.delete(slot);
    return this.leftovers;
  }

  get leftovers(): Item[] {
    return [...this.#made.values()];
  }
}
