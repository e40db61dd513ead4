import { resolve } from "node:path";
import { LotError } from "../../base/errors.js";
import { counted, oneLine, renderJson, someOf } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { Connection, type OutgoingMessage } from "../../broker/connect/connection.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { loadProjectFolder } from "../../deploy/project-folder.js";
import { isSandbox, publishAndWatch } from "../../inspect/publish.js";
import { reachOf } from "../../inspect/reach.js";
import { checkFilter, receivedMessageOf, renderMessage } from "../../inspect/watch-messages.js";
import { projectForTarget } from "../../project/target-project.js";
import type { Qos } from "../../syntax/tree/tree.js";
import { loadProject } from "../../workspace/load-project.js";
import { checkSize, loadBytes } from "../../workspace/text-file.js";
import {
  announce,
  chooseOneBroker,
  requireYes,
  timingOf,
  withBrokerFlags,
  type BrokerFlags,
} from "../broker/broker-flags.js";
import { checkTopic } from "../check-topic.js";
import { defineCommand } from "../define-command.js";
import { ExitCode } from "../exit-code.js";
import { durationOption, repeatable, wholeNumber } from "../flags.js";
import type { Terminal } from "../terminal.js";

interface Flags extends BrokerFlags {
  readonly file?: string;
  readonly retain?: true;
  readonly qos: Qos;
  readonly watch?: string[];
  readonly for: number;
  readonly yes?: true;
}

const LONGEST_PAYLOAD_SHOWN = 200;
const MOST_NAMES_SHOWN = 20;

export default defineCommand<[topic: string, payload: string | undefined], Flags>({
  configure: (command) =>
    withBrokerFlags(
      command
        .argument("<topic>", "one topic, with no wildcard")
        .argument("[payload]", "text, or - for standard input (default: nothing)")
        .option("--file <file>", "send this file's bytes")
        .option("--retain", "have the broker keep it for later subscribers")
        .option("--qos <level>", "0, 1 or 2; at 0 the broker does not acknowledge it", wholeNumber(0, 2), 1)
        .option("--watch <filter>", "print what is then published there (repeatable)", repeatable)
        .addOption(durationOption("--for <time>", "how long to watch", "2s"))
        .option("-y, --yes", "do not ask"),
    ),
  examples: [
    ['lot publish sensors/oven1/raw 95 --watch "alerts/#" --target depot', "send a reading, and see the answer"],
    ["lot publish config/recipe --file recipe.json --retain --broker mqtt://127.0.0.1:1883", "retain a file's content"],
  ],
  async run([topic, text], flags, terminal) {
    const { watch: filters = [], retain = false, qos } = flags;
    checkTopic(topic);
    filters.forEach(checkFilter);
    const message = { topic, payload: await payloadOf(text, flags.file, terminal), retain, qos };
    const broker = await chooseOneBroker(flags, loadProjectFolder(), terminal);
    const interrupted = terminal.interruption();
    announce([broker], terminal);
    const connection = await Connection.open(broker, timingOf(flags).timeoutMs, interrupted);
    try {
      if (!flags.yes && !(await isSandbox(connection, broker))) {
        terminal.note(renderWarning(message, broker));
        await requireYes(`Publish it on ${nameOf(broker)}?`, false, terminal);
      }
      await publishAndWatch(connection, broker, message, {
        filters,
        forMs: flags.for,
        signal: AbortSignal.any([interrupted, terminal.outputClosed]),
        onSent() {
          const bytes = message.payload.length;
          terminal.note(oneLine(`Sent ${counted(bytes, "byte")} on ${topic}.`));
          if (flags.format === "json" && filters.length === 0)
            terminal.printJson({ url: broker.url, topic, bytes, retain, qos });
        },
        onMessage(heard) {
          terminal.printEvent(flags.format === "json" ? renderJson(heard, 0) : renderMessage(heard, terminal.style));
        },
      });
    } finally {
      connection.close();
    }
    return interrupted.aborted ? ExitCode.Interrupted : ExitCode.Ok;
  },
});

async function payloadOf(text: string | undefined, file: string | undefined, terminal: Terminal): Promise<Buffer> {
  if (file !== undefined && text !== undefined) throw new LotError("usage", "Give a payload or --file, not both.");
  if (file !== undefined) return loadBytes(resolve(file));
  const bytes = text === "-" ? await terminal.readInput() : Buffer.from(text ?? "");
  checkSize(bytes.length, "The payload");
  return bytes;
}

function renderWarning({ topic, payload, retain }: OutgoingMessage, broker: Broker): string {
  const { payload: text, encoding } = receivedMessageOf({ topic, payload, isRetained: retain });
  const isShown = !encoding && text !== "" && text.length <= LONGEST_PAYLOAD_SHOWN;
  const kept = retain ? (payload.length === 0 ? ", which clears the retained message" : ", retained") : "";
  const what = `${topic}  ${isShown ? text : `(${counted(payload.length, "byte")})`}${kept}`;
  return [what, reachIn(topic, broker)].map(oneLine).join("\n");
}

function reachIn(topic: string, { target }: Broker): string {
  const others = "Other clients and definitions may act on it too.";
  try {
    const { outside, definitions } = reachOf(projectForTarget(loadProject([]).project, target ?? {}), topic);
    if (outside.length > 0) return `By the project here, it can reach ${someOf(outside, MOST_NAMES_SHOWN)}. ${others}`;
    if (definitions.length === 0) return "No project here reads this topic, so lot cannot tell what it sets off.";
    return `By the project here, it reaches ${someOf(definitions)}, and no tag or table. ${others}`;
  } catch (error) {
    if (error instanceof LotError) return `lot cannot tell what it sets off. ${error.message}`;
    throw error;
  }
}
