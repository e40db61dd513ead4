// The result of a replay, for a person.
import type { ChalkInstance } from "chalk";
import { asCode, counted, listed, oneLine, someOf } from "../../base/text.js";
import { renderPayload } from "../../runtime/trace.js";
import type { Output } from "./replayed-version.js";
import type { ReplayReport, ReportedDifference, ReportedError, ReportedGroup } from "./report.js";
import type { SkipReason } from "./tally.js";

const NOUNS: Readonly<Record<Output["kind"], readonly [singular: string, plural: string, preposition: string]>> = {
  message: ["message", "messages", "on"],
  write: ["write", "writes", "to"],
  row: ["row", "rows", "in"],
  query: ["query", "queries", "of"],
  forward: ["message", "messages", "over"],
  call: ["call", "calls", "of"],
  python: ["call", "calls", "of"],
  status: ["read", "reads", "of"],
};

const REASONS: Readonly<Record<SkipReason, string>> = {
  clock: "resting on the clock",
  random: "resting on randomness",
  order: "resting on an order that a broker does not keep",
  outside: "resting on an answer, a client, a secret or an env value from outside (see --stub and --env)",
  "cannot-run": "resting on what could not run here",
  start: "resting on what happened before the recording",
  gap: "resting on a gap in the recording",
  "not-recorded": "on topics that were not recorded",
};

const LONGEST_PAYLOAD = 300;
const MOST_GROUPS_SHOWN = 50;

/** `against` names the other version; undefined for the recording itself. */
export function renderReplay(
  report: ReplayReport,
  name: string,
  against: string | undefined,
  style: ChalkInstance,
): string {
  const { summary, recording, groups, notCompared, errors } = report;
  const span = `${clockOf(recording.from)} to ${clockOf(recording.to)} UTC`;
  const skipped = notCompared.map(
    ({ reason, count, topics }) =>
      `  ${counted(count, "output")} ${REASONS[reason]}: ${oneLine(topics.slice(0, 3).join(", "))}${topics.length > 3 ? ", …" : ""}`,
  );
  return [
    oneLine(`Replayed ${name} against ${against ?? "what it recorded"}: ${counted(summary.inputs, "input")}, ${span}.`),
    ...groups.slice(0, MOST_GROUPS_SHOWN).map((group) => renderGroup(group, against, style)),
    groups.length > MOST_GROUPS_SHOWN
      ? `… and ${counted(groups.length - MOST_GROUPS_SHOWN, "more group")}; narrow it with --topic.`
      : "",
    errors.map((error) => renderError(error, style)).join("\n"),
    skipped.length > 0 ? ["Not compared:", ...skipped].join("\n") : "",
    notesOf(report, against === undefined)
      .map((note) => `${style.yellow("note:")} ${oneLine(note)}`)
      .join("\n"),
    style.bold(renderSummary(summary)),
  ]
    .filter((block) => block !== "")
    .join("\n\n");
}

function renderGroup(group: ReportedGroup, against: string | undefined, style: ChalkInstance): string {
  const { first, place, changedDefinitions, guesses, unknownValues } = group;
  const [singular, plural, preposition] = NOUNS[first.kind];
  const counts = (["more", "fewer", "changed"] as const).flatMap((word) =>
    group[word] > 0 ? counted(group[word], `${word} ${singular}`, `${word} ${plural}`) : [],
  );
  const others = changedDefinitions.filter((key) => key !== first.by);
  const side = (key: "before" | "after"): string => {
    const [payload, details] = [first[key], first.details?.[key]];
    return payload === null ? `(no ${singular})` : shortened(payload) + (details ? ` (${shortened(details)})` : "");
  };
  const remarks = [
    ...(others.length > 0 ? [`It depends on what changed in ${someOf(others)}.`] : []),
    ...guesses.map((guess) => `A guess of lot's is involved: ${guess}`),
    ...(guesses.length === 0 && against === undefined
      ? ["These runs met none of the guesses that lot can detect."]
      : []),
    ...(unknownValues.length > 0
      ? [
          `It reads ${someOf(asCode(unknownValues))}, of which the recording has no value from before. --given supplies one.`,
        ]
      : []),
  ];
  return [
    `${style.bold(oneLine(`${first.by}: ${listed(counts)} ${preposition} ${group.topic}`))}${place ? style.dim(`  ${place}`) : ""}`,
    `  first   ${clockOf(first.time)}${first.topic === group.topic ? "" : ` ${preposition} ${oneLine(first.topic)}`}`,
    `  cause   ${causeOf(first)}`,
    style.red(`  before  ${side("before")}`),
    style.green(`  after   ${side("after")}`),
    ...remarks.map((remark) => `  ${oneLine(remark)}`),
  ].join("\n");
}

function causeOf({ cause }: ReportedDifference): string {
  if (cause === null) return "no input of the seconds before leads here; another client may publish there too";
  if (typeof cause === "string") return cause === "start" ? "ON START" : "a timer";
  return `${oneLine(cause.topic)}  ${shortened(cause.payload)}  (line ${cause.line})`;
}

function renderError({ kind, place, message, count, first }: ReportedError, style: ChalkInstance): string {
  const label =
    kind === "cannot-run" ? style.yellow("could not run:") : style.red.bold(kind === "new" ? "new error:" : "error:");
  return `${label} ${place}: ${oneLine(message)} (${count > 1 ? `${counted(count, "time")}, first ` : ""}at ${clockOf(first)})`;
}

function notesOf({ recording, summary, unanswered, untried }: ReplayReport, isAgainstRecording: boolean): string[] {
  const { gaps, cutLine, outputs, unusedInputs, unusedTopics, unrecordedTriggers } = recording;
  return [
    untried.length > 0 && `This recording does not try all that changed in ${someOf(untried, 10)}.`,
    unanswered.length > 0 && `A replay does not call ${someOf(unanswered)}. --stub NAME=VALUE gives an answer.`,
    unusedInputs > 0 &&
      `Nothing in the project reads or writes ${someOf(unusedTopics, 3)} (${counted(unusedInputs, "message")}).`,
    unrecordedTriggers.length > 0 &&
      `The project listens to ${someOf(unrecordedTriggers)}, which the recording's filters leave out.`,
    isAgainstRecording &&
      outputs === 0 &&
      summary.different > 0 &&
      "The recording holds none of the project's outputs. If only inputs were recorded, compare two versions with --against.",
    gaps > 0 && `The recording has ${counted(gaps, "gap")}, in which inputs may be missing.`,
    cutLine !== undefined && `Line ${cutLine}, the last, is cut short and was passed over.`,
  ].filter((note) => note !== false);
}

function renderSummary({ compared, different, notCompared }: ReplayReport["summary"]): string {
  const rest = notCompared > 0 ? ` ${counted(notCompared, "output")} could not be compared.` : "";
  if (compared === 0)
    return `Nothing was compared${notCompared > 0 ? "." : ": these inputs lead to no output."}${rest}`;
  return `${different === 0 ? "No difference" : counted(different, "difference")} in ${counted(compared, "output")}.${rest}`;
}

function shortened(payload: string): string {
  const text = renderPayload(payload);
  return oneLine(text.length > LONGEST_PAYLOAD ? `${text.slice(0, LONGEST_PAYLOAD)}…` : text);
}

function clockOf(iso: string): string {
  return iso.slice(0, 19).replace("T", " ");
}
