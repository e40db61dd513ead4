// The text of the commands that change a broker. The `-removeAll…` verbs and `-restoreRules` are never sent.
import { commandFlagIn } from "../../base/command-flags.js";
import { mentionsCredential } from "../../base/credential-names.js";
import { KINDS } from "../../base/kinds.js";
import { findSecrets } from "../../base/secrets.js";
import { textAt } from "../../base/span.js";
import { isSetting, type BrokerItem, type ItemKind } from "./item.js";

export interface BrokerCommand {
  /** With its dash. */
  readonly verb: string;
  readonly argument?: string;
  /** What it is about. The text dialect has no other way to tell whose a reply is. */
  readonly names?: readonly string[];
  /** Parts of the argument that must not be shown if the broker quotes them. */
  readonly secrets?: readonly string[];
}

/** No limit on a command is documented. Above this size, it may be why a broker does not answer. */
export const LARGE_BYTES = 1024 * 1024;

/** Several items go into one command only as Things. */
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

/** Whether a command can name it. The broker would cut any other name short, and so might act on another definition. */
export function isSendableName(name: string): boolean {
  // A control character in a broker's name has been replaced by its picture.
  return /^[^\s-][^"\p{Cc}\u2400-\u241f\ufffd]*$/u.test(name) && !/\/\/|\/\*| -|-- /.test(name);
}

export function aboutName(verb: string, name: string): BrokerCommand {
  return { verb, argument: /\s/.test(name) ? `"${name}"` : name, names: [name] };
}

/** Whether a value survives the broker, which cuts comments out of every command and splits the rest into words. */
export function isPlainValue(value: string): boolean {
  return value !== "" && !/\/\/|\/\*|--|["'\s]/.test(value) && !commandFlagIn(value);
}

export function secretsIn(source: string): string[] {
  return findSecrets(source).map((span) => textAt(source, span));
}

/** The id must come last, on the last line of the body. */
export function renderCommand({ verb, argument }: BrokerCommand, requestId?: string): string {
  const text = argument === undefined ? verb : `${verb} ${argument.trimEnd()}`;
  return requestId === undefined ? text : `${text} -requestId ${requestId}`;
}
