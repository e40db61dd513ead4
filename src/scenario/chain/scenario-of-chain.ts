// `lot run --save`: what happened, as a scenario. It is run before it is given out, so it is known to pass.
import { Document, isMap, isScalar, visit } from "yaml";
import { LotError } from "../../base/errors.js";
import { groupBy } from "../../base/group-by.js";
import { withoutSecrets } from "../../base/secrets.js";
import { isCredential } from "../../language/credentials.js";
import type { Python } from "../../python/python.js";
import type { OutboundRequest } from "../../runtime/host.js";
import { checkScenario } from "../file/check-scenario.js";
import { textOfData } from "../file/data.js";
import { parseScenario } from "../file/load-scenario.js";
import { runTest } from "../run/run-test.js";
import type { Chain, ChainPhase } from "./run-chain.js";

/** One expectation, less its `count`: what it is about, and the values that it checks. */
interface Seen {
  readonly kind: string;
  readonly subject: Readonly<Record<string, unknown>>;
  readonly values: Readonly<Record<string, string | undefined>>;
}

/** With more distinct values than this, a topic or a request is only counted. */
const MAX_VALUES = 20;

/** `path` is where it will be saved, and `files` are the globs that chose what ran. */
export function scenarioOfChain(chain: Chain, path: string, python: Python, files?: readonly string[]): string {
  let problem = "";
  // What a script returns may change from run to run. Then only what happens is expected, not its values.
  for (const checksValues of [true, false]) {
    const text = renderScenario(chain, checksValues, files);
    const found = problemOf(text, path, chain, python);
    if (found === undefined) return text;
    problem = found;
  }
  throw new LotError("refused", `No scenario was saved, since it would not pass: ${problem}`);
}

function problemOf(text: string, path: string, { project }: Chain, python: Python): string | undefined {
  const scenario = parseScenario(path, text);
  if (Array.isArray(scenario)) return scenario[0]?.message;
  const failures = scenario.tests.flatMap(
    (test) => runTest(scenario, test, { project, python, notices: new Map() }).failure ?? [],
  );
  return (checkScenario(scenario, project)[0] ?? failures[0]?.step)?.message;
}

function renderScenario({ setup, phases, secrets }: Chain, checksValues: boolean, files?: readonly string[]): string {
  const hidden = (text: string): string => withoutSecrets(text, secrets);
  const isShown = (text: string | undefined): boolean => checksValues && text !== undefined && hidden(text) === text;
  const env = Object.entries(setup.env ?? {}).map(([name, value]) => [
    name,
    isCredential(name, textOfData(value)) ? `stand-in-for-${name}` : value,
  ]);
  const parts = Object.entries({ ...setup, env: Object.fromEntries(env) as object }).filter(
    ([, part]) => typeof part === "object" && Object.keys(part).length > 0,
  );
  const name = phases
    .flatMap(({ stimulus }) => {
      if (stimulus?.kind === "advance") return `${stimulus.body} passing`;
      return stimulus?.kind === "publish" ? `a message on ${stimulus.body.topic}` : [];
    })
    .join(", and then ");
  const steps = phases.flatMap((phase) => stepsOf(phase, isShown));
  const document = new Document(
    { files, tests: [{ name, ...Object.fromEntries(parts), steps }] },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && /^(?:publish$|expect)/.test(String(key.value)) && isMap(value)) value.flow = true;
    },
    Scalar(role, node) {
      if (role !== "key" && typeof node.value === "string") node.value = hidden(node.value);
    },
  });
  return document.toString({ lineWidth: 0, blockQuote: false });
}

function stepsOf({ stimulus, steps }: ChainPhase, isShown: (text: string | undefined) => boolean): object[] {
  const seen = steps.flatMap(({ traceEvent, failure }): Seen | [] => {
    if (failure)
      return {
        kind: "expectError",
        subject: { in: failure.definition.name.text },
        values: { contains: failure.message },
      };
    if (traceEvent.kind === "request") return seenRequest(traceEvent.request);
    if (traceEvent.kind !== "out") return [];
    const { topic, payload, retain } = traceEvent;
    return {
      kind: "expect",
      subject: { topic, retain: retain === true || undefined },
      values: { payload: textIn(payload) },
    };
  });
  const expectations = [...groupBy(seen, ({ kind, subject }) => JSON.stringify([kind, subject])).values()].flatMap(
    (alike) => {
      const [{ kind, subject }] = alike;
      const byValues = [...groupBy(alike, ({ values }) => JSON.stringify(values)).values()];
      const isListed =
        byValues.length <= MAX_VALUES && alike.every(({ values }) => Object.values(values).every(isShown));
      if (!isListed) return [{ [kind]: { ...subject, count: alike.length } }];
      return byValues.map((same) => ({ [kind]: { ...subject, ...same[0].values, count: same.length } }));
    },
  );

  // A later message on a kept topic replaces its value, so only what is kept last is expected.
  const last = new Map(
    steps.flatMap(({ traceEvent }) => ("topic" in traceEvent ? [[traceEvent.topic, traceEvent]] : [])),
  );
  const kept = [...last.values()].flatMap(({ kind, topic, payload }) => {
    if (kind !== "keep") return [];
    return { expectValue: isShown(textIn(payload)) ? { topic, payload } : { topic, empty: false } };
  });
  if (!stimulus) return [...expectations, ...kept];
  const count = seen.filter(({ kind, subject }) => kind === "expect" && !String(subject.topic).startsWith("$")).length;
  return [{ [stimulus.kind]: stimulus.body }, ...expectations, ...kept, { expect: { topic: "#", count } }];
}

function seenRequest({ kind, owner: route, name, fields }: OutboundRequest): Seen | [] {
  switch (kind) {
    case "query":
      return { kind: "expectQuery", subject: { route, event: name }, values: without("headers", fields) };
    case "write":
      return { kind: "expectWrite", subject: { route, tag: name }, values: without("address", fields) };
    case "forward":
      return { kind: "expectForward", subject: { route }, values: fields };
    case "row":
      return { kind: "expectRow", subject: { route, table: name }, values: fields.row ? { contains: fields.row } : {} };
    case "python":
    case "call":
      return { kind: "expectCall", subject: { target: `${route}.${name}` }, values: {} };
    case "status":
      return [];
  }
}

function without(key: string, fields: OutboundRequest["fields"]): Seen["values"] {
  return Object.fromEntries(Object.entries(fields).filter(([each]) => each !== key));
}

function textIn(payload: string | Uint8Array): string | undefined {
  return typeof payload === "string" ? payload : undefined;
}
