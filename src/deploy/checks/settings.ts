// The env values and secrets that a target sets, and those that definitions read.
import { commandFlagIn } from "../../base/command-flags.js";
import { LotError } from "../../base/errors.js";
import { isEncrypted, nameOf } from "../../broker/connect/address.js";
import type { Broker } from "../../broker/connect/resolve-brokers.js";
import { isPlainValue } from "../../broker/protocol/command.js";
import { itemKeyOf, type BrokerItem } from "../../broker/protocol/item.js";
import type { Snapshot } from "../../broker/protocol/snapshot.js";
import { describeItem, type DesiredItem } from "../plan/change.js";
import { refusal, warning, type Concern } from "./concern.js";

const READ = /\bGET\s+(ENV|SECRET)\s+"(\w+)"(?!\s*\+)|\{(env|secret)\.(\w+)\}/g;
const KEPT = /\bKEEP\s+(ENV|SECRET)\s+"(\w+)"/g;

export function settingsOf({ target }: Broker): BrokerItem[] {
  return [
    ...Object.keys(target?.env ?? {}).map((name): BrokerItem => ({ kind: "env", name })),
    ...Object.keys(target?.secrets ?? {}).map((name): BrokerItem => ({ kind: "secret", name })),
  ];
}

export function settingsReadBy({ kind, source }: DesiredItem): BrokerItem[] {
  return kind === "python" ? [] : itemsIn(source, READ);
}

function itemsIn(source: string, pattern: RegExp): BrokerItem[] {
  return [...source.matchAll(pattern)].map(([, word, name, inlineWord, inlineName]) => ({
    kind: (word ?? inlineWord)?.toLowerCase() === "env" ? "env" : "secret",
    name: name ?? inlineName ?? "",
  }));
}

/**
 * The target's env values, and those of its secrets that the broker lacks. An existing secret is kept, since an action
 * may have rotated it.
 */
export function wantedSettings(
  broker: Broker,
  snapshot: Snapshot,
  variables: Readonly<Record<string, string | undefined>>,
): { wanted: DesiredItem[]; concerns: Concern[] } {
  const concerns: Concern[] = [];
  const wanted = Object.entries(broker.target?.env ?? {}).map(([name, source]): DesiredItem => {
    checkSettingName(name);
    if (/["\r\n]/.test(source) || commandFlagIn(source)) {
      throw new LotError(
        "input",
        `The env value ${name} of ${nameOf(broker)} holds a double quote, a line break or -requestId, which no command can carry.`,
      );
    }
    return { kind: "env", name, source };
  });
  for (const [name, variable] of Object.entries(broker.target?.secrets ?? {})) {
    const source = variables[variable];
    if (snapshot.held.has(itemKeyOf({ kind: "secret", name }))) continue;
    if (!snapshot.complete.has("secret")) {
      concerns.push(
        warning(
          `The broker does not list its secrets, so ${name} is left alone.`,
          `Set it with \`lot secret set ${name}\`.`,
        ),
      );
    } else if (source) {
      checkSecret(name, source);
      wanted.push({ kind: "secret", name, source });
    } else {
      const message = `The broker lacks the secret ${name}, and ${variable}, which should hold its value, is not set.`;
      concerns.push(
        refusal(message, `Set ${variable}, or run \`lot secret set ${name}\`. --force deploys without it.`),
      );
    }
  }
  if (wanted.some(({ kind }) => kind === "secret") && !isEncrypted(broker)) concerns.push(warning(SECRET_IN_CLEAR));
  return { wanted, concerns };
}

export const SECRET_IN_CLEAR = "This connection has no TLS, so a secret crosses the network in clear.";

export function checkSettingName(name: string): void {
  if (/^[A-Za-z_][\w.-]*$/.test(name) && isPlainValue(name)) return;
  throw new LotError("usage", "That is not the name of a secret or an env value.", {
    hint: "Use letters, digits and _, as in DB_PASSWORD. A secret's value comes from a prompt or standard input.",
  });
}

/** Refuses a value that the broker would cut short. A secret cannot be read back, so nobody would notice. */
export function checkSecret(name: string, value: string): void {
  checkSettingName(name);
  if (isPlainValue(value)) return;
  const problem =
    value === "" ? "is empty" : "holds //, /*, --, a quote or white space, at which the broker would silently cut it";
  throw new LotError("input", `The value for the secret ${name} ${problem}. Nothing was sent.`, {
    hint: value === "" ? "Type it at the prompt, or pipe it in." : "Choose a value without them.",
  });
}

/**
 * Warns of each env value or secret that `sent` reads and nothing provides. `all` is the whole project, with its
 * target's settings.
 */
export function checkSettingsRead(
  sent: readonly DesiredItem[],
  all: readonly DesiredItem[],
  snapshot: Snapshot,
): Concern[] {
  const known = new Set([...all, ...all.flatMap(({ source }) => itemsIn(source, KEPT))].map(itemKeyOf));
  return sent.flatMap((reader) =>
    settingsReadBy(reader).flatMap((item) => {
      const itemKey = itemKeyOf(item);
      if (known.has(itemKey) || snapshot.held.has(itemKey) || !snapshot.complete.has(item.kind)) return [];
      known.add(itemKey);
      const [noun, remedy] =
        item.kind === "env"
          ? ["env value", "Add it to the target's `env`"]
          : ["secret", `Run \`lot secret set ${item.name}\``];
      return warning(
        `The broker lacks the ${noun} ${item.name}, which ${describeItem(reader)} reads.`,
        `${remedy}, unless the broker has it from its own environment.`,
      );
    }),
  );
}
