// The commands for a broker's env and secrets.
import { unquoted } from "../command-text.js";
import type { CommandHandler } from "../context.js";
import { failed, succeeded } from "../replies.js";

export const SETTING_COMMANDS: Readonly<Record<string, CommandHandler>> = {
  "-setEnv": setter("env", "Environment variable"),
  "-setSecret": setter("secrets", "Secret"),
  "-removeEnv": remover("env", "Environment variable"),
  "-removeSecret": remover("secrets", "Secret"),
  "-listEnv": (_, { store }) =>
    succeeded("Environment variables.", {
      data: { variables: [...store.env].map(([name, value]) => ({ name, value })) },
      sentence: ["Environment variables:", ...[...store.env].map(([name, value]) => `${name}=${value}`)].join("\n"),
    }),
  "-listSecrets": (_, { store }) =>
    succeeded("Secrets.", {
      data: { secrets: [...store.secrets.keys()] },
      sentence: ["Secrets:", ...store.secrets.keys()].join("\n"),
    }),
};

function setter(table: "env" | "secrets", word: string): CommandHandler {
  return (argument, { store }) => {
    const [, name, value] = /^([^\s=]+)=([^]*)$/.exec(argument) ?? [];
    if (name === undefined || value === undefined) return failed("Invalid format. Use: NAME=value");
    // Outside quotes, a value ends at its first space.
    store[table].set(name, value.startsWith('"') ? unquoted(value) : value.replace(/\s[^]*/, ""));
    return succeeded(`${word} '${name}' set successfully`);
  };
}

function remover(table: "env" | "secrets", word: string): CommandHandler {
  return (argument, { store }) => {
    const name = unquoted(argument);
    if (store[table].delete(name)) return succeeded(`${word} '${name}' removed successfully`);
    return failed(`${word} '${name}' not found.`);
  };
}
