// What `lot plan` and `lot deploy` share.
import type { Command } from "commander";
import { LotError } from "../../base/errors.js";
import { ignoredTargetWarnings } from "../../broker/connect/resolve-brokers.js";
import { loadDeployInput } from "../../deploy/deploy-input.js";
import { deployPlanner } from "../../deploy/plan-deploy.js";
import { locateProjects } from "../../workspace/locate.js";
import { fileKindOf } from "../../source/parse-file.js";
import { diskSpeller } from "../../workspace/spelling.js";
import { ExitCode } from "../exit-code.js";
import { repeatable } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";
import { rerunOnChange } from "../watch-files.js";
import { chooseBrokers } from "./broker-flags.js";
import { runChangeCommand, withChangeFlags, type ChangeFlags } from "./change-command.js";
import { catchInterruption, type Interruption } from "./interruption.js";

export interface DeployFlags extends ChangeFlags {
  readonly only?: string[];
  readonly skip?: string[];
  readonly prune?: boolean;
  readonly pruneAll?: boolean;
  readonly lint: boolean;
  readonly force?: boolean;
  readonly refuseDrift?: boolean;
  readonly project?: string;
}

export function withDeployFlags(command: Command): Command {
  return withChangeFlags(command)
    .argument("[paths...]", "files or folders, or one bundle (default: the project)", matchingPaths)
    .option("--only <glob>", "touch only these, by Name or kind/Name; repeatable", repeatable)
    .option("--skip <glob>", "leave these alone; repeatable", repeatable)
    .option("--prune", "remove what this project deployed and no longer has")
    .option("--prune-all", "also remove every other action, model and route")
    .option("--project <name>", "send the definitions as one broker project, which a 2.x broker loads at each start")
    .option("--refuse-drift", "refuse to undo what someone else changed on the broker")
    .option("--no-lint", "go on in spite of error findings")
    .option("--no-rollback", "after a failure, keep the changes before it")
    .option("--watch", "do it again whenever a file changes");
}

export async function runDeploy(paths: readonly string[], flags: DeployFlags, terminal: Terminal): Promise<ExitCode> {
  const interruption = catchInterruption(terminal);
  if (!flags.watch) return deployOnce(paths, flags, terminal, interruption);

  const named = paths.map(diskSpeller());
  const isRelevant = (path: string): boolean =>
    fileKindOf(path) !== undefined || path.endsWith(".json") || named.includes(path);
  const run = async (): Promise<void> => {
    try {
      await deployOnce(paths, flags, terminal, interruption);
    } catch (error) {
      if (!(error instanceof LotError) || error.kind === "usage" || error.kind === "interrupted") throw error;
      terminal.reportError(error);
    }
    if (!interruption.signal.aborted) terminal.note("Watching for changes. Ctrl-C ends.");
  };
  await rerunOnChange(
    locateProjects(paths).map(({ root }) => root),
    interruption.signal,
    run,
    { isRelevant },
  );
  return ExitCode.Interrupted;
}

async function deployOnce(
  paths: readonly string[],
  flags: DeployFlags,
  terminal: Terminal,
  interruption: Interruption,
): Promise<ExitCode> {
  const input = loadDeployInput(paths);
  const brokers = await chooseBrokers(flags, input, terminal);
  for (const message of ignoredTargetWarnings(brokers, input.settings.targets)) warn(message, terminal);
  const prune = flags.pruneAll ? "all" : flags.prune ? "own" : undefined;
  const planner = deployPlanner(input, brokers, { ...flags, prune, variables: process.env });
  return runChangeCommand({ command: "deploy", root: input.root, brokers, planner }, flags, terminal, interruption);
}
