import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import { applyCall, planCall } from "../../../opcua/client/services/call.js";
import { callAsJson, renderCallOutcome, renderPlannedCall } from "../../../opcua/render/call.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption } from "../../flags.js";
import {
  addConnectionOptions,
  confirmOrRefuse,
  inSession,
  NODE_HELP,
  URL_HELP,
  type ConnectionFlags,
} from "../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly object?: string;
  readonly yes?: boolean;
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, method: string, args: string[]], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<method>", NODE_HELP)
        .argument("[args...]", "each in the type that the method states")
        .option("--object <node>", "the object to call it on, where several share the method")
        .option("-y, --yes", "call without asking")
        .addOption(formatOption("text", "json")),
    ),
  examples: [
    ["lot opcua call opc.tcp://127.0.0.1:4840 Plant/Line1/StartBatch B-1042 500", "see the arguments, then say yes"],
  ],
  async run([url, methodText, args], flags, terminal) {
    [methodText, flags.object ?? ""].forEach(checkNodeText);
    await inSession("call", url, flags, terminal, async (session) => {
      const plan = await planCall(session, methodText, args, flags.object);
      terminal.note(renderPlannedCall(plan));
      await confirmOrRefuse(`Call it on ${session.link.url}?`, flags, terminal);
      const outcome = await applyCall(session, plan);
      if (flags.format === "text") terminal.print(renderCallOutcome(outcome));
      else terminal.printJson(callAsJson(plan, outcome));
    });
    return ExitCode.Ok;
  },
});
