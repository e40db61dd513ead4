// An embedded broker: an MQTT server on 127.0.0.1, with the broker's side of the command protocol behind it.
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { disconnectReasonOf } from "../runtime/host.js";
import { Engine, type EngineOptions } from "./live/engine.js";
import { HOST, startMqttServer, type Packet } from "./mqtt-server.js";
import { BrokerSide } from "./protocol/broker-side.js";
import { mayRead, maySendCommands } from "./protocol/rights.js";
import type { ProtocolOptions } from "./protocol/options.js";
import { COMMAND_TOPIC, REPLY_TOPIC } from "./protocol/sys-topics.js";

export interface SandboxOptions extends ProtocolOptions, EngineOptions {
  /** By default, a free one. */
  readonly port?: number;
  /** The passwords by user. Without it, any login is taken. */
  readonly logins?: Readonly<Record<string, string>>;
  /** Whether it runs what it holds. Otherwise it only stores it. */
  readonly runs?: boolean;
}

export interface Sandbox {
  readonly url: string;
  readonly port: number;
  readonly broker: BrokerSide;
  /** Undefined unless it `runs`. */
  readonly engine: Engine | undefined;
  /** Publishes to the clients, on any topic. */
  readonly publish: (packet: Packet) => void;
  /** Serves a connection that another listener accepted, as one for TLS or WebSocket. */
  readonly handle: (stream: Duplex) => void;
  /** Drops one client's connection, or every client's. */
  readonly cut: (clientId?: string) => void;
  readonly close: () => Promise<void>;
}

/** How long the last messages may take to reach a slow subscriber. */
const DRAIN_TIMEOUT_MS = 2000;

export function startSandbox(options: SandboxOptions & { runs: true }): Promise<Sandbox & { engine: Engine }>;
export function startSandbox(options?: SandboxOptions): Promise<Sandbox>;
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { logins } = options;
  const live: { engine?: Engine } = {};
  const server = await startMqttServer(options.port ?? 0, {
    mayConnect: (peer, password) => !logins || (password !== undefined && logins[peer.user] === password),
    maySubscribe: (peer, filter) =>
      (broker.rightsOf(peer.user) === "silent" || mayRead(broker.rightsOf(peer.user), filter)) &&
      (live.engine?.access.allows(peer, "Subscribe", filter) ?? true),
    mayReceive: ({ user }, topic) => mayRead(broker.rightsOf(user), topic),
    onMessage(peer, packet) {
      if (packet.topic !== COMMAND_TOPIC) {
        return !packet.topic.startsWith("$SYS/") && (live.engine?.receive(packet, peer) ?? true);
      }
      broker.receive(Buffer.from(packet.payload).toString(), peer);
      return maySendCommands(broker.rightsOf(peer.user));
    },
    onConnect: (peer) => live.engine?.clientEvent("connect", peer),
    onDisconnect: (peer, isClean) =>
      live.engine?.clientEvent("disconnect", { ...peer, disconnectReason: disconnectReasonOf(isClean) }),
    onSubscribe: (peer, filter, qos) =>
      live.engine?.clientEvent("subscribe", { ...peer, subscription: { filter, qos } }),
  });
  const publish = (packet: Packet): void => {
    server.publish(packet);
    if (packet.topic !== REPLY_TOPIC) live.engine?.receive(packet);
  };
  const broker: BrokerSide = new BrokerSide({ publish, cut: server.cut }, options);
  if (options.runs) live.engine = new Engine(broker, server.publish, options);
  await server.drained();
  return {
    url: `mqtt://${HOST}:${server.port}`,
    port: server.port,
    broker,
    engine: live.engine,
    publish: server.publish,
    handle: server.handle,
    cut: server.cut,
    async close() {
      broker.close();
      live.engine?.close();
      await Promise.race([server.drained(), sleep(DRAIN_TIMEOUT_MS, undefined, { ref: false })]);
      await server.close();
    },
  };
}
