// The expressions that read a message, a topic, a setting, the clock or a random number.
import { counted } from "../../../base/text.js";
import { PERMISSION_TAGS } from "../../../language/access/built-in-rules.js";
import { renderTimestamp } from "../../../language/literals/date-pattern.js";
import type { ClientWord, ExpressionOf } from "../../../syntax/tree/tree.js";
import { withoutBrackets } from "../../../syntax/tree/walk.js";
import type { Client } from "../../host.js";
import type { Run } from "../../run.js";
import { memberAt, memberText, parseJsonPayload, parseJsonPath } from "../../values/json.js";
import { numericOperand } from "../../values/operators.js";
import { numberIn, RawText, Structure, asString, type Payload, type LotValue } from "../../values/value.js";
import { stringEvaluator, type CompileOperand, type Evaluate, type Scope } from "../scope.js";

type Read = ExpressionOf<
  | "payload"
  | "topic-position"
  | "current-topic"
  | "client"
  | "user-in-group"
  | "user-has"
  | "get-topic"
  | "bound-topic"
  | "topic-exists"
  | "collection"
  | "aggregate"
  | "get-json"
  | "get-env"
  | "get-secret"
  | "timestamp"
  | "random"
>;

const CLIENT_WORDS: Readonly<Record<ClientWord, (client: Partial<Client>) => LotValue>> = {
  CLIENTID: ({ clientId = "" }) => clientId,
  USER: ({ user = "" }) => user,
  ENDPOINT: ({ endpoint = "" }) => endpoint,
  CLEANSESSION: ({ isCleanSession }) => String(isCleanSession ?? ""),
  DISCONNECTREASON: ({ disconnectReason = "" }) => disconnectReason,
  SUBSCRIBETOPIC: ({ subscription }) => subscription?.filter ?? "",
  SUBSCRIBEQOS: ({ subscription }) => BigInt(subscription?.qos ?? -1),
};

export function compileRead(node: Read, scope: Scope, compile: CompileOperand): Evaluate {
  switch (node.kind) {
    case "payload":
      return (run) => rawOf(run.message?.payload) ?? run.fail("`PAYLOAD` is read where no message started the run.");
    case "topic-position": {
      const index = node.position.value - 1;
      return ({ message }) => (message ? ((message.slot.levels ??= message.topic.split("/"))[index] ?? "") : "");
    }
    case "current-topic":
      return (run) => run.message?.topic ?? "";
    case "client":
      return (run) => CLIENT_WORDS[node.word](run.client ?? {});
    case "user-in-group":
      return (run) => run.client?.groups?.includes(node.group.text) ?? false;
    case "user-has":
      return (run) => {
        if (PERMISSION_TAGS.includes(node.permission.text))
          return run.client?.tags?.includes(node.permission.text) ?? false;
        run.notice("unknown-tag");
        return false;
      };
    case "get-topic":
    case "bound-topic": {
      const topic = stringEvaluator(compile(node.topic));
      return (run) => rawOf(run.read(topic(run)));
    }
    case "topic-exists": {
      const topic = stringEvaluator(compile(node.topic));
      return (run) => (scope.isRule ? (run.find(topic(run))?.isRetained ?? false) : run.read(topic(run)) !== undefined);
    }
    case "collection":
      return (run) => collectionAt(node.topic.text, run);
    case "aggregate":
      return compileAggregate(node, compile);
    case "get-json":
      return compileGetJson(node, scope, compile);
    case "get-env":
    case "get-secret": {
      const [name, store] = [stringEvaluator(compile(node.name)), node.kind === "get-env" ? "env" : "secrets"] as const;
      return (run) => rawOf(run.broker.host[store].get(name(run)));
    }
    case "timestamp":
      return (run) => renderTimestamp(run.broker.host.now(), node.format?.text ?? "UTC");
    case "random":
      return node.type === "UUID" ? randomUuid : compileRandom(node, compile);
  }
}

function compileGetJson(node: ExpressionOf<"get-json">, scope: Scope, compile: CompileOperand): Evaluate {
  const [path, source] = [stringEvaluator(compile(node.path)), stringEvaluator(compile(node.source))];
  const fixed = node.path.kind === "string" ? parseJsonPath(node.path.text) : undefined;
  const bare = withoutBrackets(node.source);
  const readsPythonResult = bare.kind === "variable" && scope.pythonResults.has(bare.name.text);
  return (run) => {
    if (readsPythonResult && run.broker.does("fail-on-json-of-python-result")) {
      run.fail("On broker 2.14, `GET JSON` fails on the result of `CALL PYTHON`.");
    }
    const [json, keys] = [source(run), fixed ?? parseJsonPath(path(run))];
    const text = memberText(json, keys) ?? "null";
    const isNull = text === "null" && typeof memberAt(parseJsonPayload(json), keys) !== "string";
    return isNull && run.broker.does("read-missing-json-key-as-empty") ? null : new RawText(text);
  };
}

function rawOf(payload: Payload | undefined): RawText | undefined {
  return payload === undefined ? undefined : new RawText(asString(payload));
}

function collectionAt(base: string, run: Run): Structure {
  const items: unknown[] = [];
  for (;;) {
    const payload = run.read(`${base}/${items.length}`);
    if (payload === undefined || payload.length === 0) return new Structure(items);
    items.push(parseJsonPayload(asString(payload)) ?? asString(payload));
  }
}

function compileAggregate({ name, topic, limit }: ExpressionOf<"aggregate">, compile: CompileOperand): Evaluate {
  const [filter, most] = [stringEvaluator(compile(topic)), limit?.value ?? 500];
  return (run) => {
    const payloads = run.broker.topics.valuesMatching(filter(run));
    if (payloads.length > most) run.fail(`\`${name} OF TOPIC\` matches more than ${counted(most, "topic")}.`);
    const numbers = payloads.flatMap((payload) => numberIn(payload) ?? []).map(Number);
    if (name === "COUNT") return BigInt(numbers.length);
    if (numbers.length === 0) return null;
    if (name === "MIN") return numbers.reduce((least, each) => (each < least ? each : least));
    if (name === "MAX") return numbers.reduce((largest, each) => (each > largest ? each : largest));
    const sum = numbers.reduce((total, each) => total + each);
    return name === "AVG" ? sum / numbers.length : sum;
  };
}

function randomUuid({ broker: { host } }: Run): string {
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (digit) =>
    Math.floor(digit === "x" ? host.random() * 16 : 8 + host.random() * 4).toString(16),
  );
}

function compileRandom({ type, low, high }: ExpressionOf<"random">, compile: CompileOperand): Evaluate {
  const lower = low ? compile(low) : () => 0n;
  const upper = high ? compile(high) : () => (type === "INT" ? 100n : 1);
  return (run) => {
    const [from, to] = [numericOperand(lower(run), run), numericOperand(upper(run), run)];
    if (from > to) run.fail("The first bound of `RANDOM` is above the second.");
    const chance = run.broker.host.random();
    const isInt = type ? type === "INT" : typeof from === "bigint" && typeof to === "bigint";
    if (!isInt) return Number(from) + chance * (Number(to) - Number(from));
    const [least, most] = [Math.trunc(Number(from)), Math.trunc(Number(to))];
    return BigInt(least + Math.floor(chance * (most - least + 1)));
  };
}
