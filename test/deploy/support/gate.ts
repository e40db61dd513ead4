import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";

const NOT_AUTHORIZED = Buffer.from([0x20, 2, 0, 5]);

/** A TCP relay in front of a broker, which a test can cut, and shut against reconnects. */
export async function startGate(port: number) {
  const sockets = new Set<Socket>();
  /** For each client that has sent -updateData, the number of the mark that will follow the answer. */
  const awaited = new Map<Socket, number>();
  let marks = 0;
  const gate = {
    url: "",
    isShut: false,
    /** A text for the broker to publish after its state, so that the relay sees when all of that has passed. */
    nextMark: () => `<mark ${++marks}>`,
    isStateOnItsWay: () => awaited.size > 0,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    async close() {
      gate.cut();
      await new Promise((done) => server.close(done));
    },
  };
  const server = createServer({ noDelay: true }, (client) => {
    if (gate.isShut)
      return void client
        .on("error", () => {})
        .resume()
        .end(NOT_AUTHORIZED);
    const upstream = connect({ port, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => (sockets.delete(from), to.destroy()));
      from.pipe(to);
    }
    client.on("close", () => awaited.delete(client));
    onMatch(client, /-updateData/g, () => awaited.set(client, Math.max(awaited.get(client) ?? 0, marks) + 1));
    onMatch(
      upstream,
      /<mark (\d+)>/g,
      ([, mark]) => Number(mark) >= (awaited.get(client) ?? 0) && awaited.delete(client),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  gate.url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return gate;
}

/** A match may span two chunks. */
function onMatch(socket: Socket, pattern: RegExp, call: (match: RegExpMatchArray) => unknown): void {
  let tail = "";
  socket.on("data", (chunk) => {
    const text = tail + chunk.toString("latin1");
    for (const match of text.matchAll(pattern)) if (match.index + match[0].length > tail.length) call(match);
    tail = text.slice(-20);
  });
}
