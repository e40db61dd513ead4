import { once } from "node:events";
import { resolve } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { LONGEST_TIMEOUT_MS } from "../../base/duration.js";
import { LotError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { isProjectFile } from "../../compile/load-runnable.js";
import { renderDiagnostics } from "../../lint/report/pretty.js";
import { renderTraceEvent } from "../../runtime/trace.js";
import { startProjectSandbox, type ProjectSandboxOptions } from "../../sandbox/project-sandbox.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption, repeatable, wholeNumber } from "../flags.js";
import { matchingPaths } from "../path-arguments.js";
import { pythonTimeoutOption } from "../python-flag.js";
import { setupOf, stubOption, type SetupFlags } from "../setup-flags.js";
import type { Terminal } from "../terminal.js";
import { rerunOnChange } from "../watch-files.js";

interface Flags extends Pick<SetupFlags, "stub"> {
  readonly port: number;
  readonly protocol: "1" | "2";
  readonly for?: number;
  readonly connect?: string[];
  readonly username?: string;
  readonly env?: Record<string, string>;
  readonly user?: Record<string, string>;
  readonly rules: boolean;
  readonly stubs?: string;
  readonly speed: number;
  readonly pythonTimeout: number;
  readonly empty?: true;
  readonly quiet?: true;
}

const MAX_SPEED = 100_000;

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    command
      .argument("[paths...]", "the files or folders to run (default: the project here)", matchingPaths)
      .option("--port <number>", "the port on 127.0.0.1; 0 picks a free one", wholeNumber(0, 65535), 1883)
      .addOption(
        new Option("--protocol <dialect>", "answer commands as a 1.x or a 2.x broker").choices(["1", "2"]).default("2"),
      )
      .addOption(durationOption("--for <time>", "stop after this long"))
      .option("--connect <route>", "poll this OPCUA route's real server, reading only (repeatable)", repeatable)
      .option("--username <name>", "with --connect: log in to that server as this user, with LOT_OPCUA_PASSWORD")
      .option("--env <name=value>", "set a variable for GET ENV (repeatable)", withVariable)
      .option("--stubs <file>", "answer routes and outside calls from this YAML file's stubs, sequences and failing")
      .addOption(stubOption())
      .option("--speed <factor>", "run the clock this many times faster", wholeNumber(1, MAX_SPEED), 1)
      .option("--user <name=groups>", "give a user groups and permission tags, with commas (repeatable)", withVariable)
      .option("--no-rules", "let every client publish and subscribe, whatever the rules say")
      .addOption(pythonTimeoutOption())
      .addOption(new Option("--empty", "load no files, and wait for a deploy").conflicts("connect"))
      .option("--quiet", "trace only loads, notes, denials and errors"),
  examples: [
    ["lot sandbox", "run the project here on port 1883, and reload it when a file changes"],
    ["lot sandbox --empty --port 0", "start an empty broker to try a deploy on"],
    ["lot sandbox --stubs stubs.yml --speed 60", "answer the database from a file, and let a minute pass each second"],
    ["lot sandbox --connect PressPlc", "feed the project from a real PLC, without writing to it"],
  ],
  async run([paths], flags, terminal) {
    if (flags.empty && paths.length > 0) throw new LotError("usage", "--empty takes no paths.");
    if (flags.username !== undefined && !flags.connect) {
      throw new LotError("usage", "--username is for the server of a route, so it needs --connect.", {
        hint: "The sandbox itself takes any login.",
      });
    }
    const options = optionsOf(flags, terminal);
    const sandbox = await startProjectSandbox(flags.empty ? undefined : paths, options);
    const interruption = terminal.interruption();
    const timeUp = new AbortController();
    const over = AbortSignal.any([interruption, timeUp.signal, terminal.outputClosed]);
    const onStart = (count: number): void => {
      terminal.print(`The sandbox listens on ${sandbox.url} with ${counted(count, "definition")}. Ctrl-C stops it.`);
      if (flags.for === undefined) return;
      setTimeout(timeUp.abort.bind(timeUp), Math.min(flags.for, LONGEST_TIMEOUT_MS)).unref();
    };
    try {
      if (flags.empty) {
        onStart(0);
        if (!over.aborted) await once(over, "abort");
      } else
        await rerunOnChange(
          sandbox.watchedPaths,
          over,
          () => {
            sandbox.load(onStart);
          },
          { isRelevant: (path) => isProjectFile(path) || path === options.stubFile },
        );
    } finally {
      await sandbox.close();
    }
    return interruption.aborted ? ExitCode.Interrupted : ExitCode.Ok;
  },
});

function optionsOf(flags: Flags, terminal: Terminal): ProjectSandboxOptions {
  return {
    connectedRoutes: flags.connect ?? [],
    username: flags.username,
    port: flags.port,
    protocol: flags.protocol === "1" ? 1 : 2,
    env: flags.env,
    users: Object.fromEntries(Object.entries(flags.user ?? {}).map(([name, list]) => [name, list.split(/\s*,\s*/)])),
    enforcesRules: flags.rules,
    stubFile: flags.stubs === undefined ? undefined : resolve(flags.stubs),
    stubs: setupOf({ stub: flags.stub }),
    speed: flags.speed,
    pythonLimitMs: flags.pythonTimeout,
    onSyntaxErrors(diagnostics) {
      terminal.note(renderDiagnostics(diagnostics, terminal.noteStyle));
    },
    onTrace(traceEvent, secrets, now) {
      if (flags.quiet && !["load", "note", "denied", "error"].includes(traceEvent.kind)) return;
      const time = terminal.style.dim(new Date(now).toTimeString().slice(0, 8));
      terminal.printEvent(`${time} ${renderTraceEvent(traceEvent, secrets, terminal.style)}`);
    },
  };
}

function withVariable(text: string, earlier: Record<string, string> | undefined): Record<string, string> {
  const [, name, value = ""] = /^([^\s=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as NAME=value.");
  return { ...earlier, [name]: value };
}
