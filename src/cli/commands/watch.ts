import { printable, renderJson, someOf } from "../../base/text.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { localRouteNamed } from "../../inspect/local-route.js";
import { checkFilter, renderMessage, watchMessages } from "../../inspect/watch-messages.js";
import { announce, chooseOneBroker, timingOf, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption } from "../flags.js";

export default defineCommand<[string], BrokerFlags & { for?: number }>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("<filter>", "a topic filter, or the name of a route")
        .addOption(durationOption("--for <time>", "end after this long")),
    ),
  examples: [
    ['lot watch "alerts/#" --target depot', "see that a deploy works"],
    ["lot watch PressLine --for 5s --format json", "a route's tags, events and status, one JSON object a line"],
  ],
  async run([subject], flags, terminal) {
    checkFilter(subject);
    const broker = await chooseOneBroker(flags, loadProjectFolder(), terminal);
    const interrupted = terminal.interruption();
    announce([broker], terminal);
    await watchMessages(broker, subject, {
      timeoutMs: timingOf(flags).timeoutMs,
      forMs: flags.for,
      signal: AbortSignal.any([interrupted, terminal.outputClosed]),
      localRoute: localRouteNamed(subject, terminal.note),
      onSubscribed(filters) {
        terminal.note(printable(`Watching ${someOf(filters)} on ${broker.url}`));
      },
      onMessage(message) {
        terminal.printEvent(flags.format === "json" ? renderJson(message, 0) : renderMessage(message, terminal.style));
      },
    });
    return interrupted.aborted ? ExitCode.Interrupted : ExitCode.Ok;
  },
});
