// The flags that every command which talks to a broker takes.
import { InvalidArgumentError, Option, type Command } from "commander";
import { LotError } from "../../base/errors.js";
import { counted, printable } from "../../base/text.js";
import { nameOf } from "../../broker/connect/address.js";
import { resolveBrokers, type Broker, type BrokerChoice } from "../../broker/connect/resolve-brokers.js";
import type { Timing } from "../../broker/session.js";
import type { ProjectFolder } from "../../deploy/project-folder.js";
import { durationOption, formatOption, repeatable } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";

export interface BrokerFlags extends BrokerChoice {
  readonly timeout?: number;
  readonly settle: number;
  readonly format: "pretty" | "json";
}

/** Adds the broker flags under a heading. Call it last, or later flags would be listed under that heading too. */
export function withBrokerFlags(
  command: Command,
  heading = "Which broker (else LOT_BROKER, else the .broker file):",
): Command {
  return command
    .addOption(formatOption("pretty", "json"))
    .optionsGroup(heading)
    .option("--broker <url>", "mqtt://, mqtts://, ws:// or wss://; repeatable", repeatable)
    .option("--target <name>", "a target of lot.config.json, or a glob; repeatable", repeatable)
    .option("--username <name>", "else LOT_USERNAME; the password is LOT_PASSWORD")
    .option("--ca <file>", "the certificate of a private authority")
    .option("--cert <file>", "a client certificate")
    .option("--key <file>", "its key")
    .addOption(new Option("--protocol <1|2>", "the broker's dialect (default: probe)").argParser(parseProtocol))
    .addOption(durationOption("--timeout <time>", "how long to wait for a reply (default: 15s)"))
    .addOption(durationOption("--settle <time>", "the broker's republishing cycle", "9s"));
}

function parseProtocol(text: string): 1 | 2 {
  if (text === "1" || text === "2") return text === "1" ? 1 : 2;
  throw new InvalidArgumentError("Give 1 for broker 1.x, or 2 for broker 2.x.");
}

export function timingOf({ timeout, settle }: BrokerFlags): Timing {
  const timing = { timeoutMs: timeout ?? 15_000, isTimeoutDefault: timeout === undefined, settleMs: settle };
  if (timing.timeoutMs > 0 && settle > 0) return timing;
  throw new LotError("usage", "--timeout and --settle must be longer than 0.");
}

export function chooseBrokers(
  choice: BrokerChoice,
  { root, settings }: ProjectFolder,
  terminal: Terminal,
): Promise<Broker[]> {
  return resolveBrokers(choice, {
    targets: settings.targets,
    folders: [root, process.cwd()],
    env: process.env,
    warn: (message) => {
      warn(message, terminal);
    },
    askPassword: terminal.isInteractive ? (question) => terminal.askSecret(printable(question)) : undefined,
  });
}

export async function chooseOneBroker(
  choice: BrokerChoice,
  folder: ProjectFolder,
  terminal: Terminal,
): Promise<Broker> {
  const brokers = await chooseBrokers(choice, folder, terminal);
  const [broker] = brokers;
  if (broker && brokers.length === 1) return broker;
  throw new LotError("usage", `This command takes one broker, and ${brokers.length} are named.`);
}

/** Says where lot is about to send a login, since the address may come from a file in a cloned repository. */
export function announce(brokers: readonly Broker[], terminal: Terminal): void {
  const [broker] = brokers;
  if (!broker) return;
  const login = broker.username === undefined ? "" : ` as ${broker.username}`;
  const where =
    brokers.length > 1
      ? counted(brokers.length, "broker")
      : `${nameOf(broker)}${broker.name ? ` (${broker.url})` : ""}${login}`;
  terminal.note(terminal.noteStyle.dim(printable(`Connecting to ${where}…`)));
}

/** Throws unless the user agrees. */
export async function requireYes(question: string, yes: boolean | undefined, terminal: Terminal): Promise<void> {
  if (yes || (await terminal.confirm(printable(question)))) return;
  if (terminal.isInteractive) throw new LotError("refused", "Declined. Nothing was sent.");
  throw new LotError(
    "refused",
    "A change to a broker needs a yes, and there is no terminal to ask in. Nothing was sent.",
    {
      hint: "Add --yes.",
    },
  );
}
