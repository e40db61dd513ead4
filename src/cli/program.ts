import { Command } from "commander";
import { OTHER, type CommandEntry, type CommandModule, type HelpExamples } from "./define-command.js";
import type { Terminal } from "./terminal.js";
import { withMaskedErrors } from "./usage-errors.js";
import { VERSION } from "./version.js";

const FIRST_STEPS: HelpExamples = [
  ["lot init", "set up this folder, whether it is empty or holds LoT already"],
  ["lot lint", "find mistakes, each with its place and remedy"],
  ["lot plan --broker mqtt://127.0.0.1:1883", "see what a deploy would change"],
  ["lot deploy --help", "every command has examples of its own"],
];

/** The whole command line, with the flags and the action of only the command that `words` name. */
export async function buildProgram(
  words: readonly string[],
  terminal: Terminal,
  entries: readonly CommandEntry[],
): Promise<Command> {
  const program = withMaskedErrors(new Command("lot"))
    .description("The toolchain for LoT, the language of the Coreflux MQTT broker.")
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see what it takes.")
    .exitOverride();
  await addCommands(program, entries, words, terminal);
  return withExamples(
    program.commandsGroup(OTHER).helpCommand("help [command]", "show the flags and examples of a command"),
    FIRST_STEPS,
  );
}

async function addCommands(
  parent: Command,
  entries: readonly CommandEntry[],
  words: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const [named, ...rest] = words[0] === "help" ? words.slice(1) : words;
  for (const entry of entries) {
    const command = withMaskedErrors(parent.command(entry.name, { hidden: entry.isHidden })).description(entry.summary);
    if (entry.group !== undefined) command.helpGroup(entry.group);
    if (entry.name !== named) continue;
    if ("subcommands" in entry)
      await addCommands(withExamples(command, entry.examples), entry.subcommands, rest, terminal);
    else await attach(command, (await entry.load()).default, terminal);
  }
}

async function attach(command: Command, loaded: CommandModule, terminal: Terminal): Promise<void> {
  const module = loaded.hasOutputFile ? (await import("./output-file.js")).withOutputFile(loaded) : loaded;
  withExamples(module.configure(command), module.examples).action(async () => {
    process.exitCode = await module.run(command.processedArgs, command.opts(), terminal);
  });
}

function withExamples(command: Command, examples: HelpExamples): Command {
  const blocks = examples.map(([commandLine, purpose]) => `  # ${purpose}\n  ${commandLine}`);
  return command.addHelpText("after", `\nExamples:\n${blocks.join("\n\n")}`);
}
