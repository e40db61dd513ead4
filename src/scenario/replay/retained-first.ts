// A broker sends its retained messages right after the subscription, but live ones may overtake them. The recorded
// project already had those values, so a replay must have them before its first input.
import type { RecordedMessage, RecordingListener } from "./recording.js";

export const RETAINED_WITHIN_MS = 5000;
const MOST_HELD = 10_000;

/** Holds back the first seconds of a recording, and passes their retained messages on first. Call `release` at its end. */
export function withRetainedFirst(listener: RecordingListener): RecordingListener & { release(): void } {
  let held: RecordedMessage[] | undefined = [];
  const release = (): void => {
    const [messages = [], seen] = [held, new Set<string>()];
    held = undefined;
    const live = messages.filter((message) => {
      const isStored = message.isRetained && !seen.has(message.topic);
      seen.add(message.topic);
      if (isStored) listener.onMessage({ ...message, time: messages[0]?.time ?? message.time });
      return !isStored;
    });
    for (const message of live) listener.onMessage(message);
  };
  return {
    release,
    onHeader: listener.onHeader.bind(listener),
    onGap() {
      release();
      listener.onGap();
    },
    onMessage(message) {
      if (held && (held.length === MOST_HELD || message.time - (held[0] ?? message).time > RETAINED_WITHIN_MS))
        release();
      if (held) held.push(message);
      else listener.onMessage(message);
    },
  };
}
