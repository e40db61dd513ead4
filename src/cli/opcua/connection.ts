// The flags that every OPC UA client command takes, and the questions that connecting may ask.
import { InvalidArgumentError, Option, type Command } from "commander";
import { LotError } from "../../base/errors.js";
import { withoutCredentials } from "../../base/secrets.js";
import { renderTable } from "../../base/table.js";
import { printable } from "../../base/text.js";
import { withOpcuaSession, type ConnectOptions } from "../../opcua/client/connection/connect.js";
import type { OpcuaSession } from "../../opcua/client/connection/session.js";
import { MODES, POLICIES } from "../../opcua/client/security/policies.js";
import { onLibraryLog } from "../../opcua/library.js";
import { certificateRows } from "../../opcua/render/probe.js";
import { durationOption } from "../flags.js";
import type { Terminal } from "../terminal.js";
import { warn } from "../warn.js";
import { isFileArgument } from "./file-argument.js";

export interface ConnectionFlags extends Pick<
  ConnectOptions,
  "username" | "policy" | "mode" | "cert" | "key" | "userCert" | "userKey" | "trust"
> {
  readonly timeout: number;
}

export const URL_HELP = "the server, such as opc.tcp://127.0.0.1:4840";
export const NODE_HELP = "a NodeId ('ns=2;s=Name', 'nsu=URI;s=Name') or a browse path (Objects/Plant/Line1)";

export function addConnectionOptions(command: Command): Command {
  return command
    .optionsGroup("Connecting:")
    .option("--username <name>", "log in as this user, with the password in LOT_OPCUA_PASSWORD or from a prompt")
    .addOption(namedOption("--policy <policy>", "the security policy, if not the strongest", POLICIES))
    .addOption(namedOption("--mode <mode>", "the security mode, if not the strongest", MODES))
    .option("--trust <fingerprint>", "trust the server's certificate if it has this SHA-1 or SHA-256")
    .option("--cert <file>", "the client certificate, in place of lot's own")
    .option("--key <file>", "its private key")
    .addOption(new Option("--user-cert <file>", "log in with this certificate").conflicts("username"))
    .option("--user-key <file>", "its private key")
    .addOption(durationOption("--timeout <time>", "how long to wait for each answer", "15s"));
}

/** Runs `work` in one session, which is closed on every way out. */
export function inSession<Result>(
  command: string,
  url: string,
  flags: ConnectionFlags,
  terminal: Terminal,
  work: (session: OpcuaSession) => Promise<Result>,
): Promise<Result> {
  return withOpcuaSession(connectOptions(command, url, flags, terminal, abortOnInterrupt(terminal).signal), work);
}

/**
 * A controller that aborts on Ctrl-C, SIGTERM, a hang-up or a closed pipe, so that the session can be closed before
 * exit.
 */
export function abortOnInterrupt(terminal: Terminal): AbortController {
  const controller = new AbortController();
  const stop = (): void => {
    controller.abort(new LotError("interrupted", "Interrupted."));
  };
  const interruption = terminal.interruption(() => "The session stays open on the server until it times out.");
  for (const signal of [interruption, terminal.outputClosed]) signal.addEventListener("abort", stop);
  return controller;
}

export function connectOptions(
  command: string,
  url: string,
  flags: ConnectionFlags,
  terminal: Terminal,
  signal: AbortSignal,
): ConnectOptions {
  if (isFileArgument(url)) {
    throw new LotError("usage", `\`${withoutCredentials(url)}\` names a file, not a server.`, {
      hint: "For a host of that name, put opc.tcp:// before it. `lot opcua serve` makes a server of a NodeSet.",
    });
  }
  if (flags.timeout === 0) throw new LotError("usage", "--timeout must be more than 0.");
  if (process.env.LOT_DEBUG) {
    onLibraryLog((text) => {
      terminal.note(printable(text));
    });
  }
  if (terminal.isInteractive)
    terminal.note(terminal.noteStyle.dim(`Connecting to ${printable(withoutCredentials(url))}`));
  let password: Promise<string> | undefined;
  return {
    ...flags,
    url,
    signal,
    name: `lot opcua ${command}`,
    timeoutMs: flags.timeout,
    password: () => (password ??= askPassword(flags.username ?? "", terminal)),
    confirmTrust: (certificate, server) => {
      if (!terminal.isInteractive) return Promise.resolve(false);
      terminal.note(`${printable(server.text)} shows a certificate that is not trusted yet:`);
      terminal.note(renderTable(certificateRows(certificate).map(([label, text]) => [`  ${label}`, text])).join("\n"));
      return terminal.confirm("Do the server's own tools show the same fingerprint? Trust it from now on?");
    },
    warn: (text) => {
      warn(text, terminal);
    },
  };
}

/** Returns only after a yes, or with `--yes`. */
export async function confirmOrRefuse(
  question: string,
  { yes }: { readonly yes?: boolean },
  terminal: Terminal,
): Promise<void> {
  if (yes || (await terminal.confirm(printable(question)))) return;
  throw new LotError("refused", "Nothing was sent.", {
    hint: terminal.isInteractive ? undefined : "There is no terminal to ask in. Add --yes to go ahead.",
  });
}

async function askPassword(username: string, terminal: Terminal): Promise<string> {
  const password = process.env.LOT_OPCUA_PASSWORD;
  if (password !== undefined) return password;
  if (terminal.isInteractive) return terminal.askSecret(`Password for ${printable(username)}:`);
  throw new LotError("usage", `There is no password for user \`${username}\`, and no terminal to ask in.`, {
    hint: "Set LOT_OPCUA_PASSWORD.",
  });
}

/**
 * An option with fixed choices, which it accepts in any letter case and with or without underscores, since tools differ
 * in both.
 */
function namedOption(flags: string, description: string, names: readonly string[]): Option {
  const fold = (name: string): string => name.replace(/[_&-]|and/gi, "").toLowerCase();
  return new Option(flags, description).choices(names).argParser((text) => {
    const name = names.find((each) => fold(each) === fold(text));
    if (name === undefined) throw new InvalidArgumentError(`Allowed choices are ${names.join(", ")}.`);
    return name;
  });
}
