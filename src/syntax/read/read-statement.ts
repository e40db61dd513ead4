// The statements that are one line.
import { replace } from "../../base/edit.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { readExpression, readSuffix } from "./read-expression.js";
import { asOwnWord, readCastType, readFlags, readName, readNumber, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { Expression, Statement, Storage, Suffix, VariableType } from "../tree/tree.js";

export function readStatement(phrase: Phrase, reading: Reading): Statement {
  const { span } = phrase;
  switch (phrase.rule) {
    case "set":
      return readSet(phrase, reading);
    case "publishTopic":
    case "keepTopic": {
      const [topic, value] = readTargetAndValue(phrase, reading);
      const verbSpan = { start: span.start, end: phrase.first.end };
      if (phrase.rule === "keepTopic") return { kind: "keep-topic", verbSpan, topic, value, span };
      if (value.kind === "empty") reading.form("publish-empty", value.span);
      const { retain, qos } = readFlags(phrase);
      return { kind: "publish-topic", verbSpan, topic, value, retain, qos, span };
    }
    case "keepSetting": {
      const [name, value] = readTargetAndValue(phrase, reading);
      return { kind: "keep-setting", store: storeOf(phrase), name, value, span };
    }
    case "deleteSetting":
      return { kind: "delete-setting", store: storeOf(phrase), name: readExpression(phrase.at(0), reading), span };
    case "triggerRoute": {
      const data = readExpression(phrase.at(1), reading);
      return {
        kind: "trigger-route",
        route: readName(phrase.at(0)),
        data,
        event: readNameOrValue(phrase.at(2), reading),
        span,
      };
    }
    case "jump":
      reading.newer(span, phrase.first.text);
      return phrase.terminal("BREAK") ? { kind: "break", span } : { kind: "continue", span };
    case "mutation":
      return readMutation(phrase, reading);
    default:
      throw new Error(`The grammar's rule ${phrase.rule} has no reader.`);
  }
}

function storeOf(phrase: Phrase): "env" | "secret" {
  return phrase.terminal("ENV") ? "env" : "secret";
}

/** Where a bare name is allowed in place of an expression. */
export function readNameOrValue(phrase: Phrase, reading: Reading): Expression {
  return phrase.rule === "name"
    ? { kind: "name", name: readName(phrase), span: phrase.span }
    : readExpression(phrase, reading);
}

export function readVariableType(phrase: Phrase, reading: Reading): VariableType {
  if (phrase.rule === "arrayOf") reading.newer(phrase.span, "ARRAY OF");
  return phrase.rule === "json" ? "JSON" : readCastType(phrase);
}

/** `STORE IN` or `FETCH FROM`, with the options on its own line and on those under it. */
export function readStorage(phrase: Phrase, line: Line, reading: Reading): Storage {
  let storage: Storage = {
    kind: "storage",
    verb: phrase.terminal("STORE") ? "store" : "fetch",
    route: readName(phrase.at(0)),
    span: line.span,
  };
  const addOption = (option: Phrase): void => {
    if (option.rule === "table") storage = { ...storage, table: readString(option.at(0)) };
    else if (option.rule === "limit") storage = { ...storage, limit: readNumber(option.at(0)) };
    else storage = { ...storage, when: readExpression(option.at(0), reading) };
  };
  phrase.parts.slice(1).forEach(addOption);
  for (const child of line.children) {
    reading.leaf(child, "storageOptions", (options) => {
      options.partsAs("storageOptions").forEach(addOption);
    });
  }
  return storage;
}

function readSet(phrase: Phrase, reading: Reading): Statement {
  const variable = phrase.at(0);
  const name = readName(variable);
  const path = phrase.size > 3 ? readSuffixesAmong(phrase.parts, reading) : NO_SUFFIXES;
  const declared = phrase.find("declaredType");
  const type = declared && readVariableType(declared.at(0), reading);
  if (type || path.length > 0) {
    reading.newer(phrase.span, type ? "SET with a type" : "SET of a member");
  } else {
    const quoted = replace(variable.span, `"${name.text}"`);
    if (variable.rule === "name") reading.form("bare-variable-name", variable.span, quoted);
    if (variable.rule === "variable") reading.form("variable-spelling", variable.span, quoted);
    noteSeparator(phrase.at(-2), reading);
  }
  const formCount = reading.forms.length;
  const value = readExpression(phrase.at(-1), reading);
  // These two literals belong to the newer language, and are not the old ones that broker 2.x refuses.
  if ((value.kind === "array" && type) || (value.kind === "object" && value.entries.length === 0)) {
    reading.forms.splice(formCount, 1);
    reading.newer(value.span, value.kind === "array" ? "[…]" : "{}");
  }
  const itemType = declared?.at(0).rule === "arrayOf" ? readVariableType(declared.at(0).at(0), reading) : undefined;
  return { kind: "set", name, path, type, itemType, value, span: phrase.span };
}

const NO_SUFFIXES: readonly Suffix[] = [];

function readSuffixesAmong(parts: readonly Phrase[], reading: Reading): Suffix[] {
  return parts.filter(({ rule }) => rule === "member" || rule === "index").map((part) => readSuffix(part, reading));
}

function readTargetAndValue(phrase: Phrase, reading: Reading): [Expression, Expression] {
  const target = readExpression(phrase.at(0), reading);
  noteSeparator(phrase.at(1), reading);
  return [target, readExpression(phrase.at(2), reading)];
}

function noteSeparator(phrase: Phrase, reading: Reading): void {
  const { first, span, previous } = phrase;
  if (first.symbol === "WITH") return;
  // After a bare TIMESTAMP, WITH would be read as the start of its format.
  const edits = previous?.symbol === "TIMESTAMP" ? [] : [replace(span, asOwnWord(phrase, "WITH"))];
  reading.form(first.symbol === "=" ? "set-equals" : "other-separator", span, ...edits);
}

function readMutation(phrase: Phrase, reading: Reading): Statement {
  const isDelete = !!phrase.terminal("DELETE");
  const [, ...rest] = phrase.parts;
  const start = phrase.at(0);
  const variable = readNameOrValue(start, reading);
  reading.newer(phrase.span, isDelete ? "DELETE of a member" : "a method as a statement");
  const suffixes = rest.map((suffix) => readSuffix(suffix, reading));
  const span = { start: start.first.start, end: phrase.last.end };
  return { kind: "mutate", isDelete, target: { kind: "access", target: variable, suffixes, span }, span: phrase.span };
}
