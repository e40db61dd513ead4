// Has the broker validate what is about to be sent, with `-validateLot`, which deploys nothing.
import { secretsIn } from "../../broker/protocol/command.js";
import { fieldOf, asArray, textField, messageOf } from "../../broker/protocol/lenient-json.js";
import { problemOf, wholeWord, type ReplyProblem } from "../../broker/protocol/reply.js";
import type { BrokerSession } from "../../broker/session.js";
import { describeItem, type DesiredItem } from "../plan/change.js";
import { excerptOf, locateProblem } from "../apply/explain-refusal.js";
import { refusal, warning, type Concern } from "./concern.js";

const VALIDATED: readonly string[] = ["model", "action", "route", "rule", "thing"];
/** The code of the broker's notice that a running definition would be replaced, which is expected. */
const REPLACES = "LOT2004";

export async function validateOnBroker(session: BrokerSession, sent: readonly DesiredItem[]): Promise<Concern[]> {
  const blocks = sent.filter(({ kind }) => VALIDATED.includes(kind));
  if (session.dialect === "text" || blocks.length === 0) return [];
  const argument = blocks.map(({ source }) => source.trim()).join("\n\n");
  const reply = await session.send({ verb: "-validateLot", argument, secrets: secretsIn(argument) });
  if (reply.verdict === "unsupported") return [];
  if (reply.verdict === "unanswered" || reply.message.startsWith("Permission denied")) {
    return [
      warning(`The broker did not validate the changes: ${session.redact(reply.message) || "it gave no answer"}.`),
    ];
  }

  const diagnostics = asArray(fieldOf(reply.data, "diagnostics"));
  const reported = (severity: "error" | "warning"): ReplyProblem[] =>
    [
      ...asArray(fieldOf(reply.data, `${severity}s`)),
      ...diagnostics.filter((each) => (textField(each, "severity", "level") ?? "error").toLowerCase() === severity),
    ]
      .filter((each) => textField(each, "code") !== REPLACES && !messageOf(each).includes(REPLACES))
      .map(problemOf);
  const explain = (verb: string, problem: ReplyProblem): string => {
    const found = locateProblem(problem, blocks);
    const item = found?.item ?? (blocks.length === 1 ? blocks[0] : undefined);
    const lines = [`The broker's validation ${verb} ${item ? describeItem(item) : "the changes"}: ${problem.message}`];
    return session.redact([...lines, ...excerptOf(problem, found)].join("\n"));
  };

  const remarks = reply.warnings.filter((message) => !message.includes(REPLACES)).map((message) => ({ message }));
  const concerns = distinct([...reported("warning"), ...remarks]).map((problem) =>
    warning(explain("warns of", problem)),
  );
  if (reply.verdict === "success" && fieldOf(reply.data, "valid") !== false) return concerns;

  const errors = distinct([...reported("error"), ...reply.problems]);
  // Scripts, agents and settings are not validated, so the broker may report those that this deploy adds as missing.
  const coming = sent.filter(({ kind }) => !VALIDATED.includes(kind));
  const isPremature = ({ message }: ReplyProblem): boolean =>
    /not found|missing|unknown|not (?:exist|loaded|deployed|defined)|undefined|unresolved/i.test(message) &&
    coming.some(({ name }) => wholeWord(name).test(message));
  const hint = "Correct it. If the broker's validation is wrong, --force deploys anyway.";
  return [
    ...(errors.length > 0 ? errors : [{ message: reply.message }])
      .filter((problem) => !isPremature(problem))
      .map((problem) => refusal(explain("refused", problem), hint)),
    ...concerns,
  ];
}

/** Removes duplicates: the broker may report one problem under several keys, with its position under only one. */
function distinct(problems: readonly ReplyProblem[]): ReplyProblem[] {
  const placed = problems.filter(({ line }) => line !== undefined);
  const wanted = problems.filter(
    ({ line, message }) => line !== undefined || !placed.some((each) => message.includes(each.message)),
  );
  return [...new Map(wanted.map((problem) => [`${problem.line ?? ""}:${problem.message}`, problem])).values()];
}
