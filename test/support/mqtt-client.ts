// A real MQTT client that keeps what it hears, for tests that wait for a message.
import { afterEach } from "@jest/globals";
import mqtt, { type IClientOptions } from "mqtt";
import { startSandbox, type SandboxOptions } from "../../src/sandbox/sandbox.js";

export const SYS = "$SYS/Coreflux/";

export interface Heard {
  topic: string;
  text: string;
  bytes: Buffer;
  retain: boolean;
}

const endings: (() => Promise<unknown>)[] = [];

afterEach(async () => {
  for (const end of endings.splice(0).reverse()) await end();
});

export async function connectClient(url: string, filters: string[] = [], options: IClientOptions = {}) {
  const client = await mqtt.connectAsync(url, { protocolVersion: 4, reconnectPeriod: 0, ...options }, false);
  endings.push(() => client.endAsync(true));
  const heard: Heard[] = [];
  let wake = () => {};
  client.on("error", () => {});
  client.on("message", (topic, bytes, { retain }) => {
    heard.push({ topic, text: bytes.toString(), bytes, retain });
    wake();
  });
  if (filters.length > 0) await client.subscribeAsync(filters);

  /** Takes the oldest message on `topic` out of `heard`, waiting for one if need be. */
  async function next(topic: string): Promise<Heard> {
    for (;;) {
      const index = heard.findIndex((each) => each.topic === topic);
      if (index !== -1) return heard.splice(index, 1)[0];
      await new Promise<void>((resolve) => (wake = resolve));
    }
  }
  const send = (text: string) => client.publishAsync(`${SYS}Command`, text, { qos: 1 });
  const say = async (text: string) => (await send(text), (await next(`${SYS}Command/Output`)).text);
  return { client, heard, next, send, say, ask: async (text: string) => JSON.parse(await say(text)) };
}

/** A sandbox whose state topics stand still, and a client that hears its replies and `filters`. */
export async function openSandbox(
  options: SandboxOptions = {},
  filters: string[] = [],
  clientOptions: IClientOptions = {},
) {
  const sandbox = await startSandbox({ cycleMs: 3_600_000, ...options });
  endings.push(sandbox.close);
  return { sandbox, ...(await connectClient(sandbox.url, [`${SYS}Command/Output`, ...filters], clientOptions)) };
}
