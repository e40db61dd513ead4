import { Option } from "commander";
import { printable } from "../../base/text.js";
import { initProject } from "../../init/init-project.js";
import type { CiService } from "../../init/plan-init.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";

interface Flags {
  readonly ci?: CiService;
  readonly format: "pretty" | "json";
}

export default defineCommand<[string], Flags>({
  configure: (command) =>
    command
      .argument("[dir]", "the project's folder", ".")
      .addOption(
        new Option(
          "--ci <service>",
          "whose CI job to write (default: gitlab if it has a pipeline, else github)",
        ).choices(["github", "gitlab", "none"]),
      )
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot init bakery", "start a project, with an example and its test"],
    ["lot init", "add what is missing to the LoT in this folder"],
  ],
  async run([dir], flags, terminal) {
    const isPretty = flags.format === "pretty";
    const { files, next } = await initProject(dir, {
      ci: flags.ci,
      onFile({ file, status }) {
        if (isPretty) terminal.print(`${status.padEnd(7)} ${printable(file)}`);
      },
      confirm: (question) => (isPretty ? terminal.confirm(question) : Promise.resolve(false)),
    });
    if (flags.format === "json") terminal.printJson({ files, next });
    else if (next.length > 0) terminal.print(["", "Next:", ...next.map((step) => `- ${printable(step)}`)].join("\n"));
    return ExitCode.Ok;
  },
});
