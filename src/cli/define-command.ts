import type { Command } from "commander";
import type { ExitCode } from "./exit-code.js";
import type { Terminal } from "./terminal.js";

/** One command: it reads its flags, calls one function and prints. */
export interface CommandModule<Arguments extends unknown[] = unknown[], Flags = unknown> {
  /** Declares its arguments and flags. */
  configure(command: Command): Command;
  /** Gives it `-o`, which writes what it prints to a file. */
  readonly hasOutputFile?: true;
  readonly examples: HelpExamples;
  run(args: Arguments, flags: Flags, terminal: Terminal): ExitCode | Promise<ExitCode>;
}

/** Shown by `--help`: a command line, and what it does. */
export type HelpExamples = readonly (readonly [commandLine: string, purpose: string])[];

export function defineCommand<Arguments extends unknown[], Flags>(
  module: CommandModule<Arguments, Flags>,
): CommandModule<Arguments, Flags> {
  return module;
}

/** A command or a group of commands, as `lot --help` lists it. */
export type CommandEntry = {
  readonly name: string;
  readonly summary: string;
  /** The heading under which the help lists it. */
  readonly group?: string;
  readonly isHidden?: boolean;
} & (
  | { readonly load: () => Promise<{ readonly default: CommandModule }> }
  | { readonly subcommands: readonly CommandEntry[]; readonly examples: HelpExamples }
);

/** The heading in the help for the commands that fit no other. */
export const OTHER = "Other:";
