// Routes and agents: blocks of settings. The grammar knows their shape; which keys and blocks exist is the linter's matter.
import { closestWord } from "../../base/near-miss.js";
import { spanOver } from "../../base/span.js";
import { Fault } from "../errors/fault.js";
import { notAKeyword } from "../errors/keyword-typos.js";
import type { Line } from "../scan/layout.js";
import type { Phrase } from "../match/phrase.js";
import { readOnError } from "./read-block.js";
import { madeBare, optional, readBoolean, readInterval, readName, readNumber, readString } from "./read-token.js";
import type { Reading } from "./reading.js";
import type { Agent, Block, Body, Clause, ListEntry, Name, Route, Setting, SettingValue } from "../tree/tree.js";

export function readRoute(header: Line, members: readonly Line[], reading: Reading): Body<Route> | undefined {
  return reading.line(header, "routeHeader", (phrase) => {
    const { blocks, onError } = readMembers(members, "routeLine", reading);
    return { kind: "route", name: readName(phrase.at(0)), type: readName(phrase.at(1)), blocks, onError };
  });
}

export function readAgent(header: Line, members: readonly Line[], reading: Reading): Body<Agent> | undefined {
  return reading.line(header, "agentHeader", (phrase) => {
    const [first] = reading.childrenOf(header, "`USES LLM ROUTE Name`");
    const llmRoute = first && reading.leaf(first, "usesLlm", (uses) => readName(uses.at(0)));
    const rest = members.slice(1).filter(({ tokens }) => llmRoute ?? tokens[0].symbol !== "USES");
    const { settings, blocks } = readMembers(rest, "blockLine", reading);
    return llmRoute && { kind: "agent", name: readName(phrase.at(0)), llmRoute, settings, blocks };
  });
}

/** The start rule of the lines under each kind of block. */
const RULE_UNDER: Readonly<Record<string, string>> = {
  mapping: "mappingLine",
  tag: "setting",
  event: "eventLine",
  block: "blockLine",
};

function readMembers(lines: readonly Line[], rule: string, reading: Reading): Omit<Block, "type" | "name" | "span"> {
  const settings: Setting[] = [];
  const blocks: Block[] = [];
  let onError: Clause | undefined;
  for (const line of lines) {
    reading.line(line, rule, (phrase) => {
      const inner = RULE_UNDER[phrase.rule];
      if (inner !== undefined) {
        const { type, name } = readBlockLine(phrase, reading);
        const errorCount = reading.errors.length;
        const members = readMembers(line.children, inner, reading);
        if (reading.errors.length > errorCount) blameMisspelledBlock(type, errorCount, reading);
        blocks.push(Object.assign({ type, name, span: line.span }, members));
      } else if (phrase.rule === "onError") {
        onError = readOnError(line, reading);
      } else if (phrase.rule === "routeStore") {
        reading.form("route-store", line.span);
        readValue(phrase.at(-1), reading);
        reading.refuseChildren(line);
      } else {
        settings.push(readSetting(phrase, line, reading));
      }
    });
  }
  return { settings, blocks, onError };
}

/** `ADD MAPING` is a block of an unknown kind, under which every tag would be an error. */
function blameMisspelledBlock(type: Name, errorCount: number, reading: Reading): void {
  const meant = closestWord(type.text, ["MAPPING", "EVENT"]);
  if (meant === undefined) return;
  reading.errors.length = errorCount;
  reading.errors.push(notAKeyword(type, meant));
}

function readBlockLine(phrase: Phrase, reading: Reading): Pick<Block, "type" | "name"> {
  if (phrase.rule === "block") return { type: readName(phrase.at(0)), name: optional(phrase.parts[1], readName) };
  const name = phrase.at(0);
  if (name.rule === "string" && phrase.rule !== "tag") reading.form("quoted-block-name", name.span, ...madeBare(name));
  return { type: secondWord(phrase), name: readName(name) };
}

function readSetting(phrase: Phrase, line: Line, reading: Reading): Setting {
  const { span } = line;
  if (phrase.rule === "listSetting")
    return { key: readName(phrase.at(0)), value: readList(phrase, line, reading), span };
  const setting =
    phrase.rule === "every"
      ? { key: secondWord(phrase), value: readInterval(phrase), span }
      : {
          key: readName(phrase.at(0)),
          entryName: phrase.rule === "namedSetting" ? readString(phrase.at(1)) : undefined,
          value: readValue(phrase.at(-1), reading),
          span,
        };
  reading.refuseChildren(line);
  return setting;
}

function readList(phrase: Phrase, line: Line, reading: Reading): SettingValue {
  const key = phrase.last.text;
  if (line.children[0]?.tokens[0].text.toUpperCase() !== "ADD") {
    const help = `Write its value on this line, as in \`WITH ${key} "text"\`.`;
    throw new Fault({ span: phrase.at(0).span, message: `\`${key}\` has no value.`, help });
  }
  const readEntry = (entry: Phrase): ListEntry => ({
    name: readString(entry.at(0)),
    value: readValue(entry.at(1), reading),
    span: entry.span,
  });
  const entries = line.children.flatMap((child) => reading.leaf(child, "listEntry", readEntry) ?? []);
  return { kind: "list", entries, span: spanOver(entries[0]?.span ?? line.span, entries.at(-1)?.span ?? line.span) };
}

function readValue(phrase: Phrase, reading: Reading): SettingValue {
  const { span } = phrase;
  switch (phrase.rule) {
    case "string":
    case "single":
      return readString(phrase);
    case "number":
    case "signedNumber":
      return readNumber(phrase);
    case "boolean":
      return readBoolean(phrase);
    case "fromStore":
      return { kind: phrase.terminal("ENV") ? "get-env" : "get-secret", name: readString(phrase.at(0)), span };
    case "word":
      if (phrase.first.text !== "SELF") reading.form("bare-word-value", span);
      return { kind: "word", text: phrase.first.text, span };
    case "valueGroup":
      reading.form("computed-setting", span);
      return readValue(phrase.inside("value"), reading);
    default:
      reading.form("computed-setting", span);
      return { kind: "computed", parts: phrase.parts.map((part) => readValue(part, reading)), span };
  }
}

/** The keyword after `ADD` or `WITH`. */
function secondWord(phrase: Phrase): Name {
  const { text, start, end } = phrase.terminals[1] ?? phrase.first;
  return { text, span: { start, end } };
}
