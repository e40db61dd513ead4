import { LotError } from "../../base/errors.js";
import { withBrokerSession } from "../../broker/session.js";
import { nameOf } from "../../broker/connect/address.js";
import { lastSentOf } from "../../deploy/history/last-sent.js";
import { loadHistory } from "../../deploy/history/record.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { loadDeployedVersion } from "../../inspect/deployed-version.js";
import { checkFilter } from "../../inspect/watch-messages.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { withSettings } from "../../project/build-project.js";
import { writersOf } from "../../scenario/replay/analysis/writers.js";
import { loadOtherVersion } from "../../scenario/replay/other-version.js";
import { chunksOfRecording, sizeOfRecording } from "../../scenario/replay/recording-file.js";
import { renderReplay } from "../../scenario/replay/render-report.js";
import { replay } from "../../scenario/replay/replay.js";
import type { Version } from "../../scenario/replay/replayed-version.js";
import { reportOf } from "../../scenario/replay/report.js";
import { checkSetupFlags, loadProjectToRun, type RunnableOptions } from "../../scenario/run/runnable.js";
import { isWithin } from "../../workspace/folders.js";
import { spelledAsOnDisk } from "../../workspace/spelling.js";
import { announce, chooseOneBroker, timingOf, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { repeatable } from "../flags.js";
import { matchingPath } from "../path-arguments.js";
import { pythonTimeoutOption } from "../python-flag.js";
import { envOption, givenOption, setupOf, stubOption, type SetupFlags } from "../setup-flags.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

interface Flags extends BrokerFlags, SetupFlags {
  readonly against?: string;
  readonly topic?: string[];
  readonly pythonTimeout: number;
}

interface Versions {
  readonly before?: Version;
  readonly after: Version;
  /** What `before` is, in words. */
  readonly label?: string;
}

export default defineCommand<[recording: string], Flags>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("<recording>", "what lot record wrote, or - for standard input", matchingPath)
        .option("--against <version>", "compare with a git revision, a folder or a bundle, not with the recording")
        .option("--topic <filter>", "compare only the messages on these topics (repeatable)", repeatable)
        .addOption(stubOption())
        .addOption(givenOption())
        .addOption(envOption())
        .addOption(pythonTimeoutOption()),
      "To compare with what a broker holds now (it is only read):",
    ),
  hasOutputFile: true,
  examples: [
    ["lot replay yesterday.jsonl", "check the project against what the broker really published"],
    ["lot replay yesterday.jsonl --target depot", "see what the plant would do differently after a deploy"],
    ["lot replay yesterday.jsonl --against HEAD", "the same for the changes that are not committed"],
  ],
  async run([recording], flags, terminal) {
    const { topic: topics = [], pythonTimeout: pythonLimitMs } = flags;
    topics.forEach(checkFilter);
    const size = sizeOfRecording(recording);
    const signal = terminal.interruption();
    const setup = setupOf(flags);
    const { before, after, label } = await loadVersions(flags, setup.env, signal, terminal);
    const projects = [after.project, before?.project ?? []].flat();
    checkSetupFlags(setup, projects);
    const idle = topics.find((filter) =>
      projects.every((project) => writersOf(project, filter.split("/")).length === 0),
    );
    if (idle !== undefined) throw new LotError("usage", `--topic ${idle} matches no topic that the project computes.`);

    const name = recording === "-" ? "standard input" : recording;
    const result = await terminal.withProgress(`Replaying ${name}`, (update) => {
      const chunks = chunksOfRecording(recording, signal, (bytes) => {
        update(`Replaying ${name}: ${size > 0 ? `${Math.floor((100 * bytes) / size)}%` : `${bytes >>> 20} MB`}`);
      });
      return replay(chunks, name, { before, after, setup, topics, pythonLimitMs });
    });
    const report = reportOf(result);
    if (flags.format === "json") terminal.printJson(report);
    else terminal.print(renderReplay(report, name, label, terminal.style));
    return report.summary.different > 0 ? ExitCode.No : ExitCode.Ok;
  },
});

async function loadVersions(
  flags: Flags,
  env: Version["env"],
  signal: AbortSignal,
  terminal: Terminal,
): Promise<Versions> {
  const options: RunnableOptions = {
    onSyntaxErrors: (diagnostics) => {
      terminal.note(renderDiagnostics(diagnostics, terminal.noteStyle));
    },
  };
  const { against } = flags;
  const namesBroker = (flags.broker ?? flags.target) !== undefined;
  if (against !== undefined && namesBroker) throw new LotError("usage", "Give --against or a broker, not both.");
  const folder = loadProjectFolder();
  if (!namesBroker) {
    // The other version may be kept in a folder of the project.
    const otherFolder = against === undefined ? undefined : spelledAsOnDisk(against);
    const isInside = otherFolder !== undefined && !isWithin(otherFolder, folder.root);
    const project = loadProjectToRun([], {
      ...options,
      isLeftOut: (path) => isInside && isWithin(otherFolder, path),
    });
    const other = against === undefined ? undefined : loadOtherVersion(against, project, options);
    // A copy with no config of its own must not run as another broker.
    const brokerVersion = other?.project.settings.brokerVersion ?? project.settings.brokerVersion;
    return {
      before: other && { project: withSettings(other.project, { brokerVersion }), env },
      after: { project, env },
      label: other?.label,
    };
  }
  const broker = await chooseOneBroker(flags, folder, terminal);
  const project = loadProjectToRun([], { ...options, target: broker.target });
  const lastSent = lastSentOf(loadHistory(folder.root, broker.url));
  announce([broker], terminal);
  const deployed = await withBrokerSession(
    broker,
    timingOf(flags),
    (session) =>
      loadDeployedVersion(session, project, broker.target, lastSent, (message) => {
        warn(message, terminal);
      }),
    signal,
  );
  return {
    before: { project: deployed.project, env: { ...env, ...deployed.env } },
    after: { project: deployed.planned, env: { ...deployed.env, ...broker.target?.env, ...env } },
    label: `what ${nameOf(broker)} holds`,
  };
}
