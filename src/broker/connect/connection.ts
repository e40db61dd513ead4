// One MQTT connection. It never reconnects or resends by itself: a command that is sent twice may be run twice.
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { Socket } from "node:net";
import { createSecureContext } from "node:tls";
import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { LONGEST_TIMEOUT_MS, renderDuration } from "../../base/duration.js";
import { errorCode, errorMessage, LotError } from "../../base/errors.js";
import type { BrokerAddress } from "./address.js";
import { refuseUnlistedAddress } from "./allowed.js";
import { connectFailure } from "./connect-failure.js";

export interface MqttMessage {
  readonly topic: string;
  readonly payload: Buffer;
  readonly isRetained: boolean;
}

export interface OutgoingMessage {
  readonly topic: string;
  readonly payload: Buffer;
  readonly retain: boolean;
  readonly qos: 0 | 1 | 2;
}

const SUBSCRIPTION_REFUSED = 0x80;
const SLICES = 8;
const SLICED_FROM_MS = 100;

export class Connection {
  readonly #client: MqttClient;
  readonly #timeoutMs: number;
  readonly #listeners = new Set<(message: MqttMessage) => void>();
  readonly #waiters = new Set<() => void>();
  #state: "connecting" | "open" | "closed" = "connecting";
  #failure: unknown;
  #unacknowledged = 0;

  static async open(address: BrokerAddress, timeoutMs: number, signal?: AbortSignal): Promise<Connection> {
    signal?.throwIfAborted();
    refuseUnlistedAddress(address.url);
    const connection = new Connection(address, timeoutMs);
    await connection.until(() => connection.isOpen, timeoutMs, signal);
    if (connection.isOpen) return connection;
    const isSilent = connection.#state === "connecting";
    connection.close();
    signal?.throwIfAborted();
    const silence = new Error(`no answer within ${renderDuration(timeoutMs)}`);
    throw connectFailure(address, isSilent ? silence : connection.#failure);
  }

  private constructor(address: BrokerAddress, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    const certificates = loadCertificates(address);
    this.#client = mqtt.connect(address.url, {
      protocolVersion: 4,
      clean: true,
      // Broker 2.22 rejects a second client with the same id, even one that replaces a dead connection.
      clientId: `lot-${randomBytes(6).toString("hex")}`,
      reconnectPeriod: 0,
      connectTimeout: timeoutMs + 1000,
      queueQoSZero: false,
      resubscribe: false,
      // The mqtt library's cache of all 65,536 packet ids takes longer to build than a whole deploy.
      writeCache: false,
      username: address.username,
      password: address.username === undefined ? undefined : address.password,
      ...certificates,
    });
    const { stream } = this.#client;
    if (stream instanceof Socket) stream.setNoDelay(true);
    // The mqtt library swallows most socket errors, including the cause of a failed TLS handshake.
    stream.on("error", (error: unknown) => (this.#failure ??= error));
    this.#client
      .on("connect", () => {
        this.#state = "open";
        this.#wake();
      })
      .on("message", (topic, payload, { retain }) => {
        for (const listener of this.#listeners) listener({ topic, payload, isRetained: retain });
        this.#wake();
      })
      .on("error", (error) => {
        this.#failure ??= error;
        this.close();
      })
      .on("close", () => {
        this.close();
      });
  }

  get isOpen(): boolean {
    return this.#state === "open";
  }

  /** Whether every publish has been acknowledged. If not, after a timeout, the connection has probably died unnoticed. */
  get isAcknowledged(): boolean {
    return this.#unacknowledged === 0;
  }

  /** Returns a function that removes the listener. */
  listen(listener: (message: MqttMessage) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** The filters that the server refused; undefined if it did not answer. */
  async subscribe(filters: readonly string[]): Promise<string[] | undefined> {
    let refused: string[] | undefined;
    this.#client.subscribe([...filters], { qos: 0 }, (error, _grants, packet) => {
      const granted = packet?.granted;
      if (granted) refused = filters.filter((_, index) => Number(granted[index]) >= SUBSCRIPTION_REFUSED);
      else if (!error) refused = [];
      this.#wake();
    });
    await this.until(() => refused !== undefined, this.#timeoutMs);
    return refused;
  }

  publish(topic: string, payload: string): void {
    if (!this.isOpen) return;
    this.#unacknowledged++;
    this.#client.publish(topic, payload, { qos: 1, retain: false }, () => {
      this.#unacknowledged--;
      this.#wake();
    });
  }

  /** Whether the broker acknowledged it in time; at QoS 0, whether it was written to the socket. */
  async deliver({ topic, payload, retain, qos }: OutgoingMessage): Promise<boolean> {
    let isDelivered: boolean | undefined;
    if (!this.isOpen) return false;
    this.#unacknowledged++;
    this.#client.publish(topic, payload, { qos, retain }, (error) => {
      this.#unacknowledged--;
      isDelivered = !error;
      this.#wake();
    });
    await this.until(() => isDelivered !== undefined, this.#timeoutMs);
    return isDelivered === true;
  }

  /**
   * Waits until `isDone` returns true, `limitMs` passes, the connection closes or `signal` aborts. It checks after each
   * event.
   */
  async until(isDone: () => boolean, limitMs: number, signal?: AbortSignal): Promise<void> {
    const isOver = (): boolean => isDone() || this.#state === "closed" || signal?.aborted === true;
    if (isOver()) return;
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearInterval(timer);
        this.#waiters.delete(check);
        signal?.removeEventListener("abort", finish);
        resolve();
      };
      const check = (): void => {
        if (isOver()) finish();
      };
      // If this process is busy, as when it lints for another broker, that time must not count against this broker. So
      // the limit is counted in timer ticks, and the socket is read once more after the last one.
      let slices = limitMs > SLICED_FROM_MS ? SLICES : 1;
      const timer = setInterval(
        () => {
          if (--slices === 0) setImmediate(finish);
        },
        Math.min(Math.max(limitMs / slices, 1), LONGEST_TIMEOUT_MS),
      );
      this.#waiters.add(check);
      signal?.addEventListener("abort", finish);
    });
  }

  close(): void {
    if (this.#state === "closed") return;
    const isGraceful = this.isOpen && this.isAcknowledged && this.#client.connected;
    this.#state = "closed";
    this.#client.end(!isGraceful);
    // A server that never closes its side after DISCONNECT must not keep the process alive.
    const { stream } = this.#client;
    setTimeout(() => stream.destroy(), 200).unref();
    this.#wake();
  }

  #wake(): void {
    for (const check of this.#waiters) check();
  }
}

function loadCertificates(address: BrokerAddress): Pick<IClientOptions, "ca" | "cert" | "key"> {
  const [ca, cert, key] = [address.ca, address.cert, address.key].map((path) =>
    path === undefined ? undefined : loadPem(path),
  );
  if (cert === undefined) return ca === undefined ? {} : { ca };
  try {
    createSecureContext({ cert, key });
  } catch (cause) {
    const files = `${address.cert ?? ""} and ${address.key ?? ""}`;
    throw new LotError("input", `${files} are not a certificate and its key: ${errorMessage(cause)}.`, {
      hint: "Give PEM files, the key without a passphrase.",
      cause,
    });
  }
  return { ca, cert, key };
}

function loadPem(path: string): Buffer {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    const why = errorCode(cause) === "ENOENT" ? "there is no such file" : errorMessage(cause);
    throw new LotError("input", `Cannot read ${path}: ${why}.`, { cause });
  }
  if (bytes.includes("-----BEGIN ")) return bytes;
  throw new LotError("input", `${path} is not a PEM file.`, {
    hint: "Convert a DER certificate with `openssl x509 -inform der -in FILE -out FILE.pem`.",
  });
}
