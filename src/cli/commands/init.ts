import { InvalidArgumentError, Option } from "commander";
import { listed, printable } from "../../base/text.js";
import type { Answers } from "../../init/adopt/questions.js";
import { ASSISTANTS, type Assistant } from "../../init/assistant-hooks.js";
import { initProject } from "../../init/init-project.js";
import type { CiService } from "../../init/plan-init.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption, repeatable } from "../flags.js";
import { matchingPath } from "../path-arguments.js";

interface Flags extends Answers {
  readonly ci?: CiService;
  readonly hooks?: readonly Assistant[];
  readonly baseline?: boolean;
  readonly format: "pretty" | "json";
}

export default defineCommand<[string], Flags>({
  configure: (command) =>
    command
      .argument("[dir]", "the project's folder", matchingPath, ".")
      .addOption(
        new Option(
          "--ci <service>",
          "whose CI job to write (default: gitlab if it has a pipeline, else github)",
        ).choices(["github", "gitlab", "none"]),
      )
      .option(
        "--hooks <assistants>",
        `have these lint after each edit: any of ${ASSISTANTS.join(",")}`,
        parseAssistants,
      )
      .addOption(formatOption("pretty", "json"))
      .optionsGroup("Answers to its questions, which also change a config that exists:")
      .option("--broker-version <version>", "the version that the broker runs")
      .option("--external-topic <filter>", "topics that devices or other clients own; repeatable", repeatable)
      .option("--target <name=url>", "a broker to deploy to; repeatable", byTarget)
      .option("--include <name=glob>", "the files that go to that target, or with ! stay out; repeatable", byTarget)
      .option("--skip <name=glob>", "the definitions that stay off that target; repeatable", byTarget)
      .option("--baseline", "accept today's findings, so that only new ones count")
      .option("--no-baseline", "make no baseline")
      .option("-y, --yes", "ask nothing, and take what is proposed"),
  examples: [
    ["lot init bakery", "start a project, with an example and its test"],
    ["lot init", "add what is missing to the LoT in this folder"],
    ["lot init --yes --broker-version 2.14.3 --target live=mqtt://127.0.0.1:1883", "the same, with no questions"],
    ["lot init --hooks claude,cursor", "give these assistants the findings on what they write"],
  ],
  async run([dir], { ci, hooks, baseline, format, ...answers }, terminal) {
    const isPretty = format === "pretty";
    const mayAsk = isPretty && terminal.isInteractive && !answers.yes;
    const { files, next } = await initProject(dir, {
      ci,
      hooks,
      answers,
      onFile({ file, status }) {
        if (isPretty) terminal.print(`${status.padEnd(7)} ${printable(file)}`);
      },
      ask: mayAsk ? ({ text, proposal, problem }) => terminal.ask(text, proposal, problem) : undefined,
      confirmBaseline: async (question) => baseline ?? (mayAsk && (await terminal.confirm(question))),
    });
    if (format === "json") terminal.printJson({ files, next });
    else if (next.length > 0) terminal.print(["", "Next:", ...next.map((step) => `- ${printable(step)}`)].join("\n"));
    return ExitCode.Ok;
  },
});

function parseAssistants(text: string, earlier: readonly Assistant[] = []): Assistant[] {
  const words = text.toLowerCase().match(/[^\s,]+/g) ?? [""];
  if (words.some((word) => !ASSISTANTS.some((assistant) => assistant === word))) {
    throw new InvalidArgumentError(`Give ${listed(ASSISTANTS, "or")}, or several with commas.`);
  }
  return ASSISTANTS.filter((assistant) => [...earlier, ...words].includes(assistant));
}

function byTarget(text: string, earlier: ReadonlyMap<string, string[]> | undefined): Map<string, string[]> {
  const [, name, value = ""] = /^([^=/]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Start it with the target's name and =.");
  return new Map(earlier).set(name, repeatable(value, earlier?.get(name)));
}
