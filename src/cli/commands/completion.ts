import { script } from "@bomb.sh/tab";
import { Argument } from "commander";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";

export default defineCommand<[shell: string], unknown>({
  configure: (command) => command.addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish", "powershell"])),
  hasOutputFile: true,
  examples: [
    ["lot completion bash -o ~/.lot.bash", "save the script, then add `source ~/.lot.bash` to ~/.bashrc"],
    ["lot completion fish -o ~/.config/fish/completions/lot.fish", "fish finds it there by itself"],
  ],
  run([shell], _flags, terminal) {
    // eslint-disable-next-line no-console -- The library gives its script to `console.log` only.
    console.log = terminal.print;
    script(shell, "lot", "lot");
    // Without `-o default`, bash would no longer complete a path.
    if (shell === "bash") terminal.print("complete -o default -F __lot_complete lot");
    return Promise.resolve(ExitCode.Ok);
  },
});
