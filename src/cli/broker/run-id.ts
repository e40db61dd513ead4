import { InvalidArgumentError } from "commander";

export function parseRunId(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give the number of a run, as `lot history` lists it.");
}
