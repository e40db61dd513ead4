// What the conformance checks share. Every item that they create has a random name, and is removed at the end.
import { randomBytes } from "node:crypto";
import { addCommand, removeCommand, type BrokerCommand } from "../../broker/protocol/command.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Reply } from "../../broker/protocol/reply.js";
import type { BrokerSession } from "../../broker/session.js";
import { listProjects } from "../../broker/state/projects.js";
import { removeProject, unloadProject } from "../broker-project/project-commands.js";
import type { DesiredItem } from "../plan/change.js";
import { readBack, type ExpectedState, type ReadBackResult } from "../apply/read-back.js";

export class Harness {
  readonly session: BrokerSession;
  /** The start of every name that the checks create. */
  readonly prefix = `LotCheck${randomBytes(4).toString("hex")}`;
  /** Nothing publishes here, so nothing that listens here ever runs. */
  readonly topic = `lot-conformance/${this.prefix.toLowerCase()}`;
  /** The broker projects that the checks have stored. */
  readonly projects = new Set<string>();
  readonly #signal: AbortSignal | undefined;
  readonly #made = new Map<string, BrokerItem>();
  #since = 0;

  constructor(session: BrokerSession, signal: AbortSignal | undefined) {
    this.session = session;
    this.#signal = signal;
  }

  get isText(): boolean {
    return this.session.dialect === "text";
  }

  send(command: BrokerCommand): Promise<Reply> {
    this.#signal?.throwIfAborted();
    this.#since = this.session.mirror.clock;
    return this.session.send(command);
  }

  add(item: DesiredItem): Promise<Reply> {
    this.willRemove(item);
    return this.send(addCommand([item]));
  }

  /** Notes an item for `cleanUp`. Refused items are noted too, since a refusal may leave something behind. */
  willRemove({ kind, name }: BrokerItem): void {
    this.#made.set(itemKeyOf({ kind, name }), { kind, name });
  }

  /** Whether the broker shows `item` after the last command, or with `isPresent: false` that it is gone. */
  async readBack(item: BrokerItem & { source?: string }, more: Partial<ExpectedState> = {}): Promise<ReadBackResult> {
    const expected = { ...item, isPresent: true, isAnswered: true, since: this.#since, ...more };
    const findings = await readBack(this.session, [expected], this.#signal);
    this.#signal?.throwIfAborted();
    return findings.get(itemKeyOf(item)) ?? { verdict: "unverified" };
  }

  /** Returns what may still be on the broker. */
  async cleanUp(): Promise<BrokerItem[]> {
    if (this.projects.size > 0 && this.projects.has((await listProjects(this.session)).active ?? ""))
      await unloadProject(this.session);
    for (const name of this.projects) {
      await removeProject(this.session, name);
      this.projects.delete(name);
    }
    for (const item of [...this.#made.values()].reverse()) {
      const { verdict } = await this.session.ask(removeCommand(item));
      if (verdict !== "failure" && verdict !== "unanswered") this.#made.delete(itemKeyOf(item));
    }
    const expectations = this.leftovers.map((item) => ({ ...item, isPresent: false, isAnswered: false, since: 0 }));
    for (const [itemKey, { verdict }] of await readBack(this.session, expectations))
      if (verdict === "confirmed") this.#made.delete(itemKey);
    return this.leftovers;
  }

  get leftovers(): BrokerItem[] {
    return [...this.#made.values()];
  }
}
