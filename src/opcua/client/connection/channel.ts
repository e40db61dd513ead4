// One OPC UA secure channel, over a socket that lot opens itself. That shows the true cause of each failure, and lets
// lot set every timeout: node-opcua drops an idle connection, and throws on a reply that comes after its own timeout.
import { once } from "node:events";
import { Socket } from "node:net";
import type { OPCUAClient, OPCUAClientOptions, RequestHeader, Response } from "node-opcua-client";
import type * as Common from "node-opcua-common";
import type * as Crypto from "node-opcua-crypto";
import type * as StatusCodes from "node-opcua-status-code";
import type * as Transport from "node-opcua-transport";
import { renderDuration } from "../../../base/duration.js";
import { LotError } from "../../../base/errors.js";
import { loadClientLibrary, loadPackage } from "../../library.js";
import type { EndpointChoice } from "../security/endpoints.js";
import { dialFailure, ConnectionLost, notOpcua } from "./failures.js";
import type { Identity } from "../security/identity.js";
import type { ServerUrl } from "./server-url.js";

export interface ChannelOptions {
  readonly url: ServerUrl;
  readonly identity: Identity;
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  /** The endpoint to use. Without one, the channel has no security and serves only to list the endpoints. */
  readonly choice?: EndpointChoice;
  /** Shown in the server's list of sessions. */
  readonly name?: string;
}

export interface ServiceRequest {
  readonly requestHeader: RequestHeader;
  readonly schema: { readonly name: string };
}

export type Callback = (error: Error | null, response?: Response) => void;

/** What node-opcua's client has beyond its published type. */
interface ClientInternals {
  performMessageTransaction(request: ServiceRequest, callback: Callback): void;
  _serverEndpoints: unknown[];
}

export const TIMED_OUT = Symbol("late");

/** How long the server is asked to keep an idle session. It is short, since a PLC allows few sessions. */
const SESSION_TIMEOUT_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 30;
const CLOSE_TIMEOUT_MS = 3000;

export class Channel {
  readonly client: OPCUAClient;
  readonly #socket = new Socket();
  readonly #options: ChannelOptions;
  readonly #broken = new AbortController();
  #refusal: string | undefined;

  constructor(options: ChannelOptions) {
    this.#options = options;
    this.client = loadClientLibrary().OPCUAClient.create(clientOptions(options, this.#socket));
    if (options.choice) {
      // Otherwise node-opcua lists the endpoints again, and takes the first with this policy, whatever logins it
      // offers.
      const { endpoint, token } = options.choice;
      const only = new (loadClientLibrary().EndpointDescription)(endpoint.description);
      only.userIdentityTokens = [token];
      this.#internals._serverEndpoints = [only];
    }
  }

  get isBroken(): boolean {
    return this.#broken.signal.aborted;
  }

  async open(): Promise<void> {
    const { url, timeoutMs, signal } = this.#options;
    const socket = this.#socket.on("error", () => undefined);
    const connected = once(socket.connect({ host: url.host, port: url.port }), "connect").catch((cause: unknown) => {
      throw dialFailure(url, cause);
    });
    if ((await withTimeout(connected, timeoutMs, [signal])) === TIMED_OUT)
      throw dialFailure(url, { code: "ETIMEDOUT" });

    socket.once("data", (data: Buffer) => {
      const start = data.toString("latin1", 0, 3);
      if (!"ACK".startsWith(start) && !"ERR".startsWith(start)) this.#broken.abort(notOpcua(url));
    });
    socket.on("data", (data: Buffer) => {
      if (data.length < 12 || data.toString("latin1", 0, 4) !== "ERRF") return;
      const { getStatusCodeFromCode } = loadPackage("node-opcua-status-code") as typeof StatusCodes;
      this.#refusal = getStatusCodeFromCode(data.readUInt32LE(8)).name;
    });
    socket.on("close", () => {
      this.#broken.abort(new Error(this.#refusal ?? "the connection was closed"));
    });
    await this.step(this.client.connect(url.text), signal);
  }

  /** Waits for one step of connecting. */
  async step<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const { url, timeoutMs } = this.#options;
    const result = await withTimeout(work, timeoutMs, [signal, this.#broken.signal]).catch(async (error: unknown) => {
      if (error instanceof LotError) throw error;
      if (this.#refusal !== undefined) throw new Error(this.#refusal);
      // After a fault node-opcua closes the socket first, and only then reports the status.
      await withTimeout(work, CLOSE_TIMEOUT_MS);
      throw error;
    });
    if (result !== TIMED_OUT) return result;
    const isSilent = this.#socket.bytesRead === 0;
    throw new ConnectionLost(`${url.text} took the connection, then timed out after ${renderDuration(timeoutMs)}.`, {
      hint: `${isSilent ? "It sent nothing, so it may not be an OPC UA server: check the port. " : ""}Give a slow server longer with --timeout.`,
    });
  }

  /** Sends a request. Only a reply or the end of the connection settles the result. */
  transact(request: ServiceRequest): Promise<Response> {
    const reply = new Promise<Response>((resolve, reject) => {
      this.#internals.performMessageTransaction(request, (error, response) => {
        if (response && !error) resolve(response);
        else reject(error ?? new Error("no response"));
      });
    });
    return withTimeout(reply, Infinity, [this.#broken.signal]) as Promise<Response>;
  }

  /** Never fails, and leaves nothing that keeps the process alive. */
  async close({ isGraceful = true } = {}): Promise<void> {
    if (!isGraceful) this.#socket.destroy();
    await withTimeout(this.client.disconnect(), CLOSE_TIMEOUT_MS).catch(() => undefined);
    this.#socket.destroy();
  }

  get #internals(): ClientInternals {
    return this.client as unknown as ClientInternals;
  }
}

/** The result of `work`, or `TIMED_OUT` after `ms`. If a signal aborts, it fails with that signal's reason. */
export function withTimeout<Result>(
  work: Promise<Result>,
  ms: number,
  signals: readonly (AbortSignal | undefined)[] = [],
): Promise<Result | typeof TIMED_OUT> {
  return new Promise((resolve, reject) => {
    const timer = ms === Infinity ? undefined : setTimeout(settle, Math.min(ms, LONGEST_TIMER_MS), resolve, TIMED_OUT);
    const onAbort = (): void => {
      settle(reject, signals.find((signal) => signal?.aborted)?.reason);
    };
    function settle<Value>(finish: (value: Value) => void, value: Value): void {
      clearTimeout(timer);
      for (const signal of signals) signal?.removeEventListener("abort", onAbort);
      finish(value);
    }
    work.then(
      (result) => {
        settle(resolve, result);
      },
      (error: unknown) => {
        settle(reject, error);
      },
    );
    for (const signal of signals) signal?.addEventListener("abort", onAbort);
    if (signals.some((signal) => signal?.aborted)) onAbort();
  });
}

function clientOptions({ url, identity, choice, name = "lot" }: ChannelOptions, socket: Socket): OPCUAClientOptions {
  const { StaticCertificateChainProvider } = loadPackage("node-opcua-common") as typeof Common;
  const { makePrivateKeyFromPem, split_der } = loadPackage("node-opcua-crypto") as typeof Crypto;
  const { makeReverseClientTransportFactory } = loadPackage("node-opcua-transport") as typeof Transport;
  const chain = choice?.endpoint.certificate && choice.endpoint.description.serverCertificate;
  return {
    applicationName: "lot",
    applicationUri: identity.facts.applicationUri,
    clientName: `${name} `,
    // Given a key pair in memory, node-opcua does not use its own certificate store, which is shared and trusts every
    // server.
    certificateKeyPairProvider: new StaticCertificateChainProvider(
      [identity.certificate],
      makePrivateKeyFromPem(identity.keyPem),
    ),
    securityMode: choice?.mode ?? "None",
    securityPolicy: choice?.policy ?? "None",
    serverCertificate: chain ? split_der(chain)[0] : undefined,
    endpointMustExist: false,
    connectionStrategy: { maxRetry: 0 },
    keepPendingSessionsOnDisconnect: true,
    requestedSessionTimeout: SESSION_TIMEOUT_MS,
    transportTimeout: LONGEST_TIMER_MS,
    defaultTransactionTimeout: LONGEST_TIMER_MS,
    // This is node-opcua's way to run a channel over a socket that is already connected.
    transportFactory: makeReverseClientTransportFactory(() =>
      Promise.resolve({ socket, endpointUrl: url.text, serverUri: "" }),
    ),
  };
}
