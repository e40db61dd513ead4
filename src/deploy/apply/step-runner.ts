// Sends the steps of a change, and tracks what the broker holds after each. A lost reply counts as neither success nor
// failure.
import { addCommand, LARGE_BYTES, removeCommand } from "../../broker/protocol/command.js";
import { labelOf, itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Reply } from "../../broker/protocol/reply.js";
import type { BrokerSession } from "../../broker/session.js";
import type { Change } from "../plan/change.js";
import { OtherClients } from "./other-clients.js";
import { readBack, type ExpectedState, type ReadBackResult } from "./read-back.js";
import { explainRefusal } from "./explain-refusal.js";
import { stepsTo, type KnownState, type Goal, type StepContext, type CommandStep } from "./steps.js";

export interface StepFailure {
  readonly kind: "refused" | "unanswered" | "foreign";
  /** Safe to print: secrets are masked. */
  readonly message: string;
}

/** The last command that was sent for an item. */
interface Attempt {
  readonly since: number;
  readonly former: KnownState;
  readonly isAnswered: boolean;
}

export const FOREIGN_CHANGE = "someone else has changed it on the broker meanwhile, and their change stays";

const ABSENT: KnownState = { state: "absent" };
const UNKNOWN: KnownState = { state: "unknown" };

export class StepRunner {
  /** The warnings in the broker's replies to commands that it accepted. */
  readonly warnings: string[] = [];
  readonly others: OtherClients;
  readonly #session: BrokerSession;
  readonly #initial = new Map<string, KnownState>();
  readonly #knownStates = new Map<string, KnownState>();
  readonly #attempts = new Map<string, Attempt>();
  readonly #foundAbsent = new Set<string>();
  readonly #refusedAdds = new Set<string>();
  readonly #context: StepContext;

  constructor(session: BrokerSession, changes: readonly Change[], wanted: readonly BrokerItem[]) {
    this.#session = session;
    this.others = new OtherClients(session, changes, wanted);
    for (const { before, ...item } of changes) {
      const state = before?.isUncertain ? "unknown" : "present";
      this.#initial.set(itemKeyOf(item), before ? { state, source: before.source ?? before.shown } : ABSENT);
    }
    this.#context = {
      knownStateOf: (item) => this.knownStateOf(item),
      addReplaces: session.dialect !== "text",
      isPlanned: (item) => this.#initial.has(itemKeyOf(item)),
    };
  }

  knownStateOf(item: BrokerItem): KnownState {
    return this.#knownStates.get(itemKeyOf(item)) ?? this.#initial.get(itemKeyOf(item)) ?? ABSENT;
  }

  /** Records what a read-back has shown. */
  setKnownState(item: BrokerItem, state: KnownState): void {
    this.#knownStates.set(itemKeyOf(item), state);
  }

  noteResult(item: BrokerItem, result: ReadBackResult | undefined): void {
    if (result?.verdict === "differs") this.others.noteShown(item, result.shown);
  }

  isTouched(item: BrokerItem): boolean {
    return this.knownStateOf(item) !== (this.#initial.get(itemKeyOf(item)) ?? ABSENT);
  }

  wasSent(item: BrokerItem): boolean {
    return this.#attempts.has(itemKeyOf(item));
  }

  wasRefusedAdd(item: BrokerItem): boolean {
    return this.#refusedAdds.has(itemKeyOf(item));
  }

  /** Whether the item was not known to exist, and the broker answered its remove with "not found". */
  wasAbsent(item: BrokerItem): boolean {
    return this.#foundAbsent.has(itemKeyOf(item));
  }

  /** What a read-back should find if the last command for `goal` succeeded. */
  expectationOf({ kind, name, source }: Goal, isPresent = source !== undefined): ExpectedState {
    const { since = 0, former = ABSENT, isAnswered = true } = this.#attempts.get(itemKeyOf({ kind, name })) ?? {};
    return {
      kind,
      name,
      isPresent,
      source,
      since,
      isAnswered,
      former: former.source,
      mayHaveExisted: former !== ABSENT,
    };
  }

  /** Whether someone else is known to have changed any of `items`, after following up the signs of that. */
  async isAnyForeign(items: readonly BrokerItem[]): Promise<boolean> {
    await this.others.checkSigns(items, (item) => this.knownStateOf(item).state === "present");
    return items.some((item) => this.others.haveChanged(item));
  }

  /**
   * Sends the steps that reach these goals, and stops at the first failure. Once `signal` aborts, a lost reply is not
   * followed up.
   */
  async reach(unit: readonly [Goal, ...Goal[]], signal?: AbortSignal): Promise<StepFailure | undefined> {
    for (const step of stepsTo(unit, this.#context)) {
      const failure = await this.#run(step, signal);
      if (failure) return failure;
    }
    return undefined;
  }

  async #run(step: CommandStep, signal: AbortSignal | undefined): Promise<StepFailure | undefined> {
    const session = this.#session;
    const command = step.verb === "add" ? addCommand(step.items) : removeCommand(step.items[0]);
    const items: readonly Goal[] = step.verb === "add" ? step.items : [{ ...step.items[0], source: undefined }];
    const priors = items.map((item) => ({ item, prior: this.knownStateOf(item) }));
    const note = (
      since: number,
      isAnswered: boolean,
      knownStateOf?: (item: Goal, prior: KnownState) => KnownState,
    ): void => {
      for (const { item, prior } of priors) {
        const itemKey = itemKeyOf(item);
        // Remember the last text that the broker held, also across a remove before an add: the read-back must wait
        // until it is gone.
        const source = prior.source ?? this.#attempts.get(itemKey)?.former.source;
        const former = prior === ABSENT && source === undefined ? ABSENT : { ...prior, source };
        this.#attempts.set(itemKey, { since, former, isAnswered });
        if (knownStateOf) this.#knownStates.set(itemKey, knownStateOf(item, prior));
      }
    };
    const done = ({ source }: Goal): KnownState => (source === undefined ? ABSENT : { state: "present", source });

    for (let tries = 1; ; tries++) {
      if (await this.isAnyForeign(items)) return { kind: "foreign", message: FOREIGN_CHANGE };
      const since = session.mirror.clock;
      const reply = await session.send(command);
      this.others.noteCommand(items, reply);
      if (reply.verdict === "success" || (reply.verdict === "absent" && step.verb === "remove")) {
        const [item] = step.items;
        const wasUncertain = !this.isTouched(item) && this.knownStateOf(item).state === "unknown";
        if (reply.verdict === "absent" && wasUncertain && tries === 1) this.#foundAbsent.add(itemKeyOf(item));
        for (const warning of reply.warnings) this.warnings.push(`${labelOf(item)}: ${session.redact(warning)}`);
        note(since, true, done);
        return undefined;
      }

      const isLost = reply.verdict === "unanswered";
      note(isLost ? since : session.mirror.clock, false, isLost ? () => UNKNOWN : undefined);
      // Read back rather than trust the reply: a retry may be refused because the first try got through, and broker 2.x
      // has no fixed wording for "not found".
      const needsReadBack = isLost || tries > 1 || (step.verb === "remove" && session.dialect !== "text");
      if (needsReadBack && !signal?.aborted) {
        const expectations = items.map((item) => this.expectationOf(item));
        const byKey = await readBack(session, expectations, signal);
        for (const item of items) this.noteResult(item, byKey.get(itemKeyOf(item)));
        const results = [...byKey.values()];
        if (results.length > 0 && results.every(({ verdict }) => verdict === "confirmed")) {
          note(since, true, done);
          return undefined;
        }
        if (results.some(({ verdict }) => verdict === "differs") && !signal?.aborted) {
          note(session.mirror.clock, false, (_, prior) => prior);
        }
      }
      if (!isLost && step.verb === "add") for (const item of items) this.#refusedAdds.add(itemKeyOf(item));
      if (!isLost) return { kind: "refused", message: this.#refusal(step, reply) };
      if (tries > 1 || signal?.aborted)
        return { kind: "unanswered", message: this.#noAnswerMessage(command.argument, reply) };
    }
  }

  #refusal(step: CommandStep, reply: Reply): string {
    const words = explainRefusal(reply, step.verb === "add" ? step.items : []);
    return this.#session.redact(`the broker refused ${step.verb === "add" ? "it" : "to remove it"}: ${words}`);
  }

  #noAnswerMessage(argument: string | undefined, { message }: Reply): string {
    const bytes = Buffer.byteLength(argument ?? "");
    const size = bytes > LARGE_BYTES ? `; its size, ${(bytes / LARGE_BYTES).toFixed(1)} MiB, may be the cause` : "";
    const heard = message === "" ? "" : `; it may have meant this: ${this.#session.redact(message)}`;
    return `the broker gave no clear answer${size}${heard}`;
  }
}
