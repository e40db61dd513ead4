import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import { applyWrite, planWrite } from "../../../opcua/client/write/write.js";
import {
  renderPlannedWrite,
  renderWriteOutcome,
  renderWriteQuestion,
  warningsAfterWrite,
  warningsBeforeWrite,
  writeAsJson,
} from "../../../opcua/render/write.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { formatOption, wholeNumber } from "../../flags.js";
import {
  addConnectionOptions,
  confirmOrRefuse,
  inSession,
  NODE_HELP,
  URL_HELP,
  type ConnectionFlags,
} from "../../opcua/connection.js";
import { warn } from "../../warn.js";

interface Flags extends ConnectionFlags {
  readonly index?: number;
  readonly yes?: boolean;
  readonly format: "text" | "json";
}

export default defineCommand<[url: string, node: string, value: string], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<node>", NODE_HELP)
        .argument("<value>", "in the node's own type; an array, or the members of a structure to change, as JSON")
        .option("--index <n>", "write only this element of an array, counted from 0", wholeNumber(0))
        .option("-y, --yes", "write without asking")
        .addOption(formatOption("text", "json")),
    ),
  examples: [
    [
      "lot opcua write opc.tcp://127.0.0.1:4840 Plant/Line1/Setpoint 72.5",
      "see the old and the new value, then say yes",
    ],
    ["lot opcua write opc.tcp://127.0.0.1:4840 'ns=2;s=Recipe' '[10, 20, 30]' --yes", "write an array from a script"],
    [`lot opcua write opc.tcp://127.0.0.1:4840 Filler/Recipe '{"Volume": 0.5}'`, "change one member of a structure"],
  ],
  async run([url, nodeText, valueText], flags, terminal) {
    checkNodeText(nodeText);
    await inSession("write", url, flags, terminal, async (session) => {
      const plan = await planWrite(session, nodeText, valueText, flags.index);
      terminal.note(renderPlannedWrite(plan));
      for (const message of warningsBeforeWrite(plan)) warn(message, terminal);
      await confirmOrRefuse(renderWriteQuestion(plan, session.link.url), flags, terminal);

      const outcome = await applyWrite(session, plan);
      if (flags.format === "json") terminal.printJson(writeAsJson(plan, outcome));
      else terminal.print(renderWriteOutcome(plan, outcome));
      for (const message of warningsAfterWrite(plan, outcome)) warn(message, terminal);
    });
    return ExitCode.Ok;
  },
});
