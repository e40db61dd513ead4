import type { Reply } from "../../broker/protocol/reply.js";
import type { Harness } from "./harness.js";

/** `holds` is undefined if this broker or licence lacks the feature. `seen` never mentions the user's definitions. */
export interface Observation {
  readonly holds: boolean | undefined;
  readonly seen: string;
}

export interface Check {
  readonly assumption: string;
  readonly needsEnvelope?: boolean;
  readonly run: (harness: Harness) => Promise<Observation> | Observation;
}

export function expecting(verdict: Reply["verdict"], reply: Reply): Observation {
  const isUnavailable = reply.verdict === "unsupported" || /licen[sc]e|tier limit/i.test(reply.message);
  return { holds: reply.verdict === verdict ? true : isUnavailable ? undefined : false, seen: said(reply) };
}

/** The reply, for the report. If there was none, what was seen instead may be another client's, and is left out. */
export function said({ verdict, message }: Reply): string {
  return verdict === "unanswered" ? "No clear answer." : JSON.stringify(message);
}
