// What lot assumes of a broker, each with a harmless way to try it. They run in order, and build on each other.
// No route or agent is made, since either would connect somewhere.
import { Connection } from "../../broker/connect/connection.js";
import { removeCommand } from "../../broker/protocol/command.js";
import { itemKeyOf } from "../../broker/protocol/item.js";
import { SOURCE_PREFIXES, TOPICS } from "../../broker/protocol/topics.js";
import { pendingAmong } from "../../broker/state/health.js";
import { listItems } from "../../broker/state/listing.js";
import { quietMsOf } from "../../broker/state/take-snapshot.js";
import { isRecord, jsonOrNothing } from "../../source/data/json-text.js";
import { validateOnBroker } from "../checks/validate.js";
import type { DesiredItem } from "../plan/change.js";
import { swapCopyOf, swapSourceOf } from "../plan/sources.js";
import { expecting, said, type Check, type Observation } from "./check.js";
import type { Harness } from "./harness.js";

export const CHECKS: readonly Check[] = [
  {
    assumption: "The version topic holds a version",
    run: ({ session }) => ({
      holds: session.version !== undefined,
      seen: shapeOf(jsonOrNothing(session.mirror.payloads.get(TOPICS.version)?.payload ?? "")),
    }),
  },
  {
    assumption: "A reply echoes the request's id",
    needsEnvelope: true,
    run: ({ session }) => ({ holds: session.dialect === "envelope", seen: session.dialect }),
  },
  {
    assumption: "An unknown verb is answered with `Unknown command`",
    needsEnvelope: true,
    run: async (harness) => expecting("unsupported", await harness.send({ verb: `-no${harness.prefix}` })),
  },
  {
    assumption: "An add is answered as a success",
    run: async (harness) => expecting("success", await harness.add(action(harness, 1))),
  },
  {
    assumption: "-listEntities names it, with its kind and origin",
    needsEnvelope: true,
    async run(harness: Harness): Promise<Observation> {
      const { items, isPaged } = await listItems(harness.session, new Set());
      const { data } = await harness.send({ verb: "-listEntities" });
      return { holds: items.get(itemKeyOf(action(harness, 1)))?.isAdHoc === true && !isPaged, seen: shapeOf(data) };
    },
  },
  {
    assumption: "An action's source comes back as it was sent",
    async run(harness: Harness): Promise<Observation> {
      const { verdict } = await harness.readBack(action(harness, 1), { since: 0 });
      return { holds: verdict === "confirmed", seen: verdict };
    },
  },
  {
    assumption: "Sources are republished unasked, within --settle",
    run: (harness) => awaitCopy(harness, harness.session.timing.settleMs),
  },
  {
    assumption: "-updateData republishes them at once",
    needsEnvelope: true,
    run(harness: Harness): Promise<Observation> {
      harness.session.requestRepublish();
      return awaitCopy(harness, 2 * quietMsOf(harness.session));
    },
  },
  { assumption: "A source is retained, and a reply is not", run: checkRetained },
  {
    assumption: "A syntax error is refused, with its line counted from the body's first",
    async run(harness: Harness): Promise<Observation> {
      const reply = await harness.add({
        ...broken(harness),
        name: harness.isText ? `${harness.prefix}Broken` : action(harness, 1).name,
      });
      return { holds: reply.verdict === "failure" && reply.problems[0]?.line === 3, seen: said(reply) };
    },
  },
  {
    assumption: "A replace that is refused leaves the old version",
    needsEnvelope: true,
    async run(harness: Harness): Promise<Observation> {
      const { verdict } = await harness.readBack(action(harness, 1), { isAnswered: false });
      return { holds: verdict === "confirmed", seen: verdict };
    },
  },
  {
    assumption: "An add replaces an action of the same name",
    needsEnvelope: true,
    run: (harness) => addAndReadBack(harness, action(harness, 2), action(harness, 1).source),
  },
  {
    assumption: "-validateLot passes good code, refuses bad code, and deploys nothing",
    needsEnvelope: true,
    async run(harness: Harness): Promise<Observation> {
      const good = action(harness, 1, "Unsent");
      harness.willRemove(good);
      const refusals = async (item: DesiredItem): Promise<number> =>
        (await validateOnBroker(harness.session, [item])).filter(({ level }) => level === "refusal").length;
      const [ofGood, ofBad] = [await refusals(good), await refusals(broken(harness))];
      const { verdict, data } = await harness.send({ verb: "-validateLot", argument: broken(harness).source });
      const isAbsent = (await harness.readBack(good, { isPresent: false, isAnswered: false })).verdict === "confirmed";
      return {
        holds: verdict === "unsupported" ? undefined : ofGood === 0 && ofBad > 0 && isAbsent,
        seen: shapeOf(data),
      };
    },
  },
  {
    assumption: "Comments are cut from a command, but not from its strings",
    async run(harness: Harness): Promise<Observation> {
      const plain = action(harness, 1, "Commented", '\n    SET "address" WITH "opc.tcp://plc"');
      const reply = await harness.add({ ...plain, source: plain.source.replace("DO\n", "DO // a comment\n") });
      const { verdict } = await harness.readBack(plain);
      const shown = harness.session.mirror.copies.get(itemKeyOf(plain))?.source ?? "";
      return {
        holds: verdict === "confirmed",
        seen: `${said(reply)} The comment is ${shown.includes("a comment") ? "kept" : "gone"}.`,
      };
    },
  },
  {
    assumption: "An action that calls a missing action is refused",
    needsEnvelope: true,
    async run(harness: Harness): Promise<Observation> {
      const reply = await harness.add(action(harness, 1, "Caller", `\n    CALL ACTION ${harness.prefix}Nobody`));
      return { holds: reply.verdict === "absent" || reply.verdict === "failure", seen: said(reply) };
    },
  },
  {
    assumption: "An action that lacks a model is accepted, and -getPendingStatus names it",
    needsEnvelope: true,
    async run(harness: Harness): Promise<Observation> {
      const waiting = action(
        harness,
        1,
        "Waiting",
        `\n    PUBLISH MODEL ${harness.prefix}Lacking TO "${harness.topic}/out" WITH\n        n = 1`,
      );
      const reply = await harness.add(waiting);
      const isPending = (await pendingAmong(harness.session, [waiting.name])).has(waiting.name);
      const { data } = await harness.send({ verb: "-getPendingStatus" });
      return { holds: reply.verdict === "success" && isPending, seen: `${said(reply)} ${shapeOf(data)}` };
    },
  },
  kindCheck("model", (name) => `DEFINE MODEL ${name} COLLAPSED\n    ADD INT "n"`),
  kindCheck("python", (name) => `# Script Name: ${name}\ndef nothing():\n    return "nothing"`),
  { ...kindCheck("thing", (name) => `DEFINE THING TEMPLATE ${name}\n    WITH PARAM n 1`), needsEnvelope: true },
  { ...kindCheck("theme", (name) => `DEFINE THEME ${name}\n    SET PRIMARY WITH "#1166aa"`), needsEnvelope: true },
  { ...kindCheck("panel", (name) => `DEFINE PANEL ${name}\n    WITH TITLE "lot conformance"`), needsEnvelope: true },
  { assumption: "A rule can be replaced through a copy of the same priority", run: checkRuleSwap },
  {
    assumption: "An env value in quotes keeps its // and its spaces, and -listEnv shows it",
    run: (harness) =>
      addAndReadBack(harness, { kind: "env", name: `${harness.prefix}_ENV`, source: "https://host/a b" }),
  },
  {
    assumption: "-listSecrets names a secret that was set",
    run: (harness) =>
      addAndReadBack(harness, { kind: "secret", name: `${harness.prefix}_SECRET`, source: "not-a-real-one" }),
  },
  {
    assumption: "A remove is answered as a success, and the action is then gone",
    async run(harness: Harness): Promise<Observation> {
      const reply = await harness.send(removeCommand(action(harness, 1)));
      const since = harness.session.mirror.clock;
      const { verdict } = await harness.readBack(action(harness, 1), {
        isPresent: false,
        isAnswered: !harness.isText,
        since,
      });
      return { holds: reply.verdict === "success" && verdict !== "differs", seen: said(reply) };
    },
  },
  {
    assumption: "A remove of a missing name says `not found`, or succeeds",
    async run(harness: Harness): Promise<Observation> {
      const reply = await harness.send(removeCommand(action(harness, 1, "Nobody")));
      return { holds: reply.verdict === "absent" || reply.verdict === "success", seen: said(reply) };
    },
  },
];

function action({ prefix, topic }: Harness, version: number, suffix = "Action", more = ""): DesiredItem {
  const name = prefix + suffix;
  return {
    kind: "action",
    name,
    source: `DEFINE ACTION ${name}\nON TOPIC "${topic}/in" DO\n    SET "n" WITH ${version}${more}`,
  };
}

function broken(harness: Harness): DesiredItem {
  const good = action(harness, 1, harness.isText ? "Broken" : "Action");
  return { ...good, source: good.source.replace('SET "n" WITH 1', 'SET SET WITH WITH\n    SET "n" WITH 1') };
}

function kindCheck(kind: DesiredItem["kind"], sourceOf: (name: string) => string): Check {
  return {
    assumption: `A ${kind === "python" ? "Python script" : kind} is added, and can be seen afterwards`,
    run: (harness) =>
      addAndReadBack(harness, {
        kind,
        name: `${harness.prefix}Own${kind}`,
        source: sourceOf(`${harness.prefix}Own${kind}`),
      }),
  };
}

async function addAndReadBack(harness: Harness, item: DesiredItem, former?: string): Promise<Observation> {
  const reply = await harness.add(item);
  if (reply.verdict !== "success") return expecting("success", reply);
  const { verdict } = await harness.readBack(item, { former });
  return { holds: verdict === "confirmed", seen: `${said(reply)} Read back: ${verdict}.` };
}

async function checkRuleSwap(harness: Harness): Promise<Observation> {
  const name = `${harness.prefix}Rule`;
  const source = `DEFINE RULE ${name} WITH PRIORITY 999999 FOR Publish TO TOPIC "${harness.topic}/in"\n    DENY`;
  const rule: DesiredItem = { kind: "rule", name, source };
  const copy = { ...swapCopyOf(rule), source: swapSourceOf(source) };
  const steps = [
    () => harness.add(rule),
    () => harness.add(copy),
    () => harness.send(removeCommand(rule)),
    () => harness.add(rule),
    () => harness.send(removeCommand(copy)),
  ];
  for (const step of steps) {
    const reply = await step();
    if (reply.verdict !== "success") return expecting("success", reply);
  }
  const { verdict } = await harness.readBack(rule);
  return { holds: verdict === "confirmed", seen: `Read back: ${verdict}.` };
}

async function awaitCopy(harness: Harness, limitMs: number): Promise<Observation> {
  const { mirror, connection } = harness.session;
  const [since, start] = [mirror.clock, performance.now()];
  const hasCome = (): boolean => (mirror.copies.get(itemKeyOf(action(harness, 1)))?.time ?? 0) > since;
  await connection.until(hasCome, limitMs);
  return {
    holds: hasCome(),
    seen: `${hasCome() ? "after" : "nothing in"} ${Math.round(performance.now() - start)} ms`,
  };
}

async function checkRetained(harness: Harness): Promise<Observation> {
  const { address, timing } = harness.session;
  const topic = SOURCE_PREFIXES.action[0] + action(harness, 1).name;
  const connection = await Connection.open(address, timing.timeoutMs);
  const retained = new Set<string>();
  connection.listen((message) => message.isRetained && retained.add(message.topic));
  await connection.subscribe([TOPICS.output]);
  await connection.subscribe([topic]);
  await connection.until(() => retained.has(topic), timing.settleMs);
  connection.close();
  const [source, reply] = [retained.has(topic), retained.has(TOPICS.output)];
  return { holds: source && !reply, seen: `source retained: ${String(source)}, reply retained: ${String(reply)}` };
}

/** The keys and types of a value, and none of its content. A key that may be one of the user's names is hidden too. */
function shapeOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.length > 0 ? shapeOf(value.at(-1)) : ""}]`;
  if (!isRecord(value)) return typeof value;
  const isPlainKey = (key: string): boolean => /^[a-z][A-Za-z_]*$|^(?:Version|Name|Type|Kind)$/.test(key);
  const entries = Object.entries(value).map(([key, inner]) => `${isPlainKey(key) ? key : "…"}: ${shapeOf(inner)}`);
  return `{${[...new Set(entries)].join(", ")}}`;
}
