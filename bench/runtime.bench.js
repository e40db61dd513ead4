// The runtime against the same logic in plain JavaScript, with few and with many actions loaded, and its memory.
import { pathToFileURL } from "node:url";
import { bundleModule } from "../scripts/bundle-module.js";
import { figure, interleaved, LOT, node, temporaryFolder } from "./measure.js";

const MESSAGES = 100_000;
const ROUNDS = 9;
const SENSORS = 20;

const load = async (entry) => import(pathToFileURL(await bundleModule(entry)).href);
const { Runtime } = await load("src/runtime/runtime.ts");
const { parseLot } = await load("src/syntax/parse.ts");

const action = (line) => `DEFINE ACTION Convert${line}
ON TOPIC "line${line}/+/raw" DO
    SET "sensor" WITH TOPIC POSITION 2
    SET "celsius" WITH GET JSON "value" IN PAYLOAD AS DOUBLE
    SET "fahrenheit" WITH {celsius} * 9 / 5 + 32
    IF {fahrenheit} > 100 THEN
        PUBLISH TOPIC "processed/" + {sensor} + "/hot" WITH {fahrenheit}
    ELSE
        PUBLISH TOPIC "processed/" + {sensor} + "/normal" WITH {fahrenheit}
`;

/** Messages for the first `lines` actions in turn. No payload is the same as the one before it. */
function messagesFor(lines) {
  return Array.from({ length: MESSAGES }, (_, n) => ({
    topic: `line${n % lines}/sensor${Math.floor(n / lines) % SENSORS}/raw`,
    payload: JSON.stringify({ value: (n % 997) / 10, unit: "C", quality: "good" }),
    retain: false,
    qos: 0,
  }));
}

/** Each job returns a sum over all that it published, which shows that both did the same work. */
function inLot(actions, messages) {
  let sum = 0;
  const refuse = ({ message }) => {
    throw new Error(message);
  };
  const observer = {
    onPublish: ({ topic, payload }) => (sum += topic.length + payload.length),
    onFailure: refuse,
    onNotice() {},
  };
  const runtime = new Runtime({ now: Date.now, random: Math.random, env: new Map(), secrets: new Map(), observer });
  runtime.load(parseLot(Array.from({ length: actions }, (_, line) => action(line)).join("")).definitions);
  return () => {
    sum = 0;
    for (const message of messages) runtime.receive(message);
    return sum;
  };
}

function inJavaScript(messages) {
  let sum = 0;
  const publish = (topic, payload) => (sum += topic.length + payload.length);
  return () => {
    sum = 0;
    for (const { topic, payload } of messages) {
      const fahrenheit = (JSON.parse(payload).value * 9) / 5 + 32;
      publish(`processed/${topic.split("/")[1]}${fahrenheit > 100 ? "/hot" : "/normal"}`, String(fahrenheit));
    }
    return sum;
  };
}

const messages = messagesFor(5);
const jobs = {
  plain: inJavaScript(messages),
  few: inLot(5, messages),
  many: inLot(5000, messages),
  spread: inLot(5000, messagesFor(5000)),
};
if (jobs.plain() !== jobs.few()) throw new Error("LoT and JavaScript published different messages.");
const ms = await interleaved(jobs, ROUNDS);
figure("runs a second, 5 actions loaded", Math.round((MESSAGES / ms.few) * 1000));
figure("rate against plain JavaScript", ms.plain / ms.few, { atLeast: 0.2 });
figure("rate with 5,000 actions loaded against 5, the same messages", ms.few / ms.many, { atLeast: 0.5 });
figure("the same, with messages spread over all 5,000 and 100,000 topics", ms.few / ms.spread);

const small = jobs.few;
for (const name of Object.keys(jobs)) delete jobs[name];
const heapAfter = (rounds) => {
  for (let round = 0; round < rounds; round++) small();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
};
const before = heapAfter(1);
figure("heap after a million more messages against before", heapAfter(1_000_000 / MESSAGES) / before, { atMost: 1.05 });

const cwd = temporaryFolder({
  "lot.config.json": "{}",
  "count.lot": 'DEFINE ACTION Count\nON EVERY 1 SECOND DO\n    PUBLISH TOPIC "n" WITH GET TOPIC "n" + 1',
  "count.test.yml": "tests: [{ name: a week, steps: [advance: 1w, expect: { topic: n, count: 604800 }] }]",
});
const whole = await interleaved({ node: () => node(["-e", "0"]), week: () => node([LOT, "test"], { cwd }) }, 3);
figure("`lot test` of a week of a one-second timer against `node -e 0`", whole.week / whole.node);
