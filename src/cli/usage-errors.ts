import type { Command } from "commander";
import { maskSecrets } from "../base/secrets.js";
import { printable } from "../base/text.js";

/** The option's name, whatever was joined to it, and commander's guess. */
const UNKNOWN_OPTION = /^error: unknown option '(--[\w-]*|-.)[^]*?'(\n\(Did you mean .*\))?\n$/;

/** Keeps commander from repeating a password that was typed into the command line. */
export function withMaskedErrors(command: Command): Command {
  return command.configureOutput({
    outputError(message, write) {
      const [, flag, guess = ""] = UNKNOWN_OPTION.exec(message) ?? [];
      if (flag === undefined) write(printable(maskSecrets(message)));
      else if (command.options.some(({ long }) => long === flag))
        write(`error: option '${flag}' takes no value here\n`);
      else write(`error: unknown option '${flag}'${guess}\n`);
    },
  });
}
