import { resolve } from "node:path";
import { renderDuration } from "../../base/duration.js";
import { LotError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { Python } from "../../python/python.js";
import { chainAsJson, renderChain } from "../../scenario/chain/render-chain.js";
import { runChain } from "../../scenario/chain/run-chain.js";
import type { Stimulus } from "../../scenario/file/scenario.js";
import { checkSetupFlags, loadProjectToRun } from "../../scenario/run/runnable.js";
import { isScenarioFile } from "../../workspace/find-files.js";
import { writeUnlessDifferent } from "../../workspace/write-file.js";
import { checkTopic } from "../check-topic.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption, formatOption, repeatable } from "../flags.js";
import { pythonTimeoutOption } from "../python-flag.js";
import { envOption, givenOption, setupOf, stubOption, type SetupFlags } from "../setup-flags.js";

interface Flags extends SetupFlags {
  readonly format: "pretty" | "json";
  readonly files?: string[];
  readonly advance?: number;
  readonly save?: string;
  readonly force?: true;
  readonly pythonTimeout: number;
}

export default defineCommand<[topic: string | undefined, payload: string | undefined], Flags>({
  configure: (command) =>
    command
      .argument("[topic]", "where a client publishes")
      .argument("[payload]", "what it publishes (default: nothing)")
      .addOption(givenOption())
      .addOption(stubOption())
      .addOption(envOption())
      .addOption(durationOption("--advance <time>", "then let this much time pass; the topic may be left out"))
      .option("--files <glob>", "run only these files, from the project's folder (repeatable)", repeatable)
      .option("--save <file>", "write what happened as a scenario, in a *.test.yml")
      .option("--force", "let --save overwrite other content")
      .addOption(pythonTimeoutOption())
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot run sensors/oven1/raw 95", "see what one message sets off, and the line behind each step"],
    ["lot run --advance 1h --given state/rejects=3", "see what the timers do"],
    ["lot run sensors/oven1/raw 95 --save hot-oven.test.yml", "keep it as a test"],
  ],
  async run([topic, payload = ""], flags, terminal) {
    const stimuli = stimuliOf(topic, payload, flags);
    if (flags.save !== undefined && !isScenarioFile(flags.save)) {
      throw new LotError("usage", `\`lot test\` would not run ${flags.save}.`, { hint: "End its name in .test.yml." });
    }
    const project = loadProjectToRun([], {
      files: flags.files,
      onSyntaxErrors: (diagnostics) => {
        terminal.note(renderDiagnostics(diagnostics, terminal.noteStyle));
      },
    });
    const setup = setupOf(flags);
    checkSetupFlags(setup, [project]);
    const python = new Python(flags.pythonTimeout);
    try {
      const chain = runChain(project, setup, stimuli, python);
      if (flags.format === "json") terminal.printJson(chainAsJson(chain));
      else terminal.print(renderChain(chain, terminal.style));
      if (flags.save !== undefined) {
        const { scenarioOfChain } = await import("../../scenario/chain/scenario-of-chain.js");
        const path = resolve(flags.save);
        writeUnlessDifferent(path, scenarioOfChain(chain, path, python, flags.files), flags);
        terminal.note(printable(`Saved ${flags.save}, which passes.`));
      }
      return chain.phases.some(({ steps }) => steps.some(({ failure }) => failure)) ? ExitCode.No : ExitCode.Ok;
    } finally {
      python.close();
    }
  },
});

function stimuliOf(topic: string | undefined, payload: string, { advance }: Flags): Stimulus[] {
  const time: Stimulus[] = advance === undefined ? [] : [{ kind: "advance", body: renderDuration(advance) }];
  if (topic !== undefined) {
    checkTopic(topic);
    return [{ kind: "publish", body: { topic, payload } }, ...time];
  }
  if (time.length > 0) return time;
  throw new LotError("usage", "Nothing is to happen.", { hint: "Give a topic and a payload, or --advance 1h." });
}
