import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";

const NOT_AUTHORIZED = Buffer.from([0x20, 2, 0, 5]);

/** A TCP relay in front of a broker, which a test can cut, and shut against reconnects. */
export async function startGate(port: number) {
  const sockets = new Set<Socket>();
  const gate = {
    url: "",
    isShut: false,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    async close() {
      gate.cut();
      await new Promise((done) => server.close(done));
    },
  };
  const server = createServer({ noDelay: true }, (client) => {
    if (gate.isShut) return void client.on("error", () => {}).resume().end(NOT_AUTHORIZED);
    const upstream = connect({ port, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => (sockets.delete(from), to.destroy()));
      from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  gate.url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return gate;
}
