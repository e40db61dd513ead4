// The commands for a broker's env and secrets.
import { unquoted } from "./command-text.js";
import type { Handler } from "./context.js";
import { failed, succeeded } from "./replies.js";

export const SETTING_COMMANDS: Readonly<Record<string, Handler>> = {
  "-setEnv": setter("env", "Environment variable"),
  "-setSecret": setter("secrets", "Secret"),
  "-removeEnv": remover("env", "Environment variable"),
  "-removeSecret": remover("secrets", "Secret"),
  "-listEnv": (_, { holdings }) =>
    succeeded("Environment variables.", {
      data: { variables: [...holdings.env].map(([name, value]) => ({ name, value })) },
      sentence: ["Environment variables:", ...[...holdings.env].map(([name, value]) => `${name}=${value}`)].join("\n"),
    }),
  "-listSecrets": (_, { holdings }) =>
    succeeded("Secrets.", {
      data: { secrets: [...holdings.secrets.keys()] },
      sentence: ["Secrets:", ...holdings.secrets.keys()].join("\n"),
    }),
};

function setter(store: "env" | "secrets", word: string): Handler {
  return (argument, { holdings }) => {
    const [, name, value] = /^([^\s=]+)=([^]*)$/.exec(argument) ?? [];
    if (name === undefined || value === undefined) return failed("Invalid format. Use: NAME=value");
    // Outside quotes, a value ends at its first space.
    holdings[store].set(name, value.startsWith('"') ? unquoted(value) : value.replace(/\s[^]*/, ""));
    return succeeded(`${word} '${name}' set successfully`);
  };
}

function remover(store: "env" | "secrets", word: string): Handler {
  return (argument, { holdings }) => {
    const name = unquoted(argument);
    if (holdings[store].delete(name)) return succeeded(`${word} '${name}' removed successfully`);
    return failed(`${word} '${name}' not found.`);
  };
}
