// The clauses of a Thing. A bad one is a clause too, and no syntax error: what it holds depends on the instance.
import type { Comment } from "../tree/tree.js";
import { kindAfterDefine } from "../../base/kinds.js";
import { itemAt, spanOver, textAt, type Span } from "../../base/span.js";
import { Phrase } from "../match/phrase.js";
import { matchShape } from "../match/shapes.js";
import { physicalLines, widthOf } from "../scan/layout.js";
import type { Token } from "../scan/token.js";
import type { BadClause, ParameterClause, TemplateText, ThingClause } from "../tree/tree.js";
import { readName } from "./read-token.js";

type Tokens = readonly [Token, ...Token[]];

/** A clause's first line, and the lines under it. */
type Lines = [Tokens, ...Tokens[]];

/** `hasTemplate` if the header has `OF`, so that only arguments may follow. */
export function readThingClauses(
  text: string,
  body: readonly Token[],
  comments: readonly Comment[],
  hasTemplate: boolean,
): ThingClause[] {
  const templateTextOf = (span: Span): TemplateText => ({
    span,
    text: textAt(text, span),
    placeholders: [...textAt(text, span).matchAll(/\\\{\{|\{\{[ \t]*(\w+)[ \t]*\}\}/g)]
      .map(({ 0: all, 1: name, index }) => ({
        name,
        span: { start: span.start + index, end: span.start + index + all.length },
      }))
      .filter((placeholder) => !itemAt(comments, placeholder.span.start + 1)),
  });

  function readClause([first, ...rest]: Lines, depth: number): ThingClause[] {
    const span = spanOfLine(first);
    const phrase = hasPlainName(first) ? matchClause(first) : undefined;
    if (!phrase) return [badClause(first)];
    const name = readName(phrase.at(phrase.rule === "definitionClause" ? 1 : 0));
    if (phrase.rule === "instanceClause") {
      const args = depth === 0 ? clausesAmong(rest, 1).map(asArgument) : [];
      return [{ kind: "instance", name, template: readName(phrase.at(1)), args, span }];
    }
    const declared = kindAfterDefine((phrase.find("referableKind") ?? phrase.find("ruleKind"))?.first.text ?? "");
    if (phrase.rule === "definitionClause" && declared) {
      const whole = templateTextOf(spanOver(span, spanOfLine(rest.at(-1) ?? first)));
      return [{ kind: "definition", declared, name, body: whole, indent: widthOf(text, first[0]), span }];
    }
    const strays = rest.slice(0, 1).map((line) => strayLine(spanOfLine(line)));
    if (phrase.rule === "disableClause") return [{ kind: "disable", path: name, span }, ...strays];
    const written = phrase.find("restOfLine")?.span;
    const quotes = written && /^(["']).*\1$/s.test(textAt(text, written)) ? 1 : 0;
    const value = written && templateTextOf({ start: written.start + quotes, end: written.end - quotes });
    return [{ kind: "parameter", name, refersTo: declared, value, span }, ...strays];
  }

  /** A clause runs to the next `WITH` that stands no deeper than the first line. */
  function clausesAmong(lines: readonly Tokens[], depth: number): ThingClause[] {
    const indent = lines[0] ? widthOf(text, lines[0][0]) : 0;
    const groups: Lines[] = [];
    for (const line of lines) {
      const last = groups.at(-1);
      if (last && (line[0].text !== "WITH" || widthOf(text, line[0]) > indent)) last.push(line);
      else groups.push([line]);
    }
    return groups.flatMap((group) => readClause(group, depth));
  }

  const clauses = clausesAmong(physicalLines(body), 0);
  return hasTemplate ? clauses.map((clause) => (clause.kind === "disable" ? clause : asArgument(clause))) : clauses;
}

function matchClause(line: Tokens): Phrase | undefined {
  return matchShape("thingClause", line).kind === "match" ? Phrase.match("thingClause", line) : undefined;
}

/** The grammar alone would take the `left` of `left-bar` for the name. */
function hasPlainName([, word, name, next]: Tokens): boolean {
  return (
    word?.text === "DISABLE" || !name || (name.kind === "word" && (next?.start !== name.end || next.kind === "string"))
  );
}

const FORMS: Readonly<Record<string, string>> = {
  PARAM: "`WITH PARAM name value`, or `WITH PARAM name AS ACTION` for a reference",
  THING: "`WITH THING name OF Template`",
  DISABLE: '`WITH DISABLE "instance.Name"`',
};

function badClause(line: Tokens): BadClause {
  const [span, word = ""] = [spanOfLine(line), line[1]?.text];
  const isClause =
    Object.hasOwn(FORMS, word) ||
    matchShape("definitionClause", [...line.slice(0, 2), { symbol: "<name>" }]).kind === "match";
  if (line[0].text !== "WITH" || !isClause) return strayLine(span);
  if (hasPlainName(line)) {
    return {
      kind: "bad",
      span,
      message: `This \`WITH ${word}\` line is malformed.`,
      help: `Write ${FORMS[word] ?? `\`WITH ${word} Name\``}.`,
    };
  }
  const message = "A name in a Thing holds only letters, digits and `_`, with no quotes and no placeholder.";
  return { kind: "bad", span, message, help: "Write `_` between its words. Each instance puts its own name in front." };
}

function strayLine(span: Span): BadClause {
  const help =
    "Start a clause with `WITH PARAM`, `THING`, `ACTION`, `MODEL`, `ROUTE`, `RULE`, `AGENT` or `PANEL`, 4 spaces in.";
  return { kind: "bad", span, message: "This line is no clause of a Thing.", help };
}

function asArgument(clause: ThingClause): ParameterClause | BadClause {
  if (clause.kind === "parameter" || clause.kind === "bad") return clause;
  const help = "Move it into the template, or into a root with no `OF` that holds `WITH THING name OF Template`.";
  return { kind: "bad", span: clause.span, message: "Only `WITH PARAM` lines may stand under a line with `OF`.", help };
}

function spanOfLine(line: Tokens): Span {
  return spanOver(line[0], line.at(-1) ?? line[0]);
}
