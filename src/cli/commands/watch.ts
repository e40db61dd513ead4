import { LotError } from "../../base/errors.js";
import { closestWord } from "../../base/near-miss.js";
import { oneLine, printable, renderJson, someOf } from "../../base/text.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { checkFilter, watchMessages, type ReceivedMessage } from "../../inspect/watch-messages.js";
import type { Entry } from "../../project/project.js";
import { loadProject } from "../../workspace/load-project.js";
import { announce, chooseOneBroker, timingOf, withBrokerFlags, type BrokerFlags } from "../broker/broker-flags.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption } from "../flags.js";
import type { Terminal } from "../terminal.js";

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
      localRoute: localRouteNamed(subject, terminal),
      onSubscribed(filters) {
        terminal.note(printable(`Watching ${someOf(filters)} on ${broker.url}`));
      },
      onMessage(message) {
        terminal.print(flags.format === "json" ? renderJson(message, 0) : renderMessage(message, terminal));
      },
    });
    return interrupted.aborted ? ExitCode.Interrupted : ExitCode.Ok;
  },
});

function localRouteNamed(name: string, terminal: Terminal): string | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const routes = localRoutes();
  const route = routes.find((each) => each.name === name);
  if (route) return route.source;
  // A mistyped route would otherwise look like a silent PLC.
  const near = closestWord(
    name,
    routes.map((each) => each.name),
  );
  const note = `The project has no route \`${name}\`. Unless the broker has one, this follows only the topic of that name.`;
  terminal.note(printable(near === undefined ? note : `${note} Did you mean \`${near}\`?`));
  return undefined;
}

function localRoutes(): Entry[] {
  try {
    return loadProject([]).project.entries.filter(({ kind }) => kind === "route");
  } catch (error) {
    if (error instanceof LotError) return [];
    throw error;
  }
}

function renderMessage({ time, topic, payload, encoding, retained }: ReceivedMessage, { style }: Terminal): string {
  const marks = [retained && " (retained)", encoding && ` (${encoding})`].filter(Boolean).join("");
  return `${style.dim(time.slice(11, 23))} ${style.cyan(oneLine(topic))} ${oneLine(payload)}${style.dim(marks)}`;
}
