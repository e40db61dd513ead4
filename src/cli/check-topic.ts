import { LotError } from "../base/errors.js";
import { topicFault } from "../runtime/topics.js";

export function checkTopic(topic: string): void {
  const fault = topicFault(topic);
  if (fault === undefined) return;
  throw new LotError("usage", `No message can be published on \`${topic.slice(0, 200)}\`: ${fault}.`, {
    hint: "Name one topic, as in sensors/oven1/raw.",
  });
}
