import { insert, remove, replace } from "../../base/edit.js";
import { closestWord } from "../../base/near-miss.js";
import { spanOver } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import { notAKeyword } from "../errors/keyword-typos.js";
import { isBareName } from "../keywords.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { readOnError } from "./read-block.js";
import { readExpression } from "./read-expression.js";
import { readStorage } from "./read-statement.js";
import { optional, readBoolean, readFlags, readName, readNumber, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { Body, Clause, Constraint, Field, FieldType, Model, Name, Storage } from "../tree/tree.js";

/** `members` are the lines under its header, and an `ON ERROR` in column 0 after them. */
export function readModel(header: Line, members: readonly Line[], reading: Reading): Body<Model> | undefined {
  reading.place = "model";
  return reading.line(header, "modelHeader", (phrase) => {
    const fields: Field[] = [];
    const storage: Storage[] = [];
    let onError: Clause | undefined;
    noteClauses(phrase.parts.slice(1), reading);
    for (const line of members) {
      reading.line(line, "modelLine", (member) => {
        if (member.rule === "onError") onError = readOnError(line, reading);
        else if (member.rule !== "storage") fields.push(readField(member, line, reading));
        else {
          if (member.terminal("FETCH")) reading.form("fetch-from", line.span);
          storage.push(readStorage(member, line, reading));
        }
      });
    }
    return {
      kind: "model",
      name: readName(phrase.at(0)),
      topic: optional(phrase.find("baseTopic"), (clause) => readString(clause.at(0))),
      parent: optional(phrase.find("parent"), (clause) => readName(clause.at(0))),
      isCollapsed: !!phrase.find("collapsed"),
      keep: !!phrase.find("keep"),
      ...readFlags(phrase),
      format: phrase.find("format")?.last.text as Model["format"],
      fields,
      storage,
      onError,
    };
  });
}

function noteClauses(clauses: readonly Phrase[], reading: Reading): void {
  const seen = new Set<string>();
  for (const clause of clauses) {
    const subject = clause.rule === "flag" ? clause.last.text.replace(/\d/, "") : clause.rule;
    if (seen.has(subject)) reading.form("repeated-clause", clause.span);
    seen.add(subject);
    if (clause.rule === "format" && !clause.terminal("WITH")) {
      reading.form("format-without-with", clause.span, insert(clause.first.start, "WITH "));
    }
  }
}

const FIELD_TYPES: Readonly<Record<string, FieldType>> = {
  FLOAT: "DOUBLE",
  SINGLE: "DOUBLE",
  MAP: "OBJECT",
  DICTIONARY: "OBJECT",
  LIST: "ARRAY",
};

type FieldDraft = { -readonly [Key in keyof Field]: Field[Key] };

function readField(phrase: Phrase, line: Line, reading: Reading): Field {
  const isCollection = phrase.rule === "collectionField";
  const hasType = phrase.at(0).rule !== "string";
  const name = phrase.at(hasType ? 1 : 0);
  const field: FieldDraft = {
    name: readName(name),
    type: undefined,
    model: undefined,
    source: undefined,
    isTrigger: false,
    constraints: [],
    children: [],
    span: line.span,
  };
  const clauses = isCollection ? [] : phrase.parts.slice(hasType ? 2 : 1);
  if (isCollection) addCollectionType(field, phrase, reading);
  else if (hasType) addType(field, phrase.at(0));
  for (const clause of clauses) addClause(field, clause, name, reading);
  const comma = phrase.terminal(",");
  if (comma) reading.form("comma-after-field", comma, remove(comma));
  if ((field.type === "OBJECT" || field.type === "ARRAY") && !field.model && clauses.length === 0) {
    field.children = line.children.flatMap(
      (child) => reading.line(child, "fieldLine", (inner) => readField(inner, child, reading)) ?? [],
    );
  } else {
    if (line.children.length > 0 && field.model) refuseMisspelledContainer(field.model);
    reading.refuseChildren(
      line,
      "Only a plain `ADD OBJECT` or `ADD ARRAY` has fields under it. Line this one up with it.",
    );
  }
  return field;
}

/** `ADD Object "x"` names a model, which only the fields under it show to be a typo. */
function refuseMisspelledContainer(model: Name): void {
  const meant = closestWord(model.text, ["OBJECT", "ARRAY"]);
  if (meant) throw new Fault(notAKeyword(model, meant));
}

function addCollectionType(field: FieldDraft, phrase: Phrase, reading: Reading): void {
  const model = readName(phrase.at(1));
  const respelled = replace(phrase.span, `ADD ARRAY ${model.text} ${phrase.at(0).first.text}`);
  reading.form("add-collection", phrase.span, ...(isBareName(model.text) ? [respelled] : []));
  field.type = "ARRAY";
  field.model = model;
}

function addType(field: FieldDraft, phrase: Phrase): void {
  const { symbol } = phrase.first;
  const isModel = phrase.rule === "name";
  field.type = isModel ? "MODEL" : (FIELD_TYPES[symbol] ?? (symbol as FieldType));
  field.model = optional(isModel ? phrase : phrase.find("name"), readName);
}

function addClause(field: FieldDraft, clause: Phrase, name: Phrase, reading: Reading): void {
  const { span, first } = clause;
  switch (clause.rule) {
    case "fieldSource":
      field.source = readExpression(clause.at(0), reading);
      break;
    case "asTrigger":
      field.isTrigger = true;
      break;
    case "fieldDefault":
      reading.newer(span, "WITH DEFAULT");
      field.fallback = readExpression(clause.at(0), reading);
      break;
    case "constraints":
      reading.newer(span, "WITH CONSTRAINT");
      field.constraints = [...field.constraints, ...clause.parts.map(readConstraint)];
      break;
    case "protoTag":
      reading.form("proto-tag", span);
      break;
    case "fromTopic":
      reading.form("from-topic", first, replace(spanOver(first, first), "WITH"));
      field.source = { kind: "bound-topic", topic: readString(clause.at(0)), span };
      break;
    default: {
      const type = clause.at(0);
      const words = type.first === type.last ? type.first.text : `${type.first.text} ${type.last.text}`;
      const moved = [
        insert(name.first.start, `${name.previous?.end === name.first.start ? " " : ""}${words} `),
        remove({ start: name.last.end, end: span.end }),
      ];
      reading.form("type-after-name", span, ...(field.type ? [] : moved));
      addType(field, type);
    }
  }
}

function readConstraint(phrase: Phrase): Constraint {
  const literals = phrase.rule === "oneOf" ? phrase.inside("literals").partsAs("literals") : phrase.parts;
  const values = literals.map((literal) =>
    literal.rule === "string"
      ? readString(literal)
      : literal.rule === "boolean"
        ? readBoolean(literal)
        : readNumber(literal),
  );
  return { kind: phrase.first.symbol.toLowerCase() as Constraint["kind"], values, span: phrase.span };
}
