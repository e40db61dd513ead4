// A broker's answer in one shape, whichever dialect it came in.
import { fieldOf, asArray, numberField, textField, messageOf, type JsonObject } from "./lenient-json.js";

/**
 * `absent` ("not found") counts as success for a remove and as failure for an add. `unanswered` means that the outcome
 * is unknown.
 */
export type ReplyVerdict = "success" | "absent" | "failure" | "unsupported" | "unanswered";

export interface Reply {
  readonly verdict: ReplyVerdict;
  /** The broker's message. For `unanswered`, any other reply that was seen meanwhile and may explain it. */
  readonly message: string;
  readonly problems: readonly ReplyProblem[];
  readonly warnings: readonly string[];
  readonly data?: unknown;
}

export interface ReplyProblem {
  readonly message: string;
  /** `line` and `column` count from 1, within the body that was sent. */
  readonly line?: number;
  readonly column?: number;
  /** The text that the broker has for that line. */
  readonly lineText?: string;
}

export function unanswered(message = ""): Reply {
  return { verdict: "unanswered", message, problems: [], warnings: [] };
}

export function replyOfEnvelope(envelope: JsonObject): Reply {
  const problems = asArray(envelope.errors).map(problemOf);
  const message = withoutTags(textField(envelope, "message") ?? problems[0]?.message ?? "");
  return {
    verdict: envelope.success === true ? "success" : failureOf(message),
    message,
    problems,
    warnings: asArray(envelope.warnings).map((warning) => withoutTags(messageOf(warning))),
    data: envelope.data,
  };
}

export function problemOf(error: unknown): ReplyProblem {
  const line = numberField(error, "line");
  const suggestions = asArray(fieldOf(error, "suggestions")).map(messageOf);
  return {
    message: [withoutTags(messageOf(error)), ...suggestions].join("\n"),
    line,
    column: numberField(error, "column"),
    lineText: textField(fieldOf(error, "sourceLines"), String(line)),
  };
}

function failureOf(message: string): ReplyVerdict {
  if (/^unknown command/i.test(message)) return "unsupported";
  return /not found|does not exist/i.test(message) ? "absent" : "failure";
}

/** Removes HTML tags, since licence messages end in a link. */
function withoutTags(message: string): string {
  return message.replace(/<\/?(?:a|b|br|p|span|strong)\b[^<>]*>/gi, "").trim();
}

/**
 * Reads a reply in the text dialect. `names` are removed first, since an action may be called `CountErrors` or
 * `MarkSuccess`.
 */
export function replyOfSentence(sentence: string, names: readonly string[]): Reply {
  const message = sentence.trim();
  const rest = withoutNames(message, names).toLowerCase();
  const isSyntaxError = rest.includes("parsing error");
  const problems = isSyntaxError ? [{ message, ...positionIn(message) }] : [];
  return { verdict: isSyntaxError ? "failure" : verdictOfWords(rest), message, problems, warnings: [] };
}

export function withoutNames(sentence: string, names: readonly string[]): string {
  return names.reduce((text, name) => text.replace(wholeWord(name), " "), sentence);
}

function verdictOfWords(words: string): ReplyVerdict {
  if (/not found|does not exist/.test(words)) return "absent";
  if (words.includes("unknown command")) return "unsupported";
  if (/error|failed|unsuccessful|denied|not allowed|already exists|invalid/.test(words)) return "failure";
  return words.includes("success") && !/(?:\bnot|cannot|n't)\b.*success/.test(words) ? "success" : "unanswered";
}

function positionIn(message: string): Pick<ReplyProblem, "line" | "column"> {
  const [, line, column] = /\((\d+),\s*(\d+)\)/.exec(message) ?? /line (\d+),\s*column (\d+)/i.exec(message) ?? [];
  return line === undefined ? {} : { line: Number(line), column: Number(column) };
}

/** A pattern for `name` as a whole word: `Mixer` matches neither `MixerAlarm` nor `Mixer-2`. */
export function wholeWord(name: string): RegExp {
  return new RegExp(String.raw`(?<!\w-?)${name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}(?!-?\w)`, "g");
}
