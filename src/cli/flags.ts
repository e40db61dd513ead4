// Flags and value parsers that several commands share.
import { InvalidArgumentError, Option } from "commander";
import { parseDuration } from "../base/duration.js";
import { errorMessage, LotError } from "../base/errors.js";

/** `--format`, whose first choice is the default. */
export function formatOption(...choices: [string, ...string[]]): Option {
  return new Option("--format <format>", "how to print the result").choices(choices).default(choices[0]);
}

/** A flag such as `--timeout <time>`, whose value arrives in milliseconds. */
export function durationOption(flags: string, description: string, fallback?: string): Option {
  const option = new Option(flags, description).argParser((text) => {
    try {
      return parseDuration(text);
    } catch (error) {
      throw new InvalidArgumentError((error instanceof LotError ? error.hint : undefined) ?? errorMessage(error));
    }
  });
  return fallback === undefined ? option : option.default(parseDuration(fallback), fallback);
}

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** The parser of a flag that may be given several times. */
export function repeatable(value: string, earlier: readonly string[] | undefined): string[] {
  return [...(earlier ?? []), value];
}
