import { probe } from "../../../opcua/client/probe.js";
import { renderProbeConfig, renderProbe } from "../../../opcua/render/probe.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption } from "../../flags.js";
import {
  addConnectionOptions,
  connectOptions,
  abortOnInterrupt,
  URL_HELP,
  type ConnectionFlags,
} from "../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly format: "text" | "json";
}

export default defineCommand<[url: string], Flags>({
  configure: (command) =>
    addConnectionOptions(command.argument("<url>", URL_HELP).addOption(formatOption("text", "json"))),
  examples: [
    ["lot opcua probe opc.tcp://127.0.0.1:4840", "see what a server offers"],
    ["lot opcua probe opc.tcp://127.0.0.1:4840 --username operator", "try a login, and get the OPCUA_CONFIG for it"],
  ],
  async run([url], flags, terminal) {
    const { probe: found, failure } = await probe(
      connectOptions("probe", url, flags, terminal, abortOnInterrupt(terminal).signal),
    );
    if (flags.format === "json")
      terminal.printJson({ ...found, config: renderProbeConfig(found), error: failure?.message });
    else terminal.print(renderProbe(found, terminal.style));
    if (failure) throw failure;
    return ExitCode.Ok;
  },
});
