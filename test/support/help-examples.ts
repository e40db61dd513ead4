// The examples that `--help` shows, from the real command line in this process.
import { COMMANDS } from "../../src/cli/command-table.js";

globalThis.LOT_VERSION = "0.0.0";

const pathsOf = (entries, above: string[]): string[][] =>
  entries.flatMap(({ name, subcommands = [] }) => [[...above, name], ...pathsOf(subcommands, [...above, name])]);

/** The words that name each command and group, and no word for `lot` itself. */
export const COMMAND_PATHS = [[], ...pathsOf(COMMANDS, [])];

export async function programFor(words: string[]) {
  const { buildProgram } = await import("../../src/cli/program.js");
  const program = await buildProgram(words, undefined, COMMANDS);
  const command = words.reduce(
    (parent, word) => parent.commands.find((each) => each.name() === word) ?? parent,
    program,
  );
  return { program, command };
}

export async function helpExamplesOf(path: string[]): Promise<string[]> {
  let help = "";
  (await programFor(path)).command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const [, examples = ""] = help.split("\nExamples:\n");
  return [...examples.matchAll(/^ {2}([^#].*)/gm)].map(([, line]) => line);
}

/** The arguments that a shell would hand to `lot`. */
export function wordsOf(commandLine: string): string[] {
  const words = commandLine.match(/'[^']*'|"[^"]*"|\S+/g);
  const own = words.slice(words.indexOf("lot") + 1);
  const end = own.findIndex((word) => /^[|<>&]/.test(word));
  return own.slice(0, end === -1 ? undefined : end).map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
}
