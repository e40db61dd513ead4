// The text of the commands that change a broker. The `-removeAll…` verbs and `-restoreRules` are never sent.
import { commandFlagIn } from "../../base/command-flags.js";
import { mentionsCredential } from "../../base/credential-names.js";
import { KINDS } from "../../base/kinds.js";
import { findSecrets } from "../../base/secrets.js";
import { textAt } from "../../base/span.js";
import { isSetting, type BrokerItem, type ItemKind } from "./item.js";

export interface BrokerCommand {
  /** Includes the leading dash, as in `-addAction`. */
  readonly verb: string;
  readonly argument?: string;
  /** The names of the items that it concerns. In the text dialect they are the only way to match a reply to its command. */
  readonly names?: readonly string[];
  /** Parts of the argument that must not be shown if the broker quotes them. */
  readonly secrets?: readonly string[];
}

/** The size above which a missing reply is blamed on the command's size. The vendor documents no limit. */
export const LARGE_BYTES = 1024 * 1024;

/** The command that adds or replaces an item. Only Things may be sent several to a command. */
export function addCommand(
  items: readonly [BrokerItem & { source: string }, ...(BrokerItem & { source: string })[]],
): BrokerCommand {
  const [{ kind, name, source }] = items;
  const names = items.map((item) => item.name);
  if (kind === "secret") return { verb: "-setSecret", argument: `${name}=${source}`, names, secrets: [source] };
  const argument =
    kind === "env"
      ? `${name}=${isPlainValue(source) ? source : `"${source}"`}`
      : items.map((item) => item.source.trim()).join("\n\n");
  const secrets = kind === "env" && mentionsCredential(name) ? [source] : secretsIn(argument);
  return { verb: kind === "env" ? "-setEnv" : KINDS[kind].add, argument, names, secrets };
}

export function removeCommand({ kind, name }: BrokerItem): BrokerCommand {
  const verb = removeVerbOf(kind);
  if (verb === undefined) throw new RangeError(`No command removes a ${kind}.`);
  return aboutName(verb, name);
}

export function removeVerbOf(kind: ItemKind): string | undefined {
  if (isSetting(kind)) return kind === "env" ? "-removeEnv" : "-removeSecret";
  return KINDS[kind].remove;
}

/**
 * Whether a command can carry this name. The broker would cut any other name short, and might then act on another
 * definition.
 */
export function isSendableName(name: string): boolean {
  // U+2400 to U+241F and U+FFFD are what lot puts in place of control characters in a name from the broker.
  return /^[^\s-][^"\p{Cc}\u2400-\u241f\ufffd]*$/u.test(name) && !/\/\/|\/\*| -|-- /.test(name);
}

export function aboutName(verb: string, name: string): BrokerCommand {
  return { verb, argument: /\s/.test(name) ? `"${name}"` : name, names: [name] };
}

/**
 * Whether a value reaches the broker intact. The broker strips comments from every command and splits it at white
 * space.
 */
export function isPlainValue(value: string): boolean {
  return value !== "" && !/\/\/|\/\*|--|["'\s]/.test(value) && !commandFlagIn(value);
}

export function secretsIn(source: string): string[] {
  return findSecrets(source).map((span) => textAt(source, span));
}

/** The command as it is published. The broker needs `-requestId` at the end of the body's last line. */
export function renderCommand({ verb, argument }: BrokerCommand, requestId?: string): string {
  const text = argument === undefined ? verb : `${verb} ${argument.trimEnd()}`;
  return requestId === undefined ? text : `${text} -requestId ${requestId}`;
}
