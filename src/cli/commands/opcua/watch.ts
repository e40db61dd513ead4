import { Chalk } from "chalk";
import { LONGEST_TIMEOUT_MS } from "../../../base/duration.js";
import { LotError } from "../../../base/errors.js";
import { printable } from "../../../base/text.js";
import { checkNodeText } from "../../../opcua/client/nodes/resolve.js";
import { watchNodes, type WatchEvent } from "../../../opcua/client/watch/watch.js";
import { renderEvent, type WatchFormat } from "../../../opcua/render/watch.js";
import { streamToFile } from "../../../workspace/stream-file.js";
import { defineCommand } from "../../define-command.js";
import { ExitCode } from "../../exit-code.js";
import { durationOption, formatOption } from "../../flags.js";
import {
  addConnectionOptions,
  connectOptions,
  NODE_HELP,
  abortOnInterrupt,
  URL_HELP,
  type ConnectionFlags,
} from "../../opcua/connection.js";

interface Flags extends ConnectionFlags {
  readonly every: number;
  readonly for?: number;
  readonly poll?: boolean;
  readonly output?: string;
  readonly force?: boolean;
  readonly format: WatchFormat;
}

const TIME_IS_UP = new LotError("interrupted", "The time is up.");

export default defineCommand<[url: string, nodes: string[]], Flags>({
  configure: (command) =>
    addConnectionOptions(
      command
        .argument("<url>", URL_HELP)
        .argument("<nodes...>", `${NODE_HELP}; a folder stands for the variables under it`)
        .addOption(durationOption("--every <time>", "how often the server should sample", "250ms"))
        .addOption(durationOption("--for <time>", "stop after this long"))
        .option("--poll", "read at each interval, and make no subscription")
        .option("-o, --output <file>", "write the changes here, not to standard output")
        .option("--force", "overwrite that file")
        .addOption(formatOption("text", "json", "csv")),
    ),
  examples: [
    ["lot opcua watch opc.tcp://127.0.0.1:4840 Plant/Line1/Speed Plant/Line1/State", "print each change"],
    ["lot opcua watch opc.tcp://127.0.0.1:4840 Plant/Line1 --format csv -o line1.csv", "log a whole folder"],
    [
      "lot opcua watch opc.tcp://127.0.0.1:4840 'ns=2;i=7' --for 1m --format json",
      "record a minute, one JSON document a line",
    ],
  ],
  async run([url, texts], flags, terminal) {
    texts.forEach(checkNodeText);
    if (flags.every === 0) throw new LotError("usage", "--every must be more than 0.");
    const toFile = flags.output === undefined || flags.output === "-" ? undefined : streamToFile(flags.output, flags);
    const [write, style] = toFile ? [toFile, new Chalk({ level: 0 })] : [terminal.printEvent, terminal.style];
    let count = 0;
    const stop = abortOnInterrupt(terminal);
    let timer: NodeJS.Timeout | undefined;
    function onEvent(event: WatchEvent): void {
      if (event.kind === "remark") terminal.note(printable(event.text));
      else write(renderEvent(event, flags.format, style, count++ === 0));
      // The time counts from the first value, so that even a short watch shows one.
      if (event.kind === "value" && flags.for !== undefined) {
        timer ??= setTimeout(stop.abort.bind(stop, TIME_IS_UP), Math.min(flags.for, LONGEST_TIMEOUT_MS)).unref();
      }
    }
    const options = connectOptions("watch", url, flags, terminal, stop.signal);
    const { isUp } = await watchNodes(texts, { ...options, intervalMs: flags.every, polls: flags.poll, onEvent });
    if (stop.signal.reason !== TIME_IS_UP && !terminal.outputClosed.aborted) return ExitCode.Interrupted;
    return isUp ? ExitCode.Ok : ExitCode.Unreachable;
  },
});
