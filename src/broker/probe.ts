// Finds a broker's protocol dialect by sending a harmless command. The version cannot tell, since it is not known which
// release introduced JSON replies.
import { randomUUID } from "node:crypto";
import { brokerDoes } from "../language/broker-versions.js";
import { isRecord, jsonOrNothing } from "../source/data/json-text.js";
import type { Connection } from "./connect/connection.js";
import { renderCommand } from "./protocol/command.js";
import { textField } from "./protocol/lenient-json.js";
import { answersVerb, envelopeIn } from "./protocol/reply-matcher.js";
import { TOPICS } from "./protocol/topics.js";

export type Dialect = "text" | "envelope" | "envelope-without-ids";

const VERB = "-listRoutes";
const ENVELOPE_WAIT_MS = 3000;

export function newRequestId(): string {
  return `lot-${randomUUID().slice(-12)}`;
}

/** Undefined if the broker stays silent. */
export async function probeDialect(
  connection: Connection,
  version: () => string | undefined,
  timeoutMs: number,
): Promise<Dialect | undefined> {
  const ids: string[] = [];
  const heard = { ourId: false, verbWithoutId: false, sentence: false, sentenceAboutProbe: false };
  const stop = connection.listen(({ topic, payload, isRetained }) => {
    if (topic !== TOPICS.output || isRetained) return;
    const text = payload.toString();
    const envelope = envelopeIn(text);
    const id = textField(envelope, "requestId");
    if (id !== undefined) heard.ourId ||= ids.includes(id);
    else if (envelope) heard.verbWithoutId ||= answersVerb(envelope, VERB);
    else if (!isRecord(jsonOrNothing(text))) {
      heard.sentence = true;
      heard.sentenceAboutProbe ||= text.includes(VERB) || /unknown command/i.test(text);
    }
  });
  const isOld = (): boolean => brokerDoes("reply-in-json", version()) === false;
  const isPlain = (): boolean => heard.ourId || (heard.sentenceAboutProbe && isOld());
  try {
    // A starting broker accepts connections before it answers commands. The probe changes nothing, so it can be
    // repeated.
    for (let leftMs = timeoutMs; leftMs > 0 && connection.isOpen; leftMs -= ENVELOPE_WAIT_MS) {
      ids.push(newRequestId());
      connection.publish(TOPICS.command, renderCommand({ verb: VERB }, ids.at(-1)));
      await connection.until(isPlain, Math.min(leftMs, ENVELOPE_WAIT_MS));
      if (heard.ourId) return "envelope";
      if (heard.verbWithoutId) return "envelope-without-ids";
      if (heard.sentence || isOld()) return "text";
    }
    return undefined;
  } finally {
    stop();
  }
}

/** The version in the version topic's payload. Its keys are not documented, so any key that contains "version" counts. */
export function versionIn(payload: string): string | undefined {
  const value = jsonOrNothing(payload);
  const named = Object.entries(isRecord(value) ? value : {})
    .filter(([key]) => /version/i.test(key))
    .sort(([a], [b]) => a.length - b.length)
    .map(([, each]) => (typeof each === "string" ? /\d+\.\d+[\w.+-]*/.exec(each)?.[0] : undefined));
  return named.find((each) => each !== undefined) ?? /\d+\.\d+\.\d+/.exec(payload)?.[0];
}
