// Maps the position in a broker's error message back to the user's file, cell and line.
import { renderPlace } from "../../base/paths.js";
import { maskSecrets } from "../../base/secrets.js";
import type { ReplyProblem, Reply } from "../../broker/protocol/reply.js";
import type { DesiredItem } from "../plan/change.js";

export interface ProblemLocation {
  readonly item: DesiredItem;
  /** From 1, within the item's source. */
  readonly line: number;
}

/** The broker's message, then the place and the text of each line that it names. `sent` are the items in the command. */
export function explainRefusal({ message, problems }: Reply, sent: readonly DesiredItem[]): string {
  const lines = [message || "it gave no reason"];
  for (const problem of problems) {
    lines.push(...problem.message.split("\n").filter((line) => !message.includes(line)));
    lines.push(...excerptOf(problem, locateProblem(problem, sent)));
  }
  return lines.join("\n");
}

export function excerptOf({ column }: ReplyProblem, found: ProblemLocation | undefined): string[] {
  if (!found) return [];
  const { item, line } = found;
  const place = item.origin
    ? renderPlace({ ...item.origin, line: item.origin.line + line - 1, column })
    : `line ${line} of ${item.name}`;
  return [`at ${place}: ${maskSecrets(item.source).split("\n")[line - 1]?.trim() ?? ""}`];
}

/**
 * Finds the item and the line that a problem is in. If the broker quotes the line, the quote corrects its number by up
 * to two lines.
 */
export function locateProblem(
  { line, lineText }: ReplyProblem,
  sent: readonly DesiredItem[],
): ProblemLocation | undefined {
  if (line === undefined) return undefined;
  const body = sent.flatMap((item) => [
    ...item.source
      .trim()
      .split("\n")
      .map((text, index) => ({ item, line: index + 1, text: text.trim() })),
    undefined,
  ]);
  const quoted = lineText?.trim();
  const distances = quoted ? [0, -1, 1, -2, 2] : [];
  const index = distances.map((distance) => line - 1 + distance).find((each) => body[each]?.text === quoted);
  return body[index ?? line - 1] ?? body[line - 2];
}
