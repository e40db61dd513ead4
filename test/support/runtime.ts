// Runs LoT text in a runtime with a virtual clock, and records all that it does.
import type { Answer, OutboundRequest } from "../../src/runtime/host.js";
import { Runtime } from "../../src/runtime/runtime.js";
import { parseLot } from "../../src/syntax/parse.js";
import type { Definition } from "../../src/syntax/tree/tree.js";

export interface Setup {
  given?: Record<string, string>;
  env?: Record<string, string>;
  secrets?: Record<string, string>;
  answers?: Record<string, Answer>;
  random?: () => number;
  broker?: string;
}

/** A Thursday. */
const START = Date.parse("2026-04-09T07:03:05.042Z");

export function definitionsIn(text: string): Definition[] {
  const { definitions, errors } = parseLot(text);
  if (errors.length > 0) throw new Error(`${errors[0].message}\n${text}`);
  return definitions as Definition[];
}

export function start(
  text: string,
  { given = {}, env = {}, secrets = {}, answers = {}, random = () => 0.5, broker }: Setup = {},
) {
  let now = START;
  const seen = { messages: [], failures: [], notices: new Set<string>(), requests: [] as OutboundRequest[] };
  const runtime = new Runtime(
    {
      now: () => now,
      random,
      env: new Map(Object.entries(env)),
      secrets: new Map(Object.entries(secrets)),
      send: (request) => (
        seen.requests.push(request),
        answers[`${request.owner}.${request.name}`] ?? { kind: "unasked" }
      ),
      observer: {
        onPublish: (message) => seen.messages.push(message),
        onFailure: ({ kind, message, span }) =>
          seen.failures.push({ kind, message, line: text.slice(0, span.start).split("\n").length }),
        onNotice: (guess) => seen.notices.add(guess),
      },
    },
    broker,
  );
  /** What `act` makes the project publish, as `topic payload`, without the error topics. */
  const after = (act: () => unknown): string[] => {
    const from = seen.messages.length;
    act();
    return seen.messages
      .slice(from)
      .filter(({ topic }) => !topic.startsWith("$SYS"))
      .map(({ topic, payload }) => `${topic} ${payload}`);
  };
  for (const [topic, payload] of Object.entries(given)) runtime.seedTopic(topic, payload);
  const definitions = definitionsIn(text);
  const atStart = after(() => runtime.load(definitions));
  return {
    ...seen,
    runtime,
    definitions,
    atStart,
    after,
    publish: (topic: string, payload: string | Uint8Array = "", retain = false) =>
      after(() => runtime.receive({ topic, payload, retain, qos: 0 }, { user: "", clientId: "probe" })),
    advance: (ms: number) =>
      after(() => {
        const until = now + ms;
        while (runtime.nextDue() <= until) {
          now = runtime.nextDue();
          runtime.fireNextTimer();
        }
        now = until;
      }),
  };
}

/** Runs `lines` as the body of an action on `kiln/+/celsius`, for one message. */
export function runLines(lines: string[], payload = "", setup: Setup = {}) {
  const plant = start(
    `DEFINE ACTION Probe\nON TOPIC "kiln/+/celsius" DO\n${lines.map((line) => `    ${line}`).join("\n")}`,
    setup,
  );
  return { ...plant, out: plant.publish("kiln/z3/celsius", payload) };
}

/** The text that an expression publishes, followed by each notice in square brackets; or its failure. */
export function evaluate(expression: string, payload = "", setup: Setup = {}): string {
  const { out, failures, notices } = runLines([`PUBLISH TOPIC "out" WITH ${expression}`], payload, setup);
  if (failures.length > 0) return `${failures[0].kind}: ${failures[0].message}`;
  return [out[0].slice("out ".length), ...[...notices].map((notice) => `[${notice}]`)].join(" ");
}
