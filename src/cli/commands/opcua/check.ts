import type { Diagnostic } from "../../../base/diagnostic.js";
import { LotError } from "../../../base/errors.js";
import { groupBy } from "../../../base/group-by.js";
import { counted, listed, printable } from "../../../base/text.js";
import { renderReport, REPORT_FORMATS, type ReportFormat } from "../../../lint/report/index.js";
import { withOpcuaSession } from "../../../opcua/client/connection/connect.js";
import { checkRoute } from "../../../opcua/mapping/check/check-route.js";
import { routesToCheck, type CheckTarget } from "../../../opcua/mapping/check/routes-to-check.js";
import { loadProject } from "../../../workspace/load-project.js";
import { defineCommand } from "../../define-command.js";
import { EXIT_CODE_OF, ExitCode } from "../../exit-code.js";
import { formatOption, repeatable, wholeNumber } from "../../flags.js";
import {
  addConnectionOptions,
  connectOptions,
  abortOnInterrupt,
  type ConnectionFlags,
} from "../../opcua/connection.js";
import { VERSION } from "../../program.js";
import type { Terminal } from "../../terminal.js";
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly endpoint?: string;
  readonly route?: string[];
  readonly maxWarnings?: number;
  readonly format: ReportFormat;
}

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("[paths...]", "files or folders (default: the project)")
        .option("--endpoint <url>", "check against this server, not the one that each route names")
        .option("--route <name>", "check only this route; repeatable", repeatable)
        .option("--max-warnings <count>", "fail with more warnings than this", wholeNumber(0))
        .addOption(formatOption(...REPORT_FORMATS)),
    ),
  examples: [
    ["lot opcua check", "check every OPC UA route of the project against its PLC"],
    ["lot opcua check line1.lot --endpoint opc.tcp://127.0.0.1:4840", "check one against a test rig"],
  ],
  async run([paths], flags, terminal) {
    const loaded = loadProject(paths);
    const { targets, syntaxErrors, failures } = routesToCheck(loaded, {
      ...flags,
      hasPassword: process.env.LOT_OPCUA_PASSWORD !== undefined,
      lookup: (store, name) => (store === "env" ? process.env[name] : undefined),
    });
    let diagnostics = syntaxErrors;
    const files = new Set(syntaxErrors.map(({ file }) => file));
    const problems = [...loaded.unreadable.filter(({ isRequested }) => isRequested), ...failures];
    const { signal } = abortOnInterrupt(terminal);
    for (const group of groupBy(targets, ({ login }) => JSON.stringify(login)).values()) {
      try {
        diagnostics = diagnostics.concat(await checkServer(group, flags, terminal, signal));
        for (const { entry } of group) files.add(entry.cell.file);
      } catch (cause) {
        if (!(cause instanceof LotError) || cause.kind === "interrupted") throw cause;
        const names = listed(group.map(({ entry }) => entry.name));
        problems.push(
          new LotError(cause.kind, `${names} could not be checked. ${cause.message}`, { hint: cause.hint, cause }),
        );
      }
    }
    // A report without findings would read as a pass, where nothing was checked.
    if (files.size > 0)
      terminal.print(
        renderReport(flags.format, { diagnostics, fileCount: files.size, toolVersion: VERSION }, terminal.style),
      );
    problems.forEach(terminal.reportError);
    if (problems.length > 0) return Math.max(...problems.map(({ kind }) => EXIT_CODE_OF[kind])) as ExitCode;
    const countOf = (wanted: Diagnostic["severity"]): number =>
      diagnostics.filter(({ severity }) => severity === wanted).length;
    return countOf("error") > 0 || countOf("warning") > (flags.maxWarnings ?? Infinity) ? ExitCode.No : ExitCode.Ok;
  },
});

/** Routes that reach one server in one way share a session. */
function checkServer(
  group: readonly [CheckTarget, ...CheckTarget[]],
  flags: Flags,
  terminal: Terminal,
  signal: AbortSignal,
): Promise<Diagnostic[]> {
  const { url, password, ...login } = group[0].login;
  const options = connectOptions("check", url, { ...flags, ...login }, terminal, signal);
  const own = password === undefined ? {} : { password: () => Promise.resolve(password) };
  return withOpcuaSession({ ...options, ...own }, async (session) => {
    const found: (readonly Diagnostic[])[] = [];
    for (const { entry, route, browseRoot } of group) {
      const { diagnostics, checkedCount, unchecked } = await terminal.withProgress(`Checking ${entry.name}`, () =>
        checkRoute(session, entry, route, browseRoot),
      );
      found.push(diagnostics);
      terminal.note(
        printable(`Checked ${counted(checkedCount, "node")} of ${entry.name} against ${session.link.url}.`),
      );
      if (unchecked.length > 0)
        warn(`Not checked, since the route does not spell out their node: ${listed(unchecked)}.`, terminal);
    }
    return found.flat();
  });
}
