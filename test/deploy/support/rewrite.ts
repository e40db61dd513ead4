// Makes the sandbox word its messages as another broker might.
import { TOPICS } from "../../../src/broker/protocol/topics.js";
import type { Rig } from "./rig.js";

/** From now on the broker publishes, in place of each payload, those that `rewrite` returns. */
export function rewriteMessages({ broker }: Rig, rewrite: (payload: string, topic: string) => string[]): void {
  const publish = broker["publish"].bind(broker);
  broker["publish"] = (message) => {
    for (const payload of rewrite(String(message.payload), message.topic)) publish({ ...message, payload });
  };
}

export function rewriteReplies(rig: Rig, pattern: RegExp, replacement: string): void {
  rewriteMessages(rig, (payload, topic) => [topic === TOPICS.output ? payload.replace(pattern, replacement) : payload]);
}
