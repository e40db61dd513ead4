import { explanationIndex, explanationsOf, renderExplanations, renderIndex } from "../../lint/explain.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { formatOption } from "../flags.js";

export default defineCommand<[words: string[]], { readonly format: "pretty" | "json" }>({
  configure: (command) =>
    command
      .argument("[term...]", "a keyword, kind, route type, setting or rule id, in any letter case (default: an index)")
      .addOption(formatOption("pretty", "json")),
  examples: [
    ["lot explain KEEP TOPIC", "see what a statement does, with an example and its traps"],
    ["lot explain MODBUS_TCP", "see a whole route of that type, and its settings"],
    ["lot explain OPCUA.AUTH_MODE", "look up one setting"],
  ],
  run([words], { format }, terminal) {
    const term = words.join(" ").trim();
    const entries = term === "" ? explanationIndex() : explanationsOf(term);
    if (format === "json") terminal.printJson({ entries });
    else terminal.print((term === "" ? renderIndex : renderExplanations)(entries, terminal.style));
    return Promise.resolve(ExitCode.Ok);
  },
});
