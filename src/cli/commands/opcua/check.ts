import { Option } from "commander";
import { counted, listed, printable } from "../../../base/text.js";
import { isAllowedVariable } from "../../../broker/connect/allowed.js";
import { renderReport, REPORT_FORMATS, type ReportFormat } from "../../../lint/report/index.js";
import { countBySeverity } from "../../../lint/severity.js";
import {
  checkAgainstNodeset,
  checkRoutes,
  type CheckRoutesOptions,
} from "../../../opcua/mapping/check/check-routes.js";
import { loadNodeset } from "../../../opcua/nodeset/load-nodeset.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode, worstExitCodeOf } from "../../exit-code.js";
import { formatOption, repeatable, wholeNumber } from "../../flags.js";
import { openNodeset } from "../../opcua/address-space.js";
import {
  abortOnInterrupt,
  addConnectionOptions,
  connectOptions,
  type ConnectionFlags,
} from "../../opcua/connection.js";
import { matchingPaths } from "../../path-arguments.js";
import { VERSION } from "../../version.js";
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly endpoint?: string;
  readonly nodeset?: string;
  readonly route?: string[];
  readonly maxWarnings?: number;
  readonly format: ReportFormat;
}

export default defineCommand<[paths: string[]], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("[paths...]", "files or folders (default: the project)", matchingPaths)
        .option("--endpoint <url>", "check against this server, not the one that each route names")
        .addOption(
          new Option("--nodeset <file>", "check against this NodeSet2 file, and connect to nothing").conflicts(
            "endpoint",
          ),
        )
        .option("--route <name>", "check only this route; repeatable", repeatable)
        .option("--max-warnings <count>", "fail with more warnings than this", wholeNumber(0))
        .addOption(formatOption(...REPORT_FORMATS)),
    ),
  hasOutputFile: true,
  examples: [
    ["lot opcua check", "check every OPC UA route of the project against its PLC"],
    ["lot opcua check line1.lot --endpoint opc.tcp://127.0.0.1:4840", "check one against a test rig"],
    ["lot opcua check --nodeset PLC_1.xml", "check against the PLC's export, as in CI"],
  ],
  async run([paths], flags, terminal) {
    const interrupted = flags.nodeset === undefined ? abortOnInterrupt(terminal) : new AbortController();
    const options: CheckRoutesOptions = {
      ...flags,
      hasPassword: process.env.LOT_OPCUA_PASSWORD !== undefined,
      lookup: (store, name) => (store === "env" ? variableForRoute(name) : undefined),
      connectOptions: (url, login) =>
        connectOptions("check", url, { ...flags, ...login }, terminal, interrupted.signal),
      withProgress: terminal.withProgress,
      onChecked(name, source, { checkedCount, unchecked, untyped }) {
        terminal.note(printable(`Checked ${counted(checkedCount, "node")} of ${name} against ${source}.`));
        if (unchecked.length > 0)
          warn(`Not checked, since the route does not spell out their node: ${listed(unchecked)}.`, terminal);
        if (untyped.length > 0) warn(`The type is not known, and so not checked, of: ${listed(untyped)}.`, terminal);
      },
    };
    const nodeset = flags.nodeset === undefined ? undefined : await loadNodeset(flags.nodeset);
    if (nodeset) openNodeset(nodeset, terminal);
    const { diagnostics, fileCount, errors } = await (nodeset
      ? checkAgainstNodeset(paths, nodeset, options)
      : checkRoutes(paths, options));
    // If nothing was checked, a report without findings would read as a pass.
    if (fileCount > 0)
      terminal.print(renderReport(flags.format, { diagnostics, fileCount, toolVersion: VERSION }, terminal.style));
    errors.forEach(terminal.reportError);
    if (errors.length > 0) return worstExitCodeOf(errors);
    const { error, warning } = countBySeverity(diagnostics);
    return error > 0 || warning > (flags.maxWarnings ?? Infinity) ? ExitCode.No : ExitCode.Ok;
  },
});

/** A route may name any variable, and an error may repeat its value. An unlisted one counts only if it holds an endpoint. */
function variableForRoute(name: string): string | undefined {
  const value = process.env[name];
  return isAllowedVariable(name) || value?.startsWith("opc.tcp://") ? value : undefined;
}
