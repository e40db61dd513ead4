// Decides whether a reply answers our command. The vendor's Hub and editors use the same reply topic, so replies to
// other clients are normal.
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import type { BrokerCommand } from "./command.js";
import { textField, type JsonObject } from "./lenient-json.js";
import { replyOfEnvelope, replyOfSentence, unanswered, wholeWord, withoutNames, type Reply } from "./reply.js";

/**
 * A `likely` reply is accepted unless a `certain` one follows soon. A `hint` is never accepted, but is quoted if no
 * reply comes.
 */
export interface ReplyMatch {
  readonly certainty: "certain" | "likely" | "hint";
  readonly reply: Reply;
}

export type ReplyMatcher = (payload: string) => ReplyMatch | undefined;

export function envelopeIn(payload: string): JsonObject | undefined {
  const value = jsonOrNothing(payload);
  return isRecord(value) && typeof value.success === "boolean" ? value : undefined;
}

export function matchById(requestId: string): ReplyMatcher {
  return (payload) => {
    const envelope = envelopeIn(payload);
    if (envelope?.requestId === requestId) return { certainty: "certain", reply: replyOfEnvelope(envelope) };
    return envelope && hintIn(envelope);
  };
}

/** For a broker that answers in JSON but echoes no id. */
export function matchByVerb({ verb, names }: BrokerCommand): ReplyMatcher {
  return (payload) => {
    const envelope = envelopeIn(payload);
    if (!envelope || textField(envelope, "requestId") !== undefined) return undefined;
    const reply = replyOfEnvelope(envelope);
    if (reply.verdict === "unsupported" && reply.message.includes(verb)) return { certainty: "certain", reply };
    if (!answersVerb(envelope, verb)) return hintIn(envelope);
    const name = textField(envelope, "entityName");
    if (!names || (name === undefined ? isNamed(reply.message, names) : names.includes(name))) {
      return { certainty: "certain", reply };
    }
    return name === undefined ? { certainty: "likely", reply } : undefined;
  };
}

export function answersVerb(envelope: JsonObject, verb: string): boolean {
  const spell = (word: string): string => word.toLowerCase().replace("connector", "route").replace("visu", "panel");
  return spell(`-${textField(envelope, "command") ?? ""}`) === spell(verb);
}

function hintIn(envelope: JsonObject): ReplyMatch | undefined {
  if (envelope.success === true || textField(envelope, "requestId") !== undefined) return undefined;
  return { certainty: "hint", reply: replyOfEnvelope(envelope) };
}

/** For the text dialect. `previous` is the reply to our last command, which a broker may send more than once. */
export function matchByName(command: BrokerCommand, previous: string | undefined): ReplyMatcher {
  const { verb, names } = command;
  return (payload) => {
    // A broker that was slow to answer the probe may send JSON after all. Read as text, its key `success` would mean
    // success.
    if (envelopeIn(payload)) return matchByVerb(command)(payload);
    const reply = replyOfSentence(payload, names ?? []);
    const complaint = /-(?:updateData|listRoutes)\b/.exec(payload)?.[0];
    if (complaint !== undefined && complaint !== verb) return undefined;
    if (!names) return matchList(verb, reply);
    if (reply.verdict === "unsupported") return { certainty: payload.includes(verb) ? "certain" : "likely", reply };
    if (isNamed(payload, names)) {
      if (reply.verdict === "success" && reportsOpposite(verb, payload, names)) return undefined;
      const isAmbiguous = reply.verdict === "unanswered" || reply.message === previous;
      return { certainty: isAmbiguous ? "likely" : "certain", reply };
    }
    if (reply.verdict === "success" || reply.verdict === "unanswered") return undefined;
    // A syntax error need not name its definition, so it may be ours, but only if our command was an add.
    const isForeign = isAboutAnother(payload, command) || (reply.problems.length > 0 && !verb.startsWith("-add"));
    return isForeign ? undefined : { certainty: "likely", reply };
  };
}

/** Matches the reply to `-listEnv` or `-listSecrets`. It holds no name that we know, so it is recognized by its wording. */
function matchList(verb: string, reply: Reply): ReplyMatch | undefined {
  const { message, verdict } = reply;
  if (verdict === "unsupported") return { certainty: message.includes(verb) ? "certain" : "likely", reply };
  if (/denied|not allowed/i.test(message)) return { certainty: "likely", reply };
  if (verdict === "absent" || /\b(?:added|removed|set) success|parsing error/i.test(message)) return undefined;
  const data = jsonOrNothing(message);
  const subject = verb === "-listEnv" ? /\benv|variable|^\w+=/i : /secret/i;
  if (typeof data !== "object" && !subject.test(message)) return { certainty: "hint", reply: unanswered(message) };
  const isFailure = /^(?:error|failed)\b/i.test(message);
  return { certainty: "certain", reply: { ...reply, verdict: isFailure ? "failure" : "success", data } };
}

function isNamed(text: string, names: readonly string[]): boolean {
  return names.some((name) => wholeWord(name).test(text));
}

function reportsOpposite(verb: string, sentence: string, names: readonly string[]): boolean {
  const rest = withoutNames(sentence, names);
  const [saysAdded, saysRemoved] = [/\b(?:added|created)\b/i.test(rest), /\b(?:removed|deleted)\b/i.test(rest)];
  return saysAdded !== saysRemoved && saysRemoved !== verb.startsWith("-remove");
}

/** Whether the sentence is about a definition that our command does not even mention. */
function isAboutAnother(sentence: string, { argument = "" }: BrokerCommand): boolean {
  if (/parsing error/i.test(sentence)) return false;
  const [, name] = /\b(?:[Aa]ction|[Mm]odel|[Rr]oute|[Rr]ule|[Ss]cript|[Vv]isu) ['"]?([A-Z]\w*)/.exec(sentence) ?? [];
  return name !== undefined && !wholeWord(name).test(argument);
}
