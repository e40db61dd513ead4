// What the script of `lot completion` calls at each Tab.
import { ShellCompDirective } from "@bomb.sh/tab";
import describe from "@bomb.sh/tab/commander";
import { defineCommand, type CommandEntry, type CommandModule } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { buildProgram } from "../program.js";

export function completeCommand(commands: readonly CommandEntry[]): CommandModule<[words: string[]]> {
  return defineCommand<[words: string[]], unknown>({
    configure: (command) => command.argument("[words...]", "the command line so far, without `lot`"),
    examples: [["lot complete -- lint --for", "list what may end the last word"]],
    async run([words], _flags, terminal) {
      // The completion library adds its own commands with these two names.
      const entries = commands.filter(({ name }) => name !== "complete" && name !== "completion");
      const completer = describe(await buildProgram(words, terminal, entries), { completionCommandName: "completion" });
      // The library would tell the shell never to offer file names, but most of our arguments are files.
      const directive = { get: () => ShellCompDirective.ShellCompDirectiveDefault, set: () => undefined };
      Object.defineProperty(completer, "directive", directive).parse(words);
      return ExitCode.Ok;
    },
  });
}
