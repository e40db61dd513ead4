// An MQTT server on 127.0.0.1: aedes, with its quirks corrected. It knows nothing of LoT.
import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { Aedes, type AuthenticateError, type Client, type PublishPacket } from "aedes";
import { errorCode, errorMessage, LotError } from "../base/errors.js";
import { matchesFilter } from "../base/topic-filter.js";
import { asMqtt3 } from "./mqtt5.js";

export const HOST = "127.0.0.1";

export interface Peer {
  readonly clientId: string;
  /** Empty for an anonymous client. */
  readonly user: string;
  readonly endpoint: string;
  readonly isCleanSession: boolean;
}

export interface Packet {
  readonly topic: string;
  readonly payload: string | Uint8Array;
  readonly retain: boolean;
  readonly qos?: 0 | 1 | 2;
}

interface ServerHooks {
  mayConnect(peer: Peer, password: string | undefined): boolean;
  maySubscribe(peer: Peer, filter: string): boolean;
  mayReceive(peer: Peer, topic: string): boolean;
  /** Returns whether subscribers get the message. Whatever the hook publishes goes out after the message itself. */
  onMessage(peer: Peer, packet: Packet): boolean;
  onConnect(peer: Peer): void;
  onDisconnect(peer: Peer, isClean: boolean): void;
  onSubscribe(peer: Peer, filter: string, qos: number): void;
}

interface MqttServer {
  readonly port: number;
  readonly publish: (packet: Packet) => void;
  /** Serves a connection that another listener accepted, as one for TLS or WebSocket. */
  readonly handle: (stream: Duplex) => void;
  /** Drops one client's connection, or every client's. */
  readonly cut: (clientId?: string) => void;
  /** Resolves once all that was published has been handed to its subscribers. */
  readonly drained: () => Promise<void>;
  readonly close: () => Promise<void>;
}

const IDENTIFIER_REJECTED = 2;
const BAD_LOGIN = 4;
/** How far a client may fall behind in reading before it is dropped. */
const BACKLOG = { bytes: 64 * 1024 * 1024, packets: 100_000 };

export async function startMqttServer(port: number, hooks: ServerHooks): Promise<MqttServer> {
  const aedes = await Aedes.createBroker();
  const peers = new WeakMap<Client, Peer>();
  const online = attachHooks(aedes, hooks, peers);
  const drained = publishInOrder(aedes, (packet, client) => {
    const peer = peers.get(client);
    return peer !== undefined && hooks.onMessage(peer, packet);
  });
  const streams = new Set<Duplex>();
  const handle = (stream: Duplex): void => {
    streams.add(stream.once("close", () => streams.delete(stream)));
    asMqtt3(stream, (plain) => {
      bufferForSlowReader(aedes.handle(plain));
    });
  };
  const server = createServer({ noDelay: true }, handle).listen(port, HOST);
  try {
    await once(server, "listening");
  } catch (cause) {
    aedes.close();
    const why = errorCode(cause) === "EADDRINUSE" ? "the port is in use" : errorMessage(cause);
    throw new LotError("usage", `The sandbox cannot listen on ${HOST}:${port}: ${why}.`, {
      hint: "Choose another port with --port, or let --port 0 pick a free one.",
      cause,
    });
  }
  return {
    port: (server.address() as AddressInfo).port,
    handle,
    drained,
    publish({ topic, payload, retain, qos = 0 }) {
      aedes.publish({ cmd: "publish", topic, payload: Buffer.from(payload), retain, qos, dup: false }, () => undefined);
    },
    cut(clientId) {
      for (const [id, client] of online) if (clientId === undefined || id === clientId) client.conn.destroy();
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const stream of streams) stream.destroy();
      await new Promise<void>((resolve) => {
        aedes.close(resolve);
      });
      await closed;
    },
  };
}

/**
 * aedes waits for a full socket to drain, which holds up every other client. This lets it go on at once, and drops the
 * client whose backlog grows too large.
 */
function bufferForSlowReader(client: Client): void {
  const { conn } = client;
  let packets = 0;
  conn.on("drain", () => (packets = 0));
  const waitForDrain = (done: (error: null, client: Client) => void): void => {
    // One packet is let through whatever its size.
    if (++packets > BACKLOG.packets || (packets > 1 && conn.writableLength > BACKLOG.bytes)) conn.destroy();
    setImmediate(done, null, client);
  };
  Object.assign(client, { waitForDrain });
}

/** Returns the connected clients by id, kept up to date. */
function attachHooks(aedes: Aedes, hooks: ServerHooks, peers: WeakMap<Client, Peer>): ReadonlyMap<string, Client> {
  const online = new Map<string, Client>();
  const withPeer = <Result>(client: Client | null, use: (peer: Peer) => Result): Result | undefined => {
    const peer = client && peers.get(client);
    return peer ? use(peer) : undefined;
  };
  aedes.authenticate = (client, user = "", password, done) => {
    const { remoteAddress = HOST, remotePort = 0 } = client.conn as Partial<Socket>;
    const peer = {
      clientId: client.id,
      user,
      endpoint: `${remoteAddress}:${remotePort}`,
      isCleanSession: client.clean,
    };
    // Broker 2.22 refuses a second client with the same id, where plain MQTT would drop the first.
    if (online.get(client.id)?.conn.destroyed === false) done(refusal(IDENTIFIER_REJECTED), false);
    else if (!hooks.mayConnect(peer, password?.toString())) done(refusal(BAD_LOGIN), false);
    else {
      peers.set(client, peer);
      online.set(client.id, client);
      done(null, true);
    }
  };
  // The QoS of each of a client's subscriptions, by its filter.
  const filters = new WeakMap<Client, Map<string, number>>();
  aedes.authorizeSubscribe = (client, subscription, done) => {
    const { topic, qos } = subscription;
    const isGranted = withPeer(client, (peer) => hooks.maySubscribe(peer, topic));
    if (isGranted) filters.set(client, (filters.get(client) ?? new Map<string, number>()).set(topic, qos));
    done(null, isGranted ? subscription : null);
  };
  aedes.on("unsubscribe", (ended, client) => {
    for (const filter of ended) filters.get(client)?.delete(filter);
  });
  aedes.authorizeForward = (client, packet) => {
    const { topic, retain } = packet;
    const granted = (): number[] =>
      [...(filters.get(client) ?? [])].flatMap(([filter, qos]) => (matchesFilter(filter, topic) ? qos : []));
    // aedes hands retained `$SYS` messages to a subscriber of `#`, which MQTT forbids.
    const isStray = retain && topic.startsWith("$") && granted().length === 0;
    if (isStray || !withPeer(client, (peer) => hooks.mayReceive(peer, topic))) return null;
    // aedes lowers QoS 2 to a subscription's QoS 1 only if the filter has no wildcard.
    return packet.qos === 2 && Math.max(...granted()) === 1 ? { ...packet, qos: 1 } : packet;
  };
  // By default aedes disconnects a client that publishes under $SYS.
  aedes.authorizePublish = (_client, _packet, done) => {
    done(null);
  };
  aedes.on("clientReady", (client) => {
    const peer = peers.get(client);
    if (peer) hooks.onConnect(peer);
  });
  aedes.on("clientDisconnect", (client) => {
    if (online.get(client.id) === client) online.delete(client.id);
    const peer = peers.get(client);
    if (peer) hooks.onDisconnect(peer, "_disconnected" in client && client._disconnected === true);
  });
  aedes.on("subscribe", (subscriptions, client) => {
    const peer = peers.get(client);
    for (const { topic, qos } of subscriptions) if (peer && qos <= 2) hooks.onSubscribe(peer, topic, qos);
  });
  return online;
}

function refusal(returnCode: number): AuthenticateError {
  // aedes declares these codes as a const enum, which a bundler cannot import.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment
  return Object.assign(new Error("The login was refused."), { returnCode });
}

type Done = (error?: Error) => void;
type Publish = (packet: PublishPacket, client: Client | Done | null, done?: Done) => void;

/**
 * In aedes 1.2, a plain publish overtakes a retained one just before it, which subscribers then never get. So each
 * publish waits for the one before. A client's message that `accepts` refuses is dropped in silence, as a broker does.
 * Returns a function that waits for them all.
 */
function publishInOrder(aedes: Aedes, accepts: (packet: Packet, client: Client) => boolean): () => Promise<void> {
  const publishNow = aedes.publish.bind(aedes) as Publish;
  let last = Promise.resolve();
  const publish: Publish = (packet, clientOrDone, doneAfterClient) => {
    const [client, done] = typeof clientOrDone === "function" ? [null, clientOrDone] : [clientOrDone, doneAfterClient];
    // Its place in the queue is taken first, so that it precedes whatever `accepts` publishes in answer.
    last = last.then(
      () =>
        new Promise((resolve) => {
          const finish: Done = (error) => {
            resolve();
            done?.(error);
          };
          if (isAccepted) publishNow(packet, client, finish);
          else finish();
        }),
    );
    const isAccepted = !client || accepts(packet, client);
  };
  aedes.publish = publish;
  return () => last;
}
