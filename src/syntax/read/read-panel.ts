// Picks the known lines out of a panel, wherever they stand. The rest has no grammar that we know.
import { spanOver } from "../../base/span.js";
import { physicalLines } from "../scan/layout.js";
import type { Token } from "../scan/token.js";
import { namesIn } from "../tree/names.js";
import type { Name, Panel, PanelLine, StringLiteral } from "../tree/tree.js";
import { readName, readString } from "./read-token.js";

export function readPanelBody(body: readonly Token[]): Pick<Panel, "knownLines" | "hasOtherLines"> {
  // After a quote that is missing, what seems to be a line may be the inside of a string.
  const brokenAt = body.find(({ problem }) => problem)?.problem?.span.start ?? Infinity;
  // A stray quote straight after other text closes a string, which may have been meant to start anywhere above.
  const lacksOpeningQuote = body.some(
    ({ start, text }, index) => start === brokenAt && text.startsWith('"') && body[index - 1]?.end === start,
  );
  const lines = physicalLines(lacksOpeningQuote ? [] : body.filter(({ start }) => start < brokenAt));
  const knownLines = lines.flatMap((line) => {
    // After `DO` or `THEN`, a second statement may share the line.
    const starts = line.flatMap(({ text }, index) => (FIRST_WORDS.has(text) ? [index] : []));
    const statements = starts.map((start, index) => line.slice(start, starts[index + 1]));
    return [...statements.flatMap((statement) => readPanelStatement(statement) ?? []), ...readOptions(line)];
  });
  const known = new Set(knownLines.map(({ span }) => span.start));
  return { knownLines, hasOtherLines: lines.some(([first]) => !known.has(first.start)) };
}

const FIRST_WORDS = new Set(["BIND", "PUBLISH", "SET", "TRIGGER", "INVOKE", "NAVIGATE"]);

function readPanelStatement(tokens: readonly Token[]): PanelLine | undefined {
  const [first, second] = tokens;
  if (!first || !second) return undefined;
  const span = spanOver(first, tokens.at(-1) ?? first);
  const after = (word: string): Token | undefined => tokens.find((_, index) => tokens[index - 1]?.text === word);
  const topic = stringOf(after("TOPIC"));
  const [model, field] = namesIn(nameOf(after("MODEL")), ".");
  if (first.text === "BIND") {
    const [route, cast] = [nameOf(after("QUERY")), nameOf(after("AS"))];
    const [jsonPath, secondTopic] = [nameOf(after("JSON_PATH")), stringOf(after("AND"))];
    if (topic) return { kind: "bind-topic", topic, jsonPath, cast, secondTopic, span };
    return model ? { kind: "bind-model", model, field, cast, span } : route && { kind: "bind-query", route, span };
  }
  const name = nameOf(tokens[2]);
  switch (`${first.text} ${second.text}`) {
    case "PUBLISH TOPIC":
      return topic && { kind: "publish-topic", topic, isComputed: tokens[3]?.text === "+", span };
    case "SET MODEL":
      return model && { kind: "set-model", model, field, span };
    case "SET AGENT":
    case "SET AGENTS":
      return { kind: "set-agents", agents: namesIn(nameOf(after("WITH")) ?? name, ","), span };
    case "SET COLUMNS":
      return {
        kind: "set-columns",
        text: tokens
          .slice(2)
          .map(({ text }) => text)
          .join(" "),
        span,
      };
    case "TRIGGER ROUTE":
      return name && { kind: "trigger-route", route: name, event: nameOf(after("EVENT")), span };
    case "INVOKE ACTION": {
      const inputs = tokens.flatMap((token, index) => (tokens[index + 1]?.text === "=" && nameOf(token)) || []);
      return name && { kind: "invoke-action", action: name, inputs, span };
    }
    case "NAVIGATE TO": {
      const panel = nameOf(after("PANEL"));
      return panel && { kind: "navigate", panel, span };
    }
    default:
      return undefined;
  }
}

function readOptions(line: readonly Token[]): PanelLine[] {
  return line.flatMap((first, index): PanelLine[] => {
    const [second, third] = line.slice(index + 1, index + 3);
    if (!second) return [];
    const [words, value, span] = [`${first.text} ${second.text}`, nameOf(third), spanOver(first, third ?? second)];
    if (words === "WITH VISIBILITY" && value) return [{ kind: "visibility", value, span }];
    return words === "ADD FIELD" || (words === "WITH TYPE" && value?.text.toLowerCase() === "form")
      ? [{ kind: "form", span }]
      : [];
  });
}

function stringOf(token: Token | undefined): StringLiteral | undefined {
  return token?.kind === "string" ? readString({ first: token }) : undefined;
}

function nameOf(token: Token | undefined): Name | undefined {
  return token?.kind === "string" || token?.kind === "word" ? readName({ first: token }) : undefined;
}
