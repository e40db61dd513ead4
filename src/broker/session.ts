// Sends commands to one broker, one at a time, and reconnects when needed. It never resends a change by itself: the
// caller must first read back whether the change got through.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { renderDuration } from "../base/duration.js";
import { LotError } from "../base/errors.js";
import { withoutSecrets } from "../base/secrets.js";
import { brokerDoes } from "../language/broker-versions.js";
import type { BrokerAddress } from "./connect/address.js";
import { isLoginRefused } from "./connect/connect-failure.js";
import { Connection } from "./connect/connection.js";
import { newRequestId, probeDialect, versionIn, type Dialect } from "./probe.js";
import { renderCommand, type BrokerCommand } from "./protocol/command.js";
import type { JsonObject } from "./protocol/lenient-json.js";
import {
  envelopeIn,
  matchById,
  matchByName,
  matchByVerb,
  type ReplyMatch,
  type ReplyMatcher,
} from "./protocol/reply-matcher.js";
import { unanswered, type Reply } from "./protocol/reply.js";
import { TOPICS } from "./protocol/topics.js";
import { FACT_FILTERS, StateMirror, SOURCE_FILTERS } from "./state/mirror.js";

export interface Timing {
  /** How long to wait for a connection, and for each reply. */
  readonly timeoutMs: number;
  /** Whether the user left `timeoutMs` as it is, so that a slow kind of command may wait longer. */
  readonly isTimeoutDefault?: boolean;
  /** The length of the cycle in which the broker republishes its state. */
  readonly settleMs: number;
}

/** After a reply that is only likely to be ours, how long to wait for one that certainly is. */
const NAMED_REPLY_WAIT_MS = 1000;
export const MISSING_RIGHTS_HINT = "The user needs the flag AllowedSystemConfiguration.";
export const NO_ANSWER_HINT =
  "The user may lack the rights to $SYS (AllowedSystemConfiguration), the broker may still be starting, or it may not be a Coreflux broker.";

export class BrokerSession {
  readonly address: BrokerAddress;
  readonly timing: Timing;
  readonly mirror = new StateMirror();
  /** Called for each reply to another client. Only a broker that echoes request ids lets them be told from ours. */
  onOthersReply: ((envelope: JsonObject) => void) | undefined;
  #dialect: Dialect = "envelope";
  #connection: Connection;
  #liveFrom = Infinity;
  /** Set once the session is closed or has given up reconnecting. Any further use throws it. */
  #closeReason: LotError | undefined;
  #previousReply: string | undefined;
  readonly #secrets = new Set<string>();
  readonly #requestIds = new Set<unknown>();

  static async open(address: BrokerAddress, timing: Timing, signal?: AbortSignal): Promise<BrokerSession> {
    // All the sessions of a fleet listen to this one signal, which would trigger Node's warning of a listener leak.
    if (signal) setMaxListeners(0, signal);
    const session = new BrokerSession(address, timing, await Connection.open(address, timing.timeoutMs, signal));
    try {
      await session.closeOnAbort(signal, async () => {
        await session.#subscribe();
        session.#dialect = await session.#findDialect();
      });
      return session;
    } catch (error) {
      session.close();
      throw error;
    }
  }

  private constructor(address: BrokerAddress, timing: Timing, connection: Connection) {
    this.address = address;
    this.timing = timing;
    this.#connection = connection;
  }

  get dialect(): Dialect {
    return this.#dialect;
  }

  get version(): string | undefined {
    return versionIn(this.mirror.payloads.get(TOPICS.version)?.payload ?? "");
  }

  get connection(): Connection {
    return this.#connection;
  }

  /** The time left until a message without the retain flag can no longer be a stored one. See `PublishedSource.isLive`. */
  get msUntilLive(): number {
    return this.#liveFrom - performance.now();
  }

  /** Runs `work`, and closes the session if `signal` aborts. Use it only for work that changes nothing. */
  async closeOnAbort<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    signal?.throwIfAborted();
    const close = (): void => {
      this.close();
    };
    signal?.addEventListener("abort", close);
    try {
      return await work();
    } finally {
      signal?.removeEventListener("abort", close);
      signal?.throwIfAborted();
    }
  }

  /** Sends `command` once. Throws only if it could not be sent. */
  async send(command: BrokerCommand, timeoutMs = this.timing.timeoutMs): Promise<Reply> {
    if (!this.#connection.isOpen) await this.reconnectIfLost();
    for (const secret of command.secrets ?? []) this.#secrets.add(secret);
    const connection = this.#connection;
    const requestId = this.#dialect === "envelope" ? newRequestId() : undefined;
    if (requestId !== undefined) this.#requestIds.add(requestId);
    const matcher = this.#matcherFor(command, requestId);
    const heard: Partial<Record<ReplyMatch["certainty"], Reply>> = {};
    const stop = connection.listen(({ topic, payload, isRetained }) => {
      const match = topic === TOPICS.output && !isRetained && !heard.certain ? matcher(payload.toString()) : undefined;
      if (match) heard[match.certainty] = match.reply;
    });
    connection.publish(TOPICS.command, renderCommand(command, requestId));
    await connection.until(() => (heard.certain ?? heard.likely) !== undefined, timeoutMs);
    if (heard.likely) await connection.until(() => heard.certain !== undefined, NAMED_REPLY_WAIT_MS);
    stop();

    const reply = heard.certain ?? (connection.isOpen ? heard.likely : undefined);
    if (!reply && !connection.isAcknowledged) connection.close();
    this.#previousReply = reply?.message;
    return reply ?? unanswered((heard.likely ?? heard.hint)?.message);
  }

  /** Sends a command that is safe to repeat, and sends it once more if no reply comes. */
  async ask(command: BrokerCommand): Promise<Reply> {
    const reply = await this.send(command);
    return reply.verdict === "unanswered" ? this.send(command) : reply;
  }

  /** Asks the broker to publish its state now. Broker 2.x sends no reply, and 1.x may complain. */
  requestRepublish(): void {
    this.#connection.publish(TOPICS.command, "-updateData");
  }

  /** Masks the password and every secret sent so far in `text`, since a reply can quote any part of a command. */
  redact(text: string): string {
    return withoutSecrets(text, [...this.#secrets, this.address.password ?? ""]);
  }

  /**
   * Reconnects if the connection is closed. It retries for twice the timeout, which outlasts a short restart of the
   * broker.
   */
  async reconnectIfLost(): Promise<void> {
    const deadline = performance.now() + 2 * this.timing.timeoutMs;
    for (let pauseMs = 50; !this.#connection.isOpen; pauseMs = Math.min(2 * pauseMs, 1000)) {
      if (this.#closeReason) throw this.#closeReason;
      try {
        this.#connection = await Connection.open(this.address, this.timing.timeoutMs);
        await this.#subscribe();
      } catch (error) {
        if (!(error instanceof LotError)) throw error;
        this.#connection.close();
        if (performance.now() < deadline && !isLoginRefused(error)) await sleep(pauseMs);
        else {
          const message = `The connection was lost, and ${error.message}`;
          this.#closeReason ??= new LotError("unreachable", message, { hint: error.hint, cause: error });
        }
      }
    }
  }

  /** The error for a broker that does not answer `verb`. */
  noAnswerError(verb: string, heard = ""): LotError {
    const { address, timing } = this;
    const remark = heard === "" ? "" : ` A reply that may be meant for it said: ${this.redact(heard)}`;
    const message = this.#connection.isOpen
      ? `${address.url} did not answer ${verb} within ${renderDuration(timing.timeoutMs)}.${remark}`
      : `${address.url} closed the connection, or stopped answering, at ${verb}.${remark}`;
    const hint =
      address.protocol === 2 && brokerDoes("reply-in-json", this.version) === false
        ? `It reports version ${this.version ?? ""}, and protocol 2 was asked for. Give --protocol 1.`
        : NO_ANSWER_HINT;
    return new LotError("unreachable", message, { hint });
  }

  close(): void {
    this.#closeReason ??= new LotError("interrupted", "Interrupted.");
    this.#connection.close();
  }

  async #subscribe(): Promise<void> {
    const { url } = this.address;
    if (this.#closeReason) throw this.#closeReason;
    this.mirror.restart();
    this.#liveFrom = Infinity;
    this.#connection.listen((message) => {
      this.mirror.take(message, this.msUntilLive < 0);
      if (!this.onOthersReply || this.#dialect !== "envelope" || message.topic !== TOPICS.output) return;
      const envelope = message.isRetained ? undefined : envelopeIn(message.payload.toString());
      if (envelope && !this.#requestIds.has(envelope.requestId)) this.onOthersReply(envelope);
    });
    const needed = [TOPICS.output, TOPICS.version, ...SOURCE_FILTERS];
    const refused = await this.#connection.subscribe([...new Set([...needed, ...FACT_FILTERS])]);
    if (!refused) throw this.noAnswerError("a subscription to $SYS");
    const missing = needed.find((filter) => refused.includes(filter));
    if (missing !== undefined) {
      throw new LotError("unreachable", `${url} refused the subscription to ${missing}: the user lacks the rights.`, {
        hint: MISSING_RIGHTS_HINT,
      });
    }
    this.#liveFrom = performance.now() + this.timing.settleMs / 10;
  }

  async #findDialect(): Promise<Dialect> {
    const { protocol } = this.address;
    if (protocol !== undefined) return protocol === 1 ? "text" : "envelope";
    const dialect = await probeDialect(this.#connection, () => this.version, this.timing.timeoutMs);
    if (dialect === undefined) throw this.noAnswerError("-listRoutes");
    return dialect;
  }

  #matcherFor(command: BrokerCommand, requestId: string | undefined): ReplyMatcher {
    if (requestId !== undefined) return matchById(requestId);
    return this.#dialect === "text" ? matchByName(command, this.#previousReply) : matchByVerb(command);
  }
}

/** Opens a session, runs `work`, which `signal` may cut short, and closes it. */
export async function withBrokerSession<Result>(
  address: BrokerAddress,
  timing: Timing,
  work: (session: BrokerSession) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const session = await BrokerSession.open(address, timing, signal);
  try {
    return await session.closeOnAbort(signal, () => work(session));
  } finally {
    session.close();
  }
}
