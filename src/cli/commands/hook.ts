import { errorMessage } from "../../base/errors.js";
import { renderJson } from "../../base/text.js";
import { parseEditEvent } from "../../lint/hook/event.js";
import { feedbackOn } from "../../lint/hook/feedback.js";
import { decodeBytes } from "../../source/encoding.js";
import { Workspace } from "../../workspace/workspace.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { tuneV8For } from "../tune-v8.js";
import { warn } from "../warn.js";

// To an assistant, exit code 2 means "block", so this command exits 0 whatever it is given.
export default defineCommand({
  configure: (command) => command.allowUnknownOption().allowExcessArguments(),
  examples: [
    ["lot hook", "what an assistant runs after each edit, with its JSON event on standard input"],
    ["lot init --hooks claude,cursor,copilot", "have these assistants run it"],
  ],
  async run(_args, _flags, terminal) {
    if (terminal.isInteractive) {
      terminal.note("`lot hook` reads an assistant's event from standard input. `lot init --hooks` sets that up.");
      return ExitCode.Ok;
    }
    try {
      const event = parseEditEvent(decodeBytes(await terminal.readInput(), "The event").text);
      const feedback = event && feedbackOn(event, new Workspace(tuneV8For));
      if (event && feedback !== undefined) terminal.print(renderJson(event.answerWith(feedback), 0));
    } catch (error) {
      warn(errorMessage(error), terminal);
    }
    return ExitCode.Ok;
  },
});
