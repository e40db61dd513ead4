// Debian's nats-server as the MQTT server, with the sandbox's side of the protocol joined to it as a plain client.
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { delimiter, join } from "node:path";
import mqtt from "mqtt";
import { TOPICS } from "../../src/broker/protocol/topics.js";
import { BrokerSide, type Transport } from "../../src/sandbox/protocol/broker-side.js";
import type { Server } from "../deploy/support/rig.js";
import { makeFolder, writeFiles } from "../support/folder.js";

export const NATS: Server = {
  settle: "900ms",
  async start(options, cut) {
    const { port, stop } = await startNatsServer();
    const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { protocolVersion: 4, reconnectPeriod: 0 });
    (client.stream as Socket).setNoDelay(true);
    await client.subscribeAsync(TOPICS.command);
    const publish: Transport["publish"] = ({ topic, payload, retain }) =>
      void client.publish(topic, payload, { retain });
    const broker = new BrokerSide({ publish, cut }, options);
    client.on("error", () => {}).on("message", (_topic, payload) => broker.receive(payload.toString()));
    // The server takes one client's packets in order, so once this is acknowledged the first state is stored.
    await client.publishAsync("ready", "", { qos: 1 });
    return {
      port,
      broker,
      async close() {
        broker.close();
        await client.endAsync(true);
        await stop();
      },
    };
  },
};

async function startNatsServer() {
  const folder = makeFolder();
  const config = ["server_name: lot", "listen: 127.0.0.1:-1", `jetstream { store_dir: ${JSON.stringify(folder)} }`];
  writeFiles(folder, { "nats.conf": [...config, 'mqtt { host: "127.0.0.1", port: -1 }'].join("\n") });
  // Debian puts it in /usr/sbin, which only root has on its path.
  const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
  const server = spawn("nats-server", ["-c", join(folder, "nats.conf")], { env, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  const port = await new Promise<number>((resolve, reject) => {
    server.on("error", (cause) =>
      reject(new Error("These tests need nats-server: apt-get install nats-server", { cause })),
    );
    server.on("exit", () => reject(new Error(`nats-server ended:\n${log}`)));
    server.stderr.setEncoding("utf8").on("data", (text) => {
      const found = /MQTT clients on \S+:(\d+)[^]*Server is ready/.exec((log += text));
      if (found) resolve(Number(found[1]));
    });
  });
  return { port, stop: () => (server.kill("SIGKILL"), once(server, "close")) };
}
