// Sends steps, and keeps track of what the broker then holds. A lost reply is never taken for success or for failure.
import { addCommand, LARGE_BYTES, removeCommand } from "../../broker/protocol/command.js";
import { labelOf, slotOf, type Item } from "../../broker/protocol/item.js";
import type { Reply } from "../../broker/protocol/reply.js";
import type { Session } from "../../broker/session.js";
import type { Change } from "../plan/change.js";
import { readBack, type Expectation } from "./read-back.js";
import { explainRefusal } from "./explain-refusal.js";
import { stepsTo, type Belief, type Goal, type Situation, type Step } from "./steps.js";

export interface Failure {
  readonly kind: "refused" | "unanswered";
  /** It holds no secret. */
  readonly message: string;
}

/** The last command that was about an item. */
interface Attempt {
  readonly since: number;
  readonly former: Belief;
  readonly isAnswered: boolean;
}

const ABSENT: Belief = { state: "absent" };
const DOUBTFUL: Belief = { state: "doubtful" };

export class Operator {
  /** What the broker remarked on commands that it accepted. */
  readonly warnings: string[] = [];
  readonly #session: Session;
  readonly #initial = new Map<string, Belief>();
  readonly #beliefs = new Map<string, Belief>();
  readonly #attempts = new Map<string, Attempt>();
  readonly #foundAbsent = new Set<string>();
  readonly #refusedAdds = new Set<string>();
  readonly #situation: Situation;

  constructor(session: Session, changes: readonly Change[]) {
    this.#session = session;
    for (const { before, ...item } of changes) {
      const state = before?.isUncertain ? "doubtful" : "present";
      this.#initial.set(slotOf(item), before ? { state, source: before.source ?? before.shown } : ABSENT);
    }
    this.#situation = {
      beliefOf: (item) => this.beliefOf(item),
      addReplaces: session.dialect !== "text",
      isPlanned: (item) => this.#initial.has(slotOf(item)),
    };
  }

  beliefOf(item: Item): Belief {
    return this.#beliefs.get(slotOf(item)) ?? this.#initial.get(slotOf(item)) ?? ABSENT;
  }

  /** For what a read-back has shown. */
  believe(item: Item, belief: Belief): void {
    this.#beliefs.set(slotOf(item), belief);
  }

  isTouched(item: Item): boolean {
    return this.beliefOf(item) !== (this.#initial.get(slotOf(item)) ?? ABSENT);
  }

  wasSent(item: Item): boolean {
    return this.#attempts.has(slotOf(item));
  }

  wasRefusedAdd(item: Item): boolean {
    return this.#refusedAdds.has(slotOf(item));
  }

  /** Whether it was uncertain, and its remove was answered with "not found". */
  wasAbsent(item: Item): boolean {
    return this.#foundAbsent.has(slotOf(item));
  }

  /** What a read-back should find if the last command about `goal` has brought it there. */
  expectationOf({ kind, name, source }: Goal, isPresent = source !== undefined): Expectation {
    const { since = 0, former = ABSENT, isAnswered = true } = this.#attempts.get(slotOf({ kind, name })) ?? {};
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

  /** Stops at the first step that fails. Once `signal` is aborted, a lost reply is not followed up. */
  async reach(unit: readonly [Goal, ...Goal[]], signal?: AbortSignal): Promise<Failure | undefined> {
    for (const step of stepsTo(unit, this.#situation)) {
      const failure = await this.#run(step, signal);
      if (failure) return failure;
    }
    return undefined;
  }

  async #run(step: Step, signal: AbortSignal | undefined): Promise<Failure | undefined> {
    const session = this.#session;
    const command = step.verb === "add" ? addCommand(step.items) : removeCommand(step.items[0]);
    const items: readonly Goal[] = step.verb === "add" ? step.items : [{ ...step.items[0], source: undefined }];
    const priors = items.map((item) => ({ item, prior: this.beliefOf(item) }));
    const note = (since: number, isAnswered: boolean, beliefOf?: (item: Goal, prior: Belief) => Belief): void => {
      for (const { item, prior } of priors) {
        const slot = slotOf(item);
        // The text to wait out is the last that the broker held, also across the remove before an add.
        const source = prior.source ?? this.#attempts.get(slot)?.former.source;
        const former = prior === ABSENT && source === undefined ? ABSENT : { ...prior, source };
        this.#attempts.set(slot, { since, former, isAnswered });
        if (beliefOf) this.#beliefs.set(slot, beliefOf(item, prior));
      }
    };
    const done = ({ source }: Goal): Belief => (source === undefined ? ABSENT : { state: "present", source });

    for (let tries = 1; ; tries++) {
      const since = session.mirror.clock;
      const reply = await session.send(command);
      if (reply.verdict === "success" || (reply.verdict === "absent" && step.verb === "remove")) {
        const [item] = step.items;
        const wasUncertain = !this.isTouched(item) && this.beliefOf(item).state === "doubtful";
        if (reply.verdict === "absent" && wasUncertain && tries === 1) this.#foundAbsent.add(slotOf(item));
        for (const warning of reply.warnings) this.warnings.push(`${labelOf(item)}: ${session.redact(warning)}`);
        note(since, true, done);
        return undefined;
      }

      const isLost = reply.verdict === "unanswered";
      note(isLost ? since : session.mirror.clock, false, isLost ? () => DOUBTFUL : undefined);
      // A repeat may be refused because the first try got through, and broker 2.x may word "not found" in any way.
      const needsLook = isLost || tries > 1 || (step.verb === "remove" && session.dialect !== "text");
      if (needsLook && !signal?.aborted) {
        const expectations = items.map((item) => this.expectationOf(item));
        const findings = [...(await readBack(session, expectations, signal)).values()];
        if (findings.length > 0 && findings.every(({ verdict }) => verdict === "confirmed")) {
          note(since, true, done);
          return undefined;
        }
        if (findings.some(({ verdict }) => verdict === "differs") && !signal?.aborted) {
          note(session.mirror.clock, false, (_, prior) => prior);
        }
      }
      if (!isLost && step.verb === "add") for (const item of items) this.#refusedAdds.add(slotOf(item));
      if (!isLost) return { kind: "refused", message: this.#refusal(step, reply) };
      if (tries > 1 || signal?.aborted) return { kind: "unanswered", message: this.#silence(command.argument, reply) };
    }
  }

  #refusal(step: Step, reply: Reply): string {
    const words = explainRefusal(reply, step.verb === "add" ? step.items : []);
    return this.#session.redact(`the broker refused ${step.verb === "add" ? "it" : "to remove it"}: ${words}`);
  }

  #silence(argument: string | undefined, { message }: Reply): string {
    const bytes = Buffer.byteLength(argument ?? "");
    const size = bytes > LARGE_BYTES ? `; its size, ${(bytes / LARGE_BYTES).toFixed(1)} MiB, may be the cause` : "";
    const heard = message === "" ? "" : `; it may have meant this: ${this.#session.redact(message)}`;
    return `the broker gave no clear answer${size}${heard}`;
  }
}
