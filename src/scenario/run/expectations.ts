// The expectation steps. Each checks events as they happen, so that a simulated week of messages need not be stored.
import { counted } from "../../base/text.js";
import { matchesFilter } from "../../base/topic-filter.js";
import { describeDecider } from "../../language/access/rule-set.js";
import { isCredential } from "../../language/credentials.js";
import type { Host, RunFailure, TopicMessage, OutboundRequest } from "../../runtime/host.js";
import type { Runtime } from "../../runtime/runtime.js";
import { renderPayload } from "../../runtime/trace.js";
import { asString, isSamePayload } from "../../runtime/values/value.js";
import { isExpected, textOfData } from "../file/data.js";
import {
  clientOf,
  type Data,
  type Expectation,
  type Expectations,
  type ExpectedPayload,
  type ExpectedSetting,
  type StepMismatch,
} from "../file/scenario.js";
import { differenceOf } from "./difference.js";

export interface Watcher {
  readonly onMessage?: (message: TopicMessage) => void;
  readonly onRequest?: (request: OutboundRequest) => void;
  /** Returns whether the failure is the expected one. */
  readonly onFailure?: (failure: RunFailure) => boolean;
  /** Why the expectation is not met, once the phase is over; undefined if it is met. */
  readonly mismatch: (runtime: Runtime, host: Host) => StepMismatch | undefined;
}

type RequestExpectation = Expectation & {
  kind: "expectQuery" | "expectWrite" | "expectRow" | "expectForward" | "expectCall";
};

/** The keys of a step that say which request is meant, and how to compare. Each of its other keys is a field to check. */
const SELECTING_KEYS = ["route", "event", "tag", "table", "target", "contains", "within", "count"];

const STALE_VALUE_HELP =
  "The topic has a value, but from `KEEP`, `given` or an earlier step. `expect` sees only what the last step published; `expectValue` reads the value.";

export function watcherFor(step: Expectation): Watcher {
  switch (step.kind) {
    case "expect":
      return watchMessages(step.body);
    case "expectNone":
      return watchMessages({ ...step.body, count: 0 });
    case "expectValue":
      return { mismatch: (runtime) => valueMismatch(step.body, runtime) };
    case "expectEnv":
      return { mismatch: (_, { env }) => settingMismatch(step.body, env, "variable") };
    case "expectSecret":
      return { mismatch: (_, { secrets }) => settingMismatch(step.body, secrets, "secret") };
    case "expectAccess":
      return { mismatch: (runtime) => accessMismatch(step.body, runtime) };
    case "expectError":
      return watchErrors(step.body);
    default:
      return watchRequests(step);
  }
}

function watchMessages(wanted: Expectations["expect"]): Watcher {
  const { topic, retain, qos, count } = wanted;
  const isOnTopic = /[+#]/.test(topic)
    ? (each: string) => matchesFilter(topic, each)
    : (each: string) => each === topic;
  let [seen, other]: [number, TopicMessage | undefined] = [0, undefined];
  return {
    onMessage(message) {
      if (!isOnTopic(message.topic)) return;
      const hasFlags = (retain ?? message.retain) === message.retain && (qos ?? message.qos) === message.qos;
      const hasBytes = wanted.bytes === undefined || isSamePayload(wanted.bytes, message.payload);
      if (hasFlags && hasBytes && fits(wanted, asString(message.payload))) seen++;
      else other = message;
    },
    mismatch(runtime) {
      const flags = (message: { readonly retain?: boolean; readonly qos?: number }): string =>
        (message.retain ? ", retained" : retain === undefined ? "" : ", not retained") +
        (qos === undefined ? "" : `, at QoS ${message.qos ?? 0}`);
      const what = ` on \`${topic}\`${describe(wanted)}${flags(wanted)}`;
      if (!other) {
        const help = runtime.lastValue(topic) === undefined ? undefined : STALE_VALUE_HELP;
        return countMismatch(count, seen, "message", what, undefined, help);
      }
      const instead = `\`${other.topic}\` got \`${renderPayload(other.payload)}\`${flags(other)}`;
      const help = differenceOf(wanted.payload, asString(other.payload), wanted.within);
      return countMismatch(count, seen, "message", what, instead, help);
    },
  };
}

export function requestWantedBy(step: RequestExpectation): {
  kinds: OutboundRequest["kind"][];
  owner: string;
  name?: string;
} {
  switch (step.kind) {
    case "expectQuery":
      return { kinds: ["query"], owner: step.body.route, name: step.body.event };
    case "expectWrite":
      return { kinds: ["write"], owner: step.body.route, name: step.body.tag };
    case "expectRow":
      return { kinds: ["row"], owner: step.body.route, name: step.body.table };
    case "expectForward":
      return { kinds: ["forward"], owner: step.body.route };
    case "expectCall": {
      const [owner = "", ...rest] = step.body.target.split(".");
      return { kinds: ["python", "call"], owner, name: rest.join(".") };
    }
  }
}

function watchRequests(step: RequestExpectation): Watcher {
  const { kinds, owner, name } = requestWantedBy(step);
  const { contains, within, count } = step.body;
  const fields = (Object.entries(step.body) as [string, Data][]).filter(([key]) => !SELECTING_KEYS.includes(key));
  const fitsField = (key: string, expected: Data, actual: string | undefined): boolean => {
    if (actual === undefined) return false;
    if (key === "topic") return matchesFilter(textOfData(expected), actual);
    // A long query is laid out differently in YAML and in LoT.
    if (key === "query" && typeof expected === "string") return spaced(expected) === spaced(actual);
    return isExpected(expected, actual, within);
  };
  let [seen, other]: [number, OutboundRequest | undefined] = [0, undefined];
  return {
    onRequest(request) {
      if (!kinds.includes(request.kind) || request.owner !== owner || (name ?? request.name) !== request.name) return;
      const holdsText = contains === undefined || Object.values(request.fields).some((text) => text.includes(contains));
      if (holdsText && fields.every(([key, expected]) => fitsField(key, expected, request.fields[key]))) seen++;
      else other = request;
    },
    mismatch() {
      const noun = step.kind.slice("expect".length).toLowerCase();
      const details = fields.map(([key, expected]) => ` with ${key} \`${textOfData(expected)}\``).join(" and");
      const what = ` of \`${[owner, name ?? []].flat().join(".")}\`${details}${describe({ contains, within })}`;
      const { fields: got } = other ?? {};
      const shown = fields.length > 0 ? fields.map(([key]) => key) : Object.keys(got ?? {});
      const instead =
        got &&
        `one had ${shown.map((key) => (key in got ? `${key} \`${got[key] ?? ""}\`` : `no ${key}`)).join(" and ")}`;
      const help = fields.map(([key, expected]) => differenceOf(expected, got?.[key] ?? "", within)).find(Boolean);
      return countMismatch(count, seen, noun, what, instead, got && help);
    },
  };
}

/** Outside quotes, any run of white space as one space. */
function spaced(query: string): string {
  return query.trim().replace(/('[^']*')|\s+/g, (_, quoted?: string) => quoted ?? " ");
}

function watchErrors({ in: name, contains = "", count }: Expectations["expectError"]): Watcher {
  let seen = 0;
  return {
    onFailure({ kind, definition, message }) {
      // `declined` means that lot cannot run this LoT, which says nothing about the project. No test may expect that.
      const isWanted =
        kind !== "declined" && (name ?? definition.name.text) === definition.name.text && message.includes(contains);
      if (isWanted) seen++;
      return isWanted && count !== 0;
    },
    mismatch: () =>
      countMismatch(
        count,
        seen,
        "run-time error",
        `${name === undefined ? "" : ` in \`${name}\``}${describe({ contains })}`,
      ),
  };
}

function valueMismatch(wanted: Expectations["expectValue"], runtime: Runtime): StepMismatch | undefined {
  const value = runtime.lastValue(wanted.topic);
  const isAsWanted = wanted.empty ? value === undefined : value !== undefined && fits(wanted, asString(value));
  if (isAsWanted) return undefined;
  const actual = value === undefined ? "it has none" : `it holds \`${renderPayload(value)}\``;
  return {
    message: `Expected \`${wanted.topic}\` to have ${wanted.empty ? "no value" : `a value${describe(wanted)}`}, but ${actual}.`,
    help: value === undefined ? undefined : differenceOf(wanted.payload, asString(value), wanted.within),
  };
}

function settingMismatch(
  { name, value, contains, empty }: ExpectedSetting,
  store: ReadonlyMap<string, string>,
  noun: "variable" | "secret",
): StepMismatch | undefined {
  const [wanted, held] = [{ payload: value, contains }, store.get(name)];
  if (empty ? held === undefined : held !== undefined && fits(wanted, held)) return undefined;
  const isHidden = noun === "secret" || isCredential(name, held ?? "");
  const wish = empty ? "no value" : isHidden ? "the value of this step" : `a value${describe(wanted)}`;
  const fact = held === undefined ? "has none" : isHidden ? "holds another" : `holds \`${renderPayload(held)}\``;
  return { message: `Expected the ${noun} \`${name}\` to have ${wish}, but it ${fact}.` };
}

function accessMismatch(wanted: Expectations["expectAccess"], runtime: Runtime): StepMismatch | undefined {
  const [client, { operation, topic, result }] = [clientOf(wanted), wanted];
  const verdict = runtime.decide({ client, operation, topic });
  if (verdict.isAllowed === (result === "allow")) return undefined;
  const request = `${operation}${topic === undefined ? "" : ` on \`${topic}\``} by \`${client.user}\``;
  const [wish, fact] = verdict.isAllowed ? ["denied", "allows"] : ["allowed", "denies"];
  return { message: `Expected ${request} to be ${wish}, but ${describeDecider(verdict)} ${fact} it.` };
}

function fits({ payload, contains, within }: ExpectedPayload, text: string): boolean {
  return (payload === undefined || isExpected(payload, text, within)) && text.includes(contains ?? "");
}

function describe({ payload, contains, within }: ExpectedPayload): string {
  return [
    payload === undefined ? "" : ` with \`${renderPayload(textOfData(payload))}\``,
    within === undefined ? "" : ` within ${within}`,
    contains ? ` that contains \`${contains}\`` : "",
  ].join("");
}

function countMismatch(
  count: number | undefined,
  seen: number,
  noun: string,
  what: string,
  instead?: string,
  help?: string,
): StepMismatch | undefined {
  if (count === undefined ? seen > 0 : seen === count) return undefined;
  const plural = noun === "query" ? "queries" : undefined;
  const wanted = count === undefined ? `a ${noun}` : count === 0 ? `no ${noun}` : counted(count, noun, plural);
  const actual = seen === 0 ? (instead ?? "there was none") : `there ${seen === 1 ? "was" : "were"} ${seen}`;
  return { message: `Expected ${wanted}${what}, but ${actual}.`, help: seen === 0 ? help : undefined };
}
