// Lets an MQTT 5 client talk to aedes, which knows only 3.1.1. Properties are dropped, and reason codes translated.
import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { generate, parser, type IConnectPacket, type Packet } from "mqtt-packet";

/** The MQTT 5 reason code for each CONNACK return code of 3.1.1. */
const CONNECT_REASONS = [0, 0x84, 0x85, 0x88, 0x86, 0x87];
const NOT_AUTHORIZED = 0x87;
const DISCONNECT_WITH_WILL = 4;
const LONGEST_LENGTH_BYTES = 4;

/** Hands `stream` to `serve` once its first bytes tell the version, as a stream of MQTT 3. */
export function asMqtt3(stream: Duplex, serve: (stream: Duplex) => void): void {
  let head = Buffer.alloc(0);
  const look = (): void => {
    head = Buffer.concat([head, (stream.read() as Buffer | null) ?? Buffer.alloc(0)]);
    // A CONNECT starts with its type, its length, the name `MQTT` in six bytes, and the version.
    const lengthEnd = head.findIndex((byte, at) => at > 0 && (byte < 0x80 || at === LONGEST_LENGTH_BYTES));
    const version = lengthEnd === -1 ? undefined : head[lengthEnd + 7];
    if (version === undefined) return;
    stream.off("readable", look).unshift(head);
    serve(version === 5 ? translated(stream) : stream);
  };
  stream.on("readable", look).on("error", () => stream.destroy());
}

function translated(outer: Duplex): Duplex {
  const [fromClient, fromServer] = [parser(), parser()];
  const unsubscribed = new Map<number | undefined, number>();
  let assignedClientIdentifier: string | undefined;
  const inner = new Duplex({
    read: () => outer.resume(),
    write(chunk: Buffer, _, done) {
      fromServer.parse(chunk);
      if (outer.writableNeedDrain) outer.once("drain", done);
      else done();
    },
    destroy(error, done) {
      // A client that does not read would never let the socket end.
      if (outer.writableNeedDrain) outer.destroy();
      else outer.end(() => outer.destroy());
      done(error);
    },
  });

  const toServer = (packet: Packet): Packet => {
    if (packet.cmd === "unsubscribe") unsubscribed.set(packet.messageId, packet.unsubscriptions.length);
    if (packet.cmd !== "connect") return packet;
    assignedClientIdentifier = packet.clientId === "" ? randomUUID() : undefined;
    return connectOf(packet, assignedClientIdentifier ?? packet.clientId);
  };
  const toClient = (packet: Packet): Packet => {
    switch (packet.cmd) {
      case "connack": {
        const lacks = { sharedSubscriptionAvailable: false, subscriptionIdentifiersAvailable: false };
        const properties = { ...lacks, ...(assignedClientIdentifier && { assignedClientIdentifier }) };
        return { ...packet, reasonCode: CONNECT_REASONS[packet.returnCode ?? 0], properties };
      }
      case "suback":
        return { ...packet, granted: (packet.granted as number[]).map((qos) => (qos > 2 ? NOT_AUTHORIZED : qos)) };
      case "unsuback": {
        const granted = Array.from({ length: unsubscribed.get(packet.messageId) ?? 1 }, () => 0);
        unsubscribed.delete(packet.messageId);
        return { ...packet, granted };
      }
      default:
        return packet;
    }
  };

  const cut = (): void => void inner.destroy();
  fromServer.on("error", cut).on("packet", (packet) => outer.write(generate(toClient(packet), { protocolVersion: 5 })));
  fromClient.on("error", cut).on("packet", (packet) => {
    try {
      if (packet.cmd === "disconnect" && packet.reasonCode === DISCONNECT_WITH_WILL) inner.push(null);
      else if (!inner.push(generate(toServer(packet)))) outer.pause();
    } catch {
      // MQTT 3 has no such packet.
      cut();
    }
  });
  outer.on("data", (chunk: Buffer) => fromClient.parse(chunk)).on("close", () => inner.push(null));
  const { remoteAddress, remotePort } = outer as Partial<Socket>;
  return Object.assign(inner, { remoteAddress, remotePort });
}

/** In MQTT 5 a session outlives its connection only with an expiry interval, and a password needs no user name. */
function connectOf(packet: IConnectPacket, clientId: string): IConnectPacket {
  const clean = packet.clean === true || !packet.properties?.sessionExpiryInterval;
  const username = packet.username ?? (packet.password && "");
  return { ...packet, protocolVersion: 4, clientId, clean, username };
}
