// `PUBLISH MODEL` and `KEEP MODEL`, with their `field = value` lines.
import { remove } from "../../base/edit.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { readExpression } from "./read-expression.js";
import { madeBare, optional, readName } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { Expression, FieldAssignment, Statement } from "../tree/tree.js";

export function readSendModel(phrase: Phrase, line: Line, reading: Reading): Statement {
  const { span } = line;
  const verb = phrase.terminal("KEEP") ? "keep" : "publish";
  if (verb === "keep") reading.form("keep-model", span);
  const model = phrase.at(0);
  if (model.rule === "string") reading.form("quoted-model-name", model.span, ...madeBare(model));
  const replaces = phrase.terminal("REPLACE");
  if (replaces) reading.newer(replaces, "PUBLISH MODEL … REPLACE");
  const topic = optional(phrase.find("modelTarget"), (target) => readTarget(target, reading));
  if (!topic) reading.form("model-without-target", span);
  const fields = readFields(phrase.find("modelFields"), line, reading);
  return { kind: "send-model", verb, model: readName(model), replaces: !!replaces, topic, fields, span };
}

function readTarget(phrase: Phrase, reading: Reading): Expression {
  const topic = readExpression(phrase.at(0), reading);
  const keyword = phrase.terminal("TOPIC");
  if (keyword) reading.form("to-topic", keyword, remove({ start: keyword.start, end: topic.span.start }));
  return topic;
}

function readFields(phrase: Phrase | undefined, line: Line, reading: Reading): FieldAssignment[] {
  if (!phrase) {
    if (line.children.length === 0) reading.form("model-without-fields", line.span);
    else reading.error(line.span, "`WITH` is missing before these fields.", "End this line with `WITH`.");
    return [];
  }
  const [inline] = phrase.parts;
  if (inline) {
    reading.form("inline-model-fields", inline.span);
    reading.refuseChildren(line, "End the line above with `WITH`, and put every field on a line of its own under it.");
    return inline.partsAs("assignments").map((field) => readAssignment(field, reading));
  }
  return reading
    .childrenOf(line, "`field = value` lines")
    .flatMap((child) => reading.leaf(child, "assignments", (fields) => readFieldLine(fields, reading)) ?? []);
}

function readFieldLine(phrase: Phrase, reading: Reading): FieldAssignment[] {
  const commas = phrase.rule === "assignments" ? phrase.terminals : [];
  for (const comma of commas) reading.form("field-commas", comma, ...(comma === phrase.last ? [remove(comma)] : []));
  return phrase.partsAs("assignments").map((field) => readAssignment(field, reading));
}

function readAssignment(phrase: Phrase, reading: Reading): FieldAssignment {
  const field = phrase.at(0);
  if (field.rule === "string") reading.form("quoted-field-name", field.span, ...madeBare(field));
  const path = [readName(field), ...field.partsAs("fieldPath").slice(1).map(readName)] as const;
  return { path, value: readExpression(phrase.at(1), reading), span: phrase.span };
}
