// One place where a definition writes or reads a topic.
import type { Span } from "../../base/span.js";
import { PLACEHOLDER } from "../../language/literals/placeholder.js";
import type { Block, Field, Statement, StringLiteral, Trigger } from "../../syntax/tree/tree.js";
import { UNKNOWN, type Level, type TopicPattern } from "./pattern.js";

/** `listen` is woken by a message; `get` takes the last value. Both are reads. */
export type TopicRole = "write" | "listen" | "get";

const ROLES = {
  "publish-topic": "write",
  "keep-topic": "write",
  "publish-model": "write",
  "keep-model": "write",
  "model-topic": "write",
  /** `<topic>/<field>` of a model that is not collapsed. */
  "model-field": "write",
  "event-destination": "write",
  "tag-value": "write",
  "bridge-in": "write",
  "server-write": "write",
  "panel-publish": "write",
  "on-topic": "listen",
  "on-change": "listen",
  "bound-field": "listen",
  "event-source": "listen",
  "event-reply": "listen",
  "tag-write": "listen",
  "bridge-out": "listen",
  "server-value": "listen",
  "panel-bind": "listen",
  "get-topic": "get",
} as const satisfies Record<string, TopicRole>;

export type TopicVia = keyof typeof ROLES;

export interface TopicUse extends UseSite {
  readonly role: TopicRole;
  /** A `+` that is filled in from the trigger is `UNKNOWN` here. Empty if nothing of the topic is known. */
  readonly pattern: TopicPattern;
  /** `pattern` itself, unless a part may hold several levels: then it ends in `#` after that part. */
  readonly widestPattern: TopicPattern;
  /** The topic as a reader knows it, wildcards kept and unknown parts in braces: `alerts/{zone}/+`. */
  readonly text: string;
  /** Whether it is a write that subscribers never get. */
  readonly isKept: boolean;
  /** Whether it follows from other lines, or rests on what we assume of the broker. It may silence a rule. */
  readonly isInferred: boolean;
}

export interface UseSite {
  readonly via: TopicVia;
  /** The topic's expression or string; for a topic that ends in a tag's or field's name, that of its prefix. */
  readonly span: Span;
  readonly parts: readonly TopicPart[];
  readonly isKept?: boolean;
  readonly isInferred?: boolean;
  /** Where it stands: the statement that writes, the trigger or field that listens, or the event, tag or mapping. */
  readonly statement?: Statement;
  readonly trigger?: Trigger;
  readonly field?: Field;
  readonly block?: Block;
}

export type TopicPart =
  /** `isIndirect` if it stands in the `SET` of a variable. */
  | { readonly kind: "literal"; readonly literal: StringLiteral; readonly isIndirect?: boolean }
  /** Text that is not spelled as a topic here: the name of a tag or a field, with the `/` before it. */
  | { readonly kind: "name"; readonly text: string }
  /** `isPath` if it is likely to hold several levels, and `mayBePath` if it is looked up, so that nothing tells how many. */
  | { readonly kind: "unknown"; readonly label: string; readonly isPath?: boolean; readonly mayBePath?: boolean };

export function topicUse(site: UseSite): TopicUse {
  const { via, span, parts, statement, trigger, field, block, isKept = false, isInferred = false } = site;
  const role = ROLES[via];
  let text = "";
  for (const part of parts) text += textOfPart(part);
  const inheritsWildcards = role !== "listen" && via !== "bridge-in";
  const pattern = patternOf(parts, text, inheritsWildcards);
  const widestPattern = parts.some(mayBePath)
    ? patternOf(
        parts.map((part) => (mayBePath(part) ? { ...part, isPath: true } : part)),
        text,
        inheritsWildcards,
      )
    : pattern;
  return { via, role, span, parts, text, pattern, widestPattern, isKept, isInferred, statement, trigger, field, block };
}

function mayBePath(part: TopicPart): boolean {
  return part.kind === "unknown" && part.mayBePath === true;
}

export function textOfPart(part: TopicPart): string {
  if (part.kind === "unknown") return `{${part.label}}`;
  return part.kind === "literal" ? part.literal.text : part.text;
}

/** Placeholders of a route that stand for a whole topic. */
const WHOLE_TOPIC = /\{(?:topic|source_topic)\}/;

function patternOf(parts: readonly TopicPart[], text: string, inheritsWildcards: boolean): TopicPattern {
  if (parts.every(({ kind }) => kind === "unknown")) return [];
  const levels: Level[] = text.split("/");
  if (!text.includes("{") && !(inheritsWildcards && text.includes("+"))) return levels;

  const pattern = levels.map((level) =>
    PLACEHOLDER.test(level ?? "") || (inheritsWildcards && level === "+") ? UNKNOWN : level,
  );
  // After a part that may hold several levels, no level has a known place.
  const pathAt = parts.findIndex((part) =>
    part.kind === "unknown" ? part.isPath : part.kind === "literal" && WHOLE_TOPIC.test(part.literal.text),
  );
  if (pathAt === -1) return pattern;
  const upToPath = parts.slice(0, pathAt + 1).map((part) => (part.kind === "unknown" ? "" : textOfPart(part)));
  const [known = ""] = upToPath.join("").split(WHOLE_TOPIC);
  return [...pattern.slice(0, known.split("/").length), "#"];
}

/** Literal text within one level, outside any placeholder. */
export interface TopicPiece {
  /** As written, and never empty. */
  readonly text: string;
  readonly span: Span;
}

const SEPARATOR = new RegExp(`(/|${PLACEHOLDER.source})`);

/** What the source spells out of a topic, in order. The names of tags and fields are no part of it. */
export function piecesOf({ parts }: TopicUse): TopicPiece[] {
  const pieces: TopicPiece[] = [];
  for (const part of parts) {
    if (part.kind !== "literal") continue;
    let start = part.literal.span.start + 1;
    for (const [index, text] of part.literal.raw.split(SEPARATOR).entries()) {
      if (index % 2 === 0 && text !== "") pieces.push({ text, span: { start, end: start + text.length } });
      start += text.length;
    }
  }
  return pieces;
}
