// An open OPC UA session. It sends one request at a time, since a PLC's limits may count all requests in flight
// together. It never sends a request twice, as node-opcua's own session would after logging in again.
import type { ClientSession, NodeId, Response } from "node-opcua-client";
import pLimit from "p-limit";
import { renderDuration } from "../../../base/duration.js";
import { LotError } from "../../../base/errors.js";
import { loadClientLibrary } from "../../library.js";
import { TIMED_OUT, withTimeout, type Callback, type Channel, type ServiceRequest } from "./channel.js";
import { ConnectionLost } from "./failures.js";
import type { ConnectionProfile } from "../security/policies.js";
import { endsSession, nameOfStatus, ServiceError, statusIn, unknownOutcome } from "./status.js";

/** The server's operation limits. A limit that it does not state is undefined. */
export type Limits = Readonly<
  Partial<Record<"read" | "write" | "browse" | "monitoredItems" | "continuationPoints" | "byteStringLength", number>>
>;

export interface SendOptions {
  /** Send it and wait for its reply even after Ctrl-C, because it releases a resource or its outcome must be known. */
  readonly isUninterruptible?: boolean;
  /** For a Publish request: how long the server may hold it before it replies. Other requests do not queue behind it. */
  readonly heldMs?: number;
}

const SERVER_STATE = 2259;

export class OpcuaSession {
  readonly link: ConnectionProfile;
  readonly signal: AbortSignal;
  /** node-opcua's session, for decoding structures. Its requests go through our queue. */
  readonly inner: ClientSession;
  /** How long each reply is waited for. */
  timeoutMs: number;
  /** These two are read once, by `readServerFacts`. */
  namespaces: readonly string[] = [];
  limits: Limits = {};

  readonly #channel: Channel;
  readonly #logIn: () => Promise<ClientSession>;
  #token: NodeId;
  readonly #queue = pLimit(1);
  readonly #keepAlive: NodeJS.Timeout;
  #loss: LotError | undefined;

  constructor(
    channel: Channel,
    inner: ClientSession,
    link: ConnectionProfile,
    options: { timeoutMs: number; signal: AbortSignal; logIn: () => Promise<ClientSession> },
  ) {
    this.#channel = channel;
    this.#logIn = options.logIn;
    this.#token = inner.authenticationToken ?? loadClientLibrary().NodeId.nullNodeId;
    this.timeoutMs = options.timeoutMs;
    this.link = link;
    this.signal = options.signal;
    this.inner = Object.assign(inner, {
      performMessageTransaction: (request: ServiceRequest, callback: Callback) => {
        this.send(request).then((response) => {
          callback(null, response);
        }, callback);
      },
    });
    // Keep the session alive: a person may take longer over a prompt than the server keeps an idle session.
    this.#keepAlive = setInterval(
      () => {
        if (this.#queue.activeCount === 0) this.send(stateRequest()).catch(() => undefined);
      },
      Math.max(inner.timeout / 3, 250),
    ).unref();
  }

  /** The server, as a message names it. */
  get name(): string {
    return this.link.url;
  }

  /** Throws `ServiceError` if the server refuses the request, and `ConnectionLost` if the session is lost. */
  send<Reply extends Response>(request: ServiceRequest, options: SendOptions = {}): Promise<Reply> {
    const exchange = (): Promise<Reply> => this.#exchange(request, options) as Promise<Reply>;
    return options.heldMs === undefined ? this.#queue(exchange) : exchange();
  }

  /** Runs a request that changes the server. `ifUnanswered` is the hint where it was sent and its outcome is unknown. */
  async change<Result>(request: () => Promise<Result>, ifUnanswered: string): Promise<Result> {
    this.signal.throwIfAborted();
    const loss = this.#channel.isBroken ? this.#lose("dropped the connection") : this.#loss;
    if (loss) throw new ConnectionLost(`${loss.message} Nothing was sent.`, { hint: loss.hint, cause: loss });
    return request().catch((cause: unknown) => {
      throw unknownOutcome(cause, ifUnanswered);
    });
  }

  /** Throws after Ctrl-C or a lost session. Call it after work whose own errors are ignored. */
  throwIfEnded(): void {
    this.signal.throwIfAborted();
    if (this.#loss) throw this.#loss;
  }

  /** Closes the session on the server and opens another, which frees all that the server held for it. */
  renew(): Promise<void> {
    return this.#queue(async () => {
      this.throwIfEnded();
      await closeSession(this.#channel, this.#token, this.timeoutMs);
      const { authenticationToken } = await this.#logIn().catch((cause: unknown) => {
        throw this.#lose("gave no new session", cause);
      });
      this.#token = authenticationToken ?? this.#token;
    });
  }

  /** Never fails. */
  async close(): Promise<void> {
    clearInterval(this.#keepAlive);
    const wasAlive = this.#loss === undefined;
    this.#loss ??= new ConnectionLost("The session is closed.");
    await closeSession(this.#channel, this.#token, wasAlive ? this.timeoutMs : 500);
    await this.#channel.close({ isGraceful: wasAlive });
  }

  async #exchange(request: ServiceRequest, { isUninterruptible, heldMs = 0 }: SendOptions): Promise<Response> {
    const signal = isUninterruptible ? undefined : this.signal;
    signal?.throwIfAborted();
    if (this.#loss) throw this.#loss;
    const service = request.schema.name.replace(/Request$/, "");
    let response: Response | typeof TIMED_OUT;
    try {
      const reply = this.#transact(request);
      response = await withTimeout(reply, heldMs + this.timeoutMs, [signal]);
      if (response === TIMED_OUT) {
        // A second, small request tells a server that is stuck on this one from a server that is gone.
        const isAlive = this.#transact(stateRequest()).then(() => undefined);
        const first = await withTimeout(Promise.race([reply, isAlive]), this.timeoutMs, [signal]);
        if (first === undefined) throw new ServiceError("BadTimeout", service);
        response = first;
      }
    } catch (cause) {
      if (cause instanceof LotError) throw cause;
      throw this.#failure(statusIn(cause), service, cause);
    }
    if (response === TIMED_OUT) {
      throw this.#lose(`stopped answering: nothing came within ${renderDuration(this.timeoutMs)}`);
    }
    const { serviceResult } = response.responseHeader;
    if (serviceResult.isBad()) throw this.#failure(nameOfStatus(serviceResult), service);
    return response;
  }

  #transact(request: ServiceRequest): Promise<Response> {
    this.#keepAlive.refresh();
    request.requestHeader.authenticationToken = this.#token;
    return this.#channel.transact(request);
  }

  #failure(status: string | undefined, service: string, cause?: unknown): LotError {
    if (status === undefined || this.#channel.isBroken) return this.#lose("dropped the connection", cause);
    // This is node-opcua's status for an abort chunk, with which a server ends a reply that has grown too large.
    if (status === "BadOperationAbandoned") return new ServiceError("BadResponseTooLarge", service, cause);
    return endsSession(status)
      ? this.#lose(`ended the session (${status})`, cause)
      : new ServiceError(status, service, cause);
  }

  #lose(what: string, cause?: unknown): LotError {
    const hint = "Check the cable and the server: a program download restarts it. Then run the command again.";
    return (this.#loss ??= new ConnectionLost(`${this.link.url} ${what}.`, { hint, cause }));
  }
}

/** Never fails. */
export async function closeSession(channel: Channel, authenticationToken: NodeId, timeoutMs: number): Promise<void> {
  const { CloseSessionRequest } = loadClientLibrary();
  const request = new CloseSessionRequest({ requestHeader: { authenticationToken }, deleteSubscriptions: true });
  await withTimeout(channel.transact(request), timeoutMs).catch(() => undefined);
}

function stateRequest(): ServiceRequest {
  const { ReadRequest, AttributeIds, makeNodeId } = loadClientLibrary();
  return new ReadRequest({ nodesToRead: [{ nodeId: makeNodeId(SERVER_STATE), attributeId: AttributeIds.Value }] });
}
