import { oneLine } from "../../../base/text.js";
import { applyCall, planCall, type NamedValue } from "../../../opcua/client/services/call.js";
import { pathText } from "../../../opcua/client/nodes/crawl.js";
import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import { typeNameOf } from "../../../opcua/client/nodes/variables.js";
import { renderTable } from "../../../opcua/render/table.js";
import { renderReading } from "../../../opcua/render/value.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption } from "../../flags.js";
import {
  addConnectionOptions,
  inSession,
  NODE_HELP,
  confirmOrRefuse,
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
      const { method, objectId, inputs } = plan;
      terminal.note(
        [oneLine(`${pathText(method)} (${method.nodeId}, on ${objectId})`), ...renderValues(inputs)].join("\n"),
      );
      await confirmOrRefuse(`Call it on ${session.link.url}?`, flags, terminal);
      const { status, outputs } = await applyCall(session, plan);
      if (flags.format === "text") terminal.print([`Called: ${status}.`, ...renderValues(outputs)].join("\n"));
      else {
        const records = outputs.map(({ name, dataType, reading }) => ({
          name,
          dataType: dataType.name,
          value: reading.value,
          status: reading.status,
        }));
        terminal.printJson({ nodeId: method.nodeId, status, outputs: records });
      }
    });
    return ExitCode.Ok;
  },
});

function renderValues(values: readonly NamedValue[]): string[] {
  return renderTable(
    values.map((value) => [`  ${value.name}`, renderReading(value.reading, value), typeNameOf(value) ?? ""]),
  );
}
