import { isDeepStrictEqual } from "node:util";
import { oneLine } from "../../../base/text.js";
import { pathText } from "../../../opcua/client/nodes/crawl.js";
import { nodeRecordOf } from "../../../opcua/client/nodes/listing.js";
import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import { typeNameOf } from "../../../opcua/client/nodes/variables.js";
import { applyWrite, planWrite } from "../../../opcua/client/services/write.js";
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
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly yes?: boolean;
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, node: string, value: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<node>", NODE_HELP)
        .argument("<value>", "in the node's own type; an array as JSON")
        .option("-y, --yes", "write without asking")
        .addOption(formatOption("text", "json")),
    ),
  examples: [
    [
      "lot opcua write opc.tcp://127.0.0.1:4840 Plant/Line1/Setpoint 72.5",
      "see the old and the new value, then say yes",
    ],
    ["lot opcua write opc.tcp://127.0.0.1:4840 'ns=2;s=Recipe' '[10, 20, 30]' --yes", "write an array from a script"],
  ],
  async run([url, nodeText, valueText], flags, terminal) {
    checkNodeText(nodeText);
    await inSession("write", url, flags, terminal, async (session) => {
      const plan = await planWrite(session, nodeText, valueText);
      const { variable, wanted } = plan;
      const { node, range, reading: before } = variable;
      terminal.note(oneLine(`${pathText(node)} (${node.nodeId}, ${typeNameOf(variable) ?? ""})`));
      terminal.note(
        renderTable([
          ["  old", renderReading(before, variable)],
          ["  new", renderReading(wanted, variable)],
        ]).join("\n"),
      );
      if (range && typeof wanted.value === "number" && (wanted.value < range.low || wanted.value > range.high)) {
        warn(`The new value lies outside the node's normal range, ${range.low} to ${range.high}.`, terminal);
      }
      await confirmOrRefuse(`Write it to ${session.link.url}?`, flags, terminal);

      const reading = await applyWrite(session, plan);
      if (flags.format === "json") {
        terminal.printJson({
          nodes: [
            { ...nodeRecordOf(node, { ...variable, reading }), before: before?.value ?? null, written: wanted.value },
          ],
        });
      } else terminal.print(oneLine(`Written. It now reads ${renderReading(reading, variable)}.`));
      if (!isDeepStrictEqual(reading.value, wanted.value)) {
        warn(
          "That is not the value that was written. The PLC may apply it later, or its program may have set it again.",
          terminal,
        );
      }
    });
    return ExitCode.Ok;
  },
});
