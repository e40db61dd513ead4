// What all kinds of definition share: the choice of reader, and the outcome, a whole definition or a broken one.
import { insert } from "../../base/edit.js";
import { mayBeDisabled, type LotKind } from "../../base/kinds.js";
import { byStart, lineAround, spanOver, type Span } from "../../base/span.js";
import { causesAmong } from "../errors/consequences.js";
import { strayMistake, unknownKind } from "../errors/explain.js";
import { notUpperCase } from "../errors/keyword-typos.js";
import { layOut, physicalLines, type Layout, type Line } from "../scan/layout.js";
import { MEANT_AS_COMMENT, type Section } from "../scan/scanner.js";
import { decodeString, mentionsIn, type Token } from "../scan/token.js";
import type { BrokenDefinition, Definition, DefinitionBase, Name } from "../tree/tree.js";
import { readAccessRule } from "./read-access-rule.js";
import { readAction } from "./read-action.js";
import { readFreeForm } from "./read-free-form.js";
import { readModel } from "./read-model.js";
import { readAgent, readRoute } from "./read-route.js";
import { Reading } from "./reading.js";
import { unreadLinesOf } from "./unread-lines.js";

type Tokens = readonly [Token, ...Token[]];

export function readDefinition(
  text: string,
  section: Section,
  reading = new Reading(),
): Definition | BrokenDefinition | undefined {
  const { kind, tokens } = section;
  const physical = physicalLines(
    section.problems.length > 0 ? tokens.filter(({ symbol }) => symbol !== MEANT_AS_COMMENT) : tokens,
  );
  const [first] = physical;
  if (!first) return undefined;
  const span = spanOver(first[0], tokens.at(-1) ?? first[0]);
  const switches = mayBeDisabled(kind) ? physical.filter(isDisableLine) : [];
  const kept =
    section.mode === "opaque"
      ? [first]
      : switches.length > 0
        ? physical.filter((line) => !isDisableLine(line))
        : physical;
  const layout = layOut(text, kept);
  const header = layout.lines[0]?.span ?? span;

  const body =
    kind && isInColumn0(text, first[0], reading) ? readBody(text, kind, layout, section, reading) : undefined;
  for (const [word] of switches) if (word.symbol !== "DISABLE") reading.errors.push(notUpperCase(word));
  if (!kind) reading.errors.push(unknownKind(first));
  const errors = causesAmong(text, layout, section.problems, reading.errors);
  noteLayoutForms(text, section, layout, span, reading);
  const base: Omit<DefinitionBase, "name"> = {
    span,
    header,
    forms: reading.forms.sort(byStart),
    lines: layout.lines.map((line) => ({ span: line.span, lineStart: line.tokens[0].lineStart, depth: line.depth })),
    isDisabled: switches.some((line) => line[1]?.text.toLowerCase() === "true"),
    unreadLines: errors.length > 0 && section.mode !== "opaque" ? unreadLinesOf(text, layout, errors, span) : [],
  };
  const tree = body && Object.assign(body, base);
  if (tree && errors.length === 0) return tree;
  return {
    kind: "broken",
    declared: kind,
    name: nameIn(first),
    header,
    errors,
    tree,
    mentions: mentionsIn(tokens),
    span,
  };
}

function readBody(text: string, kind: LotKind, { top: [header, ...rest] }: Layout, section: Section, reading: Reading) {
  if (!header) return undefined;
  switch (kind) {
    case "action":
      return readAction(header, rest, reading);
    case "model":
      return readModel(header, membersOf(header, rest, kind, reading), reading);
    case "route":
      return readRoute(header, membersOf(header, rest, kind, reading), reading);
    case "agent":
      return readAgent(header, membersOf(header, rest, kind, reading), reading);
    case "rule":
      membersOf(header, rest, kind, reading);
      return readAccessRule(header, reading);
    default:
      return readFreeForm(text, kind, header.tokens, section, reading);
  }
}

/** The lines under a header. Of those that follow in column 0, only a model's `ON ERROR` may; the first other is reported. */
function membersOf(header: Line, rest: readonly Line[], kind: LotKind, reading: Reading): readonly Line[] {
  const isHandler = ({ tokens }: Line): boolean =>
    kind === "model" && tokens[0].symbol === "ON" && tokens[1]?.symbol === "ERROR";
  const stray = rest.find((line) => !isHandler(line));
  if (stray) {
    const known = strayMistake(stray.tokens);
    const help = `Indent it under \`DEFINE\` if it belongs to this ${kind}. If it is a remark, put \`-- \` before it.`;
    if (known) reading.errors.push(known);
    else reading.layoutError("column-0", stray.tokens[0], `This line of the ${kind} stands in column 0.`, help);
  }
  return [...header.children, ...rest.filter(isHandler)];
}

function isDisableLine([word, value, extra]: Tokens): boolean {
  return word.text.toUpperCase() === "DISABLE" && value?.symbol === "<boolean>" && !extra;
}

function isInColumn0(text: string, define: Token, reading: Reading): boolean {
  // An invisible character before it has a problem of its own, with a fix.
  if (!/[ \t/]/.test(text.slice(define.lineStart, define.start))) return true;
  reading.error(
    define,
    "`DEFINE` must not be indented.",
    "Move the whole definition left, until `DEFINE` is in column 0.",
  );
  return false;
}

/** The name in a header that may not parse. */
function nameIn([, kind, third, fourth]: Tokens): Name | undefined {
  const token = kind?.text === "THING" && third?.text === "TEMPLATE" && fourth ? fourth : third;
  if (token?.kind === "word") return { text: token.text, span: spanOver(token, token) };
  if (token?.kind !== "string") return undefined;
  return { text: decodeString(token.text.slice(1, -1)), span: { start: token.start + 1, end: token.end - 1 } };
}

function noteLayoutForms(text: string, section: Section, { lines }: Layout, whole: Span, reading: Reading): void {
  if (section.mode === "opaque") return;
  for (const { wrapsAt } of lines) if (wrapsAt) reading.form("wrapped-line", wrapsAt);
  const end = section.comments.length > 0 ? lineAround(text, whole.end).end : 0;
  for (const { marker, span } of section.comments) {
    const isTight = marker === "--" && /\S/.test(text.charAt(span.start + 2));
    if (!isTight || span.start >= end) continue;
    // `5--2` may have been meant as a subtraction, which a space would turn into a comment for good.
    const edits = /^[\w)}]--[\d({]/.test(text.slice(span.start - 1, span.start + 3))
      ? []
      : [insert(span.start + 2, " ")];
    reading.form("tight-comment", span, ...edits);
  }
}
