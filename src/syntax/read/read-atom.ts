// The values that operators work on: literals, variables, reads and transforms.
import { insert, remove, replace } from "../../base/edit.js";
import { closestWord } from "../../base/near-miss.js";
import { spanOver } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import type { Phrase } from "../match/phrase.js";
import { optional, readBoolean, readCastType, readName, readNumber, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { ClientWord, Expression } from "../tree/tree.js";

type Read = (phrase: Phrase, reading: Reading) => Expression;

/** `read` reads the expressions inside it. */
export function readAtom(phrase: Phrase, reading: Reading, read: Read): Expression {
  const reader = READERS[phrase.rule];
  if (!reader) throw new Error(`The grammar's rule ${phrase.rule} has no reader.`);
  return reader(phrase, reading, read);
}

type Reader = (phrase: Phrase, reading: Reading, read: Read) => Expression;

const groupOf =
  (rule: string): Reader =>
  (phrase, reading, read) => ({ kind: "group", inner: read(phrase.inside(rule), reading), span: phrase.span });

const client: Reader = ({ first, span }) => ({ kind: "client", word: first.symbol as ClientWord, span });

const replacement: Reader = (phrase, reading, read) => ({
  kind: "replace",
  search: read(phrase.at(0), reading),
  replacement: read(phrase.at(1), reading),
  source: read(phrase.at(2), reading),
  span: phrase.span,
});

const filter: Reader = (phrase, reading, read) => ({
  kind: "filter",
  source: phrase.parts.length > 1 ? read(phrase.at(0), reading) : unwrittenResult(phrase),
  pattern: readString(phrase.at(-1).at(0)),
  span: phrase.span,
});

/** By the name of the grammar's rule. */
const READERS: Readonly<Record<string, Reader>> = {
  string: readString,
  number: readNumber,
  signedNumber: readNumber,
  boolean: readBoolean,
  variable: readVariable,
  name: readBareName,
  empty: ({ span }) => ({ kind: "empty", span }),
  result: ({ span }) => ({ kind: "result", span }),
  client,
  ruleClient: client,
  group: groupOf("expression"),
  conditionGroup: groupOf("condition"),
  textGroup: groupOf("ruleText"),
  topicPosition: (phrase) => ({ kind: "topic-position", position: readNumber(phrase.at(0)), span: phrase.span }),
  collection: (phrase) => ({ kind: "collection", topic: readString(phrase.at(0)), span: phrase.span }),
  topic: readTopic,
  random: readRandom,
  prefixTrim: readPrefixTrim,
  filter,
  filterStep: filter,
  replace: replacement,
  replaceStep: replacement,
  trim: (phrase) => ({ kind: "trim", operand: unwrittenResult(phrase), span: phrase.span }),

  chain(phrase, reading, read) {
    const first = read(phrase.at(0), reading);
    return { kind: "chain", first, steps: phrase.parts.slice(1).map((step) => read(step, reading)), span: phrase.span };
  },

  payload({ span }, reading) {
    if (reading.place === "rule") reading.newer(span, "PAYLOAD in a rule");
    return { kind: "payload", span };
  },

  payloadBytes: ({ first, span }) => ({
    kind: "cast",
    operand: { kind: "payload", span: spanOver(first, first) },
    type: "BYTES",
    span,
  }),

  timestamp(phrase, reading) {
    const format = optional(phrase.find("string"), readString);
    const separator = phrase.terminal("WITH");
    if (!format) reading.form("timestamp-without-format", phrase.span);
    else if (separator) {
      reading.form("timestamp-with", separator, remove({ start: separator.start, end: format.span.start }));
    }
    return { kind: "timestamp", format, span: phrase.span };
  },

  valueLiteral(phrase, reading, read) {
    reading.form("with-value", phrase.first, remove({ start: phrase.first.start, end: phrase.at(0).first.start }));
    return read(phrase.at(0), reading);
  },

  getTopic: (phrase, reading, read) => ({ kind: "get-topic", topic: read(phrase.at(0), reading), span: phrase.span }),

  getJson: (phrase, reading, read) => ({
    kind: "get-json",
    path: read(phrase.at(0), reading),
    source: read(phrase.at(1), reading),
    span: phrase.span,
  }),

  getSetting: (phrase, reading, read) => ({
    kind: phrase.terminal("ENV") ? "get-env" : "get-secret",
    name: read(phrase.at(0), reading),
    span: phrase.span,
  }),

  getModel: (phrase, reading, read) => ({
    kind: "get-model",
    model: readName(phrase.at(0)),
    route: readName(phrase.at(1)),
    where: optional(phrase.find("where"), (where) => reading.within("where", () => read(where.at(0), reading))),
    span: phrase.span,
  }),

  getProto(phrase, reading, read) {
    reading.newer(phrase.span, "GET PROTO");
    return {
      kind: "get-proto",
      field: readString(phrase.at(0)),
      source: read(phrase.at(1), reading),
      type: optional(phrase.find("cast"), (cast) => readCastType(cast.at(0))),
      model: optional(phrase.find("usingModel"), (using) => readName(using.at(0))),
      span: phrase.span,
    };
  },

  topicExists(phrase, reading, read) {
    reading.form("rule-test", phrase.span);
    return { kind: "topic-exists", topic: read(phrase.at(0), reading), span: phrase.span };
  },

  ruleTopic: (phrase, reading, read) => ({
    kind: phrase.terminal("GET") ? "get-topic" : "topic-exists",
    topic: read(phrase.at(0), reading),
    span: phrase.span,
  }),

  ruleTopicAlone({ span }, reading) {
    reading.form("topic-in-condition", span);
    return { kind: "current-topic", span };
  },

  ruleJson(phrase, reading, read) {
    reading.newer(phrase.span, "GET JSON in a rule");
    const source = read(phrase.at(1), reading);
    const path = readString(phrase.at(0));
    const json: Expression = { kind: "get-json", path, source, span: spanOver(phrase.first, source.span) };
    const cast = phrase.find("cast");
    return cast ? { kind: "cast", operand: json, type: readCastType(cast.at(0)), span: phrase.span } : json;
  },

  split(phrase, reading, read) {
    reading.form("split", phrase.span);
    const pattern = optional(phrase.find("regex"), (regex) => readString(regex.at(0)));
    return { kind: "split", source: read(phrase.at(0), reading), pattern, span: phrase.span };
  },

  array(phrase, reading, read) {
    reading.form("array-literal", phrase.span);
    const items = phrase.inside("items").partsAs("items");
    return { kind: "array", items: items.map((item) => read(item, reading)), span: phrase.span };
  },

  object(phrase, reading, read) {
    reading.form("object-literal", phrase.span);
    const members = phrase.inside("members");
    const entries = members.parts
      .filter((_, index) => index % 2 === 0)
      .map((key, index) => ({ key: readString(key), value: read(members.at(2 * index + 1), reading) }));
    return { kind: "object", entries, span: phrase.span };
  },

  null({ span }, reading) {
    reading.newer(span, "NULL");
    return { kind: "null", span };
  },

  function(phrase, reading, read) {
    const name = phrase.first.text;
    reading.newer(phrase.span, `${name}()`);
    const args = phrase.inside("expressions").partsAs("expressions");
    return { kind: "function", name, args: args.map((each) => read(each, reading)), span: phrase.span };
  },

  aggregate(phrase, reading, read) {
    const name = phrase.first.text;
    reading.newer(phrase.span, `${name} OF TOPIC`);
    const limit = optional(phrase.find("limit"), (part) => readNumber(part.at(0)));
    return { kind: "aggregate", name, topic: read(phrase.at(0), reading), limit, span: phrase.span };
  },
};

function readVariable(phrase: Phrase, reading: Reading): Expression {
  const { span } = phrase;
  const name = readName(phrase);
  const dot = name.text.indexOf(".");
  if (dot === -1) return { kind: "variable", name, span };
  const [variable, member] = [name.text.slice(0, dot), name.text.slice(dot + 1)];
  reading.form("braced-member", span, replace(span, `(GET JSON "${member}" IN {${variable}})`));
  const variableSpan = { start: name.span.start, end: name.span.start + dot };
  const memberSpan = { start: variableSpan.end, end: span.end };
  return {
    kind: "get-json",
    path: { kind: "string", text: member, raw: member, quote: '"', span: memberSpan },
    source: { kind: "variable", name: { text: variable, span: variableSpan }, span: variableSpan },
    span,
  };
}

function readBareName(phrase: Phrase, { place }: Reading): Expression {
  const name = readName(phrase);
  if (place === "model" || place === "where") return { kind: "name", name, span: phrase.span };
  const { span, previous, next } = phrase;
  if (previous?.symbol === "TOPIC" && next?.symbol === "/") {
    throw new Fault({ span, message: "A topic needs quotes.", help: 'Write it like `"sensors/oven1/door"`.' });
  }
  if (next?.symbol === "=" && previous?.symbol !== "IF" && previous?.symbol !== "OR") {
    const help = `Arguments take commas between them, and names only where the callee is not Python. To compare, write \`{${name.text}} ==\`.`;
    throw new Fault({ span, message: `\`${name.text} =\` cannot stand here.`, help });
  }
  throw new Fault({
    span: phrase.span,
    message: `\`${name.text}\` alone is not a value.`,
    help: helpForBareName(name.text),
  });
}

const VALUE_WORDS =
  "PAYLOAD EMPTY TIMESTAMP TRUE FALSE CLIENTID USER ENDPOINT CLEANSESSION DISCONNECTREASON SUBSCRIBETOPIC SUBSCRIBEQOS".split(
    " ",
  );

function helpForBareName(word: string): string {
  const upper = word.toUpperCase();
  if (/^(?:NULL|NONE|NIL|UNDEFINED)$/.test(upper)) return "Write `EMPTY` for no value.";
  if (upper === "NOW") return 'Write `TIMESTAMP "ISO"` for the time now.';
  const meant = word === upper ? closestWord(word, VALUE_WORDS) : VALUE_WORDS.find((each) => each === upper);
  const keyword = meant ? `\`${meant}\` for the keyword, ` : "";
  return `Write ${keyword}\`{${word}}\` for a variable, or \`"${word}"\` for text.`;
}

function readTopic(phrase: Phrase, reading: Reading, read: Read): Expression {
  const { span } = phrase;
  const [path] = phrase.parts;
  if (!path) {
    reading.form("bare-topic", span);
    return { kind: "current-topic", span };
  }
  if (reading.place === "model") return { kind: "bound-topic", topic: read(path, reading), span };
  reading.form("topic-without-get", phrase.first, insert(span.start, "GET "));
  return { kind: "get-topic", topic: read(path, reading), span };
}

function readRandom(phrase: Phrase, reading: Reading, read: Read): Expression {
  const { span } = phrase;
  if (phrase.find("uuid")) return { kind: "random", type: "UUID", span };
  const number = phrase.find("randomNumber");
  const [low, high] = (number?.parts ?? []).map((bound) => read(bound, reading));
  if (!low) reading.form("random-without-range", span);
  const type = number?.terminal("INT") ? "INT" : number?.terminal("DOUBLE") ? "DOUBLE" : undefined;
  return { kind: "random", type, low, high, span };
}

/** The words after which LoT takes one plain value, so that a `TRIM` behind it would apply to the whole. */
const TAKES_ONE_VALUE = new Set(["IN", "FILTER", "SPLIT", "TRIM", "TOPIC"]);

function readPrefixTrim(phrase: Phrase, reading: Reading, read: Read): Expression {
  const { span } = phrase;
  const operand = read(phrase.at(0), reading);
  const [open, close] = TAKES_ONE_VALUE.has(phrase.previous?.symbol ?? "") ? ["(", ")"] : ["", ""];
  const keyword = { start: span.start, end: operand.span.start };
  reading.form("prefix-trim", phrase.first, replace(keyword, open), insert(span.end, ` TRIM${close}`));
  return { kind: "trim", operand, span };
}

function unwrittenResult({ first: { start } }: Phrase): Expression {
  return { kind: "result", span: { start, end: start } };
}
