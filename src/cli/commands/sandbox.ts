import { once } from "node:events";
import { InvalidArgumentError, Option } from "commander";
import { LotError } from "../../base/errors.js";
import { counted, listed } from "../../base/text.js";
import type { Bundle } from "../../compile/bundle.js";
import { compile } from "../../compile/compile.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { renderHappening, type Happening } from "../../sandbox/happening.js";
import { Connections, refuseUnconnectable } from "../../sandbox/live/connections.js";
import { loadIntoSandbox, type Reloaded } from "../../sandbox/live/load-files.js";
import { isProjectFile, loadRunnable } from "../../sandbox/runnable.js";
import { startSandbox } from "../../sandbox/sandbox.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption, repeatable, wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { rerunOnChange } from "../watch-files.js";

interface Flags {
  readonly port: number;
  readonly protocol: "1" | "2";
  readonly for?: number;
  readonly connect?: string[];
  readonly env?: Record<string, string>;
  readonly user?: Record<string, string>;
  readonly rules: boolean;
  readonly pythonTimeout: number;
  readonly empty?: true;
  readonly quiet?: true;
}

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "the files or folders to run (default: the project here)")
      .option("--port <number>", "the port on 127.0.0.1; 0 picks a free one", wholeNumber(0, 65535), 1883)
      .addOption(
        new Option("--protocol <dialect>", "answer commands as a 1.x or a 2.x broker").choices(["1", "2"]).default("2"),
      )
      .addOption(durationOption("--for <time>", "stop after this long"))
      .option("--connect <route>", "poll this OPCUA route's real server, reading only (repeatable)", repeatable)
      .option("--env <name=value>", "set a variable for GET ENV (repeatable)", withVariable)
      .option("--user <name=groups>", "give a user groups and permission tags, with commas (repeatable)", withVariable)
      .option("--no-rules", "let every client connect, publish and subscribe, whatever the rules say")
      .addOption(durationOption("--python-timeout <time>", "the limit on each Python call", "30s"))
      .addOption(new Option("--empty", "load no files, and wait for a deploy").conflicts("connect"))
      .option("--quiet", "trace only loads, notes, denials and errors"),
  examples: [
    ["lot sandbox", "run the project here on port 1883, and reload it when a file changes"],
    ["lot sandbox --empty --port 0", "start an empty broker to try a deploy on"],
    ["lot sandbox --connect PressPlc", "feed the project from a real PLC, without writing to it"],
  ],
  async run([paths], flags, terminal) {
    if (flags.empty && paths.length > 0) throw new LotError("usage", "--empty takes no paths.");
    const routes = flags.connect ?? [];
    const first = flags.empty ? undefined : await loadFiles(paths, terminal);
    if (first) refuseUnconnectable(routes, first.bundle);

    // An action may replace or delete a secret, and the old value is as secret as the new.
    const secrets = new Set<string>();
    const onTrace = (happening: Happening): void => {
      for (const secret of sandbox.broker.holdings.secrets.values()) secrets.add(secret);
      if (flags.quiet && !["load", "note", "denied", "error"].includes(happening.kind)) return;
      const time = terminal.style.dim(new Date().toTimeString().slice(0, 8));
      terminal.print(`${time} ${renderHappening(happening, secrets, terminal.style)}`);
    };
    const protocol = flags.protocol === "1" ? 1 : 2;
    const { port, env, rules: enforcesRules, pythonTimeout: pythonLimitMs } = flags;
    const users = Object.fromEntries(
      Object.entries(flags.user ?? {}).map(([name, list]) => [name, list.split(/\s*,\s*/)]),
    );
    const sandbox = await startSandbox({
      port,
      protocol,
      env,
      users,
      enforcesRules,
      pythonLimitMs,
      runs: true,
      onTrace,
    });
    const connections = sandbox.engine && new Connections(sandbox.broker, sandbox.engine);
    const interruption = terminal.interruption();
    const timeUp = new AbortController();
    const over = AbortSignal.any([interruption, timeUp.signal, terminal.outputClosed]);

    const start = (bundle?: Bundle): void => {
      const count = counted(bundle?.definitions.length ?? 0, "definition");
      terminal.print(`The sandbox listens on ${sandbox.url} with ${count}. Ctrl-C stops it.`);
      if (flags.for !== undefined)
        setTimeout(
          () => {
            timeUp.abort();
          },
          Math.min(flags.for, LONGEST_TIMEOUT_MS),
        ).unref();
      if (bundle) loadIntoSandbox(sandbox, bundle);
    };
    let isStarted = false;
    const load = async (): Promise<void> => {
      try {
        // Read again even the first time: a file may have changed before the watch began.
        const { bundle } = await loadFiles(paths, terminal);
        if (isStarted) onTrace({ kind: "load", text: describe(loadIntoSandbox(sandbox, bundle)) });
        else start(bundle);
        isStarted = true;
        await connections?.follow(routes);
      } catch (error) {
        if (!(error instanceof LotError) || !isStarted) throw error;
        onTrace({ kind: "error", text: `${error.message} What was loaded before still runs.` });
      }
    };
    try {
      if (first)
        await rerunOnChange(paths.length > 0 ? paths : [first.root], over, load, { isRelevant: isProjectFile });
      else {
        start();
        if (!over.aborted) await once(over, "abort");
      }
    } finally {
      await connections?.close();
      await sandbox.close();
    }
    return interruption.aborted ? ExitCode.Interrupted : ExitCode.Ok;
  },
});

async function loadFiles(paths: readonly string[], terminal: Terminal): Promise<{ bundle: Bundle; root: string }> {
  const { project, requested, syntaxErrors } = await loadRunnable(paths);
  if (syntaxErrors.length === 0) return { bundle: compile(project, { files: requested }), root: project.root };
  terminal.note(renderDiagnostics(syntaxErrors, terminal.noteStyle));
  throw new LotError("refused", `The project has ${counted(syntaxErrors.length, "syntax error")}.`);
}

function describe(reloaded: Reloaded): string {
  const parts = (["added", "replaced", "removed"] as const)
    .filter((verb) => reloaded[verb].length > 0)
    .map((verb) => `${verb} ${listed(reloaded[verb])}`);
  return parts.length > 0 ? parts.join("; ") : "no definition changed";
}

function withVariable(text: string, earlier: Record<string, string> | undefined): Record<string, string> {
  const [, name, value = ""] = /^([^\s=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as NAME=value.");
  return { ...earlier, [name]: value };
}
