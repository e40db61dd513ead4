// What the questions of `lot init` share. Each is answered by a flag, or else by whoever is at the terminal.
import { LotError } from "../../base/errors.js";
import type { JsonEdit } from "../edit-json.js";

/** The answers that flags give. In a list, an empty text stands for "none". */
export interface Answers {
  readonly brokerVersion?: string;
  readonly externalTopic?: readonly string[];
  /** These three are by the name of a target: its URL, and its globs. */
  readonly target?: ReadonlyMap<string, readonly string[]>;
  readonly include?: ReadonlyMap<string, readonly string[]>;
  readonly skip?: ReadonlyMap<string, readonly string[]>;
  /** Take each proposal, and ask nothing. */
  readonly yes?: boolean;
}

export type Ask = (question: {
  readonly text: string;
  /** What Enter alone answers. */
  readonly proposal?: string;
  readonly problem?: Check<string>;
}) => Promise<string>;

/** What is wrong with an answer, if anything. */
export type Check<Answer> = (answer: Answer) => string | undefined;

export interface Choices {
  /** To the config. */
  readonly edits?: readonly JsonEdit[];
  /** The questions that nobody was there to answer, each with its flags. */
  readonly unasked?: readonly string[];
  /** What was decided on a guess that nobody confirmed. */
  readonly guesses?: readonly string[];
}

export async function askForList(
  ask: Ask,
  text: string,
  proposed: readonly string[],
  check?: Check<string>,
): Promise<readonly string[]> {
  const proposal = proposed.length > 0 ? proposed.join(", ") : undefined;
  const itemsOf = (answer: string): readonly string[] => {
    if (answer === proposal) return proposed;
    // A comma within braces belongs to a glob.
    return answer.split(/\s*,(?![^{]*\})\s*/).filter((item) => item !== "" && item !== "-");
  };
  const keys = proposal === undefined ? "" : " Enter takes these, Tab edits them, - drops them.";
  const problem: Check<string> = (answer) =>
    itemsOf(answer)
      .map((item) => check?.(item))
      .find(Boolean);
  return itemsOf(await ask({ text: text + keys, proposal, problem }));
}

/** The values of a flag without the empty ones. Throws if `check` finds fault with one. */
export function checked(
  flag: string,
  values: readonly string[] | undefined,
  check?: Check<string>,
): string[] | undefined {
  const given = values?.filter((value) => value !== "");
  const problem = given?.map((value) => check?.(value)).find(Boolean);
  if (problem !== undefined) throw new LotError("usage", `${flag}: ${problem}`, { hint: "Nothing was written." });
  return given;
}
