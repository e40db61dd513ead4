// The least that any client must do: send each command of a JSON file, and wait for a reply.
import { readFileSync } from "node:fs";
import mqtt from "mqtt";

const [url, file] = process.argv.slice(2);
const client = await mqtt.connectAsync(url, { protocolVersion: 4 });
client.stream.setNoDelay(true);
await client.subscribeAsync("$SYS/Coreflux/Command/Output");
for (const command of JSON.parse(readFileSync(file, "utf8"))) {
  await new Promise((resolve) => client.once("message", resolve).publish("$SYS/Coreflux/Command", command, { qos: 1 }));
}
await client.endAsync();
